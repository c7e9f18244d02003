"""What each strategy of a batch did, over the runs that it finished."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean, mean, quantiles, stdev
from typing import NamedTuple

from engine.strategies.batch import Batch
from engine.strategies.intervals import mean_interval, risk_interval
from engine.strategies.strategy import Strategy
from engine.strategies.trials import TrialOutcome
from engine.tasks.attribution import CostParts
from engine.tasks.score import Measure, is_unfinished

CONFIDENCE = 0.95


class Spread(NamedTuple):
    mean: float
    low: float  # the 5th percentile
    median: float
    high: float  # the 95th
    risk: float | None  # the sample's standard deviation, as Excel's STDEV gives it. One value has none


@dataclass(frozen=True, slots=True, eq=False)
class StrategySummary:
    """One strategy, or one setting of it in a sweep."""

    played: Strategy
    cost_by_seed: Mapping[int, float]  # basis points
    fills: Sequence[float]  # percent of the task's size
    failed: int
    flagged: int  # the number of runs with a conduct flag
    undone_share: Fraction  # on average
    mean_money: int | None  # the mean cost, in price units
    parts: CostParts | None  # with a breakdown, the mean of each part

    @property
    def strategy(self) -> str:
        return self.played.label

    @property
    def costs(self) -> list[float]:
        return list(self.cost_by_seed.values())

    @property
    def mean_cost(self) -> float:
        return fmean(self.cost_by_seed.values())

    @property
    def cost_interval(self) -> tuple[float, float] | None:
        return mean_interval(self.costs, CONFIDENCE)

    @property
    def risk_interval(self) -> tuple[float, float] | None:
        return risk_interval(self.costs, CONFIDENCE)

    @property
    def unfinished(self) -> bool:
        return is_unfinished(self.undone_share)


def spread(values: Sequence[float]) -> Spread:
    if len(values) == 1:
        [only] = values
        return Spread(mean=only, low=only, median=only, high=only, risk=None)
    twentieths = quantiles(values, n=20, method="inclusive")  # the 5th, 10th, … 95th percentiles
    return Spread(fmean(values), low=twentieths[0], median=twentieths[9], high=twentieths[-1], risk=stdev(values))


def summarise(batch: Batch, against: Measure) -> list[StrategySummary]:
    """Returns a summary for each strategy, in the plan's order."""
    played = batch.plan.by_label
    return [_summary(played[label], outcomes, against) for label, outcomes in batch.by_strategy().items()]


def mean_undone_share(outcomes: Sequence[TrialOutcome]) -> Fraction:
    shares = [outcome.score.undone_share for outcome in outcomes if outcome.score]
    return mean(shares) if shares else Fraction(0)


def _summary(played: Strategy, outcomes: Sequence[TrialOutcome], against: Measure) -> StrategySummary:
    scores = {outcome.seed: outcome.score for outcome in outcomes if outcome.score}
    money = [score.cost(against) for score in scores.values()]
    parts = [parts for outcome in outcomes if (parts := outcome.parts)]
    return StrategySummary(
        played,
        cost_by_seed={seed: score.bps(against) for seed, score in scores.items()},
        fills=[score.fill_percent for score in scores.values()],
        failed=len(outcomes) - len(scores),
        flagged=sum(1 for score in scores.values() if score.flags),
        undone_share=mean_undone_share(outcomes),
        mean_money=round(fmean(money)) if money else None,
        parts=CostParts(*map(fmean, zip(*parts, strict=True))) if parts else None,
    )
