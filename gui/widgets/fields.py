"""A labelled input, and reading numbers as people type them in either language."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.model.commands import MAX_QTY
from engine.model.prices import MAX_PRICE, Price, dollars
from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, column, describe, restyle

_WHOLE = re.compile(r"[-+]?(\d{1,18}|\d{1,3}(,\d{3}){1,5})")
_SCALED = re.compile(r"(\d{1,12}(?:[.,]\d{1,2})?)([km])")
_GROUPED_PRICE = re.compile(r"\d{1,3}(,\d{3})+\.\d*")
_AMBIGUOUS_PRICE = re.compile(r"[1-9]\d{0,2},\d{3}")
_NEAR_TIMES = 2
_PRICE = re.compile(r"\d{0,12}[.,]?\d{0,12}")


def typed_whole_number(text: str) -> int | None:
    """10000, 10,000, 10 000 or 10k."""
    text = "".join(text.split()).casefold().replace("−", "-")
    if found := _SCALED.fullmatch(text):
        return dollars(found[1].replace(",", ".")) // (1_000 if found[2] == "k" else 1)
    return int(text.replace(",", "")) if _WHOLE.fullmatch(text) else None


def _bare(text: str) -> str:
    return "".join(text.split()).strip("$")


def price_complaint(field: str, text: str) -> str:
    """What to say of a text that `typed_price` does not take."""
    if _AMBIGUOUS_PRICE.fullmatch(text := _bare(text)):
        small = text.replace(",", ".").rstrip("0").rstrip(".")
        return say("ticket.ambiguous_price", field=field, typed=text, large=text.replace(",", ""), small=small)
    return say("ticket.bad_price", field=field)


def typed_price(text: str, near: Price = 0, *, decimal_comma: bool = False) -> Price | None:
    """10.05, 10,05 or 1,250.00. 1,250 reads two ways, and is no price unless one is `near` or a comma is decimal."""
    text = _bare(text)
    if not decimal_comma and _AMBIGUOUS_PRICE.fullmatch(text):
        small = dollars(text.replace(",", "."))
        return next((each for each in (small, small * 1_000) if near // _NEAR_TIMES < each < near * _NEAR_TIMES), None)
    if _GROUPED_PRICE.fullmatch(text):
        text = text.replace(",", "")
    try:
        return dollars(text.replace(",", ".")) if _PRICE.fullmatch(text) else None
    except ValueError:
        return None


class BadField(Exception):
    """Its text says what to type."""


class SteppingEdit(QLineEdit):
    """Up and Down ask for the next value; a spin box would stop at 32 bits."""

    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        steps = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}
        if step := steps.get(Qt.Key(event.key())):
            self.stepped.emit(step)
        else:
            super().keyPressEvent(event)


class Field(QWidget):
    def __init__(self, title: str, tooltip: str, input: QWidget) -> None:
        super().__init__()
        self.title = Label(title, 12, theme().muted, elide=True)
        self.input = input
        input.setMinimumWidth(px(40))
        describe(input, title, tooltip)
        self.title.setToolTip(input.toolTip())
        column(self.title, input, spacing=1, into=self)

    def _typed(self) -> str:
        restyle(self.input, "faulty", False)
        return self.input.text().strip() if isinstance(self.input, QLineEdit) else ""

    def _fault(self, key: str, **values: object) -> BadField:
        return self._complaint(say(key, field=self.title.text(), **values))

    def _complaint(self, text: str) -> BadField:
        restyle(self.input, "faulty", bool(self._typed()))
        return BadField(text)

    def whole_number(self, *, needed: bool = True) -> int | None:
        text = self._typed()
        number = typed_whole_number(text)
        if number is None and (text or needed):
            raise self._fault("ticket.bad_number")
        if number and abs(number) > MAX_QTY:
            raise self._fault("ticket.too_many", most=MAX_QTY)
        return number

    def price(self, near: Price = 0, *, needed: bool = True) -> Price | None:
        text = self._typed()
        price = typed_price(text, near)
        if price is None and (text or needed):
            raise self._complaint(price_complaint(self.title.text(), text))
        if price and price > MAX_PRICE:
            raise self._fault("ticket.too_dear", most=MAX_PRICE)
        return price
