"""Between the books and the pure call: who takes part (7.1), and what the call leaves (3.7, 7.6, 7.7)."""

from collections import Counter

from engine.auction.call import Call
from engine.auction.imbalance import pegged_price
from engine.auction.ranks import Entry, EntryKind
from engine.book.book import Book
from engine.book.quotes import less_aggressive
from engine.model.commands import CLOSING_TYPES, DISPLAYED_TYPES, SIGN, Side
from engine.model.events import Expired
from engine.model.orders import Order
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.reasons import because


def call_price(order: Order, book: Book, reference: Price) -> Price:
    """Where an order that takes part counts."""
    if order.pegged:
        return pegged_price(order.limit, SIGN[order.side], reference)
    if order.type in ("dark", "closing_offset") and (own_best := book.ladders[order.side].best):
        return less_aggressive(SIGN[order.side], order.limit, own_best)
    return order.limit


def entries(book: Book, reference: Price) -> dict[Side, list[Entry]]:
    sides: dict[Side, list[Entry]] = {"buy": [], "sell": []}
    for order in book.ledger.open.values():
        type, limit, add = order.type, order.limit, sides[order.side].append
        if type in DISPLAYED_TYPES:
            if order.shown:
                add(packed(Entry, (order.request, "displayed", order.shown, limit, limit, order.sequence, order.since)))
            if reserve := order.open - order.odd - order.shown:
                add(packed(Entry, (order.request, "reserve", reserve, limit, limit, order.sequence, order.since)))
        elif type in ("moc", "loc", "closing_offset") or (
            type == "dark" and book.rules.dark_in_call and not (order.terms.min_qty or order.terms.mis)
        ):
            kind: EntryKind = "pegged_loc" if order.pegged else type
            price = limit if kind in ("moc", "loc") else call_price(order, book, reference)
            add(packed(Entry, (order.request, kind, order.open, price, limit, order.sequence, order.since)))
    return sides


def print_call(book: Book, call: Call) -> None:
    ledger, price, managed = book.ledger, call.price, book.rules.managed_in_call
    orders = ledger.open
    taken: Counter[Order] = Counter()
    for tier, buy, sell, qty in call.matches:
        buyer, seller = orders[buy.order.id], orders[sell.order.id]
        suppressed = managed and buyer.terms.stp is not None and buy.order.is_managed_with(sell.order)
        ledger.trade(buyer, seller, qty, price, "call", tier, suppressed)
        if buyer.type in CLOSING_TYPES:
            buyer.open -= qty
        else:
            taken[buyer] += qty
        if seller.type in CLOSING_TYPES:
            seller.open -= qty
        else:
            taken[seller] += qty
    ledger.last_sale = price
    for order, qty in taken.items():
        # The call trades share for share, but the book holds only board lots.
        if odd := -qty % book.lot:
            ledger.report_cancel(order, odd, because("call_odd_lot", lot=book.lot))
        gone = qty + odd
        book.resize(order, order.open - gone, max(0, order.shown - gone), "cancelled" if odd else "filled")
    for order in taken:
        book.refill(order)
    for order in [order for order in orders.values() if order.type in CLOSING_TYPES]:
        if order.open:
            ledger.record.events.append(Expired(ledger.now, ledger.symbol, order.id, order.open))
        ledger.finish(order, "expired" if order.open else "filled")
