"""Converts between a trader's dollars and times ("15:55") and the engine's integers. A bad value raises ValueError."""

from collections.abc import Mapping
from datetime import time as TimeOfDay
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar, get_args

from engine.model.commands import MAX_QTY, PLAIN, SIDES, CrossKind, SelfTrade, Side, Terms, TimeInForce
from engine.model.phrases import phrase
from engine.model.prices import MAX_PRICE, Price, dollars, price_text
from engine.model.times import Time, at, time_text
from engine.words.errors import PhraseError

Dollars = Decimal | str | int | float
When = str | TimeOfDay
_Choice = TypeVar("_Choice")

_REMEMBERED = 1_024  # conversions of each kind: a strategy meets the same few prices and times at every turn
_TERM_CHOICES = {"tif": get_args(TimeInForce), "stp": get_args(SelfTrade), "cross_kind": get_args(CrossKind)}


class RehearsalError(PhraseError, ValueError):
    """Something was asked that cannot be done. `phrase` says why."""


class Clock(str):
    """A time of day such as "15:55:00". It compares as a time, so it equals "15:55" and follows "9:30"."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, str | TimeOfDay):
            return False
        try:
            return at(self) == to_time(other)
        except ValueError:
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: When) -> bool:
        return at(self) < to_time(other)

    def __le__(self, other: When) -> bool:
        return at(self) <= to_time(other)

    def __gt__(self, other: When) -> bool:
        return at(self) > to_time(other)

    def __ge__(self, other: When) -> bool:
        return at(self) >= to_time(other)

    __hash__ = str.__hash__


@lru_cache(maxsize=_REMEMBERED)
def clock(time: Time) -> Clock:
    return Clock(time_text(time))


@lru_cache(maxsize=_REMEMBERED)
def in_dollars(price: Price) -> Decimal:
    return Decimal(price_text(price))


def in_dollars_or_none(price: Price | None) -> Decimal | None:
    return None if price is None else in_dollars(price)


def to_time(when: When) -> Time:
    try:
        text = when if isinstance(when, str) else when.isoformat()
        return _time_of_text(str(text))
    except (ValueError, AttributeError):
        raise RehearsalError(phrase("strategy.value.time", value=repr(when))) from None


@lru_cache(maxsize=_REMEMBERED)
def _time_of_text(text: str) -> Time:
    return at(text)


def to_price(amount: Dollars) -> Price:
    """Rounds to a millionth of a dollar, which forgives a float's last digits. The exchange checks the tick."""
    try:
        price = dollars(round(Decimal(str(amount)), 6))
    except (ArithmeticError, ValueError):
        price = 0  # which is refused below
    if not 0 < price <= MAX_PRICE:
        raise RehearsalError(phrase("strategy.value.price", value=repr(amount)))
    return price


def to_price_or_none(amount: Dollars | None) -> Price | None:
    return None if amount is None else to_price(amount)


def to_whole(name: str, number: Any) -> int:
    """Any kind of number will do, such as 100.0 or a Decimal, but not True or False."""
    try:
        is_whole = not isinstance(number, bool) and number == int(number) and abs(number) <= MAX_QTY
    except (TypeError, ValueError, ArithmeticError):
        is_whole = False
    if not is_whole:
        raise RehearsalError(phrase("strategy.value.whole", name=name, value=repr(number)))
    return int(number)


def one_of(name: str, value: object, choices: tuple[_Choice, ...]) -> _Choice:
    for choice in choices:
        if choice == value:
            return choice
    listed = ", ".join(str(choice) for choice in choices)
    raise RehearsalError(phrase("strategy.value.choice", name=name, value=repr(value), choices=listed))


def to_side(side: object) -> Side:
    return one_of("side", side, SIDES)


def to_terms(given: Mapping[str, object]) -> Terms:
    """Reads an order's rarer instructions, which are named as an order file's columns are."""
    terms: dict[str, Any] = {}
    for name, value in given.items():
        one_of("**terms", name, Terms._fields)
        if value is not None:
            terms[name] = _to_term(name, value)
    return Terms(**terms) if terms else PLAIN


def _to_term(name: str, value: object) -> object:
    """Checks one term's value. The type that the term needs is taken from its default."""
    if name in _TERM_CHOICES:
        return one_of(name, value, _TERM_CHOICES[name])
    default = getattr(PLAIN, name)
    if isinstance(default, bool):
        return one_of(name, value, (True, False))
    if isinstance(default, str):
        return str(value)
    return to_whole(name, value)
