"""The unit that a header gives its numbers, as in "Size (lots)", "Qty (000s)" or "Price (cents)"."""

from decimal import Decimal
from typing import NamedTuple

from engine.files.faults import BadValue
from engine.files.tables.headers import CENTS, LINKS, LOTS, MONEY, MULTIPLES, header_words, remark_words
from engine.model.phrases import Phrase, phrase

_SHARES = LINKS | {"shares", "share", "shs", "sh", "units", "actions", "titres", "unites", "signed", "signee"}
_DOLLARS = LINKS | (MONEY - {"usd"}) | {"c", "ca", "can", "per", "par", "share", "action", "limit", "limite"}
_RELATIVE = frozenset({"%", "percent", "pct", "bps", "bp", "pb", "ticks"})


class Unit(NamedTuple):
    scale: Decimal = Decimal(1)
    lots: bool = False  # a lot's size depends on the stock, so the reader applies it
    warning: Phrase | None = None


def qty_unit(header: str) -> Unit:
    """Raises BadValue for a unit that cannot be made into shares."""
    words = header_words(header)
    remark = remark_words(header)
    if not (MONEY | _RELATIVE).isdisjoint(words):
        raise BadValue("file.unit.not_shares")
    lots = not LOTS.isdisjoint(words) or "lot" in remark
    if times := next((MULTIPLES[word] for word in words if word in MULTIPLES), 0):
        return Unit(Decimal(times), warning=phrase("file.unit.multiplied", times=times))
    if lots:
        return Unit(lots=True)
    return Unit(warning=phrase("file.unit.taken_as_shares") if remark - _SHARES or words == ["amount"] else None)


def price_unit(header: str) -> Unit:
    """Raises BadValue for a unit that cannot be made into dollars."""
    words = header_words(header)
    if not _RELATIVE.isdisjoint(words):
        raise BadValue("file.unit.not_dollars")
    if not CENTS.isdisjoint(words):
        return Unit(Decimal("0.01"), warning=phrase("file.unit.cents"))
    doubtful = remark_words(header) - _DOLLARS or "usd" in words
    return Unit(warning=phrase("file.unit.taken_as_dollars") if doubtful else None)
