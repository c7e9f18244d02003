"""What each period takes (2.6, 2.7, 3.8, 5, 8.3, 9.1). Each check gives the reason for a rejection, or None."""

from engine.auction.imbalance import acceptance_limits, extension_band
from engine.book.book import Book
from engine.exchange.day import CONTINUOUS_PERIODS, Day
from engine.exchange.validity import ANY_PRICE_CROSSES
from engine.model.commands import CLOSING_TYPES, SIGN, Amend, NewOrder, OrderType
from engine.model.orders import Order
from engine.model.prices import Price, ceil_tick, floor_tick, nearest_tick
from engine.model.reasons import Reason, because


def check_type(day: Day, type: OrderType) -> Reason | None:
    """Whether the period takes any new order of this type."""
    period, rules = day.period, day.rules
    if type in CLOSING_TYPES:
        return _check_closing_type(day, type)
    if period in CONTINUOUS_PERIODS:
        return None
    if period in ("overnight", "pre_open"):
        return because("too_early", type=type, at=rules.continuous_from)
    if period == "extension":
        return because("extension_locked", until=rules.extension_until)
    if period == "closed":
        return because("continuous_over", at=rules.call_at, session=rules.session_from)
    if period == "day_over":
        return because("day_over", at=rules.session_until)
    return None if type in ("limit", "cross") else because("session_limit_only")


def _check_closing_type(day: Day, type: OrderType) -> Reason | None:
    period, rules = day.period, day.rules
    if day.instrument.kind != "equity":
        return because("not_moc_eligible")
    if type == "closing_offset" and not rules.closing_offsets:
        return because("no_closing_offsets", rules=rules.name)
    if period == "overnight":
        return because("too_early", type=type, at=rules.entry_from)
    if day.close:
        return because("call_over")
    if type == "moc":
        if period == "extension":
            return because("extension_locked", until=rules.extension_until)
        if period == "freeze":
            return because("moc_in_freeze")
        if period == "imbalance" and not rules.modern_close:
            return because("moc_after_message", at=rules.imbalance_from)
    return None


def check_new(day: Day, book: Book, order: NewOrder) -> Reason | None:
    if reason := check_type(day, order.type):
        return reason
    if order.type == "loc":
        return _check_offsetting(day, order, book.ledger.last_sale)
    if order.type == "cross":
        return _check_cross(day, book, order)
    return _check_session_price(book, order.price) if day.period == "extended_session" else None


def _check_offsetting(day: Day, order: NewOrder, last_sale: Price) -> Reason | None:
    """After the single message, and in an extension, an LOC must offset the published imbalance."""
    extension, message = day.period == "extension", day.message
    if message is None or not (extension or not day.rules.modern_close):
        return None
    prefix = "extension" if extension else "loc"
    if message.side is None:
        return because(f"{prefix}_no_imbalance")
    if order.side == message.side:
        return because(f"{prefix}_same_side", side=message.side)
    if order.qty > message.qty:
        return because(f"{prefix}_too_large", qty=message.qty)
    if not extension:
        low, high = extension_band(last_sale, day.rules)
    elif message.side == "buy":
        low, high = ceil_tick(last_sale), acceptance_limits(last_sale, day.rules)[1]
    else:
        low, high = acceptance_limits(last_sale, day.rules)[0], floor_tick(last_sale)
    if not low <= (order.price or 0) <= high:
        return because("extension_price" if extension else "loc_too_far", low=low, high=high)
    return None


def _check_session_price(book: Book, price: Price | None) -> Reason | None:
    only = nearest_tick(book.ledger.last_sale)
    return None if price in (None, only) else because("session_price_only", price=only)


def _check_cross(day: Day, book: Book, cross: NewOrder) -> Reason | None:
    kind, price = cross.terms.cross_kind or "intentional", cross.price or 0
    if day.period == "extended_session":
        return _check_session_price(book, price) if kind == "session" else because("session_limit_only")
    if kind == "session":
        return because("session_cross_only", at=day.rules.session_from)
    if kind in ANY_PRICE_CROSSES:
        return None
    if kind != "contingent" and cross.qty % book.lot:
        return because("cross_not_board_lots", lot=book.lot)
    bid, ask = book.bids.best, book.asks.best
    if (bid and price < bid) or (ask and price > ask):
        return because("cross_outside_quote", bid=bid, ask=ask)
    return None


def check_cancel(day: Day, order: Order) -> Reason | None:
    period, rules = day.period, day.rules
    if order.type == "closing_offset":
        return None
    if period == "extension":
        entered_since = order.type == "loc" and order.request.time >= rules.call_at
        if entered_since and not rules.modern_close:
            return None
        return because("extension_locked", until=rules.extension_until)
    if order.type not in CLOSING_TYPES:
        too_soon = period == "closed" and not rules.early_cancels and day.official is None
        return because("cancel_too_soon", at=rules.extension_until) if too_soon else None
    if period == "freeze":
        return because("frozen")
    if period != "imbalance":
        return None
    if rules.modern_close:
        return because("no_cancel_in_imbalance", at=rules.imbalance_from)
    counted = order.type == "moc" or order.id in day.counted
    return because("counted_in_message", at=rules.imbalance_from) if counted else None


def check_amend(day: Day, book: Book, order: Order, amend: Amend) -> Reason | None:
    period, rules = day.period, day.rules
    if order.type not in CLOSING_TYPES:
        return _check_session_price(book, amend.price) if period == "extended_session" else check_type(day, "limit")
    if order.type == "closing_offset" or period in ("pre_open", "free_entry"):
        return None
    if period == "extension":
        return because("extension_locked", until=rules.extension_until)
    if period == "freeze":
        return because("frozen")
    if not rules.modern_close:
        return because("no_amend_after_message", at=rules.imbalance_from)
    bolder = amend.price is not None and (amend.price - order.limit) * SIGN[order.side] > 0
    if order.type == "loc" and bolder and amend.qty in (None, order.open):
        return None
    return because("amend_not_more_aggressive", at=rules.imbalance_from)
