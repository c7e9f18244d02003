"""The main window: the header, the docks, the menus, and what features use to add their own."""

from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Any, cast

from PySide6.QtCore import QByteArray, QEvent, Qt, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget, QToolBar

from engine.files.loading import Loaded
from engine.files.saved.settings import Settings
from engine.words import Language, language, say, set_language, tell
from gui.controller import Controller
from gui.panels.base import Dock, Panel
from gui.panels.blotter import Blotter
from gui.panels.chart import Chart
from gui.panels.curves import Curves
from gui.panels.ladder import Ladder
from gui.panels.message import Message
from gui.panels.ticket import Ticket
from gui.panels.tiers import Tiers
from gui.shell import layouts
from gui.shell.collector import collect_garbage_here
from gui.shell.header import Header
from gui.shell.menus import Menus, add_core_actions
from gui.shell.scenario_bar import ScenarioBar
from gui.theme import DARK, THEMES, apply_theme, theme
from gui.widgets.notices import Notices
from resources import resource

Install = Callable[["Window"], object]  # adds one feature, and gives what must live as long as the window

_FIRST_SCREEN: dict[str, Callable[[Controller], Panel]] = {
    "ladder": Ladder,
    "message": Message,
    "chart": Chart,
    "curves": Curves,
    "ticket": Ticket,
    "blotter": Blotter,
    "tiers": Tiers,
}
_LAYOUT_VERSION = 1
_SEPARATOR_CURSORS = Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor
_AT_ONCE = ("message", "blotter")  # the slow panels that never wait for a later frame


