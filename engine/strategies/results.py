"""A trial's figures as scripts, JSON and spreadsheets get them."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TypeVar

from engine.model.prices import DOLLAR
from engine.strategies.constants import Value
from engine.strategies.trials import Plan, TrialOutcome
from engine.tasks.attribution import CostParts
from engine.tasks.conduct import codes
from engine.tasks.score import AnyScore, BasketScore, Measure, Score
from engine.tasks.values import in_dollars
from engine.words import tell

BPS_DECIMALS = 4
PART_FIELDS = tuple(f"{part}_bps" for part in CostParts._fields)
_CENTS = 2


@dataclass(frozen=True)
class LegResult:
    """One leg of a basket, with the figures of a `Result`."""

    symbol: str
    close: Decimal
    filled: int
    cost_bps: float
    close_cost_bps: float
    tracking_bps: float
    conduct: list[str] = field(hash=False)
    cost_dollars: float | None = None
    spread_bps: float | None = None
    impact_bps: float | None = None
    luck_bps: float | None = None
    charge_bps: float | None = None


@dataclass(frozen=True)
class Result:
    """One strategy on one seed. If it failed, `error` says how, and its figures are None."""

    strategy: str
    seed: int
    close: Decimal | None = None  # a basket has none
    filled: int | None = None
    cost_bps: float | None = None  # against the arrival price, positive when worse, the charge included
    close_cost_bps: float | None = None  # the same, against the close
    rejected: int = 0
    error: str | None = None
    line: int | None = None
    tracking_bps: float | None = None  # the distance from the close, either way, the charge included
    conduct: list[str] = field(default_factory=list, hash=False)  # such as "wash"
    conduct_reasons: list[str] = field(default_factory=list, hash=False)  # in words, with the orders
    legs: list[LegResult] = field(default_factory=list, hash=False)  # a basket's
    params: dict[str, Value] = field(default_factory=dict, hash=False)  # in a sweep, the values that this run had
    cost_dollars: float | None = None  # `cost_bps` in dollars
    # With a breakdown, these four add up to `cost_bps`.
    spread_bps: float | None = None
    impact_bps: float | None = None
    luck_bps: float | None = None
    charge_bps: float | None = None


_AnyResult = TypeVar("_AnyResult", Result, LegResult)


def result_of(plan: Plan, outcome: TrialOutcome) -> Result:
    played = plan.by_label[outcome.strategy]
    params = dict(played.params)
    score = outcome.score
    if score is None:
        error = tell(outcome.failure) if outcome.failure else None
        return Result(
            played.name, outcome.seed, rejected=outcome.rejected, error=error, line=outcome.line, params=params
        )
    if isinstance(score, BasketScore):
        close = None
        leg_parts = outcome.leg_parts or [None] * len(score.legs)
        legs = [_leg_result(leg, parts) for leg, parts in zip(score.legs, leg_parts, strict=True)]
    else:
        close = in_dollars(score.close)
        legs = []
    result = Result(
        strategy=played.name,
        seed=outcome.seed,
        close=close,
        filled=score.done,
        cost_bps=_bps(score, "arrival"),
        close_cost_bps=_bps(score, "close"),
        tracking_bps=_bps(score, "tracking"),
        rejected=outcome.rejected,
        conduct=list(codes(score.flags)),
        conduct_reasons=[tell(flag.reason) for flag in score.flags],
        legs=legs,
        params=params,
        cost_dollars=to_the_cent(score.cost("arrival")),
    )
    return _with_parts(result, score, outcome.parts)


def to_the_cent(money: int) -> float:
    """Returns a sum in price units as dollars."""
    return _rounded(money / DOLLAR, _CENTS)


def _rounded(figure: float, decimals: int = BPS_DECIMALS) -> float:
    return round(figure, decimals) or 0.0  # never −0.0


def _bps(score: AnyScore, measure: Measure) -> float:
    return _rounded(score.bps(measure))


def _leg_result(leg: Score, parts: CostParts | None) -> LegResult:
    result = LegResult(
        symbol=leg.task.symbol,
        close=in_dollars(leg.close),
        filled=leg.done,
        cost_bps=_bps(leg, "arrival"),
        close_cost_bps=_bps(leg, "close"),
        tracking_bps=_bps(leg, "tracking"),
        conduct=list(codes(leg.flags)),
        cost_dollars=to_the_cent(leg.cost("arrival")),
    )
    return _with_parts(result, leg, parts)


def _with_parts(result: _AnyResult, score: AnyScore, parts: CostParts | None) -> _AnyResult:
    """Impact is what is left of the cost, so it takes up the rounding too."""
    if parts is None:
        return result
    spread = _rounded(parts.spread)
    luck = _rounded(parts.luck)
    charge = _rounded(parts.charge)
    impact = _rounded(_bps(score, "arrival") - spread - luck - charge)
    return replace(result, spread_bps=spread, impact_bps=impact, luck_bps=luck, charge_bps=charge)
