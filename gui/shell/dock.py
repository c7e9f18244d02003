"""The dock that carries a panel."""

from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QFrame, QWidget

from engine.words import say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, Canvas, Label, button, column, row

_SLOW_PAUSE = 0.25  # seconds
_SLOW_SHARE = 12  # a slow panel takes at most one part in so many of the time

T = TypeVar("T")
P_co = TypeVar("P_co", bound=Panel, covariant=True)


def next_due(started: float, ended: float) -> float:
    return ended + max(_SLOW_PAUSE, _SLOW_SHARE * (ended - started))


class _Outline(QWidget):
    def paintEvent(self, event: QPaintEvent, /) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colour(self.property("hue")), 3))
            painter.drawRoundedRect(self.rect().adjusted(2, 2, -2, -2), 8, 8)


class _Cover(Canvas):
    text = title = ""

    def draw(self, painter: QPainter) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().panel))
        painter.drawRoundedRect(self.rect(), 8, 8)
        painter.setPen(colour(theme().muted))
        painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, self.text)
        painter.setFont(font(14, bold=True))
        painter.drawText(px(12), px(23), self.title)


class Heading(Label):
    """Where a title bar's tools need all the room, it gives way. The panel's tab still has its name."""

    def __init__(self, name: str) -> None:
        super().__init__(name, 14, bold=True)
        self.setMinimumWidth(1)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        if self.width() >= self.sizeHint().width():
            super().paintEvent(event)


class Dock(QDockWidget, Generic[P_co]):
    reshaped = Signal()
    wanted = Signal(str)  # its name: the window is to bring it into view

    def __init__(
        self, name: str, title_key: str, make: Callable[[Controller], P_co], controller: Controller, beside: str
    ) -> None:
        super().__init__()
        self.name = name
        self.title_key = title_key
        self.beside = beside
        self.due = 0.0
        self.in_view = False
        self.rest: Callable[[], None] | None = None
        self._drawn: dict[Topic, object] = {}
        self._make = make
        self._controller = controller
        self._panel: P_co | None = None
        self._memory: Any = None
        self._blank = False  # until it is drawn a new panel shows all its parts, and takes their room even behind a tab
        self._outline = _Outline(self)
        self._outline.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._outline.hide()
        self._cover: _Cover | None = None
        self.setObjectName(name)
        self.setWindowTitle(say(title_key))
        self.visibilityChanged.connect(self._visibility_changed)

    @property
    def panel(self) -> P_co:
        if self._panel is None:
            self._panel = self._build()
        return self._panel

    def bring_forward(self) -> P_co:
        self.wanted.emit(self.name)
        return self.panel

    def _build(self) -> P_co:
        panel = self._make(self._controller)
        panel.reshaped.connect(self.reshaped)
        panel.setAccessibleName(self.windowTitle())
        if self._memory is not None:
            panel.recall(self._memory)
        title = QFrame()
        body = QFrame()
        title.setObjectName("panelTitle")
        body.setObjectName("panelBody")
        bar = row(Heading(self.windowTitle()), (panel.caption, 1), *panel.tools, spacing=6, into=title)
        bar.setContentsMargins(px(12), px(6), px(10), 2)
        if self.beside:
            hide = button("✕", self.close, say("window.hide_panel"), quiet=True)
            hide.setAccessibleName(say("window.hide_panel"))
            hide.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has View > Panels
            bar.addWidget(hide)
        column(panel, into=body).setContentsMargins(px(12), 2, px(12), px(9))
        old = self.titleBarWidget(), self.widget()
        self.setTitleBarWidget(title)
        self.setWidget(body)
        for new in (title, body):
            new.show()  # at once, not when Qt next lays the dock out
        for widget in filter(None, old):
            widget.hide()
            widget.deleteLater()
        for over in filter(None, (self._cover, self._outline)):
            over.raise_()
        return panel

    def rebuild(self) -> None:
        self.setWindowTitle(say(self.title_key))
        if self._panel is not None:
            self._memory = self._panel.remember()
            self.rest = None
            self._panel = self._build()
            self._blank = True
            if not (self.isHidden() or self.in_view):
                self.refresh()

    def refresh(self) -> None:
        self._blank = False
        self._timed(self.panel.refresh)
        self.rest = None

    def refresh_figures(self) -> None:
        self.rest = self._timed(self.panel.refresh_figures)

    def finish(self) -> None:
        """Draws what `refresh_figures` left."""
        rest = self.rest
        self.rest = None
        started = perf_counter()
        if rest:
            rest()
            self.due = max(self.due, next_due(started, perf_counter()))

    def _timed(self, draw: Callable[[], T]) -> T:
        started = perf_counter()
        drawn = draw()
        self.due = next_due(started, perf_counter())
        if self.panel.topics:
            self._drawn = self._controller.shown.versions()
        return drawn

    def is_behind(self, versions: Mapping[Topic, object]) -> bool:
        return any(self._drawn.get(topic) != versions[topic] for topic in self.panel.topics)

    def measure(self) -> None:
        """At once. Qt climbs one layout a turn, and meanwhile holds the dock to its old least size."""
        if self._panel is not None and not self.isHidden():
            for each in (self._panel, self.widget(), self):
                if each and (layout := each.layout()):
                    layout.activate()

    def outline(self, hue: str | None) -> None:
        """Draws the eye to this panel, or stops doing so."""
        self._outline.setProperty("hue", hue)
        self._outline.setVisible(hue is not None)
        self._outline.raise_()
        self._outline.update()

    def cover(self, text: str) -> None:
        """Hides the panel and its caption behind that text; blank text shows them again."""
        if self._cover:
            self._cover.hide()
            self._cover.deleteLater()
        self._cover = _Cover(text) if text else None
        self.setEnabled(not text)
        if self._cover:
            self._cover.setParent(self)
            self._cover.text = text
            self._cover.title = self.windowTitle()
            self._cover.background = theme().window
            self._cover.setGeometry(self.rect())
            self._cover.show()

    @property
    def covered(self) -> bool:
        return self._cover is not None

    def _visibility_changed(self, visible: bool) -> None:
        self.in_view = visible
        if visible:
            self.refresh()

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        if self._blank:
            self.refresh()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        for over in filter(None, (self._cover, self._outline)):
            over.setGeometry(self.rect())
