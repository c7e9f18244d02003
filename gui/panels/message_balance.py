"""The message's bar: paired shares against those left unmatched."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from engine.model.commands import Side
from engine.words import say
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, Canvas
from gui.widgets.spoken import Spoken

_HEIGHT = 19
_HALF_GAP = 1  # between the two parts
_CORNER = 4
_TEXT_PADDING = 4


class Balance(Canvas):
    def __init__(self) -> None:
        super().__init__(say("message.balance"), min_width=100, min_height=18)
        self.paired = 0
        self.unmatched = 0
        self.side: Side | None = None  # of the unmatched shares
        self.setFixedHeight(px(_HEIGHT))
        Spoken(self, self._in_words)

    def show_parts(self, paired: int, unmatched: int, side: Side | None) -> None:
        if (paired, unmatched, side) != (self.paired, self.unmatched, self.side):
            self.paired = paired
            self.unmatched = unmatched
            self.side = side
            self.update()

    def _in_words(self) -> Iterator[str]:
        yield say("spoken.balance", paired=self.paired, unmatched=self.unmatched)

    def draw(self, painter: QPainter) -> None:
        hues = theme()
        total = self.paired + self.unmatched
        split = self.width() * self.paired / total if total else 0.0
        painter.setFont(font(12))
        text = say("message.paired_bar")
        self._draw_part(painter, 0, split - _HALF_GAP, text, hue=tint(hues.text, 0.2), ink=hues.text)
        if self.side:
            painter.setFont(font(12, bold=True))
            text = say(f"message.unmatched.{self.side}")
            self._draw_part(
                painter, split + _HALF_GAP, self.width(), text, hue=hues.side(self.side), ink=hues.on_colour
            )

    def _draw_part(self, painter: QPainter, left: float, right: float, text: str, *, hue: str, ink: str) -> None:
        """Its text is left out where it has no room."""
        if right <= left:
            return
        box = QRectF(left, 0, right - left, self.height())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(hue))
        painter.drawRoundedRect(box, _CORNER, _CORNER)
        if painter.fontMetrics().horizontalAdvance(text) < box.width() - _TEXT_PADDING:
            painter.setPen(colour(ink))
            painter.drawText(box, CENTRE, text)
