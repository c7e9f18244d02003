"""A class's round that was opened from a file: its scores, beside the tiers with its names."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QSize, Signal

from engine.classroom.scores import SeatStanding, saved_standings
from engine.files.saved.runs import SavedRun
from engine.files.saved.seating import Seating
from engine.words import say
from gui.controller import Controller
from gui.features.host.standings import FinalScores
from gui.shell.layouts import across
from gui.shell.window import Window
from gui.widgets.basics import button
from gui.widgets.job import Job

_DOCK = "class_saved"
_ARRANGEMENT = across(("tiers", 35), (f"{_DOCK} blotter why", 65))
_ROOM = QSize(1090, 560)


class SavedRound(QObject):
    scored = Signal()

    def __init__(self, window: Window, saved: SavedRun, seating: Seating) -> None:
        super().__init__(window)
        self._window = window
        self.seating = seating
        self.standings: Sequence[SeatStanding] | None = None  # they come in a moment
        self.closed = False
        self._job = Job(self)
        self._job.done.connect(self._take)
        self._job.start(lambda _: saved_standings(saved, seating))
        window.add_panel(
            _DOCK, "hosting.panel.scores", lambda controller: SavedScores(controller, self), beside="chart"
        )
        window.controller.shown.set_trainer(True)  # the Trader view has no names
        window.stage(_ARRANGEMENT, _ROOM)
        window.show_panel(_DOCK)

    def _take(self, found: tuple[Sequence[SeatStanding], bool]) -> None:
        self.standings, self.closed = found
        self.scored.emit()

    def leave_stage(self) -> None:
        if self._window.arrangement == _ARRANGEMENT:
            self._window.stage(None)

    def close(self) -> None:
        self._job.cancel()
        self.leave_stage()
        self._window.remove_panel(_DOCK)
        self.deleteLater()


class SavedScores(FinalScores):
    def __init__(self, controller: Controller, round: SavedRound) -> None:
        super().__init__(controller)
        self._round = round
        self.market = button(say("hosting.saved.market"), round.leave_stage, say("hosting.saved.market_tip"))
        self.buttons.addStretch()
        self.buttons.addWidget(self.market)
        round.scored.connect(self._show)
        self._show()

    def refresh(self) -> None:
        """The scores are the file's, wherever the clock goes."""

    def _show(self) -> None:
        round = self._round
        scored = "hosting.scores.nobody" if round.closed else "hosting.saved.unfinished"
        empty = say("hosting.saved.scoring" if round.standings is None else scored)
        self.show_standings((round.closed and round.standings) or [], {}, empty)
        self.caption.setText(say("hosting.scores.caption", round=round.seating.round))
