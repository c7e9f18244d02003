"""A finished round's run, while its commands are sent again one by one."""

from collections.abc import Sequence

from engine.model.events import Event
from engine.simulation.run import Run
from engine.simulation.state import Action


class RecordedRun(Run):
    """The recording was made with the same commands, so sending one does not hand the market to today's traders."""

    def send(self, action: Action) -> Sequence[Event]:
        """The command must already have the run's time, and its id at the exchange."""
        before = len(self.exchange(action.symbol).events)
        self.append(action)
        return self.exchange(action.symbol).events[before:]
