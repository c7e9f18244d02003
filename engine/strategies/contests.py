"""Strategies that trade the same size, compared seed by seed: which is best, and which cannot be told from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean
from typing import Literal, NamedTuple

from engine.strategies.intervals import mean_interval
from engine.strategies.summaries import CONFIDENCE, StrategySummary

FEWEST_PAIRS = 10  # with fewer seeds, results that are alike by chance give an interval far too narrow


Standing = Literal["best", "alike", "dearer", "unfinished", "flagged"]


class CostDifference(NamedTuple):
    """The cost of `second` less that of `first`, the cheaper, over the seeds that both finished."""

    first: str
    second: str
    pairs: int  # the number of those seeds
    mean: float
    interval: tuple[float, float] | None
    first_cheaper: int  # the number of seeds on which `first` was the cheaper

    @property
    def clear(self) -> bool:
        if self.pairs < FEWEST_PAIRS or self.interval is None:
            return False
        low, _ = self.interval
        return low > 0


@dataclass(frozen=True, slots=True)
class Contest:
    """An entrant that was flagged on any close is in no difference. An unfinished one is, but it cannot win."""

    entrants: Sequence[StrategySummary]
    contenders: Sequence[StrategySummary]  # those that may win, the cheapest first
    differences: Sequence[CostDifference]

    @property
    def size(self) -> int | None:
        """The task's shares, if the sweep sets them."""
        return self.entrants[0].played.size

    @property
    def is_of_settings(self) -> bool:
        """Whether the entrants are all settings of one strategy."""
        names = {entrant.played.name for entrant in self.entrants}
        return len(names) == 1 and len(self.entrants) > 1

    @property
    def flagged(self) -> list[StrategySummary]:
        return [entrant for entrant in self.entrants if entrant.flagged]

    @property
    def unfinished(self) -> list[StrategySummary]:
        return [entrant for entrant in self.entrants if entrant.unfinished and not entrant.flagged]

    @property
    def best(self) -> StrategySummary | None:
        return self.winner or next(iter(self.contenders), None)

    @property
    def winner(self) -> StrategySummary | None:
        """The contender that clearly beats every other. A lone one wins only if it has unfinished rivals."""
        if len(self.contenders) == 1:
            [only] = self.contenders
            return only if self.unfinished and len(only.cost_by_seed) >= FEWEST_PAIRS else None
        rival_count = len(self.contenders) - 1
        candidates = {difference.first for difference in self.differences if difference.clear}
        for contender in self.contenders:
            if contender.strategy in candidates and len(self.clear_wins(contender)) == rival_count:
                return contender
        return None

    @property
    def alike(self) -> list[StrategySummary]:
        """The other contenders that cannot be told from the best, the cheapest first."""
        best = self.best
        if best is None:
            return []
        beaten = {win.second for win in self.clear_wins(best)}
        return [other for other in self.contenders if other is not best and other.strategy not in beaten]

    @property
    def has_enough_closes(self) -> bool:
        """Whether the best has enough seeds in common with every other contender for a difference to be clear."""
        best, *others = self.contenders
        in_common = [len(best.cost_by_seed.keys() & other.cost_by_seed.keys()) for other in others]
        return min(in_common, default=len(best.cost_by_seed)) >= FEWEST_PAIRS

    @property
    def is_ranked(self) -> bool:
        """Whether there are rivals and closes enough to call one the best."""
        if self.winner:
            return True
        return len(self.contenders) > 1 and self.has_enough_closes

    @property
    def standings(self) -> dict[str, Standing]:
        """By label. An entrant with no results has none, and nor has a contender that cannot be ranked."""
        standings: dict[str, Standing] = {}
        best = self.best
        if best and self.is_ranked:
            standings |= {contender.strategy: "dearer" for contender in self.contenders}
            standings |= {contender.strategy: "alike" for contender in self.alike}
            standings[best.strategy] = "best"
        standings |= {entrant.strategy: "unfinished" for entrant in self.unfinished}
        standings |= {entrant.strategy: "flagged" for entrant in self.flagged}
        return standings

    def clear_wins(self, contender: StrategySummary) -> list[CostDifference]:
        """Returns its clear wins over other contenders."""
        label = contender.strategy
        rivals = {rival.strategy for rival in self.contenders}
        return [win for win in self.differences if win.first == label and win.clear and win.second in rivals]


def hold_contest(entrants: Sequence[StrategySummary]) -> Contest:
    """Compares every pair. Where constants are varied, the pairs would be too many: each meets only the best."""
    unflagged = [entrant for entrant in entrants if entrant.cost_by_seed and not entrant.flagged]
    ranked = sorted(unflagged, key=lambda entrant: (entrant.unfinished, entrant.mean_cost))
    if any(entrant.played.setting for entrant in entrants):
        pairs = [(ranked[0], other) for other in ranked[1:]]
    else:
        pairs = sorted(combinations(ranked, 2), key=lambda pair: pair[1].unfinished)
    contenders = [entrant for entrant in ranked if not entrant.unfinished]
    return Contest(entrants, contenders, _differences(pairs))


def _differences(pairs: Iterable[tuple[StrategySummary, StrategySummary]]) -> list[CostDifference]:
    """Returns the difference for each pair that finished a seed in common."""
    met = [(one, other) for one, other in pairs if one.cost_by_seed.keys() & other.cost_by_seed.keys()]
    if not met:
        return []
    # Bonferroni: with many pairs, one would otherwise look clear by luck.
    confidence = 1 - (1 - CONFIDENCE) / len(met)
    return [_difference(one, other, confidence) for one, other in met]


def _difference(first: StrategySummary, second: StrategySummary, confidence: float) -> CostDifference:
    seconds_costs = second.cost_by_seed
    savings = [seconds_costs[seed] - cost for seed, cost in first.cost_by_seed.items() if seed in seconds_costs]
    if fmean(savings) < 0:  # on the seeds in common, the second is the cheaper
        first, second = second, first
        savings = [-saving for saving in savings]
    return CostDifference(
        first.strategy,
        second.strategy,
        pairs=len(savings),
        mean=fmean(savings),
        interval=mean_interval(savings, confidence),
        first_cheaper=sum(1 for saving in savings if saving > 0),
    )
