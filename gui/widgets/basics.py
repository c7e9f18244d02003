"""Labels, buttons and boxes in the theme's style. Text is always shown as text, never as markup."""

from collections.abc import Callable, Mapping
from html import escape
from itertools import combinations, pairwise

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QStackedLayout,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QVBoxLayout,
    QWidget,
)

from engine.words import say
from gui.theme import colour, font, px, theme

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_MOST_BREAKS = 14


def tip(text: str) -> str:
    """A tooltip that wraps, and shows its text as typed."""
    return f"<qt>{escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def wrapped(text: str, lines: int, metrics: QFontMetrics) -> list[str]:
    """The text on so many lines, as even as its words allow."""
    words = text.split(" ", _MOST_BREAKS)
    breaks = combinations(range(1, len(words)), min(lines, len(words)) - 1)
    splits = ([" ".join(words[start:end]) for start, end in pairwise((0, *each, len(words)))] for each in breaks)
    return min(splits, key=lambda parts: max(map(metrics.horizontalAdvance, parts)))


def fitting_font(text: str, room: float, size: int, least: int = 10, *, bold: bool = False) -> QFont:
    """The largest type up to `size` in which the text has that room."""
    fonts = [font(each, bold=bold) for each in range(size, least - 1, -1)]
    return next((each for each in fonts if QFontMetrics(each).horizontalAdvance(text) <= room), fonts[-1])


def describe(widget: QWidget, name: str, tooltip: str = "") -> None:
    widget.setAccessibleName(name)
    widget.setToolTip(tip(tooltip))
    widget.setAccessibleDescription(tooltip)


class Label(QLabel):
    """With `elide` it takes what width it is given, and ends in … rather than widen its panel."""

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
        self._whole = ""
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
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)
        if self.toolTip() == self._whole:  # unless it has a tooltip of its own
            self._whole = tip(self.text()) if text != self.text() else ""
            self.setToolTip(self._whole)


class _Value(Label):
    def setText(self, text: str, /) -> None:
        """The focus rests on the figure, so that is where a screen reader must find the value."""
        if text != self.text():
            super().setText(text)
            if isinstance(figure := self.parent(), Figure):
                figure.setAccessibleName(say("spoken.figure", name=figure.title.text(), value=text))


class Figure(QWidget):
    """A labelled figure. With `clickable`, a click, Space or Enter asks about it."""

    clicked = Signal()

    def __init__(
        self, title: str, tooltip: str = "", size: float = 20, hue: str | None = None, *, clickable: bool = False
    ) -> None:
        super().__init__()
        self.title = Label(title, 12, theme().muted)
        self.value = _Value("", size, hue, bold=True)
        column(self.title, self.value, spacing=0, into=self)
        describe(self, title, tooltip)
        if clickable:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(colour(theme().muted))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        """Outside a dialog Qt gives Enter no meaning on a button."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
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
    """`quiet` is for title bars. A click does not take the focus, so that Space still plays and pauses."""
    made = _Button(text.replace("&", "&&"))
    made.setCheckable(checkable)
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    for name, value in (("tone", tone), ("solid", solid), ("quiet", quiet), ("choice", checkable)):
        made.setProperty(name, value)
    if quiet:
        made.setFont(font(12))
    describe(made, text or tooltip, tooltip)
    if on_click:
        made.clicked.connect(lambda: on_click())
    return made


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
        self.buttons = {
            value: button(text, tone=(tones or {}).get(value, ""), quiet=quiet, checkable=True)
            for value, text in labels.items()
        }
        self._group = QButtonGroup(self)
        for each in self.buttons.values():
            self._group.addButton(each)
        self._group.buttonClicked.connect(self._clicked)
        row(*self.buttons.values(), spacing=2 if quiet else 6, into=self)
        self.choose(next(iter(labels)))

    def _clicked(self) -> None:
        self.chosen.emit(self.value)

    @property
    def value(self) -> str:
        return next(value for value, each in self.buttons.items() if each.isChecked())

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
        """Scrolling past it must not change an order's terms, or restart the run."""
        event.ignore()

    def _activated(self) -> None:
        self.picked.emit(self.value)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        """As Qt would, but a text without room ends in … and not in half a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box = QStyle.ComplexControl.CC_ComboBox
        field = QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width()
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


Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None  # a pair gives a stretch; None is empty space


def _fill(box: QBoxLayout, items: tuple[Item, ...], spacing: float, into: QWidget | None) -> QBoxLayout:
    box.setSpacing(px(spacing))
    box.setContentsMargins(0, 0, 0, 0)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(part, stretch)
    if into:
        into.setLayout(box)
    return box


def row(*items: Item, spacing: float = 8, into: QWidget | None = None) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, spacing, into)


def stack(owner: QWidget, *pages: QWidget) -> QStackedLayout:
    made = QStackedLayout()
    for page in pages:
        page.setParent(owner)  # or the first would flash up as a window, and take the keyboard
        made.addWidget(page)
    return made


def column(*items: Item, spacing: float = 6, into: QWidget | None = None) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, spacing, into)
