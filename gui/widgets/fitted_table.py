"""A table whose type grows with its room, for a projector. It can tint rows and strike them out."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent

from gui.theme import colour, pixel_font, px, theme
from gui.widgets.columns import Column
from gui.widgets.table import Table

_LARGEST, _SCROLLING, _SMALLEST = 22, 13, 10  # type sizes: a table too long to show whole keeps the second
_PADDING, _TITLE_PADDING = 15, 18  # what the style takes of a column
_MEASURED_ROWS = 60
_SPACING = 1.38  # the least height of a row, by its type size


class FittedTable(Table):
    """Subclasses say what each row's `tint` is, and whether it `is_struck`."""

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        self._fitted_to: object = None
        super().__init__(name, columns, empty)
        self.setAlternatingRowColors(False)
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
        texts = [sorted(self.widest(column), key=len)[-3:] for column in self.columns]
        fitted_to = self.size(), len(self.rows), [[len(text) for text in each] for each in texts]
        if fitted_to == self._fitted_to and not first:
            return
        self._fitted_to, count = fitted_to, max(1, len(self.rows))
        whole = self.height_for(count, _SMALLEST) <= self.height()
        room = self.width() - (0 if whole else self.verticalScrollBar().sizeHint().width())
        for size in range(px(_LARGEST if whole else _SCROLLING), px(_SMALLEST) - 1, -1):
            heading = min(size, max(px(11), round(size * 0.75)))
            body, head = QFontMetrics(pixel_font(size, False)), QFontMetrics(pixel_font(heading, False))
            height = (self.height() - head.height() - 2 * px(3) - 4) // count
            widths = [self._width(place, each, body, head) for place, each in enumerate(texts)]
            wraps = sum(widths) > room and whole and height >= 2 * body.lineSpacing() + 2
            if wraps:  # the last column is a note, and may take two lines
                halves = [half for text in self.widest(self.columns[-1]) for half in _halves(text, body)]
                widths[-1] = self._width(len(widths) - 1, halves, body, head) + size // 2
            if sum(widths) <= room and (not whole or height >= size * _SPACING):
                break
        self.setWordWrap(wraps)
        self.setFont(pixel_font(size, False))
        if (style := f"QHeaderView {{ font-size: {heading}px; }}") != self.horizontalHeader().styleSheet():
            self.horizontalHeader().setStyleSheet(style)  # under the theme's style sheet, a header ignores `setFont`
        self.horizontalHeader().setFixedHeight(head.height() + 2 * px(3) + 2)
        tallest = 3 * size if wraps else 2 * size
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


def _halves(text: str, metrics: QFontMetrics) -> tuple[str, str]:
    """The text on two lines, as even as its words allow."""
    words = text.split(" ")
    splits = ((" ".join(words[:place]), " ".join(words[place:])) for place in range(len(words)))
    return min(splits, key=lambda lines: max(map(metrics.horizontalAdvance, lines)))
