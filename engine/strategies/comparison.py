"""What a batch shows: each strategy's distribution, the differences seed by seed, and whether any wins."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, pstdev, quantiles
from typing import NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Leg
from engine.strategies.batch import Batch
from engine.strategies.intervals import mean_interval
from engine.strategies.trials import TrialOutcome
from engine.tasks.score import BasketScore, Measure, judged_by, task_of

CONFIDENCE = 0.95  # for all the intervals together
FEWEST_PAIRS = 10  # with fewer, a few alike by chance give an interval far too narrow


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
    flagged: int  # runs, for their conduct


class CostDifference(NamedTuple):
    """The cost of `second` less that of `first`, the cheaper, over the seeds that both finished."""

    first: str
    second: str
    pairs: int
    mean: float
    interval: tuple[float, float] | None
    first_cheaper: int  # on so many seeds

    @property
    def clear(self) -> bool:
        return self.pairs >= FEWEST_PAIRS and self.interval is not None and self.interval[0] > 0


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
    cuts = quantiles(values, n=20, method="inclusive") if len(values) > 1 else [values[0]] * 19
    return Spread(fmean(values), cuts[0], cuts[9], cuts[18], pstdev(values))


def compare(batch: Batch, against: Measure | None = None) -> StrategyComparison:
    """A strategy that was flagged on any close is shown, and left out of the differences and the verdict."""
    against = against or usual_measure(batch)
    by_strategy: dict[str, list[TrialOutcome]] = {strategy.name: [] for strategy in batch.plan.strategies}
    for outcome in batch.outcomes:
        by_strategy[outcome.strategy].append(outcome)
    costs: dict[str, dict[int, float]] = {}
    summaries = []
    for name, outcomes in by_strategy.items():
        scores = {each.seed: each.score for each in outcomes if each.score}
        own = {seed: score.bps(against) for seed, score in scores.items()}
        flagged = sum(bool(score.flags) for score in scores.values())
        if scores and not flagged:
            costs[name] = own
        fills = [score.fill_percent for score in scores.values()]
        summaries.append(StrategySummary(name, list(own.values()), fills, len(outcomes) - len(scores), flagged))
    ranked = sorted(costs, key=lambda name: fmean(costs[name].values()))
    pairs = [pair for pair in combinations(ranked, 2) if costs[pair[0]].keys() & costs[pair[1]].keys()]
    # Bonferroni: with many pairs, one would otherwise look clear by luck.
    differences = [_difference(*pair, costs, 1 - (1 - CONFIDENCE) / len(pairs)) for pair in pairs]
    winner, verdict = _verdict(ranked, differences, against)
    if winner and (failed := len(by_strategy[winner]) - len(costs[winner])):
        verdict = phrase("strategy.verdict.but_failed", verdict=verdict, count=failed)
    if apart := ", ".join(each.strategy for each in summaries if each.flagged):
        verdict = phrase(
            f"strategy.verdict.flagged.{min(2, len(ranked))}", verdict=verdict, names=apart, name=next(iter(ranked), "")
        )
    return StrategyComparison(against, tuple(summaries), tuple(differences), winner, verdict)


def leg_means(batch: Batch, against: Measure) -> list[tuple[Leg, dict[str, float]]]:
    """For each leg of a basket, each strategy's mean."""
    baskets: dict[str, list[BasketScore]] = {}
    for outcome in batch.outcomes:
        if isinstance(outcome.score, BasketScore):
            baskets.setdefault(outcome.strategy, []).append(outcome.score)
    return [
        (leg, {name: fmean(score.legs[place].bps(against) for score in scores) for name, scores in baskets.items()})
        for place, leg in enumerate(task_of(batch.plan.scenario).legs if baskets else ())
    ]


def _difference(one: str, other: str, costs: dict[str, dict[int, float]], confidence: float) -> CostDifference:
    gaps = [costs[other][seed] - cost for seed, cost in costs[one].items() if seed in costs[other]]
    if fmean(gaps) < 0:
        one, other, gaps = other, one, [-gap for gap in gaps]
    return CostDifference(one, other, len(gaps), fmean(gaps), mean_interval(gaps, confidence), sum(g > 0 for g in gaps))


def _verdict(
    ranked: Sequence[str], differences: Sequence[CostDifference], against: Measure
) -> tuple[str | None, Phrase]:
    if not ranked:
        return None, phrase("strategy.verdict.nothing")
    if len(ranked) == 1:
        return None, phrase("strategy.verdict.alone", name=ranked[0])
    for name in ranked:
        wins = [each for each in differences if each.first == name and each.clear]
        if len(wins) == len(ranked) - 1:
            closest = min(wins, key=lambda each: each.mean)
            low, high = closest.interval or (0, 0)
            values = {"name": name, "other": closest.second, "bps": closest.mean, "low": low, "high": high}
            key = "strategy.verdict.closest" if against == "tracking" else "strategy.verdict.winner"
            return name, Phrase(key, values | {"pairs": closest.pairs})
    best = ranked[0]
    own = [each for each in differences if best in (each.first, each.second)]
    if len(own) < len(ranked) - 1 or any(each.pairs < FEWEST_PAIRS for each in own):
        return None, phrase("strategy.verdict.too_few", least=FEWEST_PAIRS)
    beaten = {each.second for each in own if each.first == best and each.clear}
    others = ", ".join(name for name in ranked[1:] if name not in beaten)
    return None, phrase("strategy.verdict.no_winner", name=best, others=others)