class Window(QMainWindow):
    rebuilt = Signal()  # the language, the theme or the type size changed, and every panel is new
    layout_changed = Signal(str)
    closing = Signal(QCloseEvent)  # ignore the event to keep the window open

    def __init__(
        self, loaded: Loaded, settings: Settings, features: Mapping[str, Install], *, interactive: bool = True
    ) -> None:
        """A window that is not `interactive` only poses for a picture: it offers nothing and stores nothing."""
        super().__init__()
        self.settings = settings
        self.interactive = interactive
        self.staggered = False  # after a change, slow panels follow one a frame rather than all at once
        self.layout_name = "watch"
        self.docks: dict[str, Dock] = {}
        self._installers = features
        self._scale = 1.0
        self._stale: list[Dock] = []
        self._by_shares = True  # the docks follow the layout's shares until the user moves one
        apply_theme(self._app, THEMES.get(settings.get("theme", DARK.name), DARK))
        collect_garbage_here(self._app)
        self.controller = Controller(loaded, self)
        self.controller.motion = interactive and settings.get("motion", True)
        self.notices = Notices(self)
        self.menus = Menus(self)
        self.setWindowIcon(QIcon(str(resource("icons", "closecall.svg"))))
        self.setDockNestingEnabled(True)
        self.setAnimated(False)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.setContentsMargins(10, 0, 10, 10)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._top = QToolBar(self, movable=False)
        self._top.setObjectName("header")
        self.addToolBar(self._top)
        self._build_top()
        add_core_actions(self)
        for name, make in _FIRST_SCREEN.items():
            self.add_panel(name, f"{name}.title", make, beside="")
        self.notices.over = self.docks["blotter"]
        self.controller.changed.connect(self._refresh_all)
        self.controller.frame.connect(self._refresh_frame)
        self.controller.run_changed.connect(self._retitle)
        self.controller.branched.connect(self._offer_undo)
        layouts.arrange(self, layouts.LAYOUTS["watch"], self.docks)
        self.features = {name: install(self) for name, install in features.items()}
        self._retitle()

    # For features

    def understudy(self, loaded: Loaded) -> "Window":
        """Another window with the same features, which stores nothing."""
        return Window(loaded, self.settings, self._installers, interactive=False)

    def add_panel(self, name: str, title_key: str, make: Callable[[Controller], Panel], beside: str = "chart") -> None:
        """Registers a dock. Outside a layout that places it, it opens as a tab with `beside`."""
        dock = self.docks[name] = Dock(name, title_key, make, self.controller, beside)
        dock.setParent(self)
        dock.hide()
        dock.reshaped.connect(self._share_out, Qt.ConnectionType.QueuedConnection)
        dock.topLevelChanged.connect(self.keep_arrangement)
        self.menus.add_panel(dock)

    def panel(self, name: str) -> Any:
        return self.docks[name].panel

    def show_panel(self, name: str) -> Any:
        dock = self.docks[name]
        if dock.isHidden():
            shown = [each for each in self.docks.values() if not each.isHidden() and not each.isFloating()]
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
            if shown:
                beside = self.docks.get(dock.beside)
                roomiest = max(shown, key=lambda each: each.width() * each.height())
                self.tabifyDockWidget(beside if beside in shown else roomiest, dock)
            dock.show()
        dock.lower()  # Qt brings a tab forward only if raising it changes the order
        dock.raise_()
        return dock.panel

    def point_at(self, name: str | None) -> None:
        """Shows one panel and outlines it; None takes the outline away."""
        if name:
            self.show_panel(name)
        for dock in self.docks.values():
            dock.outline(theme().near if dock.name == name else None)

    def use_layout(self, name: str, *, reset: bool = False) -> None:
        """Each layout keeps the user's own arrangement of it, until it is reset."""
        if reset:
            self.remember(f"layout.{name}", "")
        elif self.isVisible():
            self._store_layout()
        self.layout_name, self._by_shares = name, False  # no sharing out while docks are half placed
        layouts.arrange(self, layouts.LAYOUTS[name], self.docks)
        stored = self.settings.get(f"layout.{name}", "") if self.interactive else ""
        self._by_shares = not self.restoreState(QByteArray.fromBase64(stored.encode()), _LAYOUT_VERSION)
        self.layout_changed.emit(name)
        self._share_out()
        self.notices.arrange()

    def set_language(self, chosen: Language) -> None:
        if chosen != language():
            set_language(chosen)
            self.remember("language", chosen)
            self._rebuild()

    def set_look(self, theme_name: str | None = None, scale: float | None = None) -> None:
        """`scale` enlarges all type, for presenting."""
        look = THEMES[theme_name] if theme_name else theme(), scale or self._scale
        if look != (theme(), self._scale):
            self._scale = look[1]
            apply_theme(self._app, *look)
            self.remember("theme", theme().name)
            self._rebuild()

    def remember(self, key: str, value: object) -> None:
        if self.interactive:
            self.settings.set(key, value)

    def settle(self) -> None:
        """Draws at once whatever was waiting for a later frame."""
        while self._stale:
            self._stale.pop(0).refresh()

    # Drawing

    @property
    def _app(self) -> QApplication:
        return cast(QApplication, QApplication.instance())

    def _build_top(self) -> None:
        for action in self._top.actions():
            action.deleteLater()
        self._top.clear()
        self.header = Header(self.controller)
        self.header.language_chosen.connect(self.set_language, Qt.ConnectionType.QueuedConnection)
        self._top.addWidget(self.header)
        old = self.menuBar().cornerWidget()
        self.scenario_bar = ScenarioBar(self.controller, self.notices)
        self.menuBar().setCornerWidget(self.scenario_bar)
        self.scenario_bar.show()
        if old:
            old.hide()
            old.deleteLater()

    def _rebuild(self) -> None:
        self._build_top()
        self.menus.retranslate()
        for dock in self.docks.values():
            dock.rebuild()
        self._retitle()
        self.rebuilt.emit()
        self._refresh_all()
        self._share_out()

    def _retitle(self) -> None:
        scenario = self.controller.run.scenario
        self.setWindowTitle(say("window.title", scenario=tell(scenario.title) or scenario.name))

    def _offer_undo(self) -> None:
        undo = say("window.undo"), self.controller.undo_branch
        self.notices.show(say("window.branched"), undo, key="branched", seconds=12)

    def _in_view(self) -> list[Dock]:
        return [dock for dock in self.docks.values() if dock.in_view]

    def _refresh_all(self) -> None:
        slow = sorted((dock for dock in self._in_view() if dock.panel.slow), key=lambda dock: dock.due)
        self._stale = [dock for dock in slow if self.staggered and dock.name not in _AT_ONCE]
        self._refresh_quick()
        self.scenario_bar.refresh()
        for dock in slow:
            if dock not in self._stale:
                dock.refresh()
        if self._stale:
            self.controller.animate(0.1)

    def _refresh_frame(self) -> None:
        self._refresh_quick()
        if self._stale:
            self.controller.animate(0.1)
        elif self.controller.playing:
            next_due = min((dock for dock in self._in_view() if dock.panel.slow), key=lambda d: d.due, default=None)
            self._stale = [next_due] if next_due and next_due.due <= perf_counter() else []
        # The trial call, which most slow panels read, takes a frame of its own.
        if self._stale and not self.controller.renew_call():
            self._stale.pop(0).refresh()

    def _refresh_quick(self) -> None:
        self.header.refresh()
        for dock in self._in_view():
            if not dock.panel.slow:
                dock.refresh()

    def _share_out(self) -> None:
        if self._by_shares and self.isVisible():
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.layout().activate()  # type: ignore[union-attr]
            height = self.height() - self._top.geometry().bottom()
            layouts.proportion(self, layouts.LAYOUTS[self.layout_name], self.docks, self.width(), height)
            self.layout().activate()  # type: ignore[union-attr]
            self.notices.arrange()

    def _store_layout(self) -> None:
        if not self._by_shares:
            self.remember(f"layout.{self.layout_name}", self.saveState(_LAYOUT_VERSION).toBase64().toStdString())

    def keep_arrangement(self) -> None:
        """The user has moved something, so the docks stop following the layout's shares."""
        self._by_shares = False

    def event(self, event: QEvent, /) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and self.cursor().shape() in _SEPARATOR_CURSORS:
            self.keep_arrangement()
        return super().event(event)

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        self._share_out()
        self._refresh_all()
        if not event.spontaneous():
            self.setFocus()  # or the first button would have it, and take Space from the clock

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self._share_out()
        self.notices.arrange()

    def closeEvent(self, event: QCloseEvent, /) -> None:
        self.closing.emit(event)
        if event.isAccepted():
            self.controller.stop()
            self._store_layout()
            self.remember("layout", self.layout_name)
            self.remember("geometry", self.saveGeometry().toBase64().toStdString())
