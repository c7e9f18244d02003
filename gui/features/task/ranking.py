"""The class, ranked from a folder of saved runs."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QProgressBar

from engine.files.loading import FileError, load
from engine.simulation.scenario import Task
from engine.tasks.ranking import RankedRun, rank_class
from engine.words import say, tell
from gui.controller import Controller
from gui.features.task.score_tables import score_columns
from gui.panels.base import Panel
from gui.theme import theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.job import Job
from gui.widgets.notices import Notices
from gui.widgets.table import TableView


def _note(paper: RankedRun) -> str:
    standing = tell(paper.apart) if paper.apart else say("trade.sat_exam" if paper.exam else "trade.practised")
    remarks = map(tell, paper.score.remarks if paper.score else ())
    repeated = [say("trade.repeated", file=paper.path.name)] if paper.repeated else []
    return " ".join([standing, *repeated, *remarks, *[say("trade.unchecked")] * paper.unchecked])


def _columns(task: Task | None) -> list[Column]:
    place = Column(say("trade.place"), lambda paper: paper.place, "qty")
    trader = Column(say("trade.who"), lambda paper: paper.trader)
    return [place, trader, *score_columns(task), Column(say("blotter.column.note"), _note)]


class Ranking(Panel):
    def __init__(self, controller: Controller, notices: Notices) -> None:
        super().__init__(controller)
        self._notices = notices
        self._papers: list[RankedRun] = []
        self._asked = False
        trader = Column(say("trade.who"), lambda paper: paper.trader)
        note = Column(say("blotter.column.note"), _note)
        self.table = TableView(say("trade.ranking"), _columns(None), say("trade.ranking_help"))
        self.apart = TableView(
            say("trade.apart.title"), [Column(say("trade.file"), lambda paper: paper.path.name), trader, note]
        )
        self.apart_title = Label(say("trade.apart.title"), 12, theme().muted, bold=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(say("trade.progress"))
        self._job = Job(self, (OSError,))
        self._cancel = button(say("trade.cancel"), self._stop)
        self.tools = [button(say("trade.choose_folder"), self.choose_folder, quiet=True)]
        self._job.progressed.connect(self._progressed)
        self._job.done.connect(self.recall)
        self._job.failed.connect(self._failed)
        for table in (self.table, self.apart):
            table.opened.connect(self._open)
        self._tables = column(
            row((self.progress, 1), self._cancel), (self.table, 3), self.apart_title, (self.apart, 1), into=self
        )

    def choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, say("trade.choose_folder")):
            self.rank(Path(folder))

    def rank(self, folder: Path) -> None:
        self._asked = True
        self._job.start(partial(rank_class, folder))
        self.refresh()

    def remember(self) -> Any:
        return self._papers

    def recall(self, memory: Any) -> None:
        self._papers = memory
        self.refresh()

    def refresh(self) -> None:
        barred = self.controller.bar("see_seed")  # the papers give the seed, and how its close came out
        papers = [] if barred else self._papers
        self.table.empty = tell(barred) if barred else say("trade.no_runs" if self._asked else "trade.ranking_help")
        self.tools[0].setEnabled(not barred)
        placed = [paper for paper in papers if paper.place]
        self.table.set_columns(_columns(next((paper.score.task for paper in placed if paper.score), None)))
        self.table.show_rows(placed)
        self.apart.show_rows([paper for paper in papers if not paper.place])
        for each in (self.apart, self.apart_title):
            each.setVisible(bool(self.apart.rows))
        for table in (self.table, self.apart):
            self._tables.setStretchFactor(table, 2 + len(table.rows))
        for busy in (self.progress, self._cancel):
            busy.setVisible(self._job.running)
        scenario = self.table.rows[0].scenario if self.table.rows else None
        self.caption.setText(
            say("trade.ranked_on", name=tell(scenario.title) or scenario.name, seed=scenario.seed) if scenario else ""
        )

    def _progressed(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _stop(self) -> None:
        self._job.cancel()
        self.refresh()

    def _failed(self, error: OSError) -> None:
        self._notices.show(say("trade.no_folder", folder=str(error.filename)), error=True)
        self.refresh()

    def _open(self, paper: RankedRun) -> None:
        try:
            self.controller.open(load(paper.path))
        except FileError as error:
            self._notices.show(str(error), error=True)
