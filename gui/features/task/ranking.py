"""The class, ranked from a folder of saved runs."""

from functools import partial
from pathlib import Path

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

_ROWS_OF_HEADING = 2  # the room that a table needs besides its rows


def _note(run: RankedRun) -> str:
    if run.apart:
        sentences = [tell(run.apart)]
    else:
        sentences = [say("trade.sat_exam" if run.exam else "trade.practised")]
        if not run.traded:
            sentences.append(say("trade.unplaced"))
    if run.repeated:
        sentences.append(say("trade.repeated", file=run.path.name))
    if run.score:
        sentences += [tell(remark) for remark in run.score.remarks]
    if run.unchecked:
        sentences.append(say("trade.unchecked"))
    return " ".join(sentences)


def _has_remarks(run: RankedRun) -> bool:
    return bool(run.score and run.score.remarks)


def _ranking_columns(task: Task | None) -> list[Column]:
    """A run with a remark is marked as on a class's leaderboard, since its figures do not explain its place."""

    def name(run: RankedRun) -> str:
        return f"⚑ {run.trader}" if _has_remarks(run) else run.trader

    def hue(run: RankedRun) -> str | None:
        return theme().error if _has_remarks(run) else None

    return [
        Column(say("trade.place"), lambda run: run.place, "qty"),
        Column(say("trade.who"), name, hue=hue),
        *score_columns(task),
        Column(say("blotter.column.note"), _note),
    ]


def _apart_columns() -> list[Column]:
    return [
        Column(say("trade.file"), lambda run: run.path.name),
        Column(say("trade.who"), lambda run: run.trader),
        Column(say("blotter.column.note"), _note),
    ]


class Ranking(Panel):
    def __init__(self, controller: Controller, notices: Notices) -> None:
        super().__init__(controller)
        self._notices = notices
        self._runs: list[RankedRun] = []
        self._has_chosen_folder = False
        self.table = TableView(say("trade.ranking"), _ranking_columns(task=None), say("trade.ranking_help"))
        self.apart = TableView(say("trade.apart.title"), _apart_columns())
        self.apart_title = Label(say("trade.apart.title"), 12, theme().muted, bold=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(say("trade.progress"))
        self._job = Job(self, (OSError,))
        self._cancel = button(say("trade.cancel"), self._stop)
        self._choose = button(say("trade.choose_folder"), self.choose_folder, quiet=True)
        self.tools = [self._choose]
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
        self._has_chosen_folder = True
        self._job.start(partial(rank_class, folder))
        self.refresh()

    def remember(self) -> list[RankedRun]:
        return self._runs

    def recall(self, memory: list[RankedRun]) -> None:
        self._runs = memory
        self.refresh()

    def refresh(self) -> None:
        barred = self.controller.bar("see_seed")  # the runs give the seed, and how its close came out
        self._choose.setEnabled(not barred)
        if barred:
            self.table.empty = tell(barred)
            self._show_runs([])
        else:
            self.table.empty = say("trade.no_runs" if self._has_chosen_folder else "trade.ranking_help")
            self._show_runs(self._runs)
        self.progress.setVisible(self._job.running)
        self._cancel.setVisible(self._job.running)

    def _show_runs(self, runs: list[RankedRun]) -> None:
        ranked = [run for run in runs if not run.apart]
        apart = [run for run in runs if run.apart]
        scenario = ranked[0].scenario if ranked else None
        self.table.set_columns(_ranking_columns(scenario.task if scenario else None))
        self.table.show_rows(ranked)
        self.apart.show_rows(apart)
        self.apart.setVisible(bool(apart))
        self.apart_title.setVisible(bool(apart))
        for table in (self.table, self.apart):
            self._tables.setStretchFactor(table, _ROWS_OF_HEADING + len(table.rows))
        if scenario:
            self.caption.setText(say("trade.ranked_on", name=tell(scenario.title) or scenario.name, seed=scenario.seed))
        else:
            self.caption.setText("")

    def _progressed(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _stop(self) -> None:
        self._job.cancel()
        self.refresh()

    def _failed(self, error: OSError) -> None:
        self._notices.show(say("trade.no_folder", folder=str(error.filename)), error=True)
        self.refresh()

    def _open(self, run: RankedRun) -> None:
        try:
            self.controller.open(load(run.path))
        except FileError as error:
            self._notices.show(str(error), error=True)
