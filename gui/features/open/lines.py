"""A basket's lines in the preview. Prices and profiles can be typed over, and estimates stand out."""

from collections.abc import Sequence
from fractions import Fraction

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from engine.files.orders.baskets import COLUMNS, Edits
from engine.simulation.basket import BasketStock
from engine.words import formats, say
from gui.features.open.grid import field_title
from gui.theme import colour, font, px, theme
from gui.widgets.basics import LEFT, RIGHT, tip

_NAMES = list(COLUMNS)
_FIXED = ("symbol", "side", "qty")


def _text(line: BasketStock, name: str) -> str:
    value = getattr(line, name)
    if value is None or name == "symbol":
        return value or ""
    if isinstance(value, Fraction):
        return formats.number(float(value), 1 if (10 * value).denominator == 1 else 2)
    return (
        say(f"term.side.{value}") if name == "side" else formats.price(value) if name == "price" else formats.qty(value)
    )


class Lines(QTableWidget):
    edited = Signal(str, str, str)  # the symbol, the column and the text

    def __init__(self) -> None:
        super().__init__(0, len(_NAMES))
        self._lines: Sequence[BasketStock] = ()
        self.setAccessibleName(say("basket.title"))
        self.setFont(font())
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(
            QAbstractItemView.EditTrigger.AllEditTriggers ^ QAbstractItemView.EditTrigger.CurrentChanged
        )
        self.setTabKeyNavigation(False)
        self.setHorizontalHeaderLabels([field_title(name) for name in _NAMES])
        for place, name in enumerate(_NAMES):
            if header := self.horizontalHeaderItem(place):
                header.setTextAlignment(LEFT if name in ("symbol", "side") else RIGHT)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(px(72))
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(px(24))
        self.itemChanged.connect(self._changed)

    def show_lines(self, lines: Sequence[BasketStock], edits: Edits, refused: Sequence[str]) -> None:
        """`refused` are the columns in which something typed could not be read. It stays, to be mended."""
        self._lines = lines
        t = theme()
        self.blockSignals(True)
        self.setRowCount(len(lines))
        for row, line in enumerate(lines):
            whole = line.completed()
            for place, name in enumerate(_NAMES):
                missing = getattr(line, name) is None
                typed = edits.get((line.symbol, name), "")
                item = self.item(row, place) or self._new_item(row, place)
                asked = missing and name == "price"
                bad = bool(typed) and name in refused
                item.setText(typed if bad else say("basket.lines.ask") if asked else _text(whole, name))
                face = QFont(font())  # the theme's own is shared
                face.setItalic(missing)
                item.setFont(face)
                item.setForeground(
                    colour(
                        t.error
                        if asked or bad
                        else t.near
                        if missing
                        else t.side(line.side)
                        if name == "side"
                        else t.text
                    )
                )
                item.setBackground(colour(t.error, 0.18) if asked or bad else Qt.GlobalColor.transparent)
                item.setToolTip(tip(say("basket.lines.estimated")) if missing and not asked else "")
        self.blockSignals(False)

    def ask_for_price(self) -> None:
        """Goes to the first that is missing, unless the user is typing."""
        row = next((row for row, line in enumerate(self._lines) if line.price is None), None)
        if row is not None and self.state() != QAbstractItemView.State.EditingState:
            self.setCurrentCell(row, _NAMES.index("price"))
            self.setFocus()

    def _new_item(self, row: int, place: int) -> QTableWidgetItem:
        item = QTableWidgetItem()
        name = _NAMES[place]
        item.setTextAlignment(LEFT if name in ("symbol", "side") else RIGHT)
        if name in _FIXED:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
        self.setItem(row, place, item)
        return item

    def _changed(self, item: QTableWidgetItem) -> None:
        self.edited.emit(self._lines[item.row()].symbol, _NAMES[item.column()], item.text().strip())
