"""Crosses: one broker on both sides (3.8)."""

from itertools import takewhile

from engine.book.book import Book
from engine.book.execution import fill_resting
from engine.book.quotes import Quote
from engine.model.commands import SIDES, SIGN, Side
from engine.model.events import TradeKind
from engine.model.orders import Order
from engine.model.reasons import because


def print_cross(book: Book, cross: Order) -> None:
    ledger = book.ledger
    kind = cross.terms.cross_kind or "intentional"
    less = more = 0
    if kind == "intentional" and cross.broker:
        quote = book.quote  # dark orders reprice only once the cross is done (4.2)
        less, more = sorted(_give_way(book, cross, side, quote) for side in SIDES)
    if more < cross.open:
        ledger.trade(cross, cross, cross.open - more, cross.limit, kind)
    if more > less:
        ledger.report_cancel(cross, more - less, because("cross_gave_way", broker=cross.broker))
    cross.filled = min(cross.filled, cross.size)
    cross.value = cross.filled * cross.limit
    ledger.finish(cross, "filled")


def _give_way(book: Book, cross: Order, side: Side, quote: Quote) -> int:
    """Trades with the broker's own orders resting on that side at the cross's price. Returns the shares."""
    price = cross.limit
    broker = cross.broker
    displayed = list(
        takewhile(lambda order: order.broker == broker, book.ladders[side].in_priority(price, broker, True))
    )
    dark = [
        order
        for cost, queues in book.pools[side].levels(quote)
        if cost == -SIGN[side] * price
        for _, queue in queues
        for order in queue.of(broker)
    ]
    shares: list[tuple[Order, int, TradeKind]] = [(order, order.shown, "displayed") for order in displayed]
    shares += [(order, order.lots - order.shown, "reserve") for order in displayed]
    shares += [(order, order.open, "dark") for order in sorted(dark, key=lambda order: order.sequence)]
    left = cross.open
    for order, available, kind in shares:
        qty = min(left, available)
        if qty and (cross.size if order.terms.mis else qty) >= order.minimum:
            fill_resting(book, cross, order, qty, price, kind)
            left -= qty
    for order in displayed:
        book.refill(order)
    return cross.open - left
