"""Labels and labelled figures. Text is always shown as text, never as markup."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from engine.words import say
from gui.theme import colour, font, theme
from gui.widgets.boxes import column
from gui.widgets.keys import ENTER_KEYS
from gui.widgets.text import describe, tip


class Label(QLabel):
    """A plain-text label. With `elide`, a text that is too long ends in … instead of widening the panel."""

    def __init__(
        self,
        text: str = "",
        size: float = 13,
        hue: str | None = None,
        *,
        bold: bool = False,
        wrap: bool = False,
        elide: bool = False,
    ) -> None:
        super().__init__()
        self._hue: str | None = None
        self.elides = elide
        self._elision_tip = ""  # the tooltip that gives the whole text while it is cut short
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFont(font(size, bold=bold))
        self.setWordWrap(wrap)
        if elide:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.show_text(text, hue or theme().text)

    def show_text(self, text: str, hue: str | None = None) -> None:
        self.setText(text)
        if hue and hue != self._hue:
            self._hue = hue
            palette = self.palette()
            palette.setColor(QPalette.ColorRole.WindowText, colour(hue))
            self.setPalette(palette)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        if not self.elides:
            super().paintEvent(event)
            return
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), shown)
        has_own_tip = self.toolTip() != self._elision_tip
        if not has_own_tip:
            self._elision_tip = "" if shown == self.text() else tip(self.text())
            self.setToolTip(self._elision_tip)


class _Value(Label):
    def setText(self, text: str, /) -> None:
        """Also puts the value in the parent figure's accessible name, since the figure is what takes the focus."""
        if text != self.text():
            super().setText(text)
            figure = self.parent()
            if isinstance(figure, Figure):
                figure.setAccessibleName(say("spoken.figure", name=figure.title.text(), value=text))


class Figure(QWidget):
    """A value under its title. It emits `clicked` at a click, Space or Enter; `clickable` lets it take the focus."""

    clicked = Signal()

    def __init__(
        self, title: str, tooltip: str = "", size: float = 20, hue: str | None = None, *, clickable: bool = False
    ) -> None:
        super().__init__()
        self.title = Label(title, 12, theme().muted)
        self.value = _Value("", size, hue, bold=True)
        self._lines = column(self.title, self.value, spacing=0, into=self)
        describe(self, title, tooltip)
        if clickable:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def add_note(self, note: Label) -> None:
        """Shows a few words under the value."""
        self._lines.addWidget(note)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() in (Qt.Key.Key_Space, *ENTER_KEYS):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(colour(theme().muted))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
