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
from engine.tasks.score import BASIS_POINTS, BasketScore, Score, score_of, task_of, task_size, total


class CostParts(NamedTuple):
    """In basis points, positive when worse. They add up to the cost against the task's benchmark."""

    spread: float  # paid by taking, earned by resting
    impact: float  # what the orders did to the prices at which they traded, and to the close
    luck: float  # what the market did by itself
    charge: float


class Impact(NamedTuple):
    """What the participant's orders did to the close, and to their own cost."""

    close: Price | None  # a basket has no one close
    close_without: Price | None
    bps: float  # positive when it moved against the task's side; for profit, when it moved up
    traders_differ: bool  # all of this is by today's simulated traders, who are not those of the saved run
    split: CostParts


def impact(run: Run, participant: str = HOST, progress: Callable[[float], None] = lambda _: None) -> Impact:
    """Up to the run's time. It costs about one whole close, and two for each leg of a basket."""
    task = task_of(run.scenario)
    if not task.legs:
        return _impact(run, task, participant)[0]
    found: list[tuple[Impact, Score]] = []
    for part in task.parts:
        progress(len(found) / len(task.legs))
        found.append(_impact(run.alone(part.symbol), part, participant))
    legs = [each for each, _ in found]
    basket = total(run.scenario, [scored for _, scored in found])
    assert isinstance(basket, BasketScore)
    split = CostParts(*map(basket.weighted, zip(*(leg.split for leg in legs), strict=True)))
    return Impact(None, None, basket.weighted(leg.bps for leg in legs), any(leg.traders_differ for leg in legs), split)


def _impact(run: Run, task: Task, participant: str) -> tuple[Impact, Score]:
    differ = run.traders_differ(task.symbol)
    own = run.variant(run.commands) if differ else run
    alone = run.variant(split_commands(run, participant)[1])
    for twin in (own, alone):
        twin.seek(run.time)
    view = own.view(task.symbol, participant)
    untouched = alone.view(task.symbol)
    close = mark(view)
    without = mark(untouched)
    scored = score_of(task, own, participant)
    bps = BASIS_POINTS * SIGN[task.side or "buy"] * (close - without) / without
    return Impact(close, without, bps, differ, _split(scored, view, untouched)), scored


def _split(scored: Score, view: PublicView, untouched: PublicView) -> CostParts:
    """Luck is what the same fills would have cost at the midpoints, and the close, of the untouched market."""
    task = scored.task
    close = mark(untouched)
    benchmark = scored.arrival if task.benchmark == "arrival" else scored.close
    target = SIGN[task.side] * task.qty if task.side and task.benchmark == "arrival" else 0
    spread = 0.0
    luck = float(target * (close - scored.arrival))
    for fill in view.fills:
        if fill.time < view.rules.call_at:
            spread += fill.qty * _spread_paid(fill, view.quotes)
            luck += SIGN[fill.side] * fill.qty * (_midpoint(untouched.quotes, fill.time, fill.price) - close)
    to_bps = BASIS_POINTS / (task_size(task) * benchmark)
    cost = scored.bps(task.benchmark)
    spread = spread * to_bps
    luck = luck * to_bps
    charge = scored.charge * to_bps
    return CostParts(spread, cost - spread - luck - charge, luck, charge)


def _midpoint(quotes: Sequence[QuoteChange], time: Time, otherwise: Price) -> float:
    place = bisect_right(quotes, time, key=BY_TIME)
    return (quotes[place - 1].bid + quotes[place - 1].ask) / 2 if place else otherwise


def _spread_paid(fill: Fill, quotes: Sequence[QuoteChange]) -> float:
    """No more than half of the spread that stood before: a price beyond the quote is impact."""
    place = bisect_left(quotes, fill.time, key=BY_TIME)
    if not place:
        return 0.0
    _, bid, ask, _ = quotes[place - 1]
    return SIGN[fill.side] * (min(ask, max(bid, fill.price)) - (bid + ask) / 2)
