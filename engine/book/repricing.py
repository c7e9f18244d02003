"""Trades among resting orders after the quote has repriced the dark ones (4.2).

Each dark order in turn, newest first, acts: it is matched against older orders as if it had just come in.
"""

from operator import attrgetter

from engine.book.book import Book
from engine.book.execution import carry_out
from engine.book.quotes import Quote
from engine.book.sizes import may_act, together
from engine.book.sweep import plan_sweep
from engine.model.commands import OPPOSITE, SIDES, SIGN, Side
from engine.model.orders import Order

_BY_TIME = attrgetter("sequence")
_FAR = 1 << 62  # beyond any price


def match_repriced(book: Book) -> None:
    """Lets dark orders act until none trades. Orders that a size rule keeps apart stay crossed (4.3, 4.5)."""
    while waiting := _able_to_act(book):
        if not _act_in_turn(book, waiting):
            return


def _is_crowded(book: Book) -> bool:
    return book.pools["buy"].is_crowded or book.pools["sell"].is_crowded


def _held_apart(book: Book, buy_cost: int, sell_cost: int) -> bool:
    """Whether the extremes of their sizes alone show that the crossed dark orders cannot trade with each other."""
    quote = book.quote
    buy_pool = book.pools["buy"]
    sell_pool = book.pools["sell"]
    buys = buy_pool.extremes(buy_pool.styles_within(quote, -sell_cost))
    sells = sell_pool.extremes(sell_pool.styles_within(quote, -buy_cost))
    for acting, facing in ((buys, sells), (sells, buys)):
        for condition, extremes in acting:
            if may_act(condition, extremes, together(facing)):
                return False
    return True


def _act_in_turn(book: Book, waiting: list[Order]) -> bool:
    """Lets each waiting order act, newest first. Returns whether any order traded or was cancelled."""
    acted = False
    while waiting:
        order = waiting.pop()
        quote = book.quote
        price = book.executable_price(order) if order.open else None
        if not price:
            continue
        sweep = plan_sweep(book, order, price, quote, arrived_before=order.sequence)
        if sweep and sweep.steps and order.minimum_is_met(sweep.filled):
            had_minimum = order.minimum or any(step.resting.minimum for step in sweep.steps)
            carry_out(book, sweep, resting=True)
            acted = True
            if had_minimum or book.quote != quote:  # either may free an order that could not act before
                waiting = [older for older in _able_to_act(book) if older.sequence < order.sequence]
    return acted


def _able_to_act(book: Book) -> list[Order]:
    """Returns the dark orders that reach an opposite order and are not too small for it, oldest first."""
    quote = book.quote
    buy_cost = book.pools["buy"].best_cost(quote)
    sell_cost = book.pools["sell"].best_cost(quote)
    dark_bid = 0 if buy_cost is None else -buy_cost
    dark_ask = sell_cost or _FAR
    meets_displayed = dark_bid >= (quote.ask or _FAR) or dark_ask <= (quote.bid or 0)
    if dark_bid < dark_ask and not meets_displayed:
        return []
    if not meets_displayed and _is_crowded(book) and _held_apart(book, buy_cost=-dark_bid, sell_cost=dark_ask):
        return []
    crossing = {side: _crossing(book, side, quote) for side in SIDES}
    able: list[Order] = []
    for side in SIDES:
        least_size = 0
        if not meets_displayed:
            least_size = min((facing.minimum for facing in crossing[OPPOSITE[side]]), default=0)
        able += [order for order in crossing[side] if order.size >= least_size]
    return sorted(able, key=_BY_TIME)


def _crossing(book: Book, side: Side, quote: Quote) -> list[Order]:
    """Returns that side's dark orders at or through the other side's best price, dark or displayed."""
    displayed = book.ladders[OPPOSITE[side]].best
    facing_cost = SIGN[side] * displayed if displayed else _FAR
    dark_cost = book.pools[OPPOSITE[side]].best_cost(quote)
    if dark_cost is not None:
        facing_cost = min(facing_cost, dark_cost)
    orders: list[Order] = []
    for cost, queues in book.pools[side].levels(quote):
        if cost > -facing_cost:  # the two sides' costs have opposite signs
            break
        for _, queue in queues:
            orders += queue.orders
    return orders
