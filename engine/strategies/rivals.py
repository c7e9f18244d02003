"""How the bundled strategies do in the very market that the user had."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from engine.analysis.comparison import part
from engine.model.phrases import Phrase
from engine.simulation.run import Run
from engine.strategies.strategy import BUNDLED, read_strategy, title_of
from engine.strategies.whole_day import WholeDay
from engine.tasks.attribution import Impact, impact
from engine.tasks.score import AnyScore, task_of

_RIVALS_SHARE = 0.75  # of the progress bar; the rest is for measuring the user's own impact


class Rival(NamedTuple):
    name: str
    title: Phrase
    score: AnyScore


def rivals(run: Run, before_each_close: Callable[[], object] = lambda: None) -> Iterator[Rival]:
    """Plays each bundled strategy in the user's place. Only `offset` can play a task whose aim is profit."""
    names = BUNDLED if task_of(run.scenario).side else ("offset",)
    for name in names:
        day = WholeDay(read_strategy(name))
        yield Rival(name, title_of(name), day.play(run, before_each_close))


class Standings(NamedTuple):
    impact: Impact
    rivals: list[Rival]


def standings(run: Run, progress: Callable[[float], None]) -> Standings:
    """Scores the rivals, and measures the user's own impact. This moves the run's clock, so pass a copy."""
    closes = len(task_of(run.scenario).parts) * len(BUNDLED)
    closes_done = count()

    def report_close() -> None:
        progress(_RIVALS_SHARE * next(closes_done) / closes)

    played = list(rivals(run, report_close))
    own_impact = impact(run, progress=part(progress, _RIVALS_SHARE, 1))
    return Standings(own_impact, played)
