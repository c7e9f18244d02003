"""A cost in its parts: a bar for each, to the right where it cost and to the left where it paid."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from engine.simulation.scenario import Task
from engine.tasks.attribution import CostParts
from engine.words import formats, say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import LEFT, RIGHT, Canvas, tip

_LINE = 18


class CostSplit(Canvas):
    def __init__(self) -> None:
        super().__init__(say("trade.split.name"), 300, 2 * _LINE)
        self.setFixedHeight(px(2 * _LINE + 10))
        self.setToolTip(tip(say("trade.split.tip")))
        self.title = ""
        self.parts: dict[str, float] = {}

    def show_split(self, split: CostParts | None, task: Task | None) -> None:
        self.setVisible(split is not None)
        if split and task:
            self.title = say(f"trade.split.{task.benchmark if task.side else 'loss'}")
            parts = split._asdict().items()
            self.parts = {say(f"trade.split.part.{name}"): bps for name, bps in parts if bps or name != "charge"}
            self.setAccessibleDescription(", ".join(f"{name} {_signed(bps)}" for name, bps in self.parts.items()))
            self.update()

    def _cells(self) -> Iterator[tuple[str, float, QRectF, int]]:
        """Each part, its place and the size of its type. They are as wide as each other, so that bars compare."""
        width = self.width() / max(1, len(self.parts))
        line = px(_LINE)
        for size, gap in ((13, 14), (12, 10), (11, 8), (10, 6)):
            names = QFontMetrics(font(size))
            figures = QFontMetrics(font(size, bold=True))
            texts = [(f"{name} ", _signed(bps)) for name, bps in self.parts.items()]
            if all(names.horizontalAdvance(a) + figures.horizontalAdvance(b) <= width - px(gap) for a, b in texts):
                break
        for place, (name, bps) in enumerate(self.parts.items()):
            yield name, bps, QRectF(place * width, line, width - px(gap), line), size

    def draw(self, painter: QPainter) -> None:
        t = theme()
        line = px(_LINE)
        painter.setFont(font(12))
        painter.setPen(colour(t.muted))
        painter.drawText(QRectF(0, 0, self.width(), line), LEFT, self.title)
        largest = max(1.0, *map(abs, self.parts.values()), 0.0)
        for name, bps, cell, size in self._cells():
            painter.setFont(font(size))
            painter.setPen(colour(t.text))
            painter.drawText(cell, LEFT, name)
            painter.setFont(font(size, bold=True))
            painter.drawText(cell, RIGHT, _signed(bps))
            track = QRectF(cell.left(), cell.bottom() + px(2), cell.width(), px(6))
            middle = track.center().x()
            painter.fillRect(track, colour(t.line))
            bar = QRectF(middle, track.top(), track.width() / 2 * bps / largest, track.height())
            painter.fillRect(bar.normalized(), colour(t.error if bps > 0 else t.filled))
            painter.setPen(QPen(colour(t.muted), px(1)))
            painter.drawLine(QPointF(middle, track.top() - px(1)), QPointF(middle, track.bottom() + px(1)))


def _signed(bps: float) -> str:
    return formats.number(bps, signed=True)
