"""A table whose type grows with its room, for a projector. It can tint rows and strike them out."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate

from gui.theme import colour, pixel_font, px, theme
from gui.widgets.basics import wrapped
from gui.widgets.columns import Column
from gui.widgets.table import TableView

_LARGEST, _SCROLLING, _SMALLEST = 22, 13, 10  # type sizes: a table too long to show whole keeps the second
_READABLE = 14  # down to this size, smaller type is better than a note on two lines
_PADDING, _TITLE_PADDING = 15, 18  # what the style takes of a column
_MEASURED_ROWS = 60
_SPACING = 1.38  # the least height of a row, by its type size


class _Hanging(QStyledItemDelegate):
    """A cell's indent holds for all its lines."""

    def initStyleOption(self, option: Any, index: Any, /) -> None:
        super().initStyleOption(option, index)
        if (text := option.text.lstrip("\u2002")) != option.text:
            option.text = text
            option.rect = option.rect.adjusted(option.fontMetrics.horizontalAdvance("\u2002"), 0, 0, 0)


class FittedTable(TableView):
    """Subclasses say what each row's `tint` is, and whether it `is_struck`."""

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        self._fitted_to: object = None
        super().__init__(name, columns, empty)
        self.setAlternatingRowColors(False)
        self.setItemDelegate(_Hanging(self))
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setMinimumSectionSize(1)

    def tint(self, row: Any) -> str | None:
        return None

    def is_struck(self, row: Any) -> bool:
        return False

    def widest(self, column: Column) -> Sequence[str]:
        """Texts that the column must have room for."""
        return [column.text(row) for row in (*self.rows[:_MEASURED_ROWS], *self.rows[-1:])]

    @staticmethod
    def height_for(rows: int, size: float = _SCROLLING) -> int:
        return round(px(size) * _SPACING) * rows + px(size) + px(12)

    @property
    def shows_all(self) -> bool:
        return not (self.verticalScrollBar().maximum() or self.horizontalScrollBar().maximum())

    def show_rows(self, rows: Sequence[Any], *, changes_only: bool = False) -> None:
        super().show_rows(rows, changes_only=changes_only)
        self._fit_columns()

    def _fit_columns(self, *, first: bool = False) -> None:
        breadth = QFontMetrics(pixel_font(_LARGEST, False)).horizontalAdvance  # MOC is wider than LOC
        texts = [sorted(set(self.widest(column)), key=breadth)[-2:] for column in self.columns]
        fitted_to = self.size(), len(self.rows), [list(map(breadth, each)) for each in texts]
        if fitted_to == self._fitted_to and not first:
            return
        self._fitted_to = fitted_to
        count = max(1, len(self.rows))
        whole = self.height_for(count, _SMALLEST) <= self.height()
        room = self.width() - (0 if whole else self.verticalScrollBar().sizeHint().width())
        largest = px(_LARGEST if whole else _SCROLLING)
        unbroken = [(size, 1) for size in range(largest, px(_READABLE) - 1, -1)]
        heights = (1, 2, 3) if whole else (1,)  # the last column is a note, and may take more lines
        broken = [(size, lines) for size in range(largest, px(_SMALLEST) - 1, -1) for lines in heights]
        for size, lines in (*unbroken, *broken, (px(_SMALLEST), 1)):
            heading = min(size, max(px(11), round(size * 0.75)))
            body = QFontMetrics(pixel_font(size, False))
            head = QFontMetrics(pixel_font(heading, False))
            height = (self.height() - head.height() - 2 * px(3) - 4) // count
            widths = [self._width(place, each, body, head) for place, each in enumerate(texts)]
            tall_enough = not whole or height >= (size * _SPACING if lines == 1 else lines * body.lineSpacing() + 2)
            if lines > 1 and tall_enough:
                parts = [part for text in set(self.widest(self.columns[-1])) for part in wrapped(text, lines, body)]
                widths[-1] = self._width(len(widths) - 1, parts, body, head) + size // 2
            if sum(widths) <= room and tall_enough:
                break
        self.setWordWrap(lines > 1)
        self.setFont(pixel_font(size, False))
        if (style := f"QHeaderView {{ font-size: {heading}px; }}") != self.horizontalHeader().styleSheet():
            self.horizontalHeader().setStyleSheet(style)  # under the theme's style sheet, a header ignores `setFont`
        self.horizontalHeader().setFixedHeight(head.height() + 2 * px(3) + 2)
        tallest = size + lines * body.lineSpacing()
        self.verticalHeader().setDefaultSectionSize(max(body.height(), min(height, tallest) if whole else px(22)))
        spare = max(0, room - sum(widths)) // len(widths)
        for place, width in enumerate(widths):
            self.setColumnWidth(place, width + spare)

    def _width(self, place: int, texts: Sequence[str], body: QFontMetrics, head: QFontMetrics) -> int:
        indent = self._model.indent(place)
        title = head.horizontalAdvance(indent + self.columns[place].title) + _TITLE_PADDING
        return max([title, *(body.horizontalAdvance(indent + text) + _PADDING for text in texts)])

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def paintEvent(self, event: QPaintEvent, /) -> None:
        last = self.rowAt(self.viewport().height() - 1)
        seen = range(max(0, self.rowAt(0)), len(self.rows) if last < 0 else last + 1)
        boxes = [
            (self.rows[n], QRect(0, self.rowViewportPosition(n), self.viewport().width(), self.rowHeight(n)))
            for n in seen
        ]
        with QPainter(self.viewport()) as painter:
            for place, (row, box) in zip(seen, boxes, strict=True):
                if hue := self.tint(row):
                    painter.fillRect(box, colour(hue, 0.18))
                elif place % 2:
                    painter.fillRect(box, colour(theme().stripe))
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setPen(QPen(colour(theme().muted), max(1, self.font().pixelSize() // 12)))
            for row, box in boxes:
                if self.is_struck(row):
                    left = self.columnViewportPosition(0) + 3
                    right = left + self.fontMetrics().horizontalAdvance(self.columns[0].text(row)) + 6
                    painter.drawLine(left, box.center().y() + 1, right, box.center().y() + 1)
