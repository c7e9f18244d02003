"""A comparison, drawn: one row a strategy or a pair, over one axis."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from engine.strategies.account import interval_text, pair_name
from engine.strategies.comparison import CostDifference, spread
from engine.words import formats, say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas
from gui.widgets.plots import round_steps

_LINE = 17
_LEAST_ROW = 18
_TALLEST_ROW = 110
_HEAD = 2 * _LINE  # the axis is on top, where scrolling through many rows starts
_BINS = 48


class StrategyRow(NamedTuple):
    name: str
    figures: tuple[str, ...]
    strong: bool  # a winner, or a clear difference


class _Rows(Canvas):
    """Names on the left, figures on the right, and between them what a subclass draws."""

    def __init__(self, name: str) -> None:
        super().__init__(name, 300, 90)
        self.rows: list[StrategyRow] = []
        self._heads: tuple[str, ...] = ()
        self._axis_title = ""
        self._low = 0.0
        self._high = 1.0
        self._area = QRectF()

    def _show(self, rows: list[StrategyRow], heads: tuple[str, ...], axis_title: str, values: Sequence[float]) -> None:
        self.rows = rows
        self._heads = heads
        self._axis_title = axis_title
        low = min(values, default=0)
        high = max(values, default=0)
        margin = (high - low) * 0.04 or 2
        self._low = low - margin
        self._high = high + margin
        self.setMinimumHeight(px(_HEAD + _LEAST_ROW * len(rows)))
        self.setAccessibleDescription("\n".join(f"{row.name}: {', '.join(row.figures)}" for row in rows))
        self.update()

    def _x(self, value: float) -> float:
        return self._area.left() + self._area.width() * (value - self._low) / (self._high - self._low)

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        raise NotImplementedError

    def draw(self, painter: QPainter) -> None:
        t = theme()
        if not self.rows:
            painter.setPen(colour(t.muted))
            painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, say("rehearsal.nothing_to_draw"))
            return
        painter.setFont(font(13, bold=True))
        metrics = painter.fontMetrics()
        cells = [(row.name, *row.figures) for row in self.rows]
        widest = [max(metrics.horizontalAdvance(text) for text in texts) + px(12) for texts in zip(*cells, strict=True)]
        painter.setFont(font(12))
        name_width, *widths = (
            max(width, painter.fontMetrics().horizontalAdvance(head) + px(12))
            for width, head in zip(widest, self._heads, strict=True)
        )
        name_width = min(name_width + px(6), self.width() // 3)
        height = min(px(_TALLEST_ROW), (self.height() - px(_HEAD)) / len(self.rows))
        right = self.width() - sum(widths)
        self._area = QRectF(name_width, px(_HEAD), right - name_width - px(12), height * len(self.rows))

        def write(top: float, tall: float, texts: Sequence[str]) -> None:
            name = painter.fontMetrics().elidedText(texts[0], Qt.TextElideMode.ElideMiddle, name_width - px(8))
            painter.drawText(QRectF(px(4), top, name_width, tall), LEFT, name)
            for place, text in enumerate(texts[1:]):
                painter.drawText(QRectF(right + sum(widths[:place]), top, widths[place] - px(4), tall), RIGHT, text)

        for index in range(0, len(self.rows), 2):
            painter.fillRect(QRectF(0, self._area.top() + index * height, self.width(), height), colour(t.stripe))
        self._draw_axis(painter)
        write(px(_LINE), px(_LINE), self._heads)
        for index, row in enumerate(self.rows):
            band = QRectF(name_width, self._area.top() + index * height, self._area.width(), height)
            painter.setFont(font(13, bold=row.strong))
            painter.setPen(colour(t.filled if row.strong else t.text))
            write(band.top(), height, cells[index])
            self._draw_row(painter, index, band, t.filled if row.strong else t.reference)

    def _draw_axis(self, painter: QPainter) -> None:
        area = self._area
        t = theme()
        ticks = round_steps(self._low, self._high, max(3, int(area.width() / px(50))))
        decimals = next((places for places in range(3) if all(abs(round(x, places) - x) < 1e-9 for x in ticks)), 3)
        for tick in ticks:
            x = self._x(tick)
            painter.setPen(QPen(colour(t.line if tick else t.muted), 1))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            painter.setPen(colour(t.muted))
            painter.drawText(QRectF(x - px(40), px(_LINE), px(80), px(_LINE)), CENTRE, formats.number(tick, decimals))
        painter.setPen(colour(t.muted))
        title = painter.fontMetrics().elidedText(self._axis_title, Qt.TextElideMode.ElideRight, self.width())
        self.setToolTip("" if title == self._axis_title else self._axis_title)
        painter.drawText(QRectF(0, 0, self.width(), px(_LINE)), CENTRE, title)


class Distributions(_Rows):
    """A histogram a strategy, with its mean marked and a line under its middle nine tenths."""

    def show_values(self, values: dict[str, Sequence[float]], axis_title: str, winner: str | None) -> None:
        self._values = [each for each in values.values() if each]
        self._spreads = [spread(each) for each in self._values]
        rows = [
            StrategyRow(
                name,
                (*map(formats.number, (each.mean, each.risk)), say("rehearsal.span", low=each.low, high=each.high)),
                name == winner,
            )
            for name, each in zip((name for name in values if values[name]), self._spreads, strict=True)
        ]
        heads = tuple(say(f"rehearsal.column.{name}") for name in ("strategy", "mean", "risk", "middle"))
        self._show(rows, heads, axis_title, [edge(each) for each in self._values for edge in (min, max)])
        bins = min(_BINS, max(16, 3 * int(max(map(len, self._values), default=0) ** 0.5)))
        self._step = (self._high - self._low) / bins
        self._counts = [Counter(int((value - self._low) / self._step) for value in each) for each in self._values]

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        counts = self._counts[index]
        each = self._spreads[index]
        floor = band.bottom() - px(5)
        room = band.height() - px(8)
        tallest = max(counts.values())
        for place, count in counts.items():
            left, right = (self._x(self._low + edge * self._step) for edge in (place, place + 1))
            tall = max(2.0, room * count / tallest)
            painter.fillRect(QRectF(left + 0.5, floor - tall, right - left - 1, tall), colour(hue, 0.55))
        painter.setPen(QPen(colour(hue), px(2)))
        painter.drawLine(QPointF(self._x(each.low), floor + px(2)), QPointF(self._x(each.high), floor + px(2)))
        painter.setPen(QPen(colour(theme().text), px(2)))
        painter.drawLine(QPointF(self._x(each.mean), band.top() + 2), QPointF(self._x(each.mean), band.bottom() - 2))


class Differences(_Rows):
    """A pair's mean difference and its interval. One that touches zero has a hollow dot."""

    def show_differences(self, differences: Sequence[CostDifference]) -> None:
        self._differences = differences
        rows = [
            StrategyRow(pair_name(each), (formats.number(each.mean), interval_text(each)), each.clear)
            for each in differences
        ]
        heads = say("rehearsal.column.pair"), say("rehearsal.column.saving"), say("rehearsal.column.interval")
        edges = [edge for each in differences for edge in each.interval or (each.mean,)]
        self._show(rows, heads, say("rehearsal.axis.difference"), [0, *edges])

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        each = self._differences[index]
        y = band.center().y()
        painter.setPen(QPen(colour(hue), px(2)))
        if each.interval:
            low, high = map(self._x, each.interval)
            painter.drawLine(QPointF(low, y), QPointF(high, y))
            for x in (low, high):
                painter.drawLine(QPointF(x, y - px(4)), QPointF(x, y + px(4)))
        painter.setBrush(colour(hue if each.clear else theme().panel))
        painter.drawEllipse(QPointF(self._x(each.mean), y), px(4), px(4))
