"""Runs a strategy's file and calls its callbacks. Each close gets a fresh copy, so its globals start over."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from traceback import walk_tb
from types import ModuleType

from engine.model.commands import Request
from engine.model.phrases import Phrase, phrase
from engine.model.times import MILLISECOND, Time
from engine.strategies.desk import Desk
from engine.strategies.strategy import Strategy
from engine.strategies.streams import supply_streams
from engine.strategies.turn import Briefing, Turn
from engine.tasks.values import RehearsalError, one_of

CALLBACKS = ("on_start", "on_time", "on_message", "on_period", "on_fill", "on_reject")
_MODULE = "closecall_strategy"
_EVERY_SECONDS = 10
_SHORTEST_SECONDS = 0.1
_LONGEST_SECONDS = 86_400
_LONGEST_ERROR = 500


class StrategyFault(RehearsalError):
    """A strategy raised, hung or ended its process. `line` is in its own file."""

    def __init__(self, phrase: Phrase, line: int | None = None) -> None:
        super().__init__(phrase)
        self.line = line


class Script:
    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self._callbacks: dict[str, Callable[..., object]] = {}
        self._desk: Desk | None = None

    def load(self) -> Time | None:
        """Runs the file's top level, and gives the time between calls of `on_time`."""
        supply_streams()
        module = sys.modules[_MODULE] = ModuleType(_MODULE)  # dataclasses look their module up by name
        module.__file__ = self._strategy.filename
        with self._watching():
            exec(self._strategy.code, vars(module))
            found = {name: value for name, value in vars(module).items() if name[:3] == "on_" and callable(value)}
            self._callbacks = {one_of("def on_…", name, CALLBACKS): value for name, value in found.items()}
            if not found:
                raise RehearsalError(phrase("strategy.value.no_callbacks", callbacks=", ".join(CALLBACKS)))
            seconds = getattr(module, "EVERY", _EVERY_SECONDS)
            if not isinstance(seconds, int | float) or not _SHORTEST_SECONDS <= seconds <= _LONGEST_SECONDS:
                raise RehearsalError(phrase("strategy.value.every", value=repr(seconds), least=_SHORTEST_SECONDS))
        return round(seconds * 1_000) * MILLISECOND if "on_time" in found else None

    def begin(self, briefing: Briefing) -> Time | None:
        self._briefing = briefing
        self._desk = None
        return self.load()

    def play(self, turn: Turn) -> Sequence[Request]:
        calls: list[tuple[str, tuple[object, ...]]] = []
        if self._desk is None:
            self._desk = Desk(self._briefing, turn)
            calls.append(("on_start", ()))
        else:
            if turn.period != self._desk.period:
                calls.append(("on_period", (turn.period,)))
            calls += [("on_fill", (fill,)) for fill in turn.fills]
            calls += [("on_reject", (rejection,)) for rejection in turn.rejections]
            calls += [("on_message", (message,)) for message in turn.messages]
        if turn.timer:
            calls.append(("on_time", ()))
        requests = self._desk._see(turn)
        for name, arguments in calls:
            if callback := self._callbacks.get(name):
                with self._watching(callback):
                    callback(self._desk, *arguments)
        return requests

    @contextmanager
    def _watching(self, callback: object = None) -> Iterator[None]:
        try:
            yield
        except BaseException as error:  # sys.exit() too is the strategy's own fault
            if isinstance(error, KeyboardInterrupt):
                raise
            raise self._fault(error, callback) from error

    def _fault(self, error: BaseException, callback: object) -> StrategyFault:
        frames = walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == self._strategy.filename]
        # A callback with the wrong arguments fails before it has a frame.
        line = lines[-1] if lines else getattr(getattr(callback, "__code__", None), "co_firstlineno", None)
        cause: Phrase | str
        if isinstance(error, RehearsalError):
            cause = error.phrase
        else:
            cause = f"{type(error).__name__}: {error}"[:_LONGEST_ERROR].removesuffix(": ")
        if line is None:
            return StrategyFault(phrase("strategy.fault.unusable", cause=cause))
        return StrategyFault(phrase("strategy.fault.raised", line=line, cause=cause), line)
