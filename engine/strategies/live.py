"""A strategy that trades in the window. It runs in a process of its own, so it cannot hang or end the window's."""

from collections.abc import Sequence
from time import monotonic
from typing import Any, Final, Literal, NamedTuple

from engine.model.commands import Request
from engine.model.phrases import phrase
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.scenario import Task
from engine.simulation.state import Action
from engine.strategies.draws import SeededScript
from engine.strategies.driver import Driver
from engine.strategies.script import StrategyFault
from engine.strategies.strategy import Strategy
from engine.strategies.trials import DEFAULT_TIMEOUT_SECONDS
from engine.strategies.turn import Briefing, Player, Turn
from engine.strategies.workers import STARTUP_SECONDS, Worker, wait_for_answers
from engine.tasks.session import Session

TURN_SECONDS = 3.0  # the window waits for each turn, so a hung one must be ended soon
_LONGEST_MOVE_SECONDS = 8.0  # of real time, for one seek
_SEEK_STEP = 5 * SECOND  # the market time that is played between checks of that deadline
_LOAD: Final = None  # the request to run the file's top level


class _ScriptAnswer(NamedTuple):
    value: Any
    fault: StrategyFault | None
    negative_lines: frozenset[int]


class _ScriptServer:
    """Runs the strategy inside the worker process."""

    def __init__(self, strategy: Strategy) -> None:
        self._script = SeededScript(strategy)

    def __call__(self, request: Briefing | Turn | None) -> _ScriptAnswer:
        try:
            value = self._answer(request)
        except StrategyFault as fault:
            return _ScriptAnswer(None, fault, self._script.negative_lines)
        return _ScriptAnswer(value, None, self._script.negative_lines)

    def _answer(self, request: Briefing | Turn | None) -> object:
        if isinstance(request, Turn):
            return self._script.play(request)
        if request is _LOAD:
            return self._script.load()
        return self._script.begin(request)


class RemoteScript:
    """A `Player` whose strategy runs in a worker process. Use it once it `is_ready`, and `end` it when done."""

    def __init__(self, strategy: Strategy, turn_seconds: float = TURN_SECONDS) -> None:
        self.negative_lines: frozenset[int] = frozenset()  # all so far, as `Script` has them for one close
        self._worker = Worker(_ScriptServer(strategy))
        self._turn_seconds = turn_seconds
        self._stage: Literal["starting", "loading", "ready"] = "starting"
        self._deadline = monotonic() + STARTUP_SECONDS

    def is_ready(self, wait_seconds: float = 0) -> bool:
        """Whether the worker has started and run the file once. Slow imports are then over before the first turn."""
        if self._stage == "ready":
            return True
        if not wait_for_answers([self._worker], wait_seconds):
            if monotonic() > self._deadline:
                raise StrategyFault(phrase("strategy.fault.hung", seconds=DEFAULT_TIMEOUT_SECONDS))
            return False
        if self._stage == "starting":
            self._worker.answer()  # reads the worker's first message, which only says that it has started
            self._worker.ask(_LOAD)
            self._stage = "loading"
            self._deadline = monotonic() + DEFAULT_TIMEOUT_SECONDS
            return False
        self._answer()
        self._stage = "ready"
        return True

    def begin(self, briefing: Briefing) -> Time | None:
        every: Time | None = self._ask(briefing)
        return every

    def play(self, turn: Turn) -> Sequence[Request]:
        requests: Sequence[Request] = self._ask(turn)
        return requests

    def end(self) -> None:
        self._worker.end()

    def _ask(self, request: Briefing | Turn) -> Any:
        self._worker.ask(request)
        if not wait_for_answers([self._worker], self._turn_seconds):
            raise StrategyFault(phrase("strategy.fault.hung", seconds=self._turn_seconds))
        return self._answer()

    def _answer(self) -> Any:
        answer: _ScriptAnswer | None = self._worker.answer()
        if answer is None:
            raise StrategyFault(phrase("strategy.fault.died"))
        self.negative_lines |= answer.negative_lines
        if answer.fault:
            raise answer.fault
        return answer.value


class LiveTrading:
    """Moves a run's clock with a strategy trading in it from now on.

    Its orders are the user's commands, so a rewind simply replays them. When the user branches off in the past, the
    strategy starts over on a copy and catches up to that moment. So it remembers nothing of the abandoned future.
    """

    def __init__(self, session: Session, player: Player, latency: Time, task: Task | None = None) -> None:
        self._session = session
        self.run = session.run
        self._task = task
        self._player = player
        self._latency = latency
        self.driver = self._driver_from_now()
        self._reached = self.run.time  # the furthest that the strategy has traded
        self._commands = self.run.commands  # as they were after the last move
        self._sent_by_strategy: dict[int, Action] = {}  # by `id()`, since the user may send an equal command

    def seek(self, time: Time) -> None:
        """Moves the clock. A long jump with a slow strategy stops short. A strategy that fails raises StrategyFault."""
        run = self.run
        if self._has_branched():
            self._catch_up()
        run.seek(min(time, self._reached))
        if time >= self._reached:
            goal = min(time, END_OF_DAY)
            deadline = monotonic() + _LONGEST_MOVE_SECONDS
            self.driver.advance(run.time)
            while run.time < goal and monotonic() < deadline:
                self.driver.advance(min(goal, run.time + _SEEK_STEP))
            self._reached = run.time
        self._commands = run.commands

    def _has_branched(self) -> bool:
        """Whether the user has changed the commands of a time through which the strategy has already traded."""
        commands = self.run.commands
        known = self._commands
        if commands is known:
            return False
        if commands[: len(known)] != known:
            return True
        added = commands[len(known) :]
        return any(command.time < self._reached for command in added)

    def _catch_up(self) -> None:
        run = self.run
        self._sent_by_strategy |= {id(command): command for command in self.driver.sent}
        so_far = tuple(command for command in run.commands if command.time <= run.time)
        before = self.driver.before
        if before is not None and self._traded_on_this_branch(before, so_far):
            self._replay_on_a_copy(before, so_far)
        else:
            self.driver = self._driver_from_now()
        self._reached = run.time

    def _driver_from_now(self) -> Driver:
        return Driver(self._session, self._player, self._latency, start=self.run.time, task=self._task)

    def _traded_on_this_branch(self, before: Sequence[Action], so_far: Sequence[Action]) -> bool:
        """`before` are the commands that came before the strategy's first turn, and `so_far` those up to now."""
        now = self.run.time
        if now < self.driver.start or so_far[: len(before)] != before:
            return False
        times_on_branch = {command.time for command in so_far}
        return all(command.time in times_on_branch for command in self.driver.sent if command.time <= now)

    def _replay_on_a_copy(self, before: Sequence[Action], so_far: Sequence[Action]) -> None:
        """Restarts the strategy on a copy, where it must send the same commands again. It then joins the real run."""
        start = self.driver.start
        twin = self.run.variant(before)
        twin.seek(start)
        by_hand = [command for command in so_far[len(before) :] if id(command) not in self._sent_by_strategy]
        twin_session = Session(twin, self._session.participant)
        self.driver = Driver(twin_session, self._player, self._latency, start, others=by_hand, task=self._task)
        self.driver.advance(self.run.time)
        if twin.commands != so_far:
            raise StrategyFault(phrase("strategy.fault.not_repeatable"))
        self.driver.session = self._session
