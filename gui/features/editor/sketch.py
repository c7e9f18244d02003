"""A small picture of how the draft plays, so that an edit shows its effect before the scenario is opened."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPen, QPolygonF

from engine.files.editing.checking import DraftPlay
from engine.model.prices import Price, tick_size
from engine.model.times import Time
from engine.words import formats, say
from gui.panels.chart_series import in_words
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas
from gui.widgets.spoken import Spoken

# In pixels
_LINE_HEIGHT = 18
_AXIS_WIDTH = 84
_CLOSE_LABEL_WIDTH = 160
_CLOSE_LABEL_GAP = 10
_DOT_RADIUS = 4

_STALE_OPACITY = 0.35


class _SketchLine(NamedTuple):
    title: str
    hue: str
    points: Sequence[tuple[Time, Price]]


def _lines_of(trial: DraftPlay) -> list[_SketchLine]:
    lines = [_SketchLine(say("message.field.reference"), theme().reference, trial.references)]
    if trial.nears:
        lines.append(_SketchLine(say("message.field.near"), theme().near, trial.nears))
    return lines


class _SketchScale:
    """Fits a trial's times and prices into a frame."""

    def __init__(self, trial: DraftPlay, frame: QRectF) -> None:
        self.frame = frame
        self.start, _ = trial.references[0]
        self.end, _ = trial.close
        prices = [price for _, price in (*trial.references, *trial.nears, trial.close)]
        self.low = min(prices)
        self.high = max(*prices, self.low + tick_size(self.low))  # a flat day still spans one tick

    def at(self, time: Time, price: Price) -> QPointF:
        across = (time - self.start) / max(1, self.end - self.start)
        up = (price - self.low) / (self.high - self.low)
        return QPointF(self.frame.left() + across * self.frame.width(), self.frame.bottom() - up * self.frame.height())


class Sketch(Canvas):
    def __init__(self) -> None:
        super().__init__(say("editor.sketch.name"), min_width=200, min_height=96)
        self.trial: DraftPlay | None = None
        self._stale = False
        self.setMaximumHeight(px(150))
        Spoken(self, self._in_words)

    def show_trial(self, trial: DraftPlay) -> None:
        self.trial = trial
        self._stale = False
        self.update()

    def fade(self) -> None:
        """Dims the picture, because the draft has changed since it was played."""
        self._stale = True
        self.update()

    def _in_words(self) -> Iterator[str]:
        trial = self.trial
        if trial is None:
            yield say("editor.sketch.empty")
            return
        _, close = trial.close
        yield say("message.close", price=close)
        for line, points in (("reference", trial.references), ("near", trial.nears)):
            if points:
                yield in_words(line, [price for _, price in points])

    def draw(self, painter: QPainter) -> None:
        painter.setFont(font(12))
        painter.setPen(colour(theme().line))
        painter.drawLine(0, 0, self.width(), 0)
        trial = self.trial
        if trial is None:
            painter.setPen(colour(theme().muted))
            painter.drawText(self.rect(), CENTRE, say("editor.sketch.empty"))
            return
        painter.setOpacity(_STALE_OPACITY if self._stale else 1.0)
        lines = _lines_of(trial)
        scale = _SketchScale(trial, self._plot_frame())
        self._draw_legend(painter, trial.symbol, lines)
        self._draw_axes(painter, scale)
        for line in lines:
            painter.setPen(QPen(colour(line.hue), 1.5))
            painter.drawPolyline(QPolygonF([scale.at(time, price) for time, price in line.points]))
        closed_at, close = trial.close
        self._draw_close(painter, scale.at(closed_at, close), close)

    def _plot_frame(self) -> QRectF:
        above = px(_LINE_HEIGHT) + px(14)
        below = px(_LINE_HEIGHT) + px(6)
        on_right = px(_CLOSE_LABEL_GAP + _CLOSE_LABEL_WIDTH)
        return QRectF(self.rect()).adjusted(px(_AXIS_WIDTH), above, -on_right, -below)

    def _draw_legend(self, painter: QPainter, symbol: str, lines: Sequence[_SketchLine]) -> None:
        titles = [(say("editor.sketch.title", symbol=symbol), theme().muted)]
        titles += [(line.title, line.hue) for line in lines]
        room = QRectF(0, px(4), self.width(), px(_LINE_HEIGHT))
        for title, hue in titles:
            painter.setPen(colour(hue))
            painter.drawText(room, LEFT, title)
            room.setLeft(room.left() + painter.fontMetrics().horizontalAdvance(title) + px(16))

    def _draw_axes(self, painter: QPainter, scale: _SketchScale) -> None:
        frame = scale.frame
        height = px(_LINE_HEIGHT)
        for price in (scale.low, scale.high):
            y = scale.at(scale.start, price).y()
            painter.setPen(colour(theme().line))
            painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
            painter.setPen(colour(theme().muted))
            painter.drawText(QRectF(0, y - height / 2, frame.left() - px(6), height), RIGHT, formats.price(price))
        below = QRectF(frame.left(), frame.bottom() + px(4), frame.width(), height)
        painter.drawText(below, LEFT, formats.time(scale.start))
        painter.drawText(below, RIGHT, formats.time(scale.end))

    def _draw_close(self, painter: QPainter, point: QPointF, close: Price) -> None:
        painter.setPen(colour(theme().filled))
        painter.setBrush(colour(theme().filled))
        painter.drawEllipse(point, px(_DOT_RADIUS), px(_DOT_RADIUS))
        height = px(_LINE_HEIGHT)
        label = QRectF(point.x() + px(_CLOSE_LABEL_GAP), point.y() - height / 2, px(_CLOSE_LABEL_WIDTH), height)
        painter.setFont(font(13, bold=True))
        painter.drawText(label, LEFT, say("message.close", price=close))
