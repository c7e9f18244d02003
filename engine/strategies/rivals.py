"""How the bundled strategies do in the very market that the user had."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from engine.model.phrases import Phrase
from engine.model.times import END_OF_DAY
from engine.simulation.run import Run, split_commands
from engine.simulation.state import Action
from engine.strategies.driver import Driver
from engine.strategies.script import Script
from engine.strategies.strategy import BUNDLED, read_strategy, title_of
from engine.tasks.attribution import Impact, impact
from engine.tasks.score import Score, score, task_of
from engine.tasks.session import Session


class Rival(NamedTuple):
    name: str
    title: Phrase
    score: Score
    commands: tuple[Action, ...]  # `run.variant(commands)` is its whole day


def rivals(run: Run) -> Iterator[Rival]:
    """Each plays the whole day in the user's place, which costs one close. Only `offset` trades for profit."""
    directions = split_commands(run)[1]
    for name in BUNDLED if task_of(run.scenario).side else ("offset",):
        twin = run.variant(())
        Driver(Session(twin), Script(read_strategy(name)), others=directions).advance(END_OF_DAY)
        yield Rival(name, title_of(name), score(twin), twin.commands)


class Standings(NamedTuple):
    impact: Impact
    rivals: list[Rival]


def standings(run: Run, progress: Callable[[float], None]) -> Standings:
    """It moves the run, so give it a copy."""
    played = []
    for rival in rivals(run):
        progress(0)
        played.append(rival)
    return Standings(impact(run), played)
