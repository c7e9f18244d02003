"""Where a cost came from, found by playing the same seed without the participant's orders."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.book.record import Fill, QuoteChange
from engine.exchange.public import PublicView
from engine.model.commands import SIGN
from engine.model.participants import HOST
from engine.model.prices import Price
from engine.model.times import Time
from engine.simulation.run import Run, split_commands
from engine.simulation.scenario import Task
from engine.simulation.state import BY_TIME
from engine.tasks.position import mark
from engine.tasks.score import BASIS_POINTS, BasketScore, Score, score_of, target_position, task_of, task_size, total


class CostParts(NamedTuple):
    """Each part is in basis points, positive when worse. They add up to the cost against the task's benchmark."""

    spread: float  # paid by taking, earned by resting
    impact: float  # what the orders did to the prices at which they traded, and to the close
    luck: float  # what the market did by itself
    charge: float


class Impact(NamedTuple):
    """What the participant's orders did to the close, and to their own cost."""

    close: Price | None  # None for a basket, which has a close for each leg
    close_without: Price | None
    bps: float  # the close's move: positive when against the task's side or, for profit, when up
    traders_differ: bool  # a saved run was played again with simulated traders that have since changed
    split: CostParts


def impact(run: Run, participant: str = HOST, progress: Callable[[float], None] = lambda _: None) -> Impact:
    """Measures up to the run's time. That takes as long as playing one close, or two for each leg of a basket."""
    task = task_of(run.scenario)
    if not task.legs:
        whole, _ = _impact_and_score(run, task, participant)
        return whole
    legs: list[Impact] = []
    scores: list[Score] = []
    for part in task.parts:
        progress(len(legs) / len(task.legs))
        leg, leg_score = _impact_and_score(run.alone(part.symbol), part, participant)
        legs.append(leg)
        scores.append(leg_score)
    basket = total(run.scenario, scores)
    assert isinstance(basket, BasketScore)
    return Impact(
        close=None,
        close_without=None,
        bps=basket.weighted(leg.bps for leg in legs),
        traders_differ=any(leg.traders_differ for leg in legs),
        split=CostParts(
            spread=basket.weighted(leg.split.spread for leg in legs),
            impact=basket.weighted(leg.split.impact for leg in legs),
            luck=basket.weighted(leg.split.luck for leg in legs),
            charge=basket.weighted(leg.split.charge for leg in legs),
        ),
    )


def _impact_and_score(run: Run, task: Task, participant: str) -> tuple[Impact, Score]:
    traders_differ = run.traders_differ(task.symbol)
    _, others = split_commands(run, participant)
    with_orders = run.variant(run.commands) if traders_differ else run
    without_orders = run.variant(others)
    with_orders.seek(run.time)
    without_orders.seek(run.time)
    view = with_orders.view(task.symbol, participant)
    untouched = without_orders.view(task.symbol)
    close = mark(view)
    close_without = mark(untouched)
    bps = BASIS_POINTS * SIGN[task.side or "buy"] * (close - close_without) / close_without
    scored = score_of(task, with_orders, participant)
    return Impact(close, close_without, bps, traders_differ, split_cost(scored, view, untouched)), scored


def split_cost(scored: Score, view: PublicView, untouched: PublicView) -> CostParts:
    """Splits a cost into its parts. `untouched` is the market as it would have been without the participant.

    Luck is what the same fills would have cost at that market's midpoints and close. Impact is whatever is left.
    """
    task = scored.task
    close_without = mark(untouched)
    benchmark = scored.close
    spread = 0.0
    luck = 0.0
    if task.benchmark == "arrival":
        benchmark = scored.arrival
        luck += target_position(task) * (close_without - scored.arrival)
    for fill in view.fills:
        if fill.time < view.rules.call_at:
            spread += fill.qty * _spread_paid(fill, view.quotes)
            midpoint = _midpoint(untouched.quotes, fill.time, otherwise=fill.price)
            luck += SIGN[fill.side] * fill.qty * (midpoint - close_without)
    to_bps = BASIS_POINTS / (task_size(task) * benchmark)
    spread_bps = spread * to_bps
    luck_bps = luck * to_bps
    charge_bps = scored.charge * to_bps
    impact_bps = scored.bps(task.benchmark) - spread_bps - luck_bps - charge_bps
    return CostParts(spread_bps, impact_bps, luck_bps, charge_bps)


def _midpoint(quotes: Sequence[QuoteChange], time: Time, otherwise: Price) -> float:
    quotes_so_far = bisect_right(quotes, time, key=BY_TIME)
    if not quotes_so_far:
        return otherwise
    quote = quotes[quotes_so_far - 1]
    return (quote.bid + quote.ask) / 2


def _spread_paid(fill: Fill, quotes: Sequence[QuoteChange]) -> float:
    """Returns the spread paid on each share: at most half the quote's width, since any more counts as impact."""
    quotes_before = bisect_left(quotes, fill.time, key=BY_TIME)
    if not quotes_before:
        return 0.0
    quote = quotes[quotes_before - 1]
    within_quote = min(quote.ask, max(quote.bid, fill.price))
    return SIGN[fill.side] * (within_quote - (quote.bid + quote.ask) / 2)
