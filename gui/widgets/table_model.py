"""A table's rows as Qt asks for them, and their sorting and filtering."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from gui.theme import colour
from gui.widgets.basics import LEFT, RIGHT, tip
from gui.widgets.columns import FORMATS, Column

Index = QModelIndex | QPersistentModelIndex

INDENT = "\u2002"  # an en space

# Qt asks for every role of every cell that it paints, and plain numbers compare much faster than its enums.
_DISPLAY = int(Qt.ItemDataRole.DisplayRole)
_ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
_COLOUR = int(Qt.ItemDataRole.ForegroundRole)
_TIP = int(Qt.ItemDataRole.ToolTipRole)
_ROLES = frozenset((_DISPLAY, _ALIGNMENT, _COLOUR, _TIP))
_NO_PARENT = QModelIndex()
_FIGURE_CHARACTERS = "0123456789.,:$%−+-"


class SortOrder(NamedTuple):
    column: int
    descending: bool


class RowsModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: Sequence[Any] = ()
        self._count = 0  # the row count that Qt was last told; the caller may have added to `rows` since
        self.painted: dict[tuple[int, int], tuple[str, str | None]] = {}  # text and colour, by row and column
        self.sort_order: SortOrder | None = None

    def set_columns(self, columns: Sequence[Column]) -> None:
        self.beginResetModel()
        self.columns = columns
        self.endResetModel()

    def set_rows(self, rows: Sequence[Any]) -> None:
        """Replaces the rows. Qt is told only that rows came or went at the end, since a reset would scroll back."""
        old_count = self._count
        new_count = len(rows)
        if new_count > old_count:
            self.beginInsertRows(_NO_PARENT, old_count, new_count - 1)
        elif new_count < old_count:
            self.beginRemoveRows(_NO_PARENT, new_count, old_count - 1)
        self.rows = rows
        self._count = new_count
        if new_count > old_count:
            self.endInsertRows()
        elif new_count < old_count:
            self.endRemoveRows()

    def rowCount(self, parent: Index = _NO_PARENT, /) -> int:
        return self._count

    def columnCount(self, parent: Index = _NO_PARENT, /) -> int:
        return len(self.columns)

    def indent(self, place: int) -> str:
        """Returns a space for a text column that follows a column of figures, which would run into it; else ""."""
        follows_figure = place > 0 and self.columns[place - 1].is_figure
        return INDENT if follows_figure and not self.columns[place].is_figure else ""

    def data(self, index: Index, /, role: int = _DISPLAY) -> Any:
        if role not in _ROLES or index.row() >= len(self.rows):
            return None
        column = self.columns[index.column()]
        row = self.rows[index.row()]
        if role == _DISPLAY:
            text, hue = column.look(row)
            self.painted[index.row(), index.column()] = text, hue
            return self.indent(index.column()) + text
        if role == _ALIGNMENT:
            return RIGHT if column.is_figure else LEFT
        if role == _TIP:
            return tip(column.cell_tip(row) if column.cell_tip else column.text(row))
        hue = column.hue(row) if column.hue else None
        return colour(hue) if hue else None

    def headerData(self, section: int, orientation: Qt.Orientation, /, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _DISPLAY:
            return self.indent(section) + column.title + self._sort_arrow(section)
        if role == _ALIGNMENT:
            return RIGHT if column.is_figure else LEFT
        if role == _TIP:
            return tip(column.tooltip)
        return None

    def _sort_arrow(self, place: int) -> str:
        """Returns the arrow to add to a sorted column's title. Qt's own arrow would overlap a right-aligned title."""
        if self.sort_order is None or self.sort_order.column != place:
            return ""
        return " ▾" if self.sort_order.descending else " ▴"


def sorted_rows(rows: Sequence[Any], column: Column, *, descending: bool) -> list[Any]:
    """Sorts the rows by that column. Rows with a blank cell come last, in either direction."""
    value = column.value
    filled = [row for row in rows if value(row) is not None]
    blank = [row for row in rows if value(row) is None]
    return sorted(filled, key=value, reverse=descending) + blank


def rows_showing(word: str, rows: Sequence[Any], columns: Sequence[Column]) -> list[Any]:
    """Returns the rows that show the word in some cell.

    Each distinct value in a column is formatted only once, since a day's orders have few distinct values.
    """
    is_figure = not word.strip(_FIGURE_CHARACTERS)
    places: set[int] = set()
    for column in columns:
        if column.kind != "text" and not is_figure:
            continue
        values = list(map(column.value, rows))
        to_text = FORMATS[column.kind]
        distinct = set(values) - {None}
        matching = {value for value in distinct if _shows(to_text(value).casefold(), word, is_figure)}
        if matching:
            places.update([place for place, value in enumerate(values) if value in matching])
    return [rows[place] for place in sorted(places)]


def _shows(text: str, word: str, is_figure: bool) -> bool:
    """Whether the text contains the word, ignoring thousands separators: 1000 is found in 1,000 and in 1 000."""
    if word in text or word in text.replace(",", ""):
        return True
    return is_figure and word in "".join(text.split())
