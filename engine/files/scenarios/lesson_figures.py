"""How a lesson names what to ask the engine: `close`, `filled B`, `supply limit C`, `close without D`.

This is only the grammar. `engine.teaching` finds the values.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal, NamedTuple, get_args

from engine.model.commands import MAX_QTY, ORDER_TYPES, SIDES
from engine.model.events import OfficialBasis
from engine.model.orders import Status
from engine.model.phrases import Phrase, phrase
from engine.model.prices import CENT, MAX_PRICE, dollars
from engine.model.rulebooks import RULEBOOKS, Allocation
from engine.model.times import Time, at
from engine.words.errors import PhraseError

YOURS = "yours"  # the learner's latest order
BLANK = re.compile(r"\{([^{}]*)\}")  # in a lesson's text: {filled B}

Value = int | str | Phrase | None  # a percentage is in hundredths
Unit = Literal[
    "qty",
    "price",
    "amount",
    "percent",
    "time",
    "text",
    "order",
    "side",
    "type",
    "status",
    "yes_no",
    "tier",
    "test",
    "basis",
]
Argument = Literal["order", "price", "tier"]

AMOUNTS: frozenset[Unit] = frozenset({"qty", "price", "percent"})
CHOICES: dict[Unit, tuple[Value, ...]] = {
    "side": (*SIDES, None),
    "type": ORDER_TYPES,
    "status": (*get_args(Status), "rejected"),
    "yes_no": ("yes", "no"),
    "tier": (1, 2, 3, 4, 5, 6, None),
    "test": (1, 2, 3, 4, 5),
    "basis": get_args(OfficialBasis),
}


class FigureKind(NamedTuple):
    unit: Unit
    arguments: tuple[Argument, ...] = ()
    asked: bool = True  # whether it can be a question or a goal, and not only a blank in the text


def _kinds(names: str, unit: Unit, *arguments: Argument, asked: bool = True) -> dict[str, FigureKind]:
    """Gives the same kind to each of the `names`, which are separated by spaces."""
    return dict.fromkeys(names.split(), FigureKind(unit, arguments, asked))


FIGURES: dict[str, FigureKind] = {
    **_kinds("order key", "text", "order", asked=False),
    **_kinds("time", "time", "order", asked=False),
    **_kinds("broker", "text", "order", asked=False),
    **_kinds("side", "side", "order"),
    **_kinds("type", "type", "order"),
    **_kinds("qty shown open filled unfilled", "qty", "order"),
    **_kinds("limit counts_at paid", "price", "order"),
    **_kinds("taken in_call", "yes_no", "order"),
    **_kinds("status", "status", "order"),
    **_kinds("tier", "tier", "order"),
    **_kinds("partner", "order", "order"),
    **_kinds("traded", "qty", "order", "order"),
    **_kinds("bid ask last_sale reference near far close", "price"),
    **_kinds("band_low band_high acceptance_low acceptance_high official official_bid official_ask", "price"),
    **_kinds("imbalance paired market_imbalance volume tape", "qty"),
    **_kinds("imbalance_side market_side", "side"),
    **_kinds("variation", "percent"),
    **_kinds("demand supply tradable", "qty", "price"),
    **_kinds("tier_volume", "qty", "tier"),
    **_kinds("test", "test"),
    **_kinds("extends", "yes_no"),
    **_kinds("basis", "basis"),
    **_kinds("imbalance_from freeze_from freeze_until freeze_at call_at", "time", asked=False),
    **_kinds("extension_until vwap_from weighting_from", "time", asked=False),
    **_kinds("extension_percent acceptance_percent", "percent", asked=False),
    **_kinds("extension_ticks messages buying selling", "qty", asked=False),
    **_kinds("symbol", "text", asked=False),
    **_kinds("prev_close found", "price", asked=False),
    **_kinds("value", "amount", asked=False),
    **_kinds("impact", "price", "order", asked=False),
    **_kinds("worth impact_cost", "amount", "order", asked=False),
}
# What may follow `under`: a rulebook, or a way to allocate the call's tiers.
READINGS = (*RULEBOOKS, *get_args(Allocation))
COMPARISONS = ("=", "<", "<=", ">", ">=")
_TIERS = ("1", "2", "3", "4", "5", "6")
_COMPARISON = re.compile("([<>=]+)")
_SHARES = re.compile("[0-9]{1,13}")
_DECIMAL = re.compile(r"[0-9]{1,7}([.,][0-9]{1,4})?")  # 10.05 or 10,05
_MOST_WORDS = 16
_MOST_CHOICES_LISTED = 20


@dataclass(frozen=True, slots=True)
class LessonFigure:
    name: str
    arguments: tuple["str | int | LessonFigure", ...] = ()
    at: Time | None = None  # None is the step's own time
    without: str | None = None  # an order to leave out of the day
    under: str | None = None  # another rulebook, or the other reading of the tiers

    @property
    def unit(self) -> Unit:
        return FIGURES[self.name].unit


class Goal(NamedTuple):
    """What the learner's order must bring about. A `target` that is a figure is measured without that order."""

    figure: LessonFigure
    comparison: str
    target: LessonFigure | Value


class FigureError(PhraseError):
    """A figure or a goal cannot be read."""


