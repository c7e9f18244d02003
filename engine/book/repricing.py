"""Dark orders follow the quote, and may then trade: each, newest first, acts as incoming against older ones (4.2)."""

from itertools import takewhile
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
_MOST_STILL_QUOTES = 256


def match_repriced(book: Book) -> None:
    """Until none trades. Those that 4.3 or 4.5 keeps apart stay locked or crossed."""
    while (waiting := _able_to_act(book)) and _act_in_turn(book, waiting):
        pass
    if waiting and _is_crowded(book):
        changes, quotes = book.still_at
        if changes != _changes(book) or len(quotes) >= _MOST_STILL_QUOTES:
            book.still_at = _changes(book), set()
        book.still_at[1].add(book.quote)


def _is_crowded(book: Book) -> bool:
    return book.pools["buy"].is_crowded or book.pools["sell"].is_crowded


def _changes(book: Book) -> int:
    return book.pools["buy"].changes + book.pools["sell"].changes


def _held_apart(book: Book, buy_cost: int, sell_cost: int) -> bool:
    """Whether it can be seen, without walking them, that the crossed dark orders cannot trade with each other."""
    quote = book.quote
    (changes, quotes) = book.still_at
    if changes == _changes(book) and quote in quotes:
        return True
    buys, sells = (
        pool.extremes(pool.styles_within(quote, -facing))
        for pool, facing in ((book.pools["buy"], sell_cost), (book.pools["sell"], buy_cost))
    )
    return not any(may_act(*each, together(other)) for own, other in ((buys, sells), (sells, buys)) for each in own)


def _act_in_turn(book: Book, waiting: list[Order]) -> bool:
    """True if any order traded or was cancelled."""
    acted = False
    while waiting:
        order = waiting.pop()
        quote = book.quote
        price = book.executable_price(order) if order.open else None
        sweep = plan_sweep(book, order, price, quote, arrived_before=order.sequence) if price else None
        if sweep and sweep.steps and order.minimum_is_met(sweep.filled):
            had_minimum = order.minimum or any(step.resting.minimum for step in sweep.steps)
            carry_out(book, sweep, resting=True)
            acted = True
            if had_minimum or book.quote != quote:  # either may free an order that could not act before
                waiting = [each for each in _able_to_act(book) if each.sequence < order.sequence]
    return acted


def _able_to_act(book: Book) -> list[Order]:
    """Those whose price reaches something on the other side that they are not too small for, oldest first."""
    quote = book.quote
    buy_cost = book.pools["buy"].best_cost(quote)
    sell_cost = book.pools["sell"].best_cost(quote)
    dark_bid = 0 if buy_cost is None else -buy_cost
    dark_ask = sell_cost or _FAR
    meets_displayed = dark_bid >= (quote.ask or _FAR) or dark_ask <= (quote.bid or 0)
    if dark_bid < dark_ask and not meets_displayed:
        return []
    if not meets_displayed and _is_crowded(book) and _held_apart(book, -dark_bid, dark_ask):
        return []
    crossing = {side: _crossing(book, side, quote) for side in SIDES}
    able: list[Order] = []
    for side in SIDES:
        least = 0 if meets_displayed else min((each.minimum for each in crossing[OPPOSITE[side]]), default=0)
        able += [order for order in crossing[side] if order.size >= least]
    return sorted(able, key=_BY_TIME)


def _crossing(book: Book, side: Side, quote: Quote) -> list[Order]:
    """That side's dark orders at or through the other side's best price, dark or displayed."""
    displayed = book.ladders[OPPOSITE[side]].best
    dark = book.pools[OPPOSITE[side]].best_cost(quote)
    facing = min(SIGN[side] * displayed if displayed else _FAR, _FAR if dark is None else dark)
    levels = takewhile(lambda level: level[0] <= -facing, book.pools[side].levels(quote))
    return [order for _, queues in levels for _, queue in queues for order in queue.orders]
