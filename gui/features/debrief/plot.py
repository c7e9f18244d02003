"""A plot on paper, in the light theme whatever the window's. Sizes are in points."""

from collections.abc import Callable, Sequence
from math import isnan

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainterPath, QPen

from engine.model.times import SECOND, Time
from gui.panels.chart_series import Line
from gui.theme import LIGHT, tint
from gui.widgets.sheet import SMALL, Sheet, TextStyle

Extent = tuple[float, float]  # the least and the greatest value on an axis

Y_AXIS_WIDTH = 38.0
X_AXIS_HEIGHT = 14.0
CURVE_WIDTH = 1.2
_X_LABEL_WIDTH = 50
_GRID_WIDTH = 0.3
_SHADE_STRENGTH = 0.08
_DOT_RADIUS = 3.2
_DOT_OUTLINE = 0.8


def label_style(hue: str) -> TextStyle:
    return TextStyle(7, hue, bold=True)


class PaperPlot:
    def __init__(self, sheet: Sheet, frame: QRectF, x_extent: Extent, y_extent: Extent) -> None:
        self.frame = frame
        self._sheet = sheet
        self._x_extent = x_extent
        self._y_extent = y_extent

    def at(self, x: float, y: float) -> QPointF:
        """Returns the point on the page for those values."""
        left, right = self._x_extent
        low, high = self._y_extent
        frame = self.frame
        return QPointF(
            frame.left() + (x - left) / (right - left) * frame.width(),
            frame.bottom() - (y - low) / (high - low) * frame.height(),
        )

    def y_axis(self, ticks: Sequence[float], label: Callable[[float], str]) -> None:
        left = self.frame.left()
        for tick in ticks:
            y = self.at(0, tick).y()
            self._sheet.line(left, y, self.frame.right(), y, width=_GRID_WIDTH)
            self._sheet.write(label(tick), left - Y_AXIS_WIDTH, y, Y_AXIS_WIDTH - 4, SMALL, "right")

    def x_axis(self, ticks: Sequence[float], label: Callable[[float], str]) -> None:
        y = self.frame.bottom() + 8
        for tick in ticks:
            self.write_centred(label(tick), self.at(tick, 0).x(), y, SMALL)

    def write_centred(self, text: str, x: float, y: float, style: TextStyle) -> None:
        """Writes the text centred on `x` and `y`, which are in points on the page and not in the axes' units."""
        self._sheet.write(text, x - _X_LABEL_WIDTH / 2, y, _X_LABEL_WIDTH, style, "centre")

    def curve(self, line: Line, hue: str, width: float = CURVE_WIDTH) -> None:
        path = QPainterPath()
        after_gap = True
        for x, y in zip(*line, strict=True):
            if isnan(y):
                after_gap = True
            elif after_gap:
                path.moveTo(self.at(x, y))
                after_gap = False
            else:
                path.lineTo(self.at(x, y))
        painter = self._sheet.painter
        painter.save()
        painter.setClipRect(self.frame)
        painter.strokePath(path, QPen(QColor(hue), width))
        painter.restore()

    def shade(self, start: Time, end: Time, hue: str, title: str) -> None:
        frame = self.frame
        left = max(frame.left(), self.at(start / SECOND, 0).x())
        right = max(frame.left(), self.at(end / SECOND, 0).x())
        width = right - left
        self._sheet.box(QRectF(left, frame.top(), width, frame.height()), tint(hue, _SHADE_STRENGTH, LIGHT.panel))
        self._sheet.write(title, left + 3, frame.top() + 7, width - 4, label_style(hue))

    def dot(self, x: float, y: float, hue: str) -> None:
        painter = self._sheet.painter
        painter.setPen(QPen(QColor(LIGHT.panel), _DOT_OUTLINE))
        painter.setBrush(QColor(hue))
        painter.drawEllipse(self.at(x, y), _DOT_RADIUS, _DOT_RADIUS)
