"""How the bundled strategies do in the very market that the user had."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from engine.model.phrases import Phrase
from engine.simulation.run import Run
from engine.strategies.strategy import BUNDLED, read_strategy, title_of
from engine.strategies.whole_day import WholeDay
from engine.tasks.attribution import Impact, impact
from engine.tasks.score import AnyScore, task_of

_RIVALS_SHARE = 0.75  # of the work


class Rival(NamedTuple):
    name: str
    title: Phrase
    score: AnyScore


def rivals(run: Run, each_close: Callable[[], object] = lambda: None) -> Iterator[Rival]:
    """Each plays the whole day in the user's place. Only `offset` trades for profit."""
    for name in BUNDLED if task_of(run.scenario).side else ("offset",):
        yield Rival(name, title_of(name), WholeDay(read_strategy(name)).play(run, each_close))


class Standings(NamedTuple):
    impact: Impact
    rivals: list[Rival]


def standings(run: Run, progress: Callable[[float], None]) -> Standings:
    """It moves the run, so give it a copy."""
    closes = len(task_of(run.scenario).parts) * len(BUNDLED)
    done = count()
    played = list(rivals(run, lambda: progress(_RIVALS_SHARE * next(done) / closes)))
    return Standings(impact(run, progress=lambda share: progress(_RIVALS_SHARE + (1 - _RIVALS_SHARE) * share)), played)
