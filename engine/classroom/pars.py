"""The bundled strategy's score in each role of a closed round: working it out, and the form in which it is stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.classroom.scores import Par, play_par
from engine.files.saved.checks import require
from engine.files.saved.seating import Role
from engine.model.prices import Price
from engine.simulation.scenario import Scenario, Task
from engine.simulation.state import Action
from engine.tasks.position import Position
from engine.tasks.score import Score, total

Pars = Mapping[Role, Par]


@dataclass(frozen=True, slots=True)
class StoredParLeg:
    """One symbol's outcome. Money is in price units."""

    shares: int
    traded: int
    cash: int
    basis: int
    arrival: Price
    close: Price


@dataclass(frozen=True, slots=True)
class StoredPar:
    role: Role
    strategy: str
    task: Task
    legs: Sequence[StoredParLeg]

    @classmethod
    def of(cls, role: Role, par: Par) -> "StoredPar":
        scores = [par.score] if isinstance(par.score, Score) else par.score.legs
        return cls(role, par.strategy, par.score.task, [_stored_leg(score) for score in scores])

    def restore(self, scenario: Scenario) -> Par:
        """Raises DamagedField."""
        require(len(self.legs) == len(self.task.parts), "legs")
        scores = [_leg_score(task, leg) for task, leg in zip(self.task.parts, self.legs, strict=True)]
        return Par(self.strategy, total(replace(scenario, task=self.task), scores))


def _stored_leg(score: Score) -> StoredParLeg:
    held = score.position
    return StoredParLeg(held.shares, held.traded, held.cash, held.basis, score.arrival, score.close)


def _leg_score(task: Task, leg: StoredParLeg) -> Score:
    held = Position(leg.shares, leg.traded, leg.cash, leg.basis)
    return Score(task, held, leg.arrival, leg.close, final=True)


def play_pars(
    scenario: Scenario,
    commands: Sequence[Action],
    tasks: Mapping[Role, Task],
    go_on: Callable[[], object] = lambda: None,
) -> Pars:
    """Plays the bundled strategy in each role, against today's traders. `go_on` may raise to cancel."""
    return {role: play_par(scenario, commands, task, go_on) for role, task in tasks.items()}
