"""Carrying out what a sweep planned: its trades, and what self-trade instructions remove (3.6)."""

from engine.book.book import Book
from engine.book.sweep import FILLS, Sweep
from engine.model.events import TradeKind
from engine.model.orders import Order, Status
from engine.model.phrases import OrderId
from engine.model.prices import Price
from engine.model.reasons import Reason, because


def carry_out(book: Book, sweep: Sweep, session_price: Price | None = None, *, resting: bool = False) -> None:
    """`resting` is true when the sweeping order is already in the book, as a repriced dark order is."""
    if not sweep.steps:
        return
    ledger = book.ledger
    order = sweep.order
    # A managed self-trade stays off the public tape.
    may_suppress = order.terms.stp is not None and (session_price is None or book.rules.managed_in_session)
    for what, other, qty, price in sweep.steps:
        if what == "cancel_oldest":
            book.cancel(other, _self_trade(what, other, order))
        elif what == "cancel_newest":
            ledger.report_cancel(order, qty, _self_trade(what, order, other))
        elif what == "decrement":
            ledger.report_cancel(order, qty, _self_trade(what, order, other))
            ledger.report_cancel(other, qty, _self_trade(what, other, order))
            book.resize(other, other.open - qty, other.shown, "cancelled")
        else:
            suppressed = may_suppress and order.request.is_managed_with(other.request)
            fill_resting(book, order, other, qty, session_price or price, what, suppressed)

    emptied: Status = "filled" if sweep.steps[-1].what in FILLS else "cancelled"
    if resting:
        book.resize(order, sweep.left, shown=0, emptied=emptied)
    elif sweep.left:
        order.open = sweep.left
        order.odd = sweep.left % book.lot
    else:
        ledger.finish(order, emptied)
    for _, other, _, _ in sweep.steps:  # an iceberg refills only once the incoming order is done (3.3)
        if other.open and not other.shown:
            book.refill(other)


def _self_trade(instruction: str, order: Order, met: Order) -> Reason:
    """Returns why `order` loses shares. Where the two orders' instructions differ, the incoming one's decides."""
    reason = because(instruction, other=OrderId(met.id))
    return reason if order.terms.stp == met.terms.stp else reason.under("3.6/incoming")


def fill_resting(
    book: Book, incoming: Order, resting: Order, qty: int, price: Price, kind: TradeKind, suppressed: bool = False
) -> None:
    buy, sell = (resting, incoming) if resting.side == "buy" else (incoming, resting)
    book.ledger.trade(buy, sell, qty, price, kind, suppressed=suppressed)
    if qty == resting.shown == resting.open:  # the usual case, which needs none of the work of a resize
        book.ladders[resting.side].remove(resting)
        book.ledger.finish(resting, "filled")
    else:
        shown = resting.shown - qty if kind == "displayed" else resting.shown
        book.resize(resting, resting.open - qty, shown, emptied="filled")
