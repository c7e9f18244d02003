"""The base of the widgets that paint themselves."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.theme import colour, font, px, theme


class Canvas(QWidget):
    """A widget that draws itself on the panel's colour: subclasses write `draw`."""

    def __init__(self, name: str, min_width: float = 80, min_height: float = 40) -> None:
        super().__init__()
        self.background = theme().panel
        self._least = QSize(px(min_width), px(min_height))
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def minimumSizeHint(self) -> QSize:
        return self._least

    def paintEvent(self, event: QPaintEvent, /) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colour(self.background))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font())
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError
