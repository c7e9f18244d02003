"""What a batch shows: each strategy's distribution, the differences seed by seed, and whether any wins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, pstdev, quantiles
from typing import NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Leg
from engine.strategies.batch import Batch
from engine.strategies.intervals import mean_interval
from engine.tasks.score import BasketScore, Measure, judged_by, task_of

CONFIDENCE = 0.95  # for all the intervals together
FEWEST_PAIRS = 10  # with fewer seeds, results that are alike by chance give an interval far too narrow

_Costs = Mapping[str, Mapping[int, float]]  # basis points, by strategy and then by seed


class Spread(NamedTuple):
    mean: float
    low: float  # the 5th percentile
    median: float
    high: float  # the 95th
    risk: float  # the standard deviation


class StrategySummary(NamedTuple):
    """One strategy, over the runs that it finished."""

    strategy: str
    costs: Sequence[float]  # basis points
    fills: Sequence[float]  # percent of the task's size
    failed: int
    flagged: int  # the number of runs with a conduct flag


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
class StrategyComparison:
    against: Measure
    summaries: tuple[StrategySummary, ...]  # in the batch's order
    differences: tuple[CostDifference, ...]
    winner: str | None
    verdict: Phrase


def usual_measure(batch: Batch) -> Measure:
    return "tracking" if judged_by(task_of(batch.plan.scenario)) == "tracking" else "arrival"


def spread(values: Sequence[float]) -> Spread:
    if len(values) == 1:
        [only] = values
        return Spread(mean=only, low=only, median=only, high=only, risk=0.0)
    twentieths = quantiles(values, n=20, method="inclusive")  # the 5th, 10th, … 95th percentiles
    return Spread(fmean(values), low=twentieths[0], median=twentieths[9], high=twentieths[-1], risk=pstdev(values))


def compare(batch: Batch, against: Measure | None = None) -> StrategyComparison:
    """A strategy that was flagged on any close is shown, and left out of the differences and the verdict."""
    against = against or usual_measure(batch)
    summaries: dict[str, StrategySummary] = {}
    costs: dict[str, dict[int, float]] = {}  # of the strategies that finished a run and were never flagged
    for name, outcomes in batch.by_strategy().items():
        scores = {outcome.seed: outcome.score for outcome in outcomes if outcome.score}
        cost_by_seed = {seed: score.bps(against) for seed, score in scores.items()}
        summaries[name] = StrategySummary(
            strategy=name,
            costs=list(cost_by_seed.values()),
            fills=[score.fill_percent for score in scores.values()],
            failed=len(outcomes) - len(scores),
            flagged=sum(1 for score in scores.values() if score.flags),
        )
        if scores and not summaries[name].flagged:
            costs[name] = cost_by_seed

    ranked = sorted(costs, key=lambda name: fmean(costs[name].values()))
    differences = _differences(ranked, costs)
    winner, verdict = _verdict(ranked, differences, against)
    if winner and summaries[winner].failed:
        verdict = phrase("strategy.verdict.but_failed", verdict=verdict, count=summaries[winner].failed)
    flagged = [name for name, summary in summaries.items() if summary.flagged]
    if flagged:
        verdict = _with_flagged(verdict, flagged, ranked)
    return StrategyComparison(against, tuple(summaries.values()), tuple(differences), winner, verdict)


def leg_means(batch: Batch, against: Measure) -> list[tuple[Leg, dict[str, float]]]:
    """Returns each leg of a basket, with each strategy's mean cost on that leg."""
    baskets: dict[str, list[BasketScore]] = {}
    for outcome in batch.outcomes:
        if isinstance(outcome.score, BasketScore):
            baskets.setdefault(outcome.strategy, []).append(outcome.score)
    if not baskets:
        return []
    legs = []
    for place, leg in enumerate(task_of(batch.plan.scenario).legs):
        means = {}
        for name, scores in baskets.items():
            means[name] = fmean(score.legs[place].bps(against) for score in scores)
        legs.append((leg, means))
    return legs


def _differences(ranked: Sequence[str], costs: _Costs) -> list[CostDifference]:
    """Returns the difference for each pair of strategies that finished a seed in common."""
    pairs = [(one, other) for one, other in combinations(ranked, 2) if costs[one].keys() & costs[other].keys()]
    if not pairs:
        return []
    # Bonferroni: with many pairs, one would otherwise look clear by luck.
    confidence = 1 - (1 - CONFIDENCE) / len(pairs)
    return [_difference(one, other, costs, confidence) for one, other in pairs]


def _difference(first: str, second: str, costs: _Costs, confidence: float) -> CostDifference:
    savings = [costs[second][seed] - cost for seed, cost in costs[first].items() if seed in costs[second]]
    if fmean(savings) < 0:  # on the seeds in common, the second is the cheaper
        first, second = second, first
        savings = [-saving for saving in savings]
    return CostDifference(
        first,
        second,
        pairs=len(savings),
        mean=fmean(savings),
        interval=mean_interval(savings, confidence),
        first_cheaper=sum(1 for saving in savings if saving > 0),
    )


def _verdict(
    ranked: Sequence[str], differences: Sequence[CostDifference], against: Measure
) -> tuple[str | None, Phrase]:
    """Returns the winner, if there is one, and the verdict in words."""
    if not ranked:
        return None, phrase("strategy.verdict.nothing")
    if len(ranked) == 1:
        return None, phrase("strategy.verdict.alone", name=ranked[0])
    rival_count = len(ranked) - 1
    for name in ranked:
        wins = _clear_wins(name, differences)
        if len(wins) == rival_count:
            return name, _victory(min(wins, key=lambda win: win.mean), against)
    best = ranked[0]
    with_best = [difference for difference in differences if best in (difference.first, difference.second)]
    if len(with_best) < rival_count or any(difference.pairs < FEWEST_PAIRS for difference in with_best):
        return None, phrase("strategy.verdict.too_few", least=FEWEST_PAIRS)
    beaten = {win.second for win in _clear_wins(best, differences)}
    unbeaten = [name for name in ranked[1:] if name not in beaten]
    return None, phrase("strategy.verdict.no_winner", name=best, others=", ".join(unbeaten))


def _clear_wins(name: str, differences: Sequence[CostDifference]) -> list[CostDifference]:
    return [difference for difference in differences if difference.first == name and difference.clear]


def _victory(narrowest: CostDifference, against: Measure) -> Phrase:
    assert narrowest.interval is not None  # a clear win always has one
    low, high = narrowest.interval
    return phrase(
        "strategy.verdict.closest" if against == "tracking" else "strategy.verdict.winner",
        name=narrowest.first,
        other=narrowest.second,
        bps=narrowest.mean,
        low=low,
        high=high,
        pairs=narrowest.pairs,
    )


def _with_flagged(verdict: Phrase, flagged: Sequence[str], ranked: Sequence[str]) -> Phrase:
    """Adds to the verdict the names of the strategies that were left out for their conduct."""
    left = min(2, len(ranked))  # the catalogue has wordings for 0, 1, and 2 or more strategies left
    best = ranked[0] if ranked else ""
    return phrase(f"strategy.verdict.flagged.{left}", verdict=verdict, names=", ".join(flagged), name=best)
