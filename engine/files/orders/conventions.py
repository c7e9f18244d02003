"""What brokers write in place of a closing order's type, and of no price."""

from engine.files.faults import BadValue
from engine.files.tables.cells import folded, trimmed
from engine.model.commands import CLOSING_TYPES, PRICED_TYPES, UNPRICED_TYPES
from engine.model.prices import Price

_AT_THE_CLOSE = {"market": "moc", "limit": "loc"} | {type: type for type in CLOSING_TYPES}
_NO_LIMIT = frozenset({"na", "nd", "so", "none", "null", "aucun", "nolimit", "mkt", "market", "marche", "aumarche"})


def is_word(text: str) -> bool:
    return not any(map(str.isdigit, text))


def closing_type(type: str | None, price: Price | None) -> str:
    """Of an order whose time in force is "at the close". Raises BadValue."""
    if type is None:
        return "loc" if price else "moc"
    if type not in _AT_THE_CLOSE:
        raise BadValue("file.not_at_the_close", type=type)
    return _AT_THE_CLOSE[type]


def zero_or_blank(type: str | None, cell: str) -> Price | None:
    """For a price written as 0 or as a word. Where a price is needed, 0 is left for the exchange to reject.

    Raises BadValue for a word that may be a mistyped limit.
    """
    text = trimmed(cell)
    needed = type in PRICED_TYPES
    if is_word(text) and type not in UNPRICED_TYPES and (needed or folded(text) not in _NO_LIMIT):
        raise BadValue("file.bad_price", value=text)
    return 0 if needed else None
