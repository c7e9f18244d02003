"""The dock that carries a panel."""

from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QDockWidget, QFrame, QWidget

from engine.words import say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, Canvas, Label, button, column, row

# Between two drawings, a slow panel rests for the longer of these.
_LEAST_REST_SECONDS = 0.25
_REST_PER_SECOND_DRAWING = 12

T = TypeVar("T")
P_co = TypeVar("P_co", bound=Panel, covariant=True)


def next_due(started: float, ended: float) -> float:
    """Returns when a slow panel may next be drawn, given when its last drawing started and ended."""
    return ended + max(_LEAST_REST_SECONDS, _REST_PER_SECOND_DRAWING * (ended - started))


class _Outline(QWidget):
    """A coloured frame that is laid over a dock to point it out."""

    hue = ""

    def paintEvent(self, event: QPaintEvent, /) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colour(self.hue), 3))
            painter.drawRoundedRect(self.rect().adjusted(2, 2, -2, -2), 8, 8)


class _Cover(Canvas):
    """A sheet that hides a dock's panel, and shows only the dock's title and one sentence."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__(text)
        self.title = title
        self.text = text
        self.background = theme().window

    def draw(self, painter: QPainter) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().panel))
        painter.drawRoundedRect(self.rect(), 8, 8)
        painter.setPen(colour(theme().muted))
        painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, self.text)
        painter.setFont(font(14, bold=True))
        painter.drawText(px(12), px(23), self.title)


class Heading(Label):
    """The panel's name in its title bar. It is not drawn when the title bar's tools leave it too little room."""

    def __init__(self, name: str) -> None:
        super().__init__(name, 14, bold=True)
        self.setMinimumWidth(1)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        if self.width() >= self.sizeHint().width():
            super().paintEvent(event)


class Dock(QDockWidget, Generic[P_co]):
    """Holds one panel, which is built when first needed, and built again for a new language or look."""

    reshaped = Signal()  # its panel needs more room than before, or less
    closed = Signal()  # it was closed, rather than hidden by a change of layout
    wanted = Signal(str)  # asks the window to bring the dock of that name into view

    def __init__(
        self, name: str, title_key: str, make: Callable[[Controller], P_co], controller: Controller, beside: str
    ) -> None:
        super().__init__()
        self.name = name
        self.title_key = title_key
        # The names of the docks whose tabs this one joins when opened. A dock that names none has no close button.
        self.beside = beside
        self.due = 0.0  # when a slow panel may next be drawn, by `perf_counter`
        self.in_view = False  # on show, and not behind another tab
        self.unfinished: Callable[[], None] | None = None  # draws what `refresh_figures` left for later
        self._versions_drawn: dict[Topic, object] = {}
        self._make_panel = make
        self._controller = controller
        self._panel: P_co | None = None
        self._memory: object = None  # what the last panel remembered, for the one that replaces it
        # Until a rebuilt panel is drawn it shows all its parts, and they take up room even behind a tab.
        self._awaits_first_drawing = False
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

    @property
    def is_docked(self) -> bool:
        """Whether the dock has a place in the window, though perhaps behind another tab."""
        return not self.isHidden() and not self.isFloating()

    def bring_forward(self) -> P_co:
        self.wanted.emit(self.name)
        return self.panel

    # Building the panel

    def _build(self) -> P_co:
        panel = self._make_panel(self._controller)
        panel.reshaped.connect(self.reshaped)
        panel.setAccessibleName(self.windowTitle())
        if self._memory is not None:
            panel.recall(self._memory)
        title_bar = self._title_bar_for(panel)
        body = QFrame()
        body.setObjectName("panelBody")
        column(panel, into=body).setContentsMargins(px(12), 2, px(12), px(9))
        self._replace_frames(title_bar, body)
        return panel

    def _title_bar_for(self, panel: Panel) -> QFrame:
        title_bar = QFrame()
        title_bar.setObjectName("panelTitle")
        headings = [Heading(self.windowTitle())] if panel.shows_title else []
        items = row(*headings, (panel.caption, 1), *panel.tools, spacing=6, into=title_bar)
        items.setContentsMargins(px(12), px(6), px(10), 2)
        if self.beside:
            hide = button("✕", self.close, say("window.hide_panel"), quiet=True)
            hide.setAccessibleName(say("window.hide_panel"))
            hide.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has View > Panels
            items.addWidget(hide)
        return title_bar

    def _replace_frames(self, title_bar: QFrame, body: QFrame) -> None:
        old_frames = self.titleBarWidget(), self.widget()
        self.setTitleBarWidget(title_bar)
        self.setWidget(body)
        title_bar.show()  # at once, not when Qt next lays the dock out
        body.show()
        for frame in old_frames:
            if frame:
                frame.hide()
                frame.deleteLater()
        if self._cover:
            self._cover.raise_()
        self._outline.raise_()

    def add_strip(self, strip: QWidget) -> None:
        """Shows the strip above the panel, until the panel is next built."""
        body = self.panel.parentWidget()
        layout = body.layout() if body else None
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(0, strip)
        layout.setStretchFactor(self.panel, 1)

    def rebuild(self) -> None:
        """Builds the panel again in the current language and look. The new panel recalls the old one's state."""
        self.setWindowTitle(say(self.title_key))
        if self._panel is not None:
            self._memory = self._panel.remember()
            self.unfinished = None
            self._panel = self._build()
            self._awaits_first_drawing = True
            behind_a_tab = not self.isHidden() and not self.in_view
            if behind_a_tab:
                self.refresh()

    # Drawing the panel

    def refresh(self) -> None:
        self._awaits_first_drawing = False
        self._timed(self.panel.refresh)
        self.unfinished = None

    def refresh_figures(self) -> None:
        """Draws the panel's figures now, and keeps the slower rest of its drawing for `finish`."""
        self.unfinished = self._timed(self.panel.refresh_figures)

    def finish(self) -> None:
        """Draws what `refresh_figures` left."""
        draw_rest = self.unfinished
        self.unfinished = None
        if draw_rest:
            started = perf_counter()
            draw_rest()
            self.due = max(self.due, next_due(started, perf_counter()))

    def _timed(self, draw: Callable[[], T]) -> T:
        """Calls `draw`, and notes when the panel is next due and which versions of its topics it now shows."""
        started = perf_counter()
        drawn = draw()
        self.due = next_due(started, perf_counter())
        if self.panel.topics:
            self._versions_drawn = self._controller.shown.versions()
        return drawn

    def is_behind(self, versions: Mapping[Topic, object]) -> bool:
        """Whether any of the panel's topics has changed since the panel was drawn."""
        return any(self._versions_drawn.get(topic) != versions[topic] for topic in self.panel.topics)

    def measure(self) -> None:
        """Updates the dock's minimum size now. Qt would take a turn of the event loop for each nested layout."""
        if self._panel is None or self.isHidden():
            return
        for widget in (self._panel, self.widget(), self):
            layout = widget.layout() if widget else None
            if layout:
                layout.activate()

    # Outlining and covering the panel

    def outline(self, hue: str | None) -> None:
        """Outlines the panel in that colour. None takes the outline away."""
        if hue:
            self._outline.hue = hue
        self._outline.setVisible(hue is not None)
        self._outline.raise_()
        self._outline.update()

    def cover(self, text: str) -> None:
        """Hides the panel and its caption behind that text."""
        self._drop_cover()
        self.setEnabled(False)
        self._cover = _Cover(self.windowTitle(), text)
        self._cover.setParent(self)
        self._cover.setGeometry(self.rect())
        self._cover.show()

    def uncover(self) -> None:
        self._drop_cover()
        self.setEnabled(True)

    def _drop_cover(self) -> None:
        if self._cover:
            self._cover.hide()
            self._cover.deleteLater()
            self._cover = None

    @property
    def covered(self) -> bool:
        return self._cover is not None

    # Qt's events

    def _visibility_changed(self, visible: bool) -> None:
        self.in_view = visible
        if visible:
            self.refresh()

    def closeEvent(self, event: QCloseEvent, /) -> None:
        super().closeEvent(event)
        self.closed.emit()

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        if self._awaits_first_drawing:
            self.refresh()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self._outline.setGeometry(self.rect())
        if self._cover:
            self._cover.setGeometry(self.rect())
