"""The session that a seat's commands go through. It applies the class's rules."""

from collections.abc import Callable

from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.classroom.blotter import Answer, Stopped
from engine.model.commands import Request
from engine.model.phrases import Phrase
from engine.simulation.run import Run
from engine.simulation.scenario import Task
from engine.simulation.state import Action
from engine.tasks.session import CodedRefusal, Session

SeatRules = Callable[[Request], Stopped | None]  # returns why a command is stopped, and changes nothing
RecordVerdict = Callable[[Stopped | None], object]  # given None for a command that is about to be carried out


def admit_all(_: Request) -> None:
    """Stops nothing. It is for a command that has been judged already, or that the host sends for a seat."""


class SeatSession(Session):
    def __init__(self, run: Run, seat: str, rules: SeatRules) -> None:
        super().__init__(run, seat)
        self._rules = rules

    def refusal(self, action: Action, strategy_task: Task | None = None) -> Phrase | None:
        if not isinstance(action, Request) or action.owner != self.participant:
            return Phrase("task.barred.class")
        if stopped := self._rules(action):
            return CodedRefusal.of(stopped.code, stopped.why)
        return None

    def answer(self, request: Request, record: RecordVerdict | None = None) -> Answer:
        """Sends the request unless the rules stop it, and returns what the seat may know of the outcome."""

        def record_verdict(refusal: Phrase | None) -> None:
            if record:
                record(_stopped(request, refusal) if refusal else None)

        outcome = self.send(request, before=record_verdict)
        if isinstance(outcome, Phrase):
            return _stopped(request, outcome)
        viewpoint = Viewpoint(self.run, request.symbol, Viewer(self.participant, public=True))
        return viewpoint.own_events(outcome)


def _stopped(request: Request, refusal: Phrase) -> Stopped:
    if isinstance(refusal, CodedRefusal):
        return Stopped(request, refusal.code, refusal.words)
    return Stopped(request, "barred", refusal)
