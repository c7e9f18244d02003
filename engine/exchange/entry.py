"""What each period takes (2.6, 2.7, 3.8, 5, 8.3, 9.1). Each check gives the reason for a rejection, or None.

A new order is judged on public facts alone. So the ticket, a strategy's desk and the explanations ask these very
functions, and hold no rule of their own.
"""

from typing import NamedTuple, Protocol

from engine.auction.imbalance import acceptance_limits, extension_band
from engine.exchange import validity
from engine.exchange.day import CONTINUOUS_PERIODS, SymbolDay
from engine.model.commands import CLOSING_TYPES, OPPOSITE, SIGN, Amend, NewOrder, OrderType, Side
from engine.model.events import Close, Imbalance
from engine.model.orders import Order
from engine.model.phrases import PublicText
from engine.model.prices import Price, ceil_tick, floor_tick, nearest_tick
from engine.model.reasons import Reason, because
from engine.model.rulebooks import Instrument, Period, Rulebook


class Facts(Protocol):
    """The public facts on which a new order is judged. `SymbolDay` and `PublicView` both provide them."""

    @property
    def instrument(self) -> Instrument: ...
    @property
    def rules(self) -> Rulebook: ...
    @property
    def period(self) -> Period: ...
    @property
    def message(self) -> Imbalance | None: ...
    @property
    def close(self) -> Close | None: ...
    @property
    def last_sale(self) -> Price: ...
    @property
    def bid(self) -> Price | None: ...
    @property
    def ask(self) -> Price | None: ...


class Moment(NamedTuple):
    """`Facts` as a plain value, for another process or for a time that has passed."""

    instrument: Instrument
    rules: Rulebook
    period: Period
    message: Imbalance | None
    close: Close | None
    last_sale: Price
    bid: Price | None = None
    ask: Price | None = None


class Offsetting(NamedTuple):
    """What an LOC must be in order to offset the published imbalance (5.3, 8.3)."""

    side: Side | None  # None if there is no imbalance, and then no LOC is taken
    most: int
    low: Price
    high: Price


def check_type(day: Facts, type: OrderType) -> Reason | None:
    """Returns a reason if the period takes no new order of this type."""
    if type in CLOSING_TYPES:
        return _check_closing_type(day, type)
    if day.period in CONTINUOUS_PERIODS:
        return None
    period = day.period
    rules = day.rules
    if period in ("overnight", "pre_open"):
        return because("too_early", type=type, at=rules.continuous_from).under("2.7/opening")
    if period == "extension":
        return because("extension_locked", until=rules.extension_until)
    if period == "closed":
        return because("continuous_over", at=rules.call_at, session=rules.session_from)
    if period == "day_over":
        return because("day_over", at=rules.session_until)
    return None if type in ("limit", "cross") else because("session_limit_only")


def _check_closing_type(day: Facts, type: OrderType) -> Reason | None:
    period = day.period
    rules = day.rules
    if day.instrument.kind != "equity":
        return because("not_moc_eligible")
    if type == "closing_offset" and not rules.closing_offsets:
        clause = "5.4/withdrawn" if rules.modern_close else "5.4"
        return because("no_closing_offsets", rules=PublicText(rules.name)).under(clause)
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


def check_new(day: Facts, order: NewOrder) -> Reason | None:
    type = order.type
    if reason := validity.check_new(order, day.instrument, day.rules) or check_type(day, type):
        return reason
    if type == "loc":
        return _check_offsetting(day, order)
    if type == "cross":
        return _check_cross(day, order)
    return _check_session_price(day, order.price) if day.period == "extended_session" else None


def is_pegged(type: OrderType, period: Period) -> bool:
    """An LOC entered in the freeze follows the reference price (5.2)."""
    return type == "loc" and period == "freeze"


