"""One symbol through time. Going back restores a checkpoint and replays from it, so it is exact."""

from bisect import bisect_right, insort
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.exchange.snapshots import Snapshot
from engine.model.packing import full_collections_paused
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.state import BY_TIME, Action, Inputs, State

# The day is played in strides of this many scripted rows, or this much trading time. A checkpoint may follow each.
_STRIDE_ROWS = 500
_STRIDE_SPAN = 20 * SECOND
_FEWEST_EVENTS = 600  # between checkpoints
_PARTS_OF_THE_PAST = 24  # checkpoints are also at least 1/24 of the events so far apart


def commands_in_common(ours: Sequence[Action], theirs: Sequence[Action]) -> int:
    """Returns how many commands the two branches share before they differ."""
    for index, (our_command, their_command) in enumerate(zip(ours, theirs, strict=False)):
        if our_command != their_command:
            return index
    return min(len(ours), len(theirs))


class Checkpoint(NamedTuple):
    time: Time
    commands_done: int
    events: int
    snapshot: Snapshot[State]


class Track:
    def __init__(self, start: Callable[[], State], inputs: Inputs, *, rewindable: bool) -> None:
        self.inputs = inputs
        self.state = start()
        self._start = start
        self._rewindable = rewindable
        self._checkpoints: list[Checkpoint] = []
        self._scout: State | None = None  # the copy that `look_ahead` plays

    def seek(self, time: Time, until_filled: str | None = None) -> State:
        """Goes to that time, but stops at the instant at which the participant `until_filled` is next filled."""
        # A short step keeps the same state object, so that panels can update in place. Only a rewind or a long jump
        # replaces it.
        checkpoint = self._checkpoint_at(time)
        going_back = time < self.state.time
        jumping_ahead = not until_filled and self._is_far_ahead(checkpoint)
        if going_back or jumping_ahead:
            self.state = self._restored(checkpoint)
        state = self.state
        fills = () if until_filled is None else state.exchange.record.fills[until_filled]
        known_fills = len(fills)
        while True:
            goal = min(time, self._horizon(state)) if self._rewindable else time
            with full_collections_paused():
                state.advance(self.inputs, goal, until_filled)
            self._keep(state)
            if state.time >= time or len(fills) != known_fills:
                return state

    def look_ahead(self) -> bool:
        """Plays one more stride of the future on a copy, leaving checkpoints. Returns False once the day is covered."""
        if self._scout is None:
            self._scout = self._latest_restored()
        scout = self._scout
        if scout.time < END_OF_DAY:
            scout.advance(self.inputs, min(END_OF_DAY, self._horizon(scout)))
            self._keep(scout)
        return scout.time < END_OF_DAY

    def rebase(self, commands: Sequence[Action], recorded_until: Time, in_common: int | None = None) -> None:
        """Takes another branch's commands, and forgets whatever depended on the old ones.

        `in_common` is how many commands the two share, if the caller knows.
        """
        inputs = self.inputs
        if in_common is None:
            if commands == inputs.commands and recorded_until == inputs.recorded_until:
                return
            in_common = commands_in_common(inputs.commands, commands)
        same_until = commands[in_common].time if in_common < len(commands) else END_OF_DAY
        if recorded_until != inputs.recorded_until:
            same_until = min(same_until, recorded_until, inputs.recorded_until)

        def is_on_both(point: Checkpoint | State) -> bool:
            return point.commands_done <= in_common and point.time <= same_until

        inputs.commands = commands
        inputs.recorded_until = recorded_until
        self._checkpoints = [checkpoint for checkpoint in self._checkpoints if is_on_both(checkpoint)]
        self._scout = None
        if not is_on_both(self.state):
            self.state = self._latest_restored()

    def _restored(self, checkpoint: Checkpoint | None) -> State:
        """Returns the state at the checkpoint, or at the start of the day if there is none."""
        return checkpoint.snapshot.restore() if checkpoint else self._start()

    def _latest_restored(self) -> State:
        return self._restored(self._checkpoints[-1] if self._checkpoints else None)

    def _horizon(self, state: State) -> Time:
        return state.horizon(self.inputs, _STRIDE_ROWS, _STRIDE_SPAN)

    def _checkpoint_at(self, time: Time) -> Checkpoint | None:
        index = bisect_right(self._checkpoints, time, key=BY_TIME)
        return self._checkpoints[index - 1] if index else None

    def _spacing(self, state: State) -> int:
        """Returns how many events to leave between checkpoints.

        The gap grows as checkpoints get costlier, so that they stay a fixed share of the run's cost.
        """
        exchange = state.exchange
        return max(_FEWEST_EVENTS, len(exchange.ledger.open), len(exchange.events) // _PARTS_OF_THE_PAST)

    def _is_far_ahead(self, checkpoint: Checkpoint | None) -> bool:
        """Whether restoring the checkpoint is quicker than playing up to it."""
        if checkpoint is None:
            return False
        return checkpoint.events - len(self.state.exchange.events) > self._spacing(self.state)

    def _keep(self, state: State) -> None:
        """Makes a checkpoint of the state, if the previous checkpoint is far enough back."""
        if not self._rewindable:
            return
        previous = self._checkpoint_at(state.time)
        events = len(state.exchange.events)
        events_since = events - previous.events if previous else events
        if events_since >= self._spacing(state):
            snapshot = Snapshot(state, state.exchange.record)
            insort(self._checkpoints, Checkpoint(state.time, state.commands_done, events, snapshot), key=BY_TIME)
