"""A finished round's run, while its commands are sent again one by one."""

from collections.abc import Sequence

from engine.model.events import Event
from engine.simulation.run import Run
from engine.simulation.state import Action


class RecordedRun(Run):
    """Its recording was made with these very commands, so none of them hands the market to today's traders."""

    def send(self, action: Action) -> Sequence[Event]:
        """The command has the run's time, and the exchange's id."""
        before = len(self.exchange(action.symbol).events)
        self.append(action)
        return self.exchange(action.symbol).events[before:]
