"""Who sat in a class, as a saved run keeps it. Neither the class's join code nor any seat's token is saved."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.simulation.scenario import Task

Role = Literal["buyer", "seller", "offsetter", "task"]  # the role "task" is given the scenario's own task


@dataclass(frozen=True, slots=True)
class Assignment:
    """What one seat was dealt for one round."""

    role: Role | None
    broker: str
    task: Task | None


@dataclass(frozen=True, slots=True)
class SavedSeat:
    id: str  # the owner of its orders
    name: str
    part: Assignment
    removed: bool = False


@dataclass(frozen=True, slots=True)
class Seating:
    round: int
    seats: Sequence[SavedSeat]
