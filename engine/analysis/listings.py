"""The board's rows, brought up to the run's time a little at a time, since symbols are simulated only when read."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from time import perf_counter
from typing import Generic, TypeVar

from engine.analysis.preview import call_to_come
from engine.analysis.viewer import Viewer
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.events import Close, Imbalance
from engine.model.prices import Price
from engine.model.rulebooks import Period
from engine.model.times import MINUTE, Time
from engine.simulation.run import Run

_STRIDE = MINUTE  # how much of one symbol's day is simulated in one step
_QUIET_STRIDE = 15 * MINUTE  # before the scenario begins, and once the closing prices are out
_NOT_YET = -1


@dataclass(eq=False, slots=True)
class Listing:
    symbol: str
    period: Period | None = None  # None until it is first read
    message: Imbalance | None = None
    indicative: Imbalance | None = None  # gives the near price and the variation
    unpublished: bool = False  # some figures come from the hidden book, not from a message
    close: Close | None = None
    price: Price | None = None  # the call's, or the official close of a symbol with no call
    mine: bool = False  # the viewer has orders or fills in it
    current: bool = False  # it has been read since the run's last jump
    read_at: Time = _NOT_YET
    simulated_to: Time = _NOT_YET
    events: int = _NOT_YET  # how many its exchange had when it was read

    @property
    def value(self) -> Price | None:
        return self.message.qty * self.message.reference if self.message else None

    def clear(self) -> None:
        self.period = None
        self.message = None
        self.indicative = None
        self.unpublished = False
        self.close = None
        self.price = None
        self.mine = False
        self.read_at = _NOT_YET
        self.events = _NOT_YET

    def read(self, exchange: Exchange, viewer: Viewer) -> None:
        self.read_at = exchange.now
        self.current = True
        if self.events == len(exchange.events):
            return
        view = exchange.view(viewer.participant)
        self.events = len(exchange.events)
        self.period = view.period
        self.close = view.close
        self.mine = bool(view.orders or view.fills)
        self.price = _closing_price(view)
        near_is_published = view.message is not None and view.message.full
        self.unpublished = not viewer.public and call_to_come(exchange) and not near_is_published
        self.indicative = exchange.message_now() if self.unpublished else view.message
        self.message = view.message or self.indicative


def _closing_price(view: PublicView) -> Price | None:
    if view.official:
        return view.official.close
    return view.close.price if view.close else None


Row = TypeVar("Row", bound=Listing)


class Listings(Generic[Row]):
    def __init__(self, run: Run, viewer: Viewer, rows: Iterable[Row]) -> None:
        self._run = run
        self.rows = {row.symbol: row for row in rows}
        self._viewer = viewer
        self._commands = run.commands
        self._time = run.time
        self._queue: deque[Row] = deque()
        script = run.scenario.script
        self._day_begins = min(run.scenario.begins, script[0].time) if script else run.scenario.begins

    def is_of(self, run: Run) -> bool:
        return run is self._run

    @property
    def viewer(self) -> Viewer:
        return self._viewer

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    @property
    def behind(self) -> int:
        """How many rows do not yet show the run as it has been since its last jump."""
        return sum(not row.current for row in self.rows.values())

    def follow(self, viewer: Viewer, first: Iterable[Row] = ()) -> None:
        """Queues the rows that are out of date, starting with `first`.

        Rows that show an abandoned future, or another viewer's figures, are blanked at once.
        """
        run = self._run
        same_branch = run.commands[: len(self._commands)] == self._commands
        rows_still_hold = same_branch and viewer == self._viewer
        small_step = 0 <= run.time - self._time <= _STRIDE
        jumped = not rows_still_hold or run.commands != self._commands or not small_step
        if jumped:
            for row in self.rows.values():
                row.current = False
                if not rows_still_hold or row.read_at > run.time:
                    row.clear()
        if jumped or not self._queue:
            due = (row for row in (*first, *self.rows.values()) if not row.current or row.read_at != run.time)
            self._queue = deque(dict.fromkeys(due))
        self._viewer = viewer
        self._commands = run.commands
        self._time = run.time

    def work(self, seconds: float, watched: str) -> None:
        """Updates queued rows for about that long.

        The `watched` symbol is in the panels, so it is simulated already.
        """
        deadline = perf_counter() + seconds
        while self._queue:
            row = self._queue[0]
            if row.symbol == watched or self._step(row):
                row.read(self._run.exchange(row.symbol), self._viewer)
                row.simulated_to = row.read_at
                self._queue.popleft()
            if perf_counter() > deadline:
                return

    def _step(self, row: Listing) -> bool:
        """Simulates a little more of one symbol. Returns True once at most one step is left."""
        run = self._run
        now = run.time
        reached = row.simulated_to if self._day_begins <= row.simulated_to <= now else self._day_begins
        if reached < run.scenario.begins:
            goal = min(run.scenario.begins, reached + _QUIET_STRIDE)
        elif reached < run.rules.extension_until:
            goal = reached + _STRIDE
        else:
            goal = reached + _QUIET_STRIDE
        if goal >= now:
            return True
        # A symbol is simulated only when it is read, so moving the run's time for a moment disturbs no other symbol.
        run.seek(goal)
        try:
            run.exchange(row.symbol)
        finally:
            run.seek(now)
        row.simulated_to = goal
        return False
