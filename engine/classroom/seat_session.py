"""A seat's commands go through a session too: one whose rules are the class's."""

from collections.abc import Callable

from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.classroom.blotter import Answer, Stopped
from engine.model.commands import Request
from engine.model.phrases import Phrase
from engine.simulation.run import Run
from engine.simulation.scenario import Task
from engine.simulation.state import Action
from engine.tasks.session import Session

Admission = Callable[[Request], Stopped | None]  # why a command may not go to the exchange


class SeatSession(Session):
    def __init__(self, run: Run, seat: str) -> None:
        super().__init__(run, seat)
        self._admission: Admission | None = None
        self._stopped: Stopped | None = None

    def answer(self, request: Request, admission: Admission) -> Answer:
        """Sends it unless `admission` stops it, and gives what the seat may know of the outcome."""
        self._admission = admission
        self._stopped = None
        outcome = self.send(request)
        if isinstance(outcome, Phrase):
            return self._stopped or Stopped(request, "barred", outcome)
        viewpoint = Viewpoint(self.run, request.symbol, Viewer(self.participant, public=True))
        return viewpoint.own_events(outcome)

    def refusal(self, action: Action, strategy_task: Task | None = None) -> Phrase | None:
        if not (self._admission and isinstance(action, Request) and action.owner == self.participant):
            return Phrase("task.barred.class")
        self._stopped = self._admission(action)
        return self._stopped.why if self._stopped else None
