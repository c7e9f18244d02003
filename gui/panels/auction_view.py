"""The auction's picture in its panel: the closing book while the clock runs, and then the call's result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from engine.model.commands import SIDES
from engine.picture.book import BookPicture
from engine.picture.staging import Staging
from engine.words import say
from gui.theme import px, theme
from gui.widgets.auction import book, call
from gui.widgets.auction.book import BookPainter, Motion
from gui.widgets.auction.call import CallPainter
from gui.widgets.auction.easing import Easing
from gui.widgets.auction.ink import Hotspot, Ink, unit_for
from gui.widgets.basics import Canvas, tip
from gui.widgets.spoken import Spoken

_GIVE = 10  # of its least height, which it yields before the figures above it are squeezed
_BOOK_WIDTH = 540  # units; a wider picture can take larger type


class AuctionView(Canvas):
    asked = Signal(object)  # a Selection

    def __init__(self) -> None:
        super().__init__(say("message.title"), min_width=300, min_height=book.LEAST_HEIGHT - _GIVE)
        self.result: Staging | None = None
        self.sentences: Sequence[str] = ()
        self.hotspots: list[Hotspot] = []  # as last painted
        self._easing: Easing | None = None
        self._in_flight: set[str] = set()  # own orders that are still on their way from the ticket
        self.setMouseTracking(True)
        Spoken(self, self._in_words)

    @property
    def book(self) -> BookPicture | None:
        return self._easing.picture if self._easing else None

    @property
    def is_moving(self) -> bool:
        return self._easing is not None and self._easing.is_moving(perf_counter())

    def show_book(self, picture: BookPicture, *, eased: bool) -> None:
        self.result = None
        if eased and self._easing:
            self._easing.go_to(picture, perf_counter())
        else:
            self._easing = Easing(picture)
        self.update()

    def show_result(self, result: Staging, sentences: Sequence[str]) -> None:
        self._easing = None
        self.result = result
        self.sentences = sentences
        self.update()

    # An order on its way

    def place_of(self, id: str) -> QRectF | None:
        """Returns where the viewer's order will lie on the book once the easing has ended."""
        if self._easing is None:
            return None
        return self._book_painter(QPainter(), self._easing, self._easing.at(float("inf"))).place_of(id)

    def set_in_flight(self, id: str, flying: bool) -> None:
        if flying:
            self._in_flight.add(id)
        else:
            self._in_flight.discard(id)
        self.update()

    # Painting

    def draw(self, painter: QPainter) -> None:
        area = QRectF(self.rect())
        if self.result:
            ink = Ink(painter, theme(), unit_for(area, call.RESULT_WIDTH, call.USUAL_HEIGHT))
            CallPainter(ink, area, self.result, self.result.seconds, self.sentences).paint()
            self.hotspots = ink.hotspots
        elif self._easing:
            motion = self._without_flying_orders(self._easing.at(perf_counter()))
            book_painter = self._book_painter(painter, self._easing, motion)
            book_painter.paint()
            self.hotspots = book_painter.ink.hotspots

    def _book_painter(self, painter: QPainter, easing: Easing, motion: Motion) -> BookPainter:
        area = QRectF(self.rect())
        ink = Ink(painter, theme(), unit_for(area, _BOOK_WIDTH, book.USUAL_HEIGHT))
        return BookPainter(ink, area, easing.picture, motion)

    def _without_flying_orders(self, motion: Motion) -> Motion:
        if not self._in_flight:
            return motion
        bars = {}
        for side in SIDES:
            bar = motion.shape.bars[side]
            bars[side] = bar._replace(marks=[mark for mark in bar.marks if mark.id not in self._in_flight])
        return motion._replace(shape=replace(motion.shape, bars=bars))

    def _in_words(self) -> Iterable[str]:
        if self.result:
            return call.in_words(self.result, self.sentences)
        return book.in_words(self.book) if self.book else ()

    # The pointer

    def _hotspot_at(self, point: QPointF) -> Hotspot | None:
        """Returns the topmost hotspot at that point, which is the one painted last."""
        reach = px(2)
        under = (spot for spot in reversed(self.hotspots) if spot.box.adjusted(-reach, 0, reach, 0).contains(point))
        return next(under, None)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        hotspot = self._hotspot_at(event.position())
        answers = hotspot is not None and hotspot.selection is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if answers else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        hotspot = self._hotspot_at(event.position())
        if hotspot and hotspot.selection:
            self.asked.emit(hotspot.selection)

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            hotspot = self._hotspot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(say(hotspot.tip_key)) if hotspot else "", self)
            return True
        return super().event(event)
