"""A labelled input, and reading numbers as people type them in either language."""

import re
from fractions import Fraction
from typing import NoReturn

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.model.commands import MAX_QTY
from engine.model.prices import MAX_PRICE, Price, dollars
from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, column, describe, restyle
from gui.widgets.keys import STEPS_UP

_WHOLE = re.compile(r"[-+]?(\d{1,18}|\d{1,3}(,\d{3}){1,5})")  # 10000 or 10,000
_SCALED = re.compile(r"(?P<number>\d{1,12}(?:[.,]\d{1,2})?)(?P<unit>[km])")  # 1.5k
_UNITS = {"k": 1_000, "m": 1_000_000}
_PRICE = re.compile(r"\d{0,12}[.,]?\d{0,12}")  # 10.05 or 10,05
_GROUPED_PRICE = re.compile(r"\d{1,3}(,\d{3})+\.\d*")  # 1,250.00
_AMBIGUOUS_PRICE = re.compile(r"[1-9]\d{0,2},\d{3}")  # 1,250
_NEAR_FACTOR = 2  # a price is near the market if it is over half of it and under double


def typed_whole_number(text: str) -> int | None:
    """Reads 10000, 10,000, 10 000 or 10k. Returns None if the text is no whole number."""
    text = "".join(text.split()).casefold().replace("−", "-")
    if scaled := _SCALED.fullmatch(text):
        return int(Fraction(scaled["number"].replace(",", ".")) * _UNITS[scaled["unit"]])
    if _WHOLE.fullmatch(text):
        return int(text.replace(",", ""))
    return None


def _bare(text: str) -> str:
    """Returns the text without its spaces and dollar sign."""
    return "".join(text.split()).strip("$")


def price_complaint(field: str, text: str) -> str:
    """Returns the message for a text that `typed_price` refuses. `field` is the field's title."""
    text = _bare(text)
    if _AMBIGUOUS_PRICE.fullmatch(text):
        large = text.replace(",", "")
        small = text.replace(",", ".").rstrip("0").rstrip(".")
        return say("ticket.ambiguous_price", field=field, typed=text, large=large, small=small)
    return say("ticket.bad_price", field=field)


def typed_price(text: str, near: Price = 0, *, decimal_comma: bool = False) -> Price | None:
    """Reads 10.05, 10,05 or 1,250.00. None if the text is no price.

    1,250 could be 1.25 or 1250. With `decimal_comma` it is 1.25; otherwise it is whichever is close to `near`.
    """
    text = _bare(text)
    if not decimal_comma and _AMBIGUOUS_PRICE.fullmatch(text):
        return _reading_near(text, near)
    if _GROUPED_PRICE.fullmatch(text):
        text = text.replace(",", "")
    if not _PRICE.fullmatch(text):
        return None
    try:
        return dollars(text.replace(",", "."))
    except ValueError:
        return None


def _reading_near(text: str, market: Price) -> Price | None:
    """Reads a text such as 1,250 as 1.25 or as 1250, whichever is near the market. Returns None if neither is."""
    for price in (dollars(text.replace(",", ".")), dollars(text.replace(",", ""))):
        if market // _NEAR_FACTOR < price < market * _NEAR_FACTOR:
            return price
    return None


class BadField(Exception):
    """A field cannot be read. The exception's text tells the user what to type."""


class SteppingEdit(QLineEdit):
    """A field that emits `stepped` at the Up, Down and Page keys. Qt's spin box cannot hold more than 32 bits."""

    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if step := STEPS_UP.get(Qt.Key(event.key())):
            self.stepped.emit(step)
        else:
            super().keyPressEvent(event)


class Field(QWidget):
    """An input with its title above it."""

    def __init__(self, title: str, tooltip: str, input: QWidget) -> None:
        super().__init__()
        self.title = Label(title, 12, theme().muted, elide=True)
        self.input = input
        input.setMinimumWidth(px(40))
        describe(input, title, tooltip)
        self.title.setToolTip(input.toolTip())
        column(self.title, input, spacing=1, into=self)

    def whole_number(self, *, needed: bool = True) -> int | None:
        """Returns the number typed, or None for a blank that is not `needed`. Anything else raises BadField."""
        restyle(self.input, "faulty", False)
        text = self._typed()
        number = typed_whole_number(text)
        if number is None and (text or needed):
            self._refuse(say("ticket.bad_number", field=self.title.text()))
        if number and abs(number) > MAX_QTY:
            self._refuse(say("ticket.too_many", field=self.title.text(), most=MAX_QTY))
        return number

    def price(self, near: Price = 0, *, needed: bool = True) -> Price | None:
        """Returns the price typed, or None for a blank that is not `needed`. Anything else raises BadField."""
        restyle(self.input, "faulty", False)
        text = self._typed()
        price = typed_price(text, near)
        if price is None and (text or needed):
            self._refuse(price_complaint(self.title.text(), text))
        if price and price > MAX_PRICE:
            self._refuse(say("ticket.too_dear", field=self.title.text(), most=MAX_PRICE))
        return price

    def _typed(self) -> str:
        return self.input.text().strip() if isinstance(self.input, QLineEdit) else ""

    def _refuse(self, complaint: str) -> NoReturn:
        """Raises BadField, and marks the field as faulty until it is next read."""
        if self._typed():  # a field that is merely blank is not marked
            restyle(self.input, "faulty", True)
        raise BadField(complaint)
