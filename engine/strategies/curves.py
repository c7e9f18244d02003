"""Cost and risk against one varied setting, ready to draw."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeGuard

from engine.strategies.account import brief_verdict
from engine.strategies.comparison import StrategyComparison
from engine.strategies.constants import SIZE, Value
from engine.strategies.contests import Contest, Standing
from engine.strategies.summaries import StrategySummary, spread
from engine.strategies.trials import Plan
from engine.strategies.verdicts import verdict_of
from engine.words import formats, tell

_TIGHTEST_GAP = 0.4  # of an even gap. Values that come closer than this are spaced evenly instead
_SHORTENED_FROM = 1_000


class Estimate(NamedTuple):
    bps: float
    interval: tuple[float, float] | None


class CurvePoint(NamedTuple):
    column: int | None  # None for a strategy without the constant, which is the same in every column
    cost: Estimate
    risk: Estimate
    standing: Standing | None


class StrategyCurve(NamedTuple):
    name: str
    points: Sequence[CurvePoint]

    @property
    def is_level(self) -> bool:
        return self.points[0].column is None


class SweepPicture(NamedTuple):
    varied: str
    columns: Sequence[str]  # the values, as the language writes them
    short_columns: Sequence[str]  # the same for a narrow chart, where 50,000 is 50k
    places: Sequence[float]  # of each column, from 0 at the left to 1 at the right
    is_numeric: bool
    curves: Sequence[StrategyCurve]
    verdict: str
    is_decided: bool  # the verdict names a clear winner


def sweep_picture(plan: Plan, comparison: StrategyComparison) -> SweepPicture | None:
    """Returns None unless exactly one name is varied."""
    if len(plan.varied) != 1:
        return None
    [varied] = plan.varied
    values = list(dict.fromkeys(value for strategy in plan.strategies for _, value in strategy.params))
    numbers = sorted(value for value in values if _is_number(value))
    is_numeric = len(numbers) == len(values)
    if is_numeric:
        values = list(numbers)
    contests = _contests_shown(comparison, varied)
    standings = comparison.standings
    for contest in contests:
        standings |= contest.standings

    points: dict[str, list[CurvePoint]] = {strategy.name: [] for strategy in plan.strategies}
    for summary in comparison.summaries:
        if summary.costs:
            points[summary.played.name].append(_point(summary, values, standings.get(summary.strategy)))
    curves = [
        StrategyCurve(name, sorted(own, key=lambda point: point.column or 0)) for name, own in points.items() if own
    ]
    return SweepPicture(
        varied,
        columns=[_value_text(value) for value in values],
        short_columns=[_short_value_text(value) for value in values],
        places=_in_proportion(numbers) if is_numeric else _evenly(len(values)),
        is_numeric=is_numeric,
        curves=curves,
        verdict=brief_verdict(comparison)
        if contests is comparison.contests
        else tell(verdict_of(contests[0], comparison.against)),
        is_decided=all(contest.winner for contest in contests),
    )


def short_names(plan: Plan) -> dict[str, str]:
    """Returns, by label, a name for a chart's row, with the values alone: `split 25`."""
    return {
        label: " ".join([strategy.name, *(_short_value_text(value) for _, value in strategy.params)])
        for label, strategy in plan.by_label.items()
    }


def _contests_shown(comparison: StrategyComparison, varied: str) -> Sequence[Contest]:
    """Where one strategy has the constant, the question is which of its settings is best. Others are yardsticks."""
    if varied != SIZE and len(comparison.settings) == 1:
        return comparison.settings
    return comparison.contests


def _point(summary: StrategySummary, values: list[Value], standing: Standing | None) -> CurvePoint:
    column = next((values.index(value) for _, value in summary.played.params), None)
    cost = Estimate(summary.mean_cost, summary.cost_interval)
    risk = Estimate(spread(summary.costs).risk, summary.risk_interval)
    return CurvePoint(column, cost, risk, standing)


def _value_text(value: Value) -> str:
    return formats.exact(value) if _is_number(value) else str(value)


def _short_value_text(value: Value) -> str:
    if _is_number(value) and _is_short_exactly(value):
        return formats.short_qty(value)
    return _value_text(value)


def _is_short_exactly(number: float) -> bool:
    """Whether 50k or 1.25M would be that very number. Otherwise two values could be written alike."""
    return abs(number) >= _SHORTENED_FROM and float(f"{number:.4g}") == number


def _is_number(value: Value) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _evenly(count: int) -> list[float]:
    if count == 1:
        return [0.5]
    return [place / (count - 1) for place in range(count)]


def _in_proportion(numbers: Sequence[float]) -> list[float]:
    if len(numbers) == 1:
        return _evenly(1)
    span = numbers[-1] - numbers[0]
    places = [(number - numbers[0]) / span for number in numbers]
    tightest = min(right - left for left, right in pairwise(places))
    return places if tightest * (len(numbers) - 1) >= _TIGHTEST_GAP else _evenly(len(numbers))
