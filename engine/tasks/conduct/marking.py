"""Marking the close: a late push on the price, which pays on a larger stake."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import groupby

from engine.book.record import Fill
from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, SIGN, Side
from engine.model.prices import Price, tick_size
from engine.model.times import Time
from engine.simulation.scenario import Task
from engine.simulation.state import BY_TIME
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.thresholds import LEAST_MOVE_TICKS, MARKING_WINDOW, PACE_MULTIPLE, STAKE_MULTIPLE
from engine.tasks.histories import Histories, OrderHistory


def marking_the_close(side: Side, task: Task, view: PublicView, histories: Histories) -> Flag | None:
    """By late trades on `side`. It is judged only once the close is known."""
    if not (view.close or view.official):
        return None
    call_at = view.rules.call_at
    window_opens = call_at - MARKING_WINDOW
    earlier = [fill for fill in view.fills if fill.time < window_opens]
    in_window = [fill for fill in view.fills if window_opens <= fill.time < call_at]
    pushes = [fill for fill in in_window if fill.side == side and _took_liquidity(fill, histories[fill.id])]
    if not pushes:
        return None
    pushed = sum(fill.qty for fill in pushes)
    stake = _stake(side, task, earlier, in_call=[fill for fill in view.fills if fill.tier])
    move = _price_move(side, pushes, view)

    if task.side == OPPOSITE[side]:  # a trade against the task has no other purpose
        is_marking = stake > 0 and move > 0
    else:
        has_much_to_gain = stake >= STAKE_MULTIPLE * pushed
        is_burst = _is_burst(pushed, [fill for fill in earlier if fill.side == side], window_opens)
        moved_the_price = move >= LEAST_MOVE_TICKS * tick_size(view.last_sale)
        is_marking = has_much_to_gain and is_burst and moved_the_price
    if not is_marking:
        return None
    return flag_orders("marking", (fill.id for fill in pushes), f"task.conduct.marking.{side}", qty=pushed, stake=stake)


def _took_liquidity(fill: Fill, history: OrderHistory) -> bool:
    """The order traded as it was entered or amended, and not while it rested."""
    return any(version.time == fill.time for version in history.versions)


def _stake(side: Side, task: Task, earlier: Sequence[Fill], in_call: Sequence[Fill]) -> int:
    """The shares that gain if trades on `side` move the close: those held before, or those unwound in the call."""
    valued_at_close = _net_shares(earlier, side)
    if task.side and task.benchmark == "arrival":
        # Against arrival, the close values only what separates the position from the task.
        target = task.qty if task.side == side else -task.qty
        valued_at_close -= target
    return max(valued_at_close, _net_shares(in_call, OPPOSITE[side]))


def _net_shares(fills: Iterable[Fill], side: Side) -> int:
    return sum(fill.qty if fill.side == side else -fill.qty for fill in fills)


def _is_burst(pushed: int, earlier: Sequence[Fill], window_opens: Time) -> bool:
    """The earlier pace is taken from one's first fill on that side, and over one window at least."""
    if not earlier:
        return True
    earlier_shares = sum(fill.qty for fill in earlier)
    earlier_time = max(MARKING_WINDOW, window_opens - earlier[0].time)
    # Each pace is shares over time. They are multiplied out, to stay in whole numbers.
    return pushed * earlier_time >= PACE_MULTIPLE * earlier_shares * MARKING_WINDOW


def _price_move(side: Side, pushes: Sequence[Fill], view: PublicView) -> Price:
    """How far the pushes moved the midpoint: up for a buyer, down for a seller."""
    instants = {fill.time for fill in pushes}
    by_quotes = SIGN[side] * sum(_midpoint_change(view, time) for time in instants)
    by_sweep = _deepest_sweep(pushes) // 2  # a sweep that empties one side leaves no quote to tell of it
    return max(by_quotes, by_sweep)


def _midpoint_change(view: PublicView, time: Time) -> Price:
    """Over the new quotes that came with trades at that instant."""
    quotes = view.quotes
    first = max(1, bisect_left(quotes, time, key=BY_TIME))
    beyond_last = bisect_right(quotes, time, key=BY_TIME)
    change = 0
    for place in range(first, beyond_last):
        old = quotes[place - 1]
        new = quotes[place]
        came_with_a_trade = new.prints > old.prints and view.tape[new.prints - 1].time == time
        if came_with_a_trade:
            change += (new.bid + new.ask - old.bid - old.ask) // 2
    return change


def _deepest_sweep(fills: Sequence[Fill]) -> Price:
    """The widest range of prices among fills at one instant."""
    deepest = 0
    for _, together in groupby(fills, BY_TIME):
        prices = [fill.price for fill in together]
        deepest = max(deepest, max(prices) - min(prices))
    return deepest
