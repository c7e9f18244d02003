"""The odd-lot dealer, who fills odd parts at the national quote (3.7)."""

from engine.book.book import Book
from engine.book.quotes import make_quote
from engine.book.sweep import Sweep
from engine.model.commands import SIDES, SIGN
from engine.model.orders import Order
from engine.model.prices import Price


def dealer_price(book: Book, order: Order, sweep: Sweep | None = None) -> Price | None:
    """Where the dealer would fill the order's odd part: now, or after the sweep's steps."""
    sign = SIGN[order.side]
    quote = book.quote
    if sweep:
        facing = sweep.next_displayed()
        ours = (quote.bid, facing) if sign > 0 else (facing, quote.ask)
        quote = make_quote(*ours, quote.away_bid, quote.away_ask)
    price = quote.national(sign)[1]
    return price if price and not quote.locked and (order.limit - price) * sign >= 0 else None


def deal_incoming(book: Book, order: Order) -> None:
    if price := dealer_price(book, order):
        _deal(book, order, price)
        order.open = order.lots
        order.odd = 0
        if not order.open:
            book.ledger.finish(order, "filled")


def deal_waiting(book: Book) -> None:
    quote = book.quote
    if quote.locked:
        return
    due = [
        (order, price)
        for side in SIDES
        if (price := quote.national(SIGN[side])[1])
        for order in book.odd_lots[side].reaching(price)
    ]
    for order, price in sorted(due, key=lambda pair: pair[0].sequence):
        _deal(book, order, price)
        book.resize(order, order.lots, order.shown, "filled")


def _deal(book: Book, order: Order, price: Price) -> None:
    buy, sell = (order, None) if order.side == "buy" else (None, order)
    book.ledger.trade(buy, sell, order.odd, price, "odd_lot")
