"""A sentence in type that the back of the room can read."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from engine.words import say
from gui.theme import colour, font, theme
from gui.widgets.basics import CENTRE, Canvas
from gui.widgets.clear_space import KEEP_CLEAR

_SIZES = (24, 22, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11)
_ANY_HEIGHT = 10_000
_WRAPPED = CENTRE | Qt.TextFlag.TextWordWrap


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

    def fitted_font(self) -> QFont:
        room = QRect(0, 0, self.width(), _ANY_HEIGHT)
        for size in _SIZES:
            if QFontMetrics(font(size)).boundingRect(room, _WRAPPED, self.text).height() <= self.height():
                return font(size)
        return font(_SIZES[-1])

    def draw(self, painter: QPainter) -> None:
        painter.setFont(self.fitted_font())
        painter.setPen(colour(theme().text))
        painter.drawText(self.rect(), _WRAPPED, self.text)
