"""Carrying out an amend, and whether it keeps time priority (3.4, 5.1)."""

from engine.book.matcher import Matcher
from engine.exchange.closing_book import ClosingBook
from engine.model.commands import CLOSING_TYPES, DISPLAYED_TYPES, Amend, Terms
from engine.model.events import Amended
from engine.model.orders import Order
from engine.model.prices import Price


def _keeps_priority(order: Order, qty: int, limit: Price, terms: Terms, lot: int) -> bool:
    old_terms = order.terms
    if limit != order.limit or terms.offset != old_terms.offset:
        return False
    if terms.min_qty != old_terms.min_qty or terms.mis != old_terms.mis:
        return False
    if order.type not in DISPLAYED_TYPES:
        return qty <= order.open
    if old_terms.display and order.lots:  # an iceberg's reserve may grow
        return (terms.display or 0) <= old_terms.display
    board_lot_shares = qty - qty % lot
    would_show = min(board_lot_shares, terms.display or board_lot_shares)
    return would_show <= order.shown


def amend_order(
    matcher: Matcher, closing: ClosingBook, order: Order, amend: Amend, session_price: Price | None
) -> None:
    book = matcher.book
    ledger = matcher.ledger
    qty = amend.qty or order.open
    limit = amend.price or order.limit
    terms = amend.applied_to(order.terms)
    keeps_priority = _keeps_priority(order, qty, limit, terms, book.lot)
    ledger.record.events.append(Amended(ledger.now, ledger.symbol, order.id, qty, limit or None, keeps_priority))
    if amend.qty:
        order.size = order.filled + qty
    if order.type in CLOSING_TYPES:
        closing.remove(order)
        order.open = qty
        order.limit = limit
        closing.add(order)
        if not keeps_priority:
            ledger.send_to_back(order)
    elif keeps_priority:
        shown = min(order.shown, amend.display or order.shown)
        order.terms = terms
        book.resize(order, qty, shown, emptied="cancelled")
    else:
        quote = book.quote  # dark orders reprice only once the amended order is done (4.2)
        book.lift(order)
        order.open = qty
        order.limit = limit
        order.terms = terms
        ledger.send_to_back(order)
        matcher.enter(order, session_price, quote)