def read_figure(text: str, orders: Collection[str]) -> LessonFigure:
    """Reads a figure such as `filled B at 15:55`. `orders` are the ids that the text may name."""
    words = text.split()
    if len(words) > _MOST_WORDS:
        raise FigureError(phrase("lesson_fault.too_long", most=_MOST_WORDS))
    figure = _take_figure(words, orders)
    while words:
        figure = _take_clause(figure, words, orders)
    return figure


def read_question(text: str, orders: Collection[str]) -> LessonFigure:
    figure = read_figure(text, orders)
    if not FIGURES[figure.name].asked:
        raise FigureError(phrase("lesson_fault.not_asked", word=figure.name))
    return figure


def read_goal(text: str, orders: Collection[str]) -> Goal:
    """Reads a goal such as `filled yours >= 500`. `orders` are the ids known before the learner's order is sent."""
    parts = [part.strip() for part in _COMPARISON.split(text)]
    if len(parts) != 3:
        raise FigureError(phrase("lesson_fault.not_goal"))
    left, comparison, right = parts
    if comparison not in COMPARISONS or not right:
        raise FigureError(phrase("lesson_fault.not_goal"))
    figure = read_question(left, [*orders, YOURS])
    if comparison != "=" and figure.unit not in AMOUNTS:
        raise FigureError(phrase("lesson_fault.only_equals", word=figure.name))
    starts_with_figure = right.split()[0] in FIGURES
    is_a_choice = right in CHOICES.get(figure.unit, ())  # such as `limit`, which is both a type and a figure
    if is_a_choice or not starts_with_figure:
        return Goal(figure, comparison, _value(right, figure.unit, orders))
    target = read_figure(right, orders)
    if target.unit != figure.unit:
        raise FigureError(phrase("lesson_fault.unlike", word=figure.name, other=target.name))
    return Goal(figure, comparison, target)


def _take_figure(words: list[str], orders: Collection[str]) -> LessonFigure:
    """Removes a figure's name and arguments from the front of `words`. A price may itself be a figure."""
    if not words:
        raise FigureError(phrase("lesson_fault.empty"))
    name = _one_of(words.pop(0), FIGURES, "unknown_figure")
    arguments: list[str | int | LessonFigure] = []
    for argument in FIGURES[name].arguments:
        if not words:
            raise FigureError(phrase("lesson_fault.needs", word=name, what=argument))
        if argument == "order":
            arguments.append(_order(words.pop(0), orders))
        elif argument == "tier":
            arguments.append(int(_one_of(words.pop(0), _TIERS, "not_one_of")))
        elif words[0] in FIGURES and FIGURES[words[0]].unit == "price":
            arguments.append(_take_figure(words, orders))
        else:
            arguments.append(_amount(words.pop(0), "price"))
    return LessonFigure(name, tuple(arguments))


def _take_clause(figure: LessonFigure, words: list[str], orders: Collection[str]) -> LessonFigure:
    """Removes two words from the front of `words`, such as `at 15:55`, `without D` or `under 2016`."""
    keyword = _one_of(words.pop(0), ("at", "without", "under"), "extra_word")
    lacks_value = FigureError(phrase("lesson_fault.needs", word=keyword, what=keyword))
    if not words:
        raise lacks_value
    value = words.pop(0)
    if keyword == "without":
        return replace(figure, without=_order(value, orders))
    if keyword == "under":
        return replace(figure, under=_one_of(value, READINGS, "not_one_of"))
    try:
        return replace(figure, at=at(value))
    except ValueError:
        raise lacks_value from None


def _value(word: str, unit: Unit, orders: Collection[str]) -> Value:
    if unit in AMOUNTS:
        return _amount(word, unit)
    if unit == "order":
        return _order(word, orders)
    choices = {str(choice).lower(): choice for choice in CHOICES[unit]}
    return choices[_one_of(word, choices, "not_one_of")]


def _amount(word: str, unit: Unit) -> int:
    if unit == "qty" and _SHARES.fullmatch(word) and int(word) <= MAX_QTY:
        return int(word)
    if unit != "qty" and _DECIMAL.fullmatch(word):
        amount = dollars(word.replace(",", "."))
        if amount <= MAX_PRICE:
            return amount if unit == "price" else amount // CENT  # a percent is in hundredths
    raise FigureError(phrase("lesson_fault.not_amount", word=word, hint=_hint(word, FIGURES)))


def _order(word: str, orders: Collection[str]) -> str:
    if word == YOURS and word not in orders:
        raise FigureError(phrase("lesson_fault.not_yours_yet"))
    return _one_of(word, orders, "unknown_order")


def _one_of(word: str, known: Collection[str], fault: str) -> str:
    if word in known:
        return word
    listed = ", ".join(list(known)[:_MOST_CHOICES_LISTED])
    raise FigureError(phrase(f"lesson_fault.{fault}", word=word, hint=_hint(word, known), known=listed))


def _hint(word: str, known: Collection[str]) -> Phrase | str:
    spellings = {name.casefold(): name for name in known}
    near_misses = get_close_matches(word.casefold(), spellings, n=1)
    return phrase("lesson_fault.hint", word=spellings[near_misses[0]]) if near_misses else ""
