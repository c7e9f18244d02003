"""A sentence in type that the back of the room can read."""

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QFont, QPainter

from engine.words import say
from gui.theme import colour, font, theme
from gui.widgets.basics import CENTRE, Canvas
from gui.widgets.clear_space import KEEP_CLEAR
from gui.widgets.fitted_text import FittedText, fit_text

_SIZES = (24, 22, *range(20, 6, -1))


class Subtitle(Canvas):
    """Shows one sentence, in type that shrinks to fit, so that a long sentence never moves the panels."""

    def __init__(self) -> None:
        super().__init__(say("present.captions"), min_width=200, min_height=44)
        self.text = ""
        self.setProperty(KEEP_CLEAR, True)

    def show_text(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self.setAccessibleDescription(text)
            self.update()

    def _fitted(self) -> FittedText:
        return fit_text(self.text, QSizeF(self.size()), _SIZES, font)

    def fitted_font(self) -> QFont:
        return self._fitted().face

    def draw(self, painter: QPainter) -> None:
        painter.setPen(colour(theme().text))
        self._fitted().draw(painter, QRectF(self.rect()), CENTRE)
