"""Whether an order is valid at all, whatever the time (2.1, 2.7, 2.8, 3.6, 4.1, 4.4)."""

from functools import lru_cache

from engine.model.commands import (
    PLAIN,
    PRICED_TYPES,
    SEEKING_TYPES,
    TYPES_TAKING,
    UNPRICED_TYPES,
    Amend,
    NewOrder,
    OrderType,
    Terms,
)
from engine.model.orders import Order
from engine.model.phrases import PublicText
from engine.model.prices import CENT, Price, on_tick, tick_size
from engine.model.reasons import Reason, because
from engine.model.rulebooks import Instrument, Rulebook

ANY_PRICE_CROSSES = ("basis", "vwap")
_LEAST_SIZES = {"display": 1, "display_range": 0, "min_qty": 1, "mis": 1}


def check_tick(price: Price) -> Reason | None:
    return None if on_tick(price) else because("off_tick", price=price, tick=tick_size(price))


def check_new(order: NewOrder, instrument: Instrument, rules: Rulebook) -> Reason | None:
    type = order.type
    price = order.price
    terms = order.terms
    if order.qty < 1:
        return because("bad_quantity")
    if price is None:
        if type in PRICED_TYPES:
            return because("price_needed", type=type)
    elif type in UNPRICED_TYPES:
        return because("price_not_taken", type=type)
    elif price % CENT or price <= 0:  # whole cents are on a tick at any price
        any_price = price > 0 and type == "cross" and terms.cross_kind in ANY_PRICE_CROSSES
        if not any_price and (reason := check_tick(price)):
            return reason
    plain = terms is PLAIN or terms == PLAIN  # `is` is quicker, and is true of most orders
    if not plain and (reason := _check_terms(type, terms, instrument.lot, rules)):
        return reason
    return because("seek_needs_ioc") if type in SEEKING_TYPES and terms.tif == "day" else None


def check_amend(amend: Amend, order: Order, lot: int, rules: Rulebook) -> Reason | None:
    if amend.qty is not None and amend.qty < 1:
        return because("bad_quantity")
    if amend.price is not None:
        if order.type == "moc":
            return because("price_not_taken", type=order.type)
        if reason := check_tick(amend.price):
            return reason
    terms = amend.applied_to(order.terms)
    return None if terms == order.terms else _check_terms(order.type, terms, lot, rules)


def _check_terms(type: OrderType, terms: Terms, lot: int, rules: Rulebook) -> Reason | None:
    """Checks an order's rarer instructions. `PLAIN` terms always pass, so callers may skip this for them."""
    if reason := _check_each_term(type, terms):
        return reason
    if terms.display and terms.display % lot:
        return because("display_not_board_lots", lot=lot)
    if terms.display_range and not terms.display:
        return because("range_needs_display")
    if type == "peg_market" and terms.offset > 0:
        return because("aggressive_offset")
    if terms.long_life and terms.stp == "cancel_oldest" and not rules.long_life_cancel_oldest:
        return because("long_life_cancel_oldest", rules=PublicText(rules.name))
    return None


@lru_cache(maxsize=1_024)  # a day's orders use the same few terms again and again
def _check_each_term(type: OrderType, terms: Terms) -> Reason | None:
    for name, types in TYPES_TAKING.items():
        if type not in types and getattr(terms, name) != getattr(PLAIN, name):
            return because("term_not_taken", type=type, field=name)
    for name, least in _LEAST_SIZES.items():
        size = getattr(terms, name)
        if size is not None and size < least:
            return because("bad_size_term", field=name, least=least)
    return None
