"""Joins the clock, what is shown and the user's commands to one run, and tells the window when to draw."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from engine.analysis.seat_names import SeatNames
from engine.files.loading import Loaded, ScenarioOptions, apply_options
from engine.model.phrases import Phrase
from engine.simulation.run import Run
from engine.tasks.session import Mode, Right, Session
from gui.controller.clock import WindowClock
from gui.controller.commands import Commands
from gui.controller.confirmation import Confirmation
from gui.controller.focus import Focus
from gui.controller.shown import Shown
from gui.controller.staged_call import StagedCall


class Controller(QObject):
    """Each part changes its own state and emits its own signals. Other code calls its methods."""

    run_changed = Signal()  # another run, or a restart
    changed = Signal()  # a jump, a command, another symbol or view: everything is redrawn
    barred = Signal(object)  # the Phrase for something, other than a command, that may not be done now

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self._refreshes = 0
        self.confirmation = Confirmation(session, self.redraw)
        self.focus = Focus(self)
        self.shown = Shown(session, self.focus, self.confirmation, self.refresh, self)
        self.staged = StagedCall(self.shown, self)
        self.clock = WindowClock(session, self.shown, self.staged, self.confirmation, self.refresh, self)
        self.commands = Commands(session, self.shown, self.refresh, self)
        self.clock.speed_changed.connect(self.redraw)
        self.commands.barred.connect(self.barred)
        self.commands.left_branch.connect(self._arrive_on_branch)

    # What the user may do

    @property
    def mode(self) -> Mode:
        return self._session.mode

    def may(self, right: Right) -> bool:
        return self._session.may(right)

    def bar(self, right: Right) -> Phrase | None:
        return self._session.bar(right)

    # Runs

    def open(self, loaded: Loaded, run: Run | None = None, *, play: bool = False, symbol: str | None = None) -> bool:
        """Replaces the run, and ends its lesson, stop and driver. False if it may not be left."""
        run = run or loaded.start_run()
        if barred := self._session.open(loaded, run):
            self.barred.emit(barred)
            return False
        self.staged.abandon()
        self.shown.begin_run(symbol, _names_saved_with(loaded))
        self.clock.begin_run()
        self.run_changed.emit()
        if play:
            self.clock.play()
        else:
            self.clock.pause()
        return True

    def restart(self, options: ScenarioOptions | None = None) -> bool:
        """From the beginning, with none of the user's commands. Options give another seed or rulebook."""
        scenario = self._session.run.scenario
        if options:
            scenario = apply_options(scenario, options)
        return self.open(replace(self._session.loaded, scenario=scenario), Run(scenario), play=self.clock.playing)

    # Drawing

    @property
    def refreshes(self) -> int:
        """The number of refreshes so far. The commands that a lesson accepts can change at any of them."""
        return self._refreshes

    def refresh(self) -> None:
        """Redraws everything, and prepares the rest of the day if the clock is paused."""
        self._refreshes += 1
        self.clock.look_ahead()
        self.redraw()

    def redraw(self) -> None:
        """Redraws the panels. While the call is staged they wait for its end, since they would give the result away."""
        if self.staged.staging and self.staged.is_current and not self.clock.playing:
            return
        self.staged.abandon()
        self.changed.emit()

    def _arrive_on_branch(self) -> None:
        self.focus.deselect()
        self.clock.pause_after_jump()


def _names_saved_with(loaded: Loaded) -> SeatNames:
    if loaded.saved is None or loaded.saved.seating is None:
        return SeatNames()
    return SeatNames({seat.id: seat.name for seat in loaded.saved.seating.seats})
