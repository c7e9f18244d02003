"""The class, ranked from a folder of saved runs."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFileDialog, QProgressBar

from engine.files.loading import FileError, load
from engine.simulation.scenario import Task
from engine.tasks.places import marked
from engine.tasks.ranking import RankedRun, rank_class
from engine.words import say, tell
from gui.controller import Controller
from gui.features.task.score_tables import columns_with_cost
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.job import Job
from gui.widgets.notices import Notices
from gui.widgets.table import TableView

_ROWS_OF_HEADING = 2  # a table's heading and margins take about the height of this many rows
_NARROWEST_NOTES = 170  # in a narrower column no note could be read


def _note(run: RankedRun) -> str:
    if run.apart:
        sentences = [tell(run.apart)]
    else:
        sentences = [say("trade.sat_exam" if run.exam else "trade.practised")]
        if not run.traded:
            sentences.append(say("trade.unplaced"))
        elif run.score and run.score.unfinished:
            sentences.append(tell(run.score.unfinished))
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
    """A flag or a breach is marked ⚑ and an unfinished run ◐, since the figures alone do not explain a low place."""

    def name(run: RankedRun) -> str:
        return marked(run.trader, run.score)

    def hue(run: RankedRun) -> str | None:
        return theme().error if _has_remarks(run) else None

    return [
        Column(say("trade.place"), lambda run: run.place, "qty"),
        Column(say("trade.who"), name, hue=hue),
        *columns_with_cost(task),
        Column(say("blotter.column.note"), _note),
    ]


def _apart_columns() -> list[Column]:
    """These are for the runs that are left out of the ranking, such as those of another seed."""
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
        self._has_read_folder = False
        self.table = TableView(say("trade.ranking"), _ranking_columns(task=None), empty=say("trade.ranking_help"))
        self.note = Label(hue=theme().muted, wrap=True)  # the selected run's note, in full
        self.table.picked.connect(self._show_note)
        self.apart = TableView(say("trade.apart.title"), _apart_columns())
        self.apart_title = Label(say("trade.apart.title"), size=12, hue=theme().muted, bold=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(say("trade.progress"))
        self._job = Job(self, expected=(OSError,))
        self._cancel = button(say("trade.cancel"), self._stop)
        self._choose = button(say("trade.choose_folder"), self.choose_folder, quiet=True)
        self.tools = [self._choose]
        self._job.progressed.connect(self._progressed)
        self._job.done.connect(self._ranked)
        self._job.failed.connect(self._failed)
        for table in (self.table, self.apart):
            table.opened.connect(self._open)
        progress_row = row((self.progress, 1), self._cancel)
        self._layout = column(progress_row, self.table, self.note, self.apart_title, self.apart, into=self)

    def choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, say("trade.choose_folder")):
            self.rank(Path(folder))

    def rank(self, folder: Path) -> None:
        self._has_read_folder = False
        self._job.start(partial(rank_class, folder))
        self.refresh()

    def remember(self) -> list[RankedRun]:
        return self._runs

    def recall(self, memory: list[RankedRun]) -> None:
        self._runs = memory
        self.refresh()

    def refresh(self) -> None:
        barred = self.controller.bar("see_seed")  # a saved run would reveal an exam's seed, and how its close came out
        self._choose.setEnabled(not barred)
        if barred:
            self.table.empty = tell(barred)
            self._show_runs([])
        else:
            self.table.empty = self._why_empty()
            self._show_runs(self._runs)
        self.progress.setVisible(self._job.running)
        self._cancel.setVisible(self._job.running)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self._fit_note_column()

    def _why_empty(self) -> str:
        if self._job.running:
            return say("trade.ranking_busy")
        return say("trade.no_runs" if self._has_read_folder else "trade.ranking_help")

    def _show_runs(self, runs: list[RankedRun]) -> None:
        ranked = [run for run in runs if not run.apart]
        apart = [run for run in runs if run.apart]
        scenario = ranked[0].scenario if ranked else None
        self.table.set_columns(_ranking_columns(scenario.task if scenario else None))
        self.table.show_rows(ranked)
        self._fit_note_column()
        self.note.setVisible(bool(ranked))
        if ranked:
            self._show_note(self.table.selected or ranked[0])
        self.apart.show_rows(apart)
        self.apart.setVisible(bool(apart))
        self.apart_title.setVisible(bool(apart))
        for table in (self.table, self.apart):
            self._layout.setStretchFactor(table, _ROWS_OF_HEADING + len(table.rows))
        if scenario:
            self.caption.setText(say("trade.ranked_on", name=tell(scenario.title) or scenario.name, seed=scenario.seed))
        else:
            self.caption.setText("")

    def _fit_note_column(self) -> None:
        """Hides the last column if it is too narrow to read. The line under the table still gives each note."""
        notes = len(self.table.columns) - 1
        self.table.showColumn(notes)  # while it is hidden, the column before it stretches over its room
        room = self.table.viewport().width() - self.table.horizontalHeader().sectionPosition(notes)
        self.table.setColumnHidden(notes, room < px(_NARROWEST_NOTES))

    def _show_note(self, run: RankedRun) -> None:
        self.note.setText(say("trade.note_of", trader=run.trader, note=_note(run)))

    def _ranked(self, runs: list[RankedRun]) -> None:
        self._has_read_folder = True
        self.recall(runs)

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
