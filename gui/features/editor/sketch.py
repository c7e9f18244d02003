"""A small picture of how the draft plays, so that an edit shows its effect before the scenario is opened."""

from collections.abc import Iterator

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


class Sketch(Canvas):
    def __init__(self) -> None:
        super().__init__(say("editor.sketch.name"), 200, 96)
        self.trial: DraftPlay | None = None
        self._stale = False
        self.setMaximumHeight(px(150))
        Spoken(self, self._in_words)

    def show_trial(self, trial: DraftPlay) -> None:
        self.trial = trial
        self._stale = False
        self.update()

    def fade(self) -> None:
        """The draft has changed since."""
        self._stale = True
        self.update()

    def _in_words(self) -> Iterator[str]:
        if (trial := self.trial) is None:
            yield say("editor.sketch.empty")
            return
        yield say("message.close", price=trial.close[1])
        for line, points in (("reference", trial.references), ("near", trial.nears)):
            if points:
                yield in_words(line, [price for _, price in points])

    def draw(self, painter: QPainter) -> None:
        t = theme()
        trial = self.trial
        line = px(18)
        painter.setFont(font(12))
        painter.setPen(colour(t.line))
        painter.drawLine(0, 0, self.width(), 0)
        painter.setPen(colour(t.muted))
        if trial is None:
            painter.drawText(self.rect(), CENTRE, say("editor.sketch.empty"))
            return
        painter.setOpacity(0.35 if self._stale else 1.0)
        top = QRectF(0, px(4), self.width(), line)
        series = [(say("message.field.reference"), t.reference, trial.references)]
        series += [(say("message.field.near"), t.near, trial.nears)] * bool(trial.nears)
        for text, hue, _ in ((say("editor.sketch.title", symbol=trial.symbol), t.muted, ()), *series):
            painter.setPen(colour(hue))
            painter.drawText(top, LEFT, text)
            top.adjust(painter.fontMetrics().horizontalAdvance(text) + px(16), 0, 0, 0)

        (first, _) = trial.references[0]
        (last, close) = trial.close
        prices = [price for _, _, points in series for _, price in points] + [close]
        low = min(prices)
        high = max(*prices, low + tick_size(low))
        plot = QRectF(self.rect()).adjusted(px(84), line + px(14), -px(170), -line - px(6))

        def place(time: Time, price: Price) -> QPointF:
            across = (time - first) / max(1, last - first)
            up = (price - low) / (high - low)
            return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

        for price in (low, high):
            y = place(first, price).y()
            painter.setPen(colour(t.line))
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            painter.setPen(colour(t.muted))
            painter.drawText(QRectF(0, y - line / 2, plot.left() - px(6), line), RIGHT, formats.price(price))
        below = QRectF(plot.left(), plot.bottom() + px(4), plot.width(), line)
        painter.drawText(below, LEFT, formats.time(first))
        painter.drawText(below, RIGHT, formats.time(last))
        for _, hue, points in series:
            painter.setPen(QPen(colour(hue), 1.5))
            painter.drawPolyline(QPolygonF([place(*point) for point in points]))
        end = place(last, close)
        painter.setPen(colour(t.filled))
        painter.setBrush(colour(t.filled))
        painter.drawEllipse(end, px(4), px(4))
        painter.setFont(font(13, bold=True))
        label = QRectF(end.x() + px(10), end.y() - line / 2, px(160), line)
        painter.drawText(label, LEFT, say("message.close", price=close))
