"""Brings each leg of a basket up to the clock's time, a few milliseconds of work at a time.

A round is one pass over all the legs. The score and the end of an exam wait for the round to finish.
"""

from collections.abc import Iterable, Iterator, Sequence
from time import perf_counter
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.commands import NewOrder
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
_NOTICE_SECONDS = 12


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
        from gui.features.basket.outcome import wave_outcome

        sent: list[Slice] = []

        def orders() -> Iterator[NewOrder]:
            """Names them one at a time, since each order's id depends on the orders sent before it."""
            for part in slices:
                order = named(self._session, part.order)
                sent.append(part._replace(order=order))
                yield order

        answers = self._controller.commands.send_all(orders())
        outcome = wave_outcome(sent, answers)
        self._window.notices.show(outcome.text, key="wave", seconds=_NOTICE_SECONDS, error=outcome.fell_short)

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
