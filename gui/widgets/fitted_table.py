"""A table whose type grows with its room, for a projector. It can tint rows and strike them out."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate

from gui.theme import colour, pixel_font, px, theme
from gui.widgets.basics import wrapped
from gui.widgets.columns import Column
from gui.widgets.table import TableView
from gui.widgets.table_model import INDENT

# Type sizes
_LARGEST = 22
_READABLE = 14  # down to this size, smaller type is better than a note on two lines
_SCROLLING = 13  # for a table that is too long to show whole
_SMALLEST = 10
_SMALLEST_TITLE = 11
_TITLE_SCALE = 0.75

# The pixels that the style sheet adds around the text
_CELL_PADDING = 15
_TITLE_PADDING = 18
_TITLE_MARGIN = 3  # above it and below
_BORDER = 2

_MOST_NOTE_LINES = 3
_MEASURED_ROWS = 60
_ROW_HEIGHT_PER_TYPE_SIZE = 1.38  # at the least
_SCROLLING_ROW_HEIGHT = 22
_STRIKE_OVERHANG = 3


class _TableType(NamedTuple):
    """A type size for the table, and how many lines its last column may take."""

    pixels: int
    note_lines: int  # the last column is a note, which may wrap

    @property
    def title_pixels(self) -> int:
        return min(self.pixels, max(px(_SMALLEST_TITLE), round(self.pixels * _TITLE_SCALE)))

    @property
    def cell_metrics(self) -> QFontMetrics:
        return QFontMetrics(pixel_font(self.pixels, bold=False))

    @property
    def title_metrics(self) -> QFontMetrics:
        return QFontMetrics(pixel_font(self.title_pixels, bold=False))

    @property
    def header_height(self) -> int:
        return self.title_metrics.height() + 2 * px(_TITLE_MARGIN) + _BORDER

    @property
    def least_row_height(self) -> float:
        if self.note_lines == 1:
            return self.pixels * _ROW_HEIGHT_PER_TYPE_SIZE
        return self.note_lines * self.cell_metrics.lineSpacing() + _BORDER

    @property
    def most_row_height(self) -> int:
        return self.pixels + self.note_lines * self.cell_metrics.lineSpacing()


def _types_to_try(*, scrolls: bool) -> Iterator[_TableType]:
    """Yields the ways to set the table, the most readable first."""
    largest = px(_SCROLLING if scrolls else _LARGEST)
    most_lines = 1 if scrolls else _MOST_NOTE_LINES
    for pixels in range(largest, px(_READABLE) - 1, -1):
        yield _TableType(pixels, note_lines=1)
    for pixels in range(largest, px(_SMALLEST) - 1, -1):
        for note_lines in range(1, most_lines + 1):
            yield _TableType(pixels, note_lines)


class _HangingIndent(QStyledItemDelegate):
    """Indents every line of a wrapped cell, where a leading space would indent only the first."""

    def initStyleOption(self, option: Any, index: Any, /) -> None:
        super().initStyleOption(option, index)
        if option.text.startswith(INDENT):
            option.text = option.text.lstrip(INDENT)
            option.rect = option.rect.adjusted(option.fontMetrics.horizontalAdvance(INDENT), 0, 0, 0)


class FittedTable(TableView):
    """A table that picks its type size to fill its room. Subclasses override `tint` and `is_struck`."""

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        self._fitted_to: object = None  # set first, since the base class's constructor fits the columns
        super().__init__(name, columns, empty)
        self.setAlternatingRowColors(False)
        self.setItemDelegate(_HangingIndent(self))
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setMinimumSectionSize(1)

    def tint(self, row: Any) -> str | None:
        return None

    def is_struck(self, row: Any) -> bool:
        return False

    def widest(self, column: Column) -> Sequence[str]:
        """Returns the texts that the column must have room for."""
        return [column.text(row) for row in (*self.rows[:_MEASURED_ROWS], *self.rows[-1:])]

    @staticmethod
    def height_for(rows: int, size: float = _SCROLLING) -> int:
        """Returns the height of a table of that many rows in that type size, with its header."""
        row_height = round(px(size) * _ROW_HEIGHT_PER_TYPE_SIZE)
        header_height = px(size) + px(12)
        return row_height * rows + header_height

    @property
    def shows_all(self) -> bool:
        return not (self.verticalScrollBar().maximum() or self.horizontalScrollBar().maximum())

    def show_rows(self, rows: Sequence[Any], *, changes_only: bool = False) -> None:
        super().show_rows(rows, changes_only=changes_only)
        self._fit_columns()

    def _fit_columns(self, *, first: bool = False) -> None:
        # Texts are compared by width and not by length: MOC is wider than LOC.
        width_of = QFontMetrics(pixel_font(_LARGEST, bold=False)).horizontalAdvance
        widest_texts = [sorted(set(self.widest(column)), key=width_of)[-2:] for column in self.columns]
        text_widths = [list(map(width_of, texts)) for texts in widest_texts]
        fitted_to = self.size(), len(self.rows), text_widths
        if fitted_to == self._fitted_to and not first:
            return
        self._fitted_to = fitted_to
        scrolls = self.height_for(max(1, len(self.rows)), _SMALLEST) > self.height()
        room = self.width()
        if scrolls:
            room -= self.verticalScrollBar().sizeHint().width()
        table_type = self._best_type(widest_texts, room, scrolls=scrolls)
        self._use_type(table_type, scrolls=scrolls)
        widths = self._column_widths(table_type, widest_texts)
        spare = max(0, room - sum(widths)) // len(widths)
        for place, width in enumerate(widths):
            self.setColumnWidth(place, width + spare)

    def _best_type(self, widest_texts: list[list[str]], room: int, *, scrolls: bool) -> _TableType:
        for table_type in _types_to_try(scrolls=scrolls):
            has_height = scrolls or self._room_for_a_row(table_type) >= table_type.least_row_height
            if has_height and sum(self._column_widths(table_type, widest_texts)) <= room:
                return table_type
        return _TableType(px(_SMALLEST), note_lines=1)

    def _room_for_a_row(self, table_type: _TableType) -> int:
        return (self.height() - table_type.header_height - _BORDER) // max(1, len(self.rows))

    def _column_widths(self, table_type: _TableType, widest_texts: list[list[str]]) -> list[int]:
        cell_metrics = table_type.cell_metrics
        title_metrics = table_type.title_metrics

        def width_for(place: int, texts: Sequence[str]) -> int:
            indent = self._model.indent(place)
            title = title_metrics.horizontalAdvance(indent + self.columns[place].title) + _TITLE_PADDING
            cells = [cell_metrics.horizontalAdvance(indent + text) + _CELL_PADDING for text in texts]
            return max([title, *cells])

        widths = [width_for(place, texts) for place, texts in enumerate(widest_texts)]
        if table_type.note_lines > 1:
            lines = []
            for note in set(self.widest(self.columns[-1])):
                lines += wrapped(note, table_type.note_lines, cell_metrics)
            slack = table_type.pixels // 2  # so that Qt breaks no line sooner than we did
            widths[-1] = width_for(len(widths) - 1, lines) + slack
        return widths

    def _use_type(self, table_type: _TableType, *, scrolls: bool) -> None:
        self.setWordWrap(table_type.note_lines > 1)
        self.setFont(pixel_font(table_type.pixels, bold=False))
        header = self.horizontalHeader()
        style = f"QHeaderView {{ font-size: {table_type.title_pixels}px; }}"
        if style != header.styleSheet():
            header.setStyleSheet(style)  # under the theme's style sheet, a header ignores `setFont`
        header.setFixedHeight(table_type.header_height)
        if scrolls:
            row_height = px(_SCROLLING_ROW_HEIGHT)
        else:
            row_height = min(self._room_for_a_row(table_type), table_type.most_row_height)
        self.verticalHeader().setDefaultSectionSize(max(table_type.cell_metrics.height(), row_height))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def paintEvent(self, event: QPaintEvent, /) -> None:
        width = self.viewport().width()
        boxes = {
            place: QRect(0, self.rowViewportPosition(place), width, self.rowHeight(place))
            for place in self._places_in_view()
        }
        self._tint_rows(boxes)
        super().paintEvent(event)
        self._strike_rows(boxes)

    def _tint_rows(self, boxes: dict[int, QRect]) -> None:
        with QPainter(self.viewport()) as painter:
            for place, box in boxes.items():
                if hue := self.tint(self.rows[place]):
                    painter.fillRect(box, colour(hue, 0.18))
                elif place % 2 == 1:
                    painter.fillRect(box, colour(theme().stripe))

    def _strike_rows(self, boxes: dict[int, QRect]) -> None:
        """Strikes out only the first cell of each struck row, so that the rest can still be read."""
        thickness = max(1, self.font().pixelSize() // 12)
        left = self.columnViewportPosition(0) + _STRIKE_OVERHANG
        with QPainter(self.viewport()) as painter:
            painter.setPen(QPen(colour(theme().muted), thickness))
            for place, box in boxes.items():
                row = self.rows[place]
                if self.is_struck(row):
                    length = self.fontMetrics().horizontalAdvance(self.columns[0].text(row)) + 2 * _STRIKE_OVERHANG
                    y = box.center().y() + 1
                    painter.drawLine(left, y, left + length, y)
