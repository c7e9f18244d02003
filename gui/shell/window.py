"""The main window: the header, the docks, the menus, and what features use to add their own."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar, cast

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget, QToolBar

from engine.files.loading import Loaded
from engine.files.saved.settings import Settings
from engine.model.phrases import Phrase
from engine.tasks.session import Session
from engine.words import Language, language, say, set_language, tell
from gui.controller import Controller
from gui.panels.base import Panel
from gui.panels.blotter import BlotterPanel
from gui.panels.chart import ChartPanel
from gui.panels.curves import CurvesPanel
from gui.panels.ladder import LadderPanel
from gui.panels.message import MessagePanel
from gui.panels.ticket import TicketPanel
from gui.panels.tiers import TiersPanel
from gui.shell import layouts, room
from gui.shell.collector import collect_garbage_here
from gui.shell.core_actions import add_core_actions
from gui.shell.dock import Dock
from gui.shell.drawing import Drawing
from gui.shell.header import Header
from gui.shell.keyboard import Keyboard
from gui.shell.menus import Menus
from gui.shell.scenario_bar import ScenarioBar
from gui.shell.services import OrderEntry, Services
from gui.theme import DARK, THEMES, apply_theme, theme
from gui.widgets.notices import Notices
from gui.widgets.qt_words import translate_qt
from gui.widgets.screen import room_on_screen
from resources import resource

Install = Callable[["Window"], object]  # adds one feature, and gives what must live as long as the window

P = TypeVar("P", bound=Panel)

_LAYOUT_VERSION = 1
_MENU_GAP = 8
_REFIT_MS = 150  # new type builds every panel anew, so it waits for a drag to pause
_SEPARATOR_CURSORS = Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor


class Window(QMainWindow):
    rebuilt = Signal()  # the language, the theme or the type size changed, and every panel is new
    layout_changed = Signal(str)
    restaging = Signal(bool)  # before the panels move, and with True after
    closing = Signal(QCloseEvent)  # ignore the event to keep the window open

    def __init__(
        self,
        loaded: Loaded,
        settings: Settings,
        features: Mapping[str, Install],
        *,
        interactive: bool = True,
        place: Callable[["Window"], None] = lambda window: window.resize(room.FIRST),
    ) -> None:
        """A window that is not `interactive` only poses for a picture: it offers nothing and stores nothing.

        `place` gives it its size before anything is built, since the size of the type depends on it.
        """
        super().__init__()
        self._refit = QTimer(self, singleShot=True, interval=_REFIT_MS)
        self._refit.timeout.connect(self.fit)
        # Or Qt would make the window as large as its panels ask, whatever the screen.
        self.setMinimumSize(room.LEAST.boundedTo(room_on_screen(self).size()))
        place(self)
        self.settings = settings
        self.interactive = interactive
        self.services = Services()
        self.asked_to_quit = False  # by the menu, rather than by the system or the program
        self.layout_name = "watch"
        self.docks: dict[str, Dock[Panel]] = {}
        self._installers = features
        self._zoom = 1.0
        self._needed: QSize | None = None  # by the panels on show, in the usual type, once they have lacked it
        self.scale = room.scale_for(room.size_to_come(self))
        self._compact = room.is_compact(room.size_to_come(self))
        self._by_shares = True  # the docks follow the layout's shares until the user moves one
        self._staged: layouts.Arrangement | None = None  # stands in for the layout, as at a lesson's step
        self.room_needed: QSize | None = None  # by that, in ordinary type, if it is more than Present's
        apply_theme(self._app, THEMES.get(settings.get("theme", DARK.name), DARK), self.scale)
        translate_qt(self._app)
        collect_garbage_here(self._app)
        self.session = Session(loaded.start_run(), loaded=loaded)
        self.controller = Controller(self.session, self)
        self.drawing = Drawing(self.controller, self.docks, self)
        self.controller.clock.set_motion(interactive and settings.get("motion", True))
        self.notices = Notices(self)
        self.menus = Menus(self, self.session)
        self.keyboard = Keyboard(self, self.menus)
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
        self._add_first_screen()
        self.notices.over = self.docks["blotter"]
        self.controller.changed.connect(self._refresh_all)
        self.controller.clock.frame.connect(self._refresh_frame)
        self.controller.barred.connect(self._tell_barred)
        self.controller.run_changed.connect(self._retitle)
        self.controller.commands.branched.connect(self._offer_undo)
        layouts.arrange(self, self.arrangement, self.docks)
        self.features = {name: install(self) for name, install in features.items()}
        self._retitle()

    def _add_first_screen(self) -> None:
        def add(name: str, make: Callable[[Controller], P]) -> Dock[P]:
            return self.add_panel(name, f"{name}.title", make, beside="")

        self._ladder = add("ladder", LadderPanel)
        add("message", MessagePanel)
        add("chart", lambda controller: ChartPanel(controller, self.services.underlay))
        add("curves", CurvesPanel)
        self._ticket = add("ticket", TicketPanel)
        add("blotter", BlotterPanel)
        add("tiers", TiersPanel)

    # For features

    def temporary_copy(self, loaded: Loaded) -> "Window":
        """Another window in the same place, with the same features, which stores nothing."""
        geometry = self.geometry()
        return Window(
            loaded, self.settings, self._installers, interactive=False, place=lambda new: new.setGeometry(geometry)
        )

    def add_panel(self, name: str, title_key: str, make: Callable[[Controller], P], beside: str = "chart") -> Dock[P]:
        """Registers a dock. Outside a layout that places it, it opens as a tab with the first of `beside` on show."""
        dock = Dock(name, title_key, make, self.controller, beside)
        self.docks[name] = dock
        dock.wanted.connect(self.show_panel)
        dock.setParent(self)
        dock.hide()
        dock.reshaped.connect(self._share_out, Qt.ConnectionType.QueuedConnection)
        dock.topLevelChanged.connect(self.keep_arrangement)
        self.menus.add_panel(dock, partial(self._toggle_panel, dock))
        return dock

    def remove_panel(self, name: str) -> None:
        dock = self.docks.pop(name)
        self.drawing.waiting = [each for each in self.drawing.waiting if each is not dock]
        self.menus.remove_panel(dock)
        self.removeDockWidget(dock)
        dock.deleteLater()

    def _toggle_panel(self, dock: Dock[Panel]) -> None:
        if dock.in_view:
            dock.close()
        else:
            self.show_panel(dock.name)
        self.keep_arrangement()

    def order_entry(self) -> OrderEntry:
        """The ticket, brought into view."""
        return self._ticket.bring_forward()

    def toggle_arming(self) -> None:
        self._ladder.bring_forward().toggle_arming()

    def quit(self) -> None:
        self.asked_to_quit = True
        self.close()
        self.asked_to_quit = False

    def panel(self, name: str) -> Panel:
        return self.docks[name].panel

    def show_panel(self, name: str) -> Panel:
        dock = self.docks[name]
        if dock.isHidden():
            shown = [each for each in self.docks.values() if not each.isHidden() and not each.isFloating()]
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
            if shown:
                besides = (self.docks.get(each) for each in dock.beside.split())
                roomiest = max(shown, key=lambda each: each.width() * each.height())
                self.tabifyDockWidget(next((each for each in besides if each and each in shown), roomiest), dock)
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
        self.layout_name = name
        self.room_needed = None
        self._arrange(None)
        self.layout_changed.emit(name)
        self._share_out()
        self.notices.arrange()

    def stage(self, arrangement: layouts.Arrangement | None, room_needed: QSize | None = None) -> None:
        """Shows those panels alone, until None or another layout is chosen. Nothing of it is stored."""
        if arrangement != self._staged:
            self._store_layout()
            self.room_needed = room_needed
            self.restaging.emit(False)
            self._arrange(arrangement)
            self.restaging.emit(True)
            self._share_out()

    def _arrange(self, staged: layouts.Arrangement | None) -> None:
        self._staged, self._by_shares = staged, False  # no sharing out while docks are half placed
        if self._needed:
            self._needed = None
            self._refit.start()
        layouts.arrange(self, self.arrangement, self.docks)
        stored = self.settings.get(f"layout.{self.layout_name}", "") if self.interactive and not staged else ""
        self._by_shares = not self.restoreState(QByteArray.fromBase64(stored.encode()), _LAYOUT_VERSION)

    @property
    def arrangement(self) -> layouts.Arrangement:
        return self._staged or layouts.named(self.layout_name, compact=self._compact)

    def set_language(self, chosen: Language) -> None:
        if chosen != language():
            set_language(chosen)
            translate_qt(self._app)
            self.remember("language", chosen)
            self._rebuild()

    def set_look(self, theme_name: str | None = None, scale: float | None = None) -> None:
        """`scale` enlarges all type, for presenting. At 1 it is the usual type, or smaller in a small window."""
        if scale and scale != self._zoom:
            self._zoom = scale
            self._needed = None
        size = self.screen().size() if self.isFullScreen() else room.size_to_come(self)
        look = THEMES[theme_name] if theme_name else theme(), room.scale_for(size, self._zoom, self._needed)
        if look != (theme(), self.scale):
            self.scale = look[1]
            apply_theme(self._app, *look)
            self.remember("theme", theme().name)
            self._rebuild()

    def fit(self) -> None:
        """Suits the arrangement and the type to the window's size. An arrangement of the user's own stays as it is."""
        self._refit.stop()
        before = self.arrangement
        self._compact = room.is_compact(room.size_to_come(self))
        if self._by_shares and self.arrangement != before:
            placed = layouts.names_in(before, self.docks)
            opened = [name for name, dock in self.docks.items() if name not in placed and not dock.isHidden()]
            self._arrange(None)
            for name in opened:
                self.show_panel(name)
            self._share_out()
        elif self._overflows and self.scale == room.scale_for(self.size(), self._zoom, self._needed):
            self._needed = self.minimumSizeHint() / self.scale + QSize(8, 8)  # not every margin shrinks with the type
        self.set_look()

    @property
    def _overflows(self) -> bool:
        return self.isVisible() and not room.holds(self.size(), self.minimumSizeHint())

    def remember(self, key: str, value: object) -> None:
        if self.interactive:
            self.settings.set(key, value)

    # Drawing

    @property
    def _app(self) -> QApplication:
        return cast(QApplication, QApplication.instance())

    def _build_top(self) -> None:
        for action in self._top.actions():
            action.deleteLater()
        self._top.clear()
        self.header = Header(self.controller, self.session)
        self.header.language_chosen.connect(self.set_language, Qt.ConnectionType.QueuedConnection)
        self._top.addWidget(self.header)
        old = self.menuBar().cornerWidget()
        self.scenario_bar = ScenarioBar(self.controller, self.session, self.notices)
        self.menuBar().setCornerWidget(self.scenario_bar)
        self.scenario_bar.show()
        if old:
            old.hide()
            old.deleteLater()

    def _share_menu_bar(self) -> None:
        bar = self.menuBar()
        taken = sum(bar.actionGeometry(action).width() + _MENU_GAP for action in bar.actions() if action.isVisible())
        if self.scenario_bar.fit_into(self.contentsRect().width() - taken - _MENU_GAP):
            bar.setCornerWidget(self.scenario_bar)  # or it would keep its old place

    def _rebuild(self) -> None:
        self._build_top()
        self.menus.retranslate()
        for dock in self.docks.values():
            dock.rebuild()
        self._retitle()
        self.rebuilt.emit()
        self._refresh_all()
        self.drawing.settle()  # or the new panels would stand empty for some frames
        self._share_out()

    def _retitle(self) -> None:
        scenario = self.session.run.scenario
        self.setWindowTitle(say("window.title", scenario=tell(scenario.title) or scenario.name))

    def _offer_undo(self) -> None:
        undo = say("window.undo"), self.controller.commands.undo_branch
        self.notices.show(say("window.branched"), undo, key="branched", seconds=12)

    def _tell_barred(self, why: Phrase) -> None:
        self.notices.show(tell(why), key="barred", seconds=8)

    def _refresh_all(self) -> None:
        self.header.refresh()
        self.scenario_bar.refresh()
        self._share_menu_bar()
        self._drop_unseen_preview()
        self.drawing.after_change()

    def _refresh_frame(self) -> None:
        self.header.refresh()
        self._drop_unseen_preview()
        self.drawing.next_frame()

    def _drop_unseen_preview(self) -> None:
        """A ticket that is out of view no longer follows the market."""
        if not self._ticket.in_view:
            self.controller.focus.drop_preview()

    def _share_out(self) -> None:
        if self._by_shares and self.isVisible():
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            for dock in self.docks.values():
                dock.measure()
            self.layout().activate()  # type: ignore[union-attr]
            height = self.height() - self._top.geometry().bottom()
            layouts.proportion(self, self.arrangement, self.docks, self.width(), height)
            self.layout().activate()  # type: ignore[union-attr]
            self.notices.arrange()

    def _store_layout(self) -> None:
        if not (self._by_shares or self._staged):
            self.remember(f"layout.{self.layout_name}", self.saveState(_LAYOUT_VERSION).toBase64().toStdString())

    @property
    def is_users_own(self) -> bool:
        return not self._by_shares

    def keep_arrangement(self) -> None:
        """The user has moved something, so the docks stop following the layout's shares."""
        self._by_shares = False

    def event(self, event: QEvent, /) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and self.cursor().shape() in _SEPARATOR_CURSORS:
            self.keep_arrangement()
        elif event.type() == QEvent.Type.LayoutRequest and not self._refit.isActive() and self._overflows:
            self._refit.start()
        return super().event(event)

    def setVisible(self, visible: bool, /) -> None:
        if visible and not self.isVisible():
            self.fit()
        super().setVisible(visible)
        if not visible:
            self._refit.stop()  # the type's size is the whole application's, and another window may now set it

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        self._share_out()
        self._refresh_all()
        if not event.spontaneous():
            self.setFocus()  # or the first button would have it, and take Space from the clock

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        if self.isVisible():
            self._refit.start()
        self._share_menu_bar()
        self._share_out()
        self.notices.arrange()

    def closeEvent(self, event: QCloseEvent, /) -> None:
        self.closing.emit(event)
        if event.isAccepted():
            self.controller.clock.stop()
            self._store_layout()
            self.remember("layout", self.layout_name)
            self.remember("geometry", self.saveGeometry().toBase64().toStdString())
