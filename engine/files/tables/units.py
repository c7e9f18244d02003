"""The unit that a header gives its numbers, as in "Size (lots)", "Qty (000s)" or "Price (cents)"."""

from decimal import Decimal
from typing import NamedTuple

from engine.files.faults import BadValue
from engine.files.tables.headers import CENTS, LINKING_WORDS, LOTS, MONEY, MULTIPLES, header_words, remark_words
from engine.model.phrases import Phrase, phrase

# What a header may say in brackets that leaves no doubt of its unit.
_SHARE_WORDS = LINKING_WORDS | {
    "shares",
    "share",
    "shs",
    "sh",
    "units",
    "actions",
    "titres",
    "unites",
    "signed",
    "signee",
}
_CANADIAN_MONEY = (MONEY - {"usd"}) | {"c", "ca", "can"}
_DOLLAR_WORDS = LINKING_WORDS | _CANADIAN_MONEY | {"per", "par", "share", "action", "limit", "limite"}
_RELATIVE_UNITS = frozenset({"%", "percent", "pct", "bps", "bp", "pb", "ticks"})


class Unit(NamedTuple):
    scale: Decimal = Decimal(1)
    lots: bool = False  # a lot's size depends on the stock, so the reader applies it
    warning: Phrase | None = None


def qty_unit(header: str) -> Unit:
    """Returns the unit of a column of quantities. Raises BadValue if it cannot be turned into shares."""
    words = header_words(header)
    remark = remark_words(header)
    if any(word in MONEY or word in _RELATIVE_UNITS for word in words):
        raise BadValue("file.unit.not_shares")
    for word in words:
        if times := MULTIPLES.get(word):
            return Unit(Decimal(times), warning=phrase("file.unit.multiplied", times=times))
    if any(word in LOTS for word in words) or "lot" in remark:
        return Unit(lots=True)
    unknown_words = remark - _SHARE_WORDS
    if unknown_words or words == ["amount"]:
        return Unit(warning=phrase("file.unit.taken_as_shares"))
    return Unit()


def price_unit(header: str) -> Unit:
    """Returns the unit of a column of prices. Raises BadValue if it cannot be turned into dollars."""
    words = header_words(header)
    if any(word in _RELATIVE_UNITS for word in words):
        raise BadValue("file.unit.not_dollars")
    if any(word in CENTS for word in words):
        return Unit(Decimal("0.01"), warning=phrase("file.unit.cents"))
    unknown_words = remark_words(header) - _DOLLAR_WORDS
    if unknown_words or "usd" in words:
        return Unit(warning=phrase("file.unit.taken_as_dollars"))
    return Unit()


def money_scale(header: str) -> int:
    """Returns the dollars in each unit of a column of values: 1,000 under "Market value ($000)"."""
    return next((MULTIPLES[word] for word in header_words(header) if word in MULTIPLES), 1)