def offsetting(day: Facts) -> Offsetting | None:
    """Returns what an LOC must be in an extension, or after the older rules' one message. At other times, None."""
    extension = day.period == "extension"
    message = day.message
    last_sale = day.last_sale
    if message is None or (day.rules.modern_close and not extension):
        return None
    if not extension:
        low, high = extension_band(last_sale, day.rules)
    elif message.side == "buy":
        low = ceil_tick(last_sale)
        _, high = acceptance_limits(last_sale, day.rules)
    else:
        low, _ = acceptance_limits(last_sale, day.rules)
        high = floor_tick(last_sale)
    return Offsetting(OPPOSITE[message.side] if message.side else None, message.qty, low, high)


def _check_offsetting(day: Facts, order: NewOrder) -> Reason | None:
    needed = offsetting(day)
    if needed is None:
        return None
    extension = day.period == "extension"
    prefix = "extension" if extension else "loc"
    if needed.side is None:
        return because(f"{prefix}_no_imbalance")
    if order.side != needed.side:
        return because(f"{prefix}_same_side", side=order.side)
    if order.qty > needed.most:
        return because(f"{prefix}_too_large", qty=needed.most)
    if not needed.low <= (order.price or 0) <= needed.high:
        return because("extension_price" if extension else "loc_too_far", low=needed.low, high=needed.high)
    return None


def session_price(day: Facts) -> Price | None:
    """Returns the one price at which the extended session trades, or None outside that session (9.1)."""
    return nearest_tick(day.last_sale) if day.period == "extended_session" else None


def _check_session_price(day: Facts, price: Price | None) -> Reason | None:
    only = session_price(day)
    return None if price in (None, only) else because("session_price_only", price=only)


def _check_cross(day: Facts, cross: NewOrder) -> Reason | None:
    kind = cross.terms.cross_kind or "intentional"
    price = cross.price or 0
    lot = day.instrument.lot
    if day.period == "extended_session":
        return _check_session_price(day, price) if kind == "session" else because("session_limit_only")
    if kind == "session":
        return because("session_cross_only", at=day.rules.session_from)
    if kind in validity.ANY_PRICE_CROSSES:
        return None
    if kind != "contingent" and cross.qty % lot:
        return because("cross_not_board_lots", lot=lot)
    bid = day.bid
    ask = day.ask
    if (bid and price < bid) or (ask and price > ask):
        return because("cross_outside_quote", bid=bid, ask=ask)
    return None


def check_cancel(day: SymbolDay, order: Order) -> Reason | None:
    period = day.period
    if order.type not in CLOSING_TYPES and period in CONTINUOUS_PERIODS:
        return None
    if order.type == "closing_offset":
        return None
    rules = day.rules
    if period == "extension":
        entered_in_extension = order.type == "loc" and order.request.time >= rules.call_at
        if entered_in_extension and not rules.modern_close:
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
    return because("counted_in_message", at=rules.imbalance_from) if _was_counted(day, order) else None


def _was_counted(day: SymbolDay, order: Order) -> bool:
    return order.type == "moc" or order.id in day.counted


def check_amend(day: SymbolDay, order: Order, amend: Amend) -> Reason | None:
    if reason := validity.check_amend(amend, order, day.instrument.lot, day.rules):
        return reason
    period = day.period
    rules = day.rules
    if order.type not in CLOSING_TYPES:
        if period != "extended_session":
            return check_type(day, "limit")
        reason = _check_session_price(day, amend.price)
        return reason.under("9.1/amend") if reason else None
    if order.type == "closing_offset" or period in ("pre_open", "free_entry"):
        return None
    if period == "extension":
        return because("extension_locked", until=rules.extension_until)
    if period == "freeze":
        return because("frozen")
    if not rules.modern_close:
        reason = because("no_amend_after_message", at=rules.imbalance_from)
        return reason if _was_counted(day, order) else reason.under("5.3/uncounted")
    more_aggressive = amend.price is not None and (amend.price - order.limit) * SIGN[order.side] > 0
    if order.type == "loc" and more_aggressive and amend.qty in (None, order.open):
        return None
    return because("amend_not_more_aggressive", at=rules.imbalance_from)
