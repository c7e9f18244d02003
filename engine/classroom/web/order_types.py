"""What the student's page needs to know of the order types. No type is named in its scripts."""

from typing import Literal, get_args

from engine.classroom.web.forms import Json
from engine.exchange.entry import is_pegged
from engine.model.commands import (
    CLOSING_TYPES,
    ORDER_TYPES,
    PEG_TYPES,
    PRICED_TYPES,
    SEEKING_TYPES,
    TYPES_TAKING,
    UNPRICED_TYPES,
    OrderType,
    TimeInForce,
)
from engine.model.rulebooks import Instrument

_COMMON: tuple[OrderType, ...] = ("moc", "loc", "limit", "market")  # each has a button, in this order
_NOT_OFFERED = SEEKING_TYPES | {"cross"}
_WITH_A_PRICE: dict[OrderType, OrderType] = {"moc": "loc", "market": "limit"}


def ticket_facts(instrument: Instrument) -> Json:
    """Returns the ticket's types, defaults and durations. They hold for a round, so a stream sends them once."""
    others = [type for type in ORDER_TYPES if type not in _COMMON]
    return {
        "order_types": {type: _facts(type) for type in (*_COMMON, *others)},
        "default_types": {
            "usual": "moc" if instrument.kind == "equity" else "limit",
            "for_profit": "market",  # with no side to trade at the close, the first order is in the book
            "plain": "limit",
        },
        "durations": get_args(TimeInForce),
    }


def _facts(type: OrderType) -> Json:
    closing = type in CLOSING_TYPES
    # The exchange gives a continuous market order a limit, which can then be amended.
    never_has_a_limit = closing and type in UNPRICED_TYPES
    return {
        "offered": _where_offered(type),
        "price": _price_need(type),
        "price_amendable": not never_has_a_limit,
        "with_price": _WITH_A_PRICE.get(type, type),
        "capped": type == "market" or type in PEG_TYPES,
        "closing": closing,
        "pegged_in_freeze": is_pegged(type, "freeze"),
        "terms": [term for term, types in TYPES_TAKING.items() if type in types],
    }


def _where_offered(type: OrderType) -> Literal["common", "rare"] | None:
    if type in _NOT_OFFERED:
        return None
    return "common" if type in _COMMON else "rare"


def _price_need(type: OrderType) -> Literal["needed", "optional", "none"]:
    if type in PRICED_TYPES:
        return "needed"
    return "none" if type in UNPRICED_TYPES else "optional"
