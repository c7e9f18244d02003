"""The six tiers in a row, to see where a step lies and to drag to another."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen

from engine.analysis.explaining.steps import Steps
from engine.auction.tiers import TIERS
from engine.words import say
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, Canvas, describe
from gui.widgets.spoken import Spoken

_LEAST_WIDTH = 20
_GAP = 3


class Strip(Canvas):
    moved = Signal(int)

    def __init__(self) -> None:
        super().__init__(say("stepper.strip"), len(TIERS) * (_LEAST_WIDTH + _GAP), 26)
        self._steps: Steps | None = None
        self._place = 0
        self.setFixedHeight(px(26))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("stepper.strip"), say("stepper.strip_tip"))
        Spoken(self, self._in_words)

    def show_step(self, steps: Steps, place: int) -> None:
        self._steps = steps
        self._place = place
        self.update()

    def spans(self) -> list[tuple[int, range, QRectF]]:
        """Each tier, its steps and its box, which is wider the more matches it has."""
        steps = self._steps
        if steps is None:
            return []
        spare = self.width() - len(TIERS) * px(_LEAST_WIDTH + _GAP) + px(_GAP)
        spans = []
        left = 0.0
        for tier, start in steps.starts.items():
            places = range(start, steps.next_tier(start))
            width = px(_LEAST_WIDTH) + spare * len(places) / (steps.last - 1)
            spans.append((tier, places, QRectF(left, 1, width, self.height() - px(7))))
            left += width + px(_GAP)
        return spans

    def _in_words(self) -> Iterator[str]:
        if steps := self._steps:
            for tier in TIERS:
                yield say("spoken.stepper.matches", number=tier, count=sum(each.tier == tier for each in steps.matches))

    def draw(self, painter: QPainter) -> None:
        t = theme()
        jumps = self._steps.jumps if self._steps else ()
        painter.setFont(font(12, bold=True))
        for tier, places, box in self.spans():
            done = min(1.0, max(0.0, (self._place - places.start + 1) / len(places)))
            painter.setPen(Qt.PenStyle.NoPen)
            for part, hue in ((1.0, t.window), (done, tint(t.filled, 0.55))):
                painter.setBrush(colour(hue))
                painter.drawRoundedRect(QRectF(box.x(), box.y(), box.width() * part, box.height()), 4, 4)
            painter.setPen(QPen(colour(t.error), 2))
            marks = {
                box.x() + box.width() * (each - places.start + 0.5) // len(places) for each in jumps if each in places
            }
            painter.drawLines([QLineF(x, box.bottom() + 3, x, self.height()) for x in marks])
            painter.setPen(colour(t.text if done else t.muted))
            painter.drawText(box, CENTRE, str(tier))
            if self._place in places:
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        x = event.position().x()
        spans = self.spans()
        if spans:
            _, places, box = next((span for span in spans if x <= span[2].right()), spans[-1])
            self.moved.emit(places[min(len(places) - 1, max(0, int((x - box.x()) / box.width() * len(places))))])
