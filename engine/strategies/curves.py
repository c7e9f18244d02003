"""Cost and risk against one varied setting, ready to draw. Any other varied setting has a line for each value."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeGuard

from engine.strategies.comparison import StrategyComparison
from engine.strategies.constants import SIZE, Value
from engine.strategies.contests import Standing
from engine.strategies.strategy import Strategy
from engine.strategies.summaries import StrategySummary, spread
from engine.strategies.trials import Plan
from engine.words import formats, say

_TIGHTEST_GAP = 0.4  # of an even gap. Values that come closer than this are spaced evenly instead
_SHORTENED_FROM = 1_000


class Estimate(NamedTuple):
    bps: float
    interval: tuple[float, float] | None


class CurvePoint(NamedTuple):
    column: int | None  # None for a strategy without the constant, which is the same in every column
    cost: Estimate
    risk: Estimate | None  # one close has none
    standing: Standing | None


class StrategyCurve(NamedTuple):
    name: str
    points: Sequence[CurvePoint]
    hue: int  # lines with the same value of the other setting share one. With no other setting, each has its own
    style: int  # one for each strategy that has a line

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


def sweep_picture(plan: Plan, comparison: StrategyComparison) -> SweepPicture | None:
    """Returns None if nothing is varied. A constant goes along the axis before the size, since sizes do not compete."""
    if not plan.varied:
        return None
    varied = next((name for name in plan.varied if name != SIZE), SIZE)
    params = [param for strategy in plan.strategies for param in strategy.params]
    values = list(dict.fromkeys(value for name, value in params if name == varied))
    numbers = sorted(value for value in values if _is_number(value))
    is_numeric = len(numbers) == len(values)
    if is_numeric:
        values = list(numbers)
    return SweepPicture(
        varied,
        columns=[_value_text(value) for value in values],
        short_columns=[_short_value_text(value) for value in values],
        places=_in_proportion(numbers) if is_numeric else _evenly(len(values)),
        is_numeric=is_numeric,
        curves=_curves(plan, comparison, varied, values),
    )


def setting_title(name: str) -> str:
    """Returns a varied name as the window shows it."""
    return say("rehearsal.vary.size") if name == SIZE else name


def short_names(plan: Plan) -> dict[str, str]:
    """Returns, by label, a name for a chart's row, with the values alone: `split 25`."""
    return {
        label: " ".join([strategy.name, *(_short_value_text(value) for _, value in strategy.params)])
        for label, strategy in plan.by_label.items()
    }


def _curves(plan: Plan, comparison: StrategyComparison, varied: str, values: list[Value]) -> list[StrategyCurve]:
    standings = _standings_shown(comparison)
    finished = {summary.strategy: summary for summary in comparison.summaries if summary.costs}
    lines: dict[tuple[str, str], list[CurvePoint]] = {}  # by strategy, and by its other values
    for played in plan.strategies:
        if played.label in finished:
            params = dict(played.params)
            column = values.index(params[varied]) if varied in params else None
            point = _point(finished[played.label], column, standings.get(played.label))
            lines.setdefault((played.name, _other_values(played, varied)), []).append(point)

    has_rivals = len({name for name, _ in lines}) > 1
    hues = list(dict.fromkeys(others or name for name, others in lines))
    styles = list(dict.fromkeys(played.name for played in plan.strategies if varied in dict(played.params)))
    curves = []
    for (name, others), points in lines.items():
        title = f"{name} {others}".rstrip() if has_rivals else others or name
        points.sort(key=lambda point: point.column or 0)
        style = styles.index(name) if name in styles else 0
        curves.append(StrategyCurve(title, points, hues.index(others or name), style))
    return curves


def _other_values(played: Strategy, varied: str) -> str:
    texts = []
    for name, value in played.params:
        if name != varied:
            text = _short_value_text(value)
            texts.append(text if name == SIZE else f"{name}={text}")
    return " ".join(texts)


def _standings_shown(comparison: StrategyComparison) -> dict[str, Standing]:
    """Where one strategy has the constant, its best setting is marked even if a yardstick does better."""
    standings = comparison.standings
    if len(comparison.settings) == len(comparison.contests):
        for contest in comparison.contests:
            for settings in comparison.outdone_settings(contest):
                standings |= settings.standings
    return standings


def _point(summary: StrategySummary, column: int | None, standing: Standing | None) -> CurvePoint:
    cost = Estimate(summary.mean_cost, summary.cost_interval)
    deviation = spread(summary.costs).risk
    risk = None if deviation is None else Estimate(deviation, summary.risk_interval)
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
