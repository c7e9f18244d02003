"""Brings each leg of a basket up to the clock's time, a few milliseconds of work at a time.

A round is one pass over all the legs. The score and the end of an exam wait for the round to finish.
"""

from collections.abc import Iterable, Sequence
from time import perf_counter
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.events import Cancelled, Event, Rejected
from engine.words import say
from gui.shell.window import Window

if TYPE_CHECKING:
    from engine.analysis.listings import Listings
    from engine.tasks.legs import LegRow
    from engine.tasks.waves import Slice, Wave

# How long one slice of work lasts: usually, and while the clock is paused or legs are behind.
_KEEPING_UP_SECONDS = 0.002
_CATCHING_UP_SECONDS = 0.012
_PAUSE_MS = 8  # between slices while the clock runs
_ROUND_SECONDS = 0.15  # from the start of one round of the legs to the next, at least
_REDRAW_SECONDS = 0.3


def _was_refused(events: Sequence[Event] | None) -> bool:
    return events is None or any(isinstance(event, Rejected) for event in events)


def _cancelled_shares(events: Sequence[Event] | None) -> int:
    if events is None:
        return 0
    return sum(event.qty for event in events if isinstance(event, Cancelled))


class Following(QObject):
    progressed = Signal()  # emitted only while the clock is paused, when no frame would redraw the panel

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._session = window.session
        self._controller = window.controller
        self._legs: Listings[LegRow] | None = None
        self._round_began = 0.0
        self._redrawn_at = 0.0
        self._worker = QTimer(self)
        self._worker.timeout.connect(self._work)
        self._controller.changed.connect(self._follow)
        self._controller.clock.frame.connect(self._keep_up)
        window.closing.connect(self._worker.stop)

    @property
    def legs(self) -> "Listings[LegRow] | None":
        """The basket's legs, or None if the run is not a basket's."""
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
        """Sends a wave's orders, and says in a notice how they fared."""
        from engine.tasks.waves import named

        # This is a generator, since each order's id depends on the orders sent before it.
        orders = (named(self._session, part.order) for part in slices)
        outcomes = self._controller.commands.send_all(orders)
        refused = sum(map(_was_refused, outcomes))
        unfilled = sum(map(_cancelled_shares, outcomes))
        into_book = sum(part.order.qty for part in slices if part.estimate)
        if refused:
            text = say("basket.wave.refused", count=refused)
        elif unfilled:
            is_limited = any(part.order.price for part in slices)
            key = "basket.wave.short_of_limit" if is_limited else "basket.wave.short"
            text = say(key, qty=into_book, filled=into_book - unfilled)
        elif into_book:
            text = say("basket.wave.filled", qty=into_book)
        else:
            text = say("basket.wave.sent", count=len(outcomes))
        self._window.notices.show(text, key="wave", seconds=8, error=bool(refused or unfilled))

    def _keep_up(self) -> None:
        if not self._worker.isActive() and perf_counter() > self._round_began + _ROUND_SECONDS:
            self._follow()

    def _follow(self) -> None:
        """Begins a round of the legs, starting with the leg whose symbol is on show."""
        legs = self.legs
        if legs is None:
            return
        self._round_began = perf_counter()
        symbol = self._controller.shown.symbol
        on_show = legs.rows.get(symbol)
        legs.follow(legs.viewer, first=[on_show] if on_show else [])
        if not self._window.interactive:  # a screenshot is taken at once, so all the work must be done now
            legs.work(float("inf"), symbol)
        if legs.busy:
            self._worker.start(_PAUSE_MS if self._controller.clock.playing else 0)

    def _work(self) -> None:
        legs = self.legs
        if legs is None:
            self._end_round()
            return
        paused = not self._controller.clock.playing
        seconds = _CATCHING_UP_SECONDS if paused or legs.behind else _KEEPING_UP_SECONDS
        legs.work(seconds, self._controller.shown.symbol)
        if not legs.busy:
            self._end_round()
        elif paused and perf_counter() > self._redrawn_at + _REDRAW_SECONDS:
            self._redrawn_at = perf_counter()
            self.progressed.emit()

    def _end_round(self) -> None:
        self._worker.stop()
        self._controller.clock.end_exam_if_closed()
        if not self._controller.clock.playing:
            self._controller.refresh()
