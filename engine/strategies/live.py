"""A strategy that trades in the window. It runs in a process of its own, so that it can neither hang nor end ours."""

import random
from collections.abc import Sequence
from time import monotonic
from typing import Any

from engine.model.commands import Request
from engine.model.phrases import phrase
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.scenario import Task
from engine.simulation.state import Action
from engine.strategies.driver import Driver
from engine.strategies.script import Script, StrategyFault
from engine.strategies.strategy import Strategy
from engine.strategies.trials import DEFAULT_TIMEOUT_SECONDS
from engine.strategies.turn import Briefing, Player, Turn
from engine.strategies.workers import STARTUP_SECONDS, Worker, has_answered
from engine.tasks.session import Session

TURN_SECONDS = 3.0  # the window waits for each turn, so a hung one must be ended soon
_LONGEST_MOVE_SECONDS = 8.0
_STRIDE = 5 * SECOND


class _Host:
    """The worker's side."""

    def __init__(self, strategy: Strategy) -> None:
        self._script = Script(strategy)

    def __call__(self, request: Briefing | Turn | None) -> tuple[object, StrategyFault | None]:
        try:
            if isinstance(request, Turn):
                return self._script.play(request), None
            random.seed(0)  # as in a batch
            return self._script.begin(request) if request else self._script.load(), None
        except StrategyFault as fault:
            return None, fault


class RemoteScript:
    """A Player. Use it once it `is_ready`, and `end` it when done."""

    def __init__(self, strategy: Strategy, turn_seconds: float = TURN_SECONDS) -> None:
        self._worker = Worker(_Host(strategy))
        self._turn_seconds = turn_seconds
        self._stage = "starting"
        self._deadline = monotonic() + STARTUP_SECONDS

    def is_ready(self, wait_seconds: float = 0) -> bool:
        """The file is run once ahead, so that slow imports are over before anybody waits on a turn."""
        if self._stage != "ready" and has_answered([self._worker], wait_seconds):
            if self._stage == "starting":
                self._worker.answer()
                self._worker.ask(None)
                self._stage = "loading"
                self._deadline = monotonic() + DEFAULT_TIMEOUT_SECONDS
            else:
                self._answer()
                self._stage = "ready"
        elif self._stage != "ready" and monotonic() > self._deadline:
            raise StrategyFault(phrase("strategy.fault.hung", seconds=DEFAULT_TIMEOUT_SECONDS))
        return self._stage == "ready"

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
        if not has_answered([self._worker], self._turn_seconds):
            raise StrategyFault(phrase("strategy.fault.hung", seconds=self._turn_seconds))
        return self._answer()

    def _answer(self) -> Any:
        value, fault = self._worker.answer() or (None, StrategyFault(phrase("strategy.fault.died")))
        if fault:
            raise fault
        return value


class LiveTrading:
    """Moves a run's clock with a strategy trading in it from now on.

    Its orders are the user's commands, so a rewind simply replays them. When the user branches off in the past, the
    strategy starts over on a copy and catches up to that moment, and so knows nothing of the future that was left.
    """

    def __init__(self, session: Session, player: Player, latency: Time, task: Task | None = None) -> None:
        self._session = session
        self.run = run = session.run
        self._task = task
        self._player = player
        self._latency = latency
        self.driver = Driver(session, player, latency, run.time, task=task)
        self._reached = run.time
        self._commands = run.commands
        self._own: dict[int, Action] = {}  # by identity, since the user may send an equal cancel

    def seek(self, time: Time) -> None:
        """A long jump with a slow strategy stops short. If it fails, this raises StrategyFault at that instant."""
        run = self.run
        if self._has_branched():
            self._catch_up()
        run.seek(min(time, self._reached))
        if time >= self._reached:
            goal = min(time, END_OF_DAY)
            deadline = monotonic() + _LONGEST_MOVE_SECONDS
            self.driver.advance(run.time)
            while run.time < goal and monotonic() < deadline:
                self.driver.advance(min(goal, run.time + _STRIDE))
            self._reached = run.time
        self._commands = run.commands

    def _has_branched(self) -> bool:
        commands = self.run.commands
        known = self._commands
        if commands is known:
            return False
        return commands[: len(known)] != known or any(each.time < self._reached for each in commands[len(known) :])

    def _catch_up(self) -> None:
        run = self.run
        self._own |= {id(each): each for each in self.driver.sent}
        so_far = tuple(each for each in run.commands if each.time <= run.time)
        start = self.driver.start
        before = self.driver.before
        sent_at = {each.time for each in so_far}
        elsewhere = any(each.time not in sent_at for each in self.driver.sent if each.time <= run.time)
        if before is None or run.time < start or so_far[: len(before)] != before or elsewhere:
            # It had not traded on this branch, so it starts here.
            self.driver = Driver(self._session, self._player, self._latency, run.time, task=self._task)
        else:
            twin = run.variant(before)
            twin.seek(start)
            by_hand = [each for each in so_far[len(before) :] if id(each) not in self._own]
            self.driver = Driver(
                Session(twin, self._session.participant), self._player, self._latency, start, by_hand, self._task
            )
            self.driver.advance(run.time)
            if twin.commands != so_far:
                raise StrategyFault(phrase("strategy.fault.not_repeatable"))
            self.driver.session = self._session
        self._reached = run.time
