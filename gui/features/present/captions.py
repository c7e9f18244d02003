"""The caption under the panels, in type that the back of the room can read."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from engine.analysis.captions import current_caption
from engine.model.times import SECOND
from engine.words import cite, say, tell
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import colour, font, theme
from gui.widgets.basics import CENTRE, Canvas, button, column

if TYPE_CHECKING:
    from gui.features.present import Presenting

_READING_SECONDS = 4
_SIZES = (24, 22, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11)
_WRAPPED = CENTRE | Qt.TextFlag.TextWordWrap


class Subtitle(Canvas):
    """Its type shrinks to fit, so a long sentence never moves the panels."""

    def __init__(self) -> None:
        super().__init__(say("present.captions"), 200, 44)
        self.text = ""

    def show_text(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self.setAccessibleDescription(text)
            self.update()

    def fitted_font(self) -> QFont:
        room = QRect(0, 0, self.width(), 10_000)
        for size in _SIZES:
            if QFontMetrics(font(size)).boundingRect(room, _WRAPPED, self.text).height() <= self.height():
                break
        return font(size)

    def draw(self, painter: QPainter) -> None:
        painter.setFont(self.fitted_font())
        painter.setPen(colour(theme().text))
        painter.drawText(self.rect(), _WRAPPED, self.text)


class Captions(Panel):
    def __init__(self, controller: Controller, presenting: "Presenting") -> None:
        super().__init__(controller)
        self._stage = presenting.stage
        self.subtitle = Subtitle()
        self.tour = button(say("tour.button"), presenting.start_tour, say("tour.start"), quiet=True)
        self.leave = button(say("present.leave"), self._stage.leave, quiet=True)
        self.tools = [self.tour, self.leave]
        column(self.subtitle, into=self)

    def refresh(self) -> None:
        c = self.controller
        hold = _READING_SECONDS * c.speed * SECOND if c.playing else 0
        words = current_caption(c.run, c.symbol, hold, public=not c.trainer).words
        self.subtitle.show_text(tell(words))
        self.caption.setText(cite(words.rule) if words.rule else "")
        self.leave.setVisible(self._stage.active)
        self.tour.setVisible(not c.locked)
