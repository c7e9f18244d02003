"""The odd-lot dealer, who fills odd parts at the national quote (3.7)."""

from engine.book.book import Book
from engine.book.quotes import make_quote
from engine.book.sweep import Sweep
from engine.model.commands import SIDES, SIGN
from engine.model.orders import Order
from engine.model.prices import Price


def dealer_price(book: Book, order: Order, sweep: Sweep | None = None) -> Price | None:
    """Returns the price at which the dealer would fill the order's odd part, now or after `sweep`; None if none."""
    sign = SIGN[order.side]
    quote = book.quote
    if sweep:
        bid = quote.bid if sign > 0 else sweep.next_displayed()
        ask = sweep.next_displayed() if sign > 0 else quote.ask
        quote = make_quote(bid, ask, quote.away_bid, quote.away_ask)
    _, price = quote.national(sign)
    if not price or quote.locked:
        return None
    within_limit = (order.limit - price) * sign >= 0
    return price if within_limit else None


def deal_incoming(book: Book, order: Order) -> None:
    """Fills the odd part of an order that is not in the book, if its limit reaches the quote."""
    if price := dealer_price(book, order):
        _deal(book, order, price)
        order.open = order.lots
        order.odd = 0
        if not order.open:
            book.ledger.finish(order, "filled")


def deal_waiting(book: Book) -> None:
    """Fills the resting odd parts whose limits now reach the quote, oldest first."""
    quote = book.quote
    if quote.locked:
        return
    prices: dict[Order, Price] = {}
    for side in SIDES:
        _, price = quote.national(SIGN[side])
        if price:
            for order in book.odd_lots[side].reaching(price):
                prices[order] = price
    for order in sorted(prices, key=lambda order: order.sequence):
        _deal(book, order, prices[order])
        book.resize(order, order.lots, order.shown, emptied="filled")


def _deal(book: Book, order: Order, price: Price) -> None:
    buy, sell = (order, None) if order.side == "buy" else (None, order)
    book.ledger.trade(buy, sell, order.odd, price, "odd_lot")
