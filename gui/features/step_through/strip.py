"""The six tiers in a row, to see where a step lies and to drag to another."""

from collections.abc import Iterator
from typing import NamedTuple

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
_HEIGHT = 26
_ROOM_FOR_MARKS = 7  # under the boxes
_RADIUS = 4


class TierSpan(NamedTuple):
    tier: int
    places: range  # its steps
    box: QRectF


class Strip(Canvas):
    moved = Signal(int)

    def __init__(self) -> None:
        super().__init__(say("stepper.strip"), len(TIERS) * (_LEAST_WIDTH + _GAP), _HEIGHT)
        self._steps: Steps | None = None
        self._place = 0
        self.setFixedHeight(px(_HEIGHT))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("stepper.strip"), say("stepper.strip_tip"))
        Spoken(self, self._in_words)

    def show_step(self, steps: Steps, place: int) -> None:
        self._steps = steps
        self._place = place
        self.update()

    def spans(self) -> list[TierSpan]:
        """Returns each tier's steps and box. A tier with more matches gets a wider box."""
        steps = self._steps
        if steps is None:
            return []
        spare = self.width() - len(TIERS) * px(_LEAST_WIDTH + _GAP) + px(_GAP)
        spans = []
        left = 0.0
        for tier, start in steps.starts.items():
            places = range(start, steps.next_tier(start))
            width = px(_LEAST_WIDTH) + spare * len(places) / (steps.last - 1)
            spans.append(TierSpan(tier, places, QRectF(left, 1, width, self.height() - px(_ROOM_FOR_MARKS))))
            left += width + px(_GAP)
        return spans

    def _in_words(self) -> Iterator[str]:
        if steps := self._steps:
            for tier in TIERS:
                count = sum(match.tier == tier for match in steps.matches)
                yield say("spoken.stepper.matches", number=tier, count=count)

    def draw(self, painter: QPainter) -> None:
        painter.setFont(font(12, bold=True))
        for span in self.spans():
            self._draw_tier(painter, span)

    def _draw_tier(self, painter: QPainter, span: TierSpan) -> None:
        hues = theme()
        box = span.box
        steps_done = self._place - span.places.start + 1
        share_done = min(1.0, max(0.0, steps_done / len(span.places)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(hues.window))
        painter.drawRoundedRect(box, _RADIUS, _RADIUS)
        painter.setBrush(colour(tint(hues.filled, 0.55)))
        painter.drawRoundedRect(QRectF(box.x(), box.y(), box.width() * share_done, box.height()), _RADIUS, _RADIUS)
        self._mark_jumps(painter, span)
        painter.setPen(colour(hues.text if share_done else hues.muted))
        painter.drawText(box, CENTRE, str(span.tier))
        if self._place in span.places:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), _RADIUS, _RADIUS)

    def _mark_jumps(self, painter: QPainter, span: TierSpan) -> None:
        """Draws a mark under each step where broker priority passes an order, at most one for each pixel."""
        assert self._steps
        box = span.box
        places = span.places
        middles = [place - places.start + 0.5 for place in self._steps.jumps if place in places]
        marks = {box.x() + box.width() * middle // len(places) for middle in middles}
        painter.setPen(QPen(colour(theme().error), 2))
        painter.drawLines([QLineF(x, box.bottom() + 3, x, self.height()) for x in marks])

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        x = event.position().x()
        spans = self.spans()
        if not spans:
            return
        span = next((span for span in spans if x <= span.box.right()), spans[-1])
        share_across = (x - span.box.x()) / span.box.width()
        index = int(share_across * len(span.places))
        index = min(max(0, index), len(span.places) - 1)
        self.moved.emit(span.places[index])
