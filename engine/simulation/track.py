"""One symbol through time. Going back restores a checkpoint and replays from it, so it is exact."""

from bisect import bisect_right, insort
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.exchange.snapshots import Snapshot
from engine.model.packing import collector_paused
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.state import BY_TIME, Action, Inputs, State

_STRIDE_ROWS = 500
_STRIDE_SPAN = 20 * SECOND
_FEWEST_EVENTS = 600  # between checkpoints


class Checkpoint(NamedTuple):
    time: Time
    commands_done: int
    events: int
    snapshot: Snapshot[State]


class Track:
    def __init__(self, start: Callable[[], State], inputs: Inputs, rewindable: bool) -> None:
        self.inputs = inputs
        self.state = start()
        self._start = start
        self._rewindable = rewindable
        self._checkpoints: list[Checkpoint] = []
        self._scout: State | None = None

    def seek(self, time: Time, until_filled: str | None = None) -> State:
        def fills() -> int:
            return 0 if until_filled is None else len(state.exchange.record.fills[until_filled])

        state = self.state
        checkpoint = None if until_filled and time >= state.time else self._checkpoint_at(time)
        # Playing on keeps its state, so that panels can add to what they hold; only a long jump restores one.
        if time < state.time or (checkpoint and self._worth_restoring(checkpoint)):
            state = self.state = checkpoint.snapshot.restore() if checkpoint else self._start()
        while True:
            goal = min(time, self._horizon(state)) if self._rewindable else time
            known_fills = fills()
            with collector_paused():
                state.advance(self.inputs, goal, until_filled)
            self._keep(state)
            if state.time >= time or fills() != known_fills:
                return state

    def look_ahead(self) -> bool:
        """Plays a little more of the future on a copy, leaving checkpoints. False once the day is covered."""
        if self._scout is None:
            self._scout = self._checkpoints[-1].snapshot.restore() if self._checkpoints else self._start()
        scout = self._scout
        if scout.time < END_OF_DAY:
            scout.advance(self.inputs, min(END_OF_DAY, self._horizon(scout)))
            self._keep(scout)
        return scout.time < END_OF_DAY

    def rebase(self, commands: Sequence[Action], recorded_until: Time, same: int | None = None) -> None:
        """Takes another branch's commands, and forgets whatever depended on the old ones.

        `same` is how many the two have in common, if the caller knows.
        """
        old = self.inputs
        if same is None:
            if commands == old.commands and recorded_until == old.recorded_until:
                return
            pairs = enumerate(zip(old.commands, commands, strict=False))
            same = next((at for at, (one, other) in pairs if one != other), min(len(old.commands), len(commands)))
        latest = commands[same].time if same < len(commands) else END_OF_DAY
        if recorded_until != old.recorded_until:
            latest = min(latest, recorded_until, old.recorded_until)

        def holds(point: Checkpoint | State) -> bool:
            return point.commands_done <= same and point.time <= latest

        old.commands = commands
        old.recorded_until = recorded_until
        self._checkpoints = [checkpoint for checkpoint in self._checkpoints if holds(checkpoint)]
        self._scout = None
        if not holds(self.state):
            self.state = self._checkpoints[-1].snapshot.restore() if self._checkpoints else self._start()

    def _horizon(self, state: State) -> Time:
        return state.horizon(self.inputs, _STRIDE_ROWS, _STRIDE_SPAN)

    def _checkpoint_at(self, time: Time) -> Checkpoint | None:
        index = bisect_right(self._checkpoints, time, key=BY_TIME)
        return self._checkpoints[index - 1] if index else None

    def _spacing(self, state: State) -> int:
        """Checkpoints thin out as they get dearer, so that their time and memory stay in step with the run's."""
        exchange = state.exchange
        return max(_FEWEST_EVENTS, len(exchange.ledger.open), len(exchange.events) // 24)

    def _worth_restoring(self, checkpoint: Checkpoint) -> bool:
        return checkpoint.events - len(self.state.exchange.events) > self._spacing(self.state)

    def _keep(self, state: State) -> None:
        if self._rewindable:
            before = self._checkpoint_at(state.time)
            events = len(state.exchange.events)
            if events - (before.events if before else 0) >= self._spacing(state):
                snapshot = Snapshot(state, state.exchange.record)
                insort(self._checkpoints, Checkpoint(state.time, state.commands_done, events, snapshot), key=BY_TIME)
