"""Keeps every leg up with the clock, a few milliseconds at a time. The score and an exam's end wait on it too."""

from collections.abc import Iterable, Sequence
from time import perf_counter
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.events import Cancelled, Rejected
from engine.words import say
from gui.shell.window import Window

if TYPE_CHECKING:
    from engine.analysis.listings import Listings
    from engine.tasks.legs import LegRow
    from engine.tasks.waves import Slice, Wave

_PLAYING_SLICE, _PAUSED_SLICE = 0.002, 0.012  # seconds
_PAUSE_MS = 8  # between slices while the clock runs
_ROUND = 0.15  # seconds from the start of one round of the legs to the next, at least
_REDRAW = 0.3


class Following(QObject):
    progressed = Signal()  # while the clock is still, when no frame would show it

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._session = window.session
        self._controller = window.controller
        self._legs: Listings[LegRow] | None = None
        self._began = self._told = 0.0
        self._worker = QTimer(self)
        self._worker.timeout.connect(self._work)
        self._controller.changed.connect(self._follow)
        self._controller.clock.frame.connect(self._keep_up)
        window.closing.connect(self._worker.stop)

    @property
    def legs(self) -> "Listings[LegRow] | None":
        """None unless the run is a basket's."""
        run = self._session.run
        if not run.scenario.is_basket:
            self._legs = None
        elif self._legs is None or not self._legs.is_of(run):
            from engine.tasks.legs import leg_rows

            self._legs = leg_rows(run, self._session.participant)
        return self._legs

    def plan(self, symbols: Iterable[str], wave: "Wave") -> list["Slice"]:
        from engine.tasks.waves import plan_wave

        return plan_wave(self._session, symbols, wave)

    def send(self, slices: Sequence["Slice"]) -> None:
        from engine.tasks.waves import named

        outcomes = self._controller.commands.send_all(named(self._session, each.order) for each in slices)
        refused = sum(events is None or any(isinstance(each, Rejected) for each in events) for events in outcomes)
        told = say("basket.wave.refused", count=refused) if refused else say("basket.wave.sent", count=len(outcomes))
        wanted = sum(each.order.qty for each in slices if each.order.type == "market")
        unfilled = sum(each.qty for events in outcomes for each in events or () if isinstance(each, Cancelled))
        if wanted and not refused:
            told = say(f"basket.wave.{'short' if unfilled else 'filled'}", qty=wanted, filled=wanted - unfilled)
        self._window.notices.show(told, key="wave", seconds=8, error=bool(refused or unfilled))

    def _keep_up(self) -> None:
        if not self._worker.isActive() and perf_counter() > self._began + _ROUND:
            self._follow()

    def _follow(self) -> None:
        if legs := self.legs:
            self._began = perf_counter()
            legs.follow(legs.viewer, [row for row in [legs.rows.get(self._controller.shown.symbol)] if row])
            if not self._window.interactive:  # a picture is taken at once
                legs.work(float("inf"), self._controller.shown.symbol)
            if legs.busy:
                self._worker.start(_PAUSE_MS if self._controller.clock.playing else 0)

    def _work(self) -> None:
        legs = self.legs
        controller = self._controller
        if legs:
            catching_up = not controller.clock.playing or legs.behind
            legs.work(_PAUSED_SLICE if catching_up else _PLAYING_SLICE, controller.shown.symbol)
        if legs is None or not legs.busy:
            self._worker.stop()
            controller.clock.end_exam_if_closed()
            if not controller.clock.playing:
                controller.refresh()
        elif not controller.clock.playing and perf_counter() > self._told + _REDRAW:
            self._told = perf_counter()
            self.progressed.emit()
