"""A basket's lines in the preview. Prices and profiles can be typed over, and estimates stand out."""

from collections.abc import Sequence
from fractions import Fraction

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from engine.files.orders.basket_columns import COLUMNS
from engine.files.orders.baskets import Edits
from engine.simulation.basket import BasketStock
from engine.words import formats, say
from gui.features.open.grid import field_title
from gui.theme import colour, font, px, theme
from gui.widgets.basics import LEFT, RIGHT, tip

_NAMES = list(COLUMNS)
_READ_ONLY = ("symbol", "side", "qty")


def _alignment(name: str) -> Qt.AlignmentFlag:
    return LEFT if name in ("symbol", "side") else RIGHT


def _text(line: BasketStock, name: str) -> str:
    value = getattr(line, name)
    if value is None:
        return ""
    if name == "symbol":
        return line.symbol
    if name == "side":
        return say(f"term.side.{value}")
    if name == "price":
        return formats.price(value)
    if isinstance(value, Fraction):
        is_in_tenths = (10 * value).denominator == 1
        return formats.number(float(value), decimals=1 if is_in_tenths else 2)
    return formats.qty(value)


def _show_value(item: QTableWidgetItem, text: str, hue: str) -> None:
    item.setText(text)
    item.setForeground(colour(hue))
    item.setBackground(Qt.GlobalColor.transparent)


def _show_fault(item: QTableWidgetItem, text: str) -> None:
    item.setText(text)
    item.setForeground(colour(theme().error))
    item.setBackground(colour(theme().error, 0.18))


class BasketLines(QTableWidget):
    edited = Signal(str, str, str)  # the symbol, the column and the text

    def __init__(self) -> None:
        super().__init__(0, len(_NAMES))
        self._lines: Sequence[BasketStock] = ()
        self.setAccessibleName(say("basket.title"))
        self.setFont(font())
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.AllEditTriggers & ~triggers.CurrentChanged)
        self.setTabKeyNavigation(False)
        self.setHorizontalHeaderLabels([field_title(name) for name in _NAMES])
        for place, name in enumerate(_NAMES):
            if header := self.horizontalHeaderItem(place):
                header.setTextAlignment(_alignment(name))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(px(72))
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(px(24))
        self.itemChanged.connect(self._changed)

    def show_lines(self, lines: Sequence[BasketStock], edits: Edits, refused: Sequence[str]) -> None:
        """Shows the lines. In the `refused` columns, what the user typed stays on show as a fault to be mended."""
        self._lines = lines
        self.blockSignals(True)
        self.setRowCount(len(lines))
        for row, line in enumerate(lines):
            completed = line.completed()
            for place, name in enumerate(_NAMES):
                item = self.item(row, place) or self._new_item(row, place)
                is_missing = getattr(line, name) is None
                typed = edits.get((line.symbol, name), "")
                is_estimate = is_missing and name != "price"
                if typed and name in refused:
                    _show_fault(item, typed)
                elif is_missing and name == "price":
                    _show_fault(item, say("basket.lines.ask"))
                elif is_estimate:
                    _show_value(item, _text(completed, name), theme().near)
                else:
                    hue = theme().side(line.side) if name == "side" else theme().text
                    _show_value(item, _text(completed, name), hue)
                face = QFont(font())  # a copy, since the theme's own is shared
                face.setItalic(is_missing)
                item.setFont(face)
                item.setToolTip(tip(say("basket.lines.estimated")) if is_estimate else "")
        self.blockSignals(False)

    def ask_for_price(self) -> None:
        """Moves the focus to the first missing price, unless the user is typing in a cell."""
        row = next((row for row, line in enumerate(self._lines) if line.price is None), None)
        if row is not None and self.state() != QAbstractItemView.State.EditingState:
            self.setCurrentCell(row, _NAMES.index("price"))
            self.setFocus()

    def _new_item(self, row: int, place: int) -> QTableWidgetItem:
        item = QTableWidgetItem()
        name = _NAMES[place]
        item.setTextAlignment(_alignment(name))
        if name in _READ_ONLY:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
        self.setItem(row, place, item)
        return item

    def _changed(self, item: QTableWidgetItem) -> None:
        self.edited.emit(self._lines[item.row()].symbol, _NAMES[item.column()], item.text().strip())
