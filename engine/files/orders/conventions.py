"""What brokers write in place of a closing order's type, and of no price."""

from engine.files.faults import BadValue
from engine.files.tables.cells import folded, trimmed
from engine.model.commands import CLOSING_TYPES, PRICED_TYPES, UNPRICED_TYPES, OrderType
from engine.model.prices import Price

_AT_THE_CLOSE: dict[OrderType, OrderType] = {"market": "moc", "limit": "loc"}
_NO_LIMIT_WORDS = frozenset(
    {"na", "nd", "so", "none", "null", "aucun", "nolimit", "mkt", "market", "marche", "aumarche"}
)


def is_word(text: str) -> bool:
    return not any(map(str.isdigit, text))


def closing_type(type: OrderType | None, price: Price | None) -> OrderType:
    """Returns the type of an order whose time in force is "at the close". Raises BadValue."""
    if type is None:
        return "loc" if price else "moc"
    if type in CLOSING_TYPES:
        return type
    if type not in _AT_THE_CLOSE:
        raise BadValue("file.not_at_the_close", type=type)
    return _AT_THE_CLOSE[type]


def zero_or_blank(type: OrderType, cell: str) -> Price | None:
    """Reads a price that is written as 0 or as a word such as MKT.

    It returns None, or 0 if the order needs a price, so that the exchange rejects the order.

    Raises BadValue for a word that may be a mistyped limit.
    """
    if type in UNPRICED_TYPES:
        return None
    text = trimmed(cell)
    needs_price = type in PRICED_TYPES
    if is_word(text) and (needs_price or folded(text) not in _NO_LIMIT_WORDS):
        raise BadValue("file.bad_price", value=text)
    return 0 if needs_price else None
