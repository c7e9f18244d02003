"""Shows a class's round that was opened from a file: its scores, beside the tiers with the seats' names."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QSize, Signal

from engine.classroom.scores import SeatStanding, saved_standings
from engine.files.saved.runs import SavedRun
from engine.files.saved.seating import Seating
from engine.words import say
from gui.controller import Controller
from gui.features.host.standings import FinalScores
from gui.shell.arrangement import across, tabs
from gui.shell.stage import StageHolder
from gui.shell.window import Window
from gui.widgets.basics import button
from gui.widgets.job import Job

_ROOM = QSize(1090, 560)  # the room that these panels need, measured in French


class SavedRound(QObject):
    scored = Signal()

    def __init__(self, window: Window, saved: SavedRun, seating: Seating) -> None:
        super().__init__(window)
        self._window = window
        self.seating = seating
        self.standings: Sequence[SeatStanding] | None = None  # None until the job has worked them out
        self.closed = False  # whether the round had reached its close
        self._job = Job(self)
        self._job.done.connect(self._take_scores)
        self._job.start(lambda _: saved_standings(saved, seating))
        self._dock = window.add_panel(
            "class_saved", "hosting.panel.scores", lambda controller: SavedScores(controller, self)
        )
        self._holder = StageHolder(window.stage)
        self._take_stage()

    def _take_stage(self) -> None:
        window = self._window
        self._holder.take()
        window.controller.shown.set_trainer(True)  # the Trader view has no names
        scores = tabs(self._dock, window.first_screen.blotter, window.services.shared_docks.why)
        self._holder.arrange(across((window.first_screen.tiers, 35), (scores, 65)), _ROOM)
        self._dock.bring_forward()

    def _take_scores(self, scores: tuple[Sequence[SeatStanding], bool]) -> None:
        self.standings, self.closed = scores
        self.scored.emit()

    def leave_stage(self) -> None:
        self._holder.leave()

    def close(self) -> None:
        self._job.cancel()
        self.leave_stage()
        self._window.remove_panel(self._dock)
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
        """Does nothing, since the scores are the file's wherever the clock goes."""

    def _show(self) -> None:
        round = self._round
        if round.standings is None:
            self.show_standings([], {}, say("hosting.saved.scoring"))
        elif round.closed:
            self.show_standings(round.standings, {}, say("hosting.scores.nobody"))
        else:
            self.show_standings([], {}, say("hosting.saved.unfinished"))
        self.caption.setText(say("hosting.scores.caption", round=round.seating.round))
