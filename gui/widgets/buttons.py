"""Buttons, rows of choices and drop-downs, in the theme's style."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QPushButton, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

from gui.theme import colour, font, px, theme
from gui.widgets.boxes import row
from gui.widgets.keys import ENTER_KEYS
from gui.widgets.text import RIGHT, describe


class EnterButton(QPushButton):
    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        """Makes Enter press the button, which Qt does only in a dialog."""
        if event.key() in ENTER_KEYS and not event.isAutoRepeat():
            if self.menu():
                self.showMenu()
            else:
                self.click()
        else:
            super().keyPressEvent(event)


def button(
    text: str,
    on_click: Callable[[], object] | None = None,
    tooltip: str = "",
    *,
    tone: str = "",
    solid: bool = False,
    quiet: bool = False,
    checkable: bool = False,
) -> QPushButton:
    """Returns a button. A click does not give it the focus, so that Space still plays and pauses.

    The style sheet reads `tone` (a colour's name), `solid` and `quiet` (the small style for title bars).
    """
    widget = EnterButton(text.replace("&", "&&"))
    widget.setCheckable(checkable)
    widget.setAutoDefault(False)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.setProperty("tone", tone)
    widget.setProperty("solid", solid)
    widget.setProperty("quiet", quiet)
    widget.setProperty("choice", checkable)
    if quiet:
        widget.setFont(font(12))
    describe(widget, text or tooltip, tooltip)
    if on_click:
        widget.clicked.connect(lambda: on_click())  # without Qt's `checked` argument
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Sets a property that the stylesheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


class Choice(QWidget):
    """A row of buttons, one of them chosen. `chosen` fires for the user's clicks only."""

    chosen = Signal(str)

    def __init__(self, labels: Mapping[str, str], tones: Mapping[str, str] | None = None, *, quiet: bool = False):
        super().__init__()
        tones = tones or {}
        self.buttons = {
            value: button(text, tone=tones.get(value, ""), quiet=quiet, checkable=True)
            for value, text in labels.items()
        }
        self._group = QButtonGroup(self)
        for option in self.buttons.values():
            self._group.addButton(option)
        self._group.buttonClicked.connect(self._clicked)
        row(*self.buttons.values(), spacing=2 if quiet else 6, into=self)
        self.choose(next(iter(labels)))

    def _clicked(self) -> None:
        self.chosen.emit(self.value)

    @property
    def value(self) -> str:
        return next(value for value, option in self.buttons.items() if option.isChecked())

    def choose(self, value: str) -> None:
        self.buttons[value].setChecked(True)


class Picker(QComboBox):
    """A drop-down of values and their labels. `picked` fires for the user's choices only."""

    picked = Signal(object)

    def __init__(self, name: str, labels: Mapping[object, str] | None = None, tooltip: str = "") -> None:
        super().__init__()
        self._values: list[object] = []
        describe(self, name, tooltip or name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self.offer(labels or {})
        self.activated.connect(self._activated)

    def wheelEvent(self, event: QWheelEvent, /) -> None:
        """Ignores the wheel, so that scrolling past a picker cannot change an order's terms or restart the run."""
        event.ignore()

    def _activated(self) -> None:
        self.picked.emit(self.value)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        """Paints as Qt does, except that a text without room ends in … rather than in half a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box = QStyle.ComplexControl.CC_ComboBox
        field = QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width()
        if self.width() < self.sizeHint().width():  # at full width, rounding alone could cut the longest choice
            option.currentText = self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
            if self.count() > 1:
                painter.setFont(font(12))
                painter.setPen(colour(theme().muted))
                painter.drawText(self.rect().adjusted(0, 0, -px(6), 0), RIGHT, "▾")

    def offer(self, labels: Mapping[object, str]) -> None:
        self._values = list(labels)  # kept here, because Qt would turn a large int or a None into something else
        self.clear()
        self.addItems(list(labels.values()))

    @property
    def value(self) -> object:
        return self._values[self.currentIndex()] if self._values else None

    def choose(self, value: object) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))
