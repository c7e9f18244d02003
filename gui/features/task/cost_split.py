"""A cost in its parts: a bar for each, to the right where it cost and to the left where it paid."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from engine.simulation.scenario import Task
from engine.tasks.attribution import CostParts
from engine.words import formats, say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import LEFT, RIGHT, Canvas, tip

_LINE_HEIGHT = 18
_SIZES_AND_GAPS = ((13, 14), (12, 10), (11, 8), (10, 6))  # of the type, and between the parts; the largest first
_SMALLEST_SCALE_BPS = 1.0  # so that a trifle does not fill its track


class CostSplit(Canvas):
    def __init__(self) -> None:
        super().__init__(say("trade.split.name"), 300, 2 * _LINE_HEIGHT)
        self.setFixedHeight(px(2 * _LINE_HEIGHT + 10))
        self.setToolTip(tip(say("trade.split.tip")))
        self.title = ""
        self.parts: dict[str, float] = {}

    def show_split(self, split: CostParts | None, task: Task | None) -> None:
        self.setVisible(split is not None)
        if split is None or task is None:
            return
        self.title = say(f"trade.split.{task.benchmark}" if task.side else "trade.split.loss")
        parts = split._asdict()
        if not split.charge:
            del parts["charge"]
        self.parts = {say(f"trade.split.part.{name}"): bps for name, bps in parts.items()}
        self.setAccessibleDescription(", ".join(f"{name} {_signed(bps)}" for name, bps in self.parts.items()))
        self.update()

    def draw(self, painter: QPainter) -> None:
        line = px(_LINE_HEIGHT)
        painter.setFont(font(12))
        painter.setPen(colour(theme().muted))
        painter.drawText(QRectF(0, 0, self.width(), line), LEFT, self.title)
        if not self.parts:
            return
        scale_bps = max(_SMALLEST_SCALE_BPS, *map(abs, self.parts.values()))
        width = self.width() / len(self.parts)  # the same for each, so that their bars compare
        size, gap = self._size_and_gap(width)
        for place, (name, bps) in enumerate(self.parts.items()):
            cell = QRectF(place * width, line, width - px(gap), line)
            _draw_words(painter, cell, name, bps, size)
            _draw_bar(painter, cell, bps, scale_bps)

    def _size_and_gap(self, width: float) -> tuple[int, int]:
        """Returns the largest type size and gap with which every part's words fit that width, or else the smallest."""
        for size, gap in _SIZES_AND_GAPS:
            if self._widest_words(size) <= width - px(gap):
                return size, gap
        return _SIZES_AND_GAPS[-1]

    def _widest_words(self, size: int) -> int:
        plain = QFontMetrics(font(size))
        bold = QFontMetrics(font(size, bold=True))
        return max(
            plain.horizontalAdvance(f"{name} ") + bold.horizontalAdvance(_signed(bps))
            for name, bps in self.parts.items()
        )


def _draw_words(painter: QPainter, cell: QRectF, name: str, bps: float, size: int) -> None:
    painter.setFont(font(size))
    painter.setPen(colour(theme().text))
    painter.drawText(cell, LEFT, name)
    painter.setFont(font(size, bold=True))
    painter.drawText(cell, RIGHT, _signed(bps))


def _draw_bar(painter: QPainter, cell: QRectF, bps: float, scale_bps: float) -> None:
    """Draws the part's bar under its cell, starting from the middle of the track."""
    hues = theme()
    track = QRectF(cell.left(), cell.bottom() + px(2), cell.width(), px(6))
    middle = track.center().x()
    painter.fillRect(track, colour(hues.line))
    bar = QRectF(middle, track.top(), track.width() / 2 * bps / scale_bps, track.height())
    painter.fillRect(bar.normalized(), colour(hues.error if bps > 0 else hues.filled))
    painter.setPen(QPen(colour(hues.muted), px(1)))
    painter.drawLine(QPointF(middle, track.top() - px(1)), QPointF(middle, track.bottom() + px(1)))


def _signed(bps: float) -> str:
    return formats.number(bps, signed=True)
