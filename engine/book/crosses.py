"""Crosses: one broker on both sides (3.8)."""

from itertools import takewhile

from engine.book.book import Book
from engine.book.execution import fill_resting
from engine.book.quotes import Quote
from engine.model.commands import SIGN, Side
from engine.model.events import TradeKind
from engine.model.orders import Order
from engine.model.phrases import PublicText
from engine.model.prices import Price
from engine.model.reasons import because


def print_cross(book: Book, cross: Order) -> None:
    """An intentional cross first gives way to its broker's resting orders. What is left trades with itself."""
    ledger = book.ledger
    kind = cross.terms.cross_kind or "intentional"
    sold_to_resting = 0
    bought_from_resting = 0
    if kind == "intentional" and cross.broker:
        quote = book.quote  # dark orders reprice only once the cross is done (4.2)
        sold_to_resting = _give_way(book, cross, "buy", quote)
        bought_from_resting = _give_way(book, cross, "sell", quote)
    crossed = cross.open - max(sold_to_resting, bought_from_resting)
    if crossed:
        ledger.trade(cross, cross, crossed, cross.limit, kind)
    if sold_to_resting != bought_from_resting:
        reason = because("cross_gave_way", broker=PublicText(cross.broker))
        ledger.report_cancel(cross, abs(sold_to_resting - bought_from_resting), reason)
    # A cross is one order for two sides. The ledger credited it with the trades of both, but its fill is one side's.
    cross.filled = min(cross.filled, cross.size)
    cross.value = cross.filled * cross.limit
    ledger.finish(cross, "filled")


def _give_way(book: Book, cross: Order, side: Side, quote: Quote) -> int:
    """Trades with the broker's own orders resting on that side at the cross's price. Returns the shares traded."""
    price = cross.limit
    queue = book.ladders[side].in_priority(price, cross.broker, broker_first=True)
    displayed = list(takewhile(lambda order: order.broker == cross.broker, queue))
    dark = _dark_orders_of(cross.broker, book, side, price, quote)
    in_turn: list[tuple[Order, int, TradeKind]] = [(order, order.shown, "displayed") for order in displayed]
    in_turn += [(order, order.lots - order.shown, "reserve") for order in displayed]
    in_turn += [(order, order.open, "dark") for order in dark]
    left = cross.open
    for order, available, kind in in_turn:
        qty = min(left, available)
        # A minimum interaction size (`mis`) is judged on the whole cross, and a minimum quantity on this fill (4.5).
        judged_size = cross.size if order.terms.mis else qty
        if qty and judged_size >= order.minimum:
            fill_resting(book, cross, order, qty, price, kind)
            left -= qty
    for order in displayed:
        book.refill(order)
    return cross.open - left


def _dark_orders_of(broker: str, book: Book, side: Side, price: Price, quote: Quote) -> list[Order]:
    """Returns the broker's dark orders on that side that trade at that price, oldest first."""
    cost_of_price = -SIGN[side] * price  # a pool sorts its prices as costs; see `Ladder`
    orders: list[Order] = []
    for cost, queues in book.pools[side].levels(quote):
        if cost == cost_of_price:
            for _, queue in queues:
                orders += queue.of(broker)
    return sorted(orders, key=lambda order: order.sequence)
