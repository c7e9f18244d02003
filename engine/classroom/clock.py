"""What moves a class's time: the window's controller, or `PlainClock` when there is no window."""

from time import monotonic
from typing import Protocol

from engine.files.loading import Loaded
from engine.model.times import SECOND, Time
from engine.simulation.run import Run
from engine.tasks.position import closing_price
from engine.tasks.session import Session

FASTEST = 3_600
_USUAL_SPEED = 10
_LONGEST_TICK = 0.25  # seconds. A longer stall is not made up for, so that nobody loses time to act


class ClassClock(Protocol):
    @property
    def playing(self) -> bool: ...
    @property
    def speed(self) -> int: ...
    def play(self) -> None: ...
    def pause(self) -> None: ...
    def set_speed(self, speed: int) -> None: ...
    def seek(self, time: Time) -> None: ...
    def open(self, loaded: Loaded, run: Run) -> bool: ...


class PlainClock:
    """Call `tick` often. Like the window's clock, this one stops at the close."""

    def __init__(self, session: Session) -> None:
        self.playing = False
        self.speed = _USUAL_SPEED
        self._session = session
        self._ticked_at = 0.0

    def play(self) -> None:
        if not self.playing:
            self.playing = True
            self._ticked_at = monotonic()

    def pause(self) -> None:
        self.playing = False

    def set_speed(self, speed: int) -> None:
        self.speed = speed

    def seek(self, time: Time) -> None:
        self._session.run.seek(time)

    def open(self, loaded: Loaded, run: Run) -> bool:
        self.playing = False
        return self._session.open(loaded, run) is None

    def tick(self) -> None:
        if not self.playing:
            return
        run = self._session.run
        now = monotonic()
        seconds = min(now - self._ticked_at, _LONGEST_TICK)
        self._ticked_at = now
        goal = run.time + int(seconds * self.speed * SECOND)
        rules = run.rules
        was_closed = self._has_closed()
        stops = (rules.session_until,) if was_closed else (rules.call_at, rules.extension_until)
        stops_ahead = [stop for stop in stops if stop > run.time]
        run.seek(min([goal, *stops_ahead]))
        has_just_closed = not was_closed and self._has_closed()
        if has_just_closed or run.time >= rules.session_until:
            self.playing = False

    def _has_closed(self) -> bool:
        run = self._session.run
        return run.time >= run.rules.call_at and all(closing_price(run.view(symbol)) for symbol in run.symbols)
