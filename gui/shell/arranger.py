"""Keeps the docks in a named layout, in the user's own arrangement of it, or in what the stage shows instead."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QEvent, QObject, QSizeF, Qt, Signal
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from engine.files.saved.settings import Settings
from gui.panels.base import Panel
from gui.shell import layouts, room
from gui.shell.arrangement import Arrangement, Docks, docks_in, place_docks, size_docks
from gui.shell.dock import Dock
from gui.shell.stored_layouts import read_state

_STORED_VERSION = 1


class Arranger(QObject):
    placing = Signal()  # other panels are about to be on show
    tool_changed = Signal()  # the Present layout has gained a presenter's tool, or lost it
    shared_out = Signal()  # the docks have new sizes

    def __init__(
        self,
        window: QMainWindow,
        docks: Docks,
        top_bar: QWidget,
        settings: Settings | None,
        serves: Callable[[Dock[Panel]], bool],
    ) -> None:
        """The docks fill the window below `top_bar`. With no `settings`, no arrangement is stored or restored.

        `serves` says whether a dock can serve the open run. A layout leaves out those that cannot.
        """
        super().__init__(window)
        self.layout_name = "watch"
        self.staged: Arrangement | None = None  # shown instead of the layout, and never stored
        self.tool: str | None = None  # the presenter's tool for which the Present layout has made room
        self.serves = serves
        self._idle: list[Dock[Panel]] = []  # left out of the layout, until a run that they can serve
        self._window = window
        self._docks = docks
        self._top_bar = top_bar
        self._settings = settings
        self._size_class = room.size_class(room.size_to_come(window))
        self._follows_shares = True  # until the user moves a dock

    @property
    def arrangement(self) -> Arrangement:
        if self.tool:
            return layouts.present_with(self.tool)
        return self.staged or layouts.named(self.layout_name, self._size_class)

    @property
    def is_users_own(self) -> bool:
        """Whether the docks are where the user put them, and no longer follow the arrangement's shares."""
        return not self._follows_shares

    # One dock

    def adopt(self, dock: Dock[Panel]) -> None:
        """Adds the dock to the window, hidden until an arrangement places it or it is brought forward."""
        dock.wanted.connect(self.bring_forward)
        dock.setParent(self._window)
        dock.hide()
        dock.reshaped.connect(self.share_out, Qt.ConnectionType.QueuedConnection)
        dock.topLevelChanged.connect(self.keep_as_users_own)
        dock.visibilityChanged.connect(self._follow_closed_tool, Qt.ConnectionType.QueuedConnection)

    def bring_forward(self, name: str) -> None:
        dock = self._docks[name]
        if dock in self._idle:
            self._idle.remove(dock)
            dock.show()
        if dock.isHidden() and self._is_presenters_tool(dock) and not (self.staged or self.is_users_own):
            self._make_room_for(name)
        if dock.isHidden():
            neighbour = self._neighbour_for(dock)
            self._window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
            if neighbour:
                self._window.tabifyDockWidget(neighbour, dock)
            dock.show()
        dock.lower()  # Qt brings a tab forward only if raising it changes the order
        dock.raise_()

    def toggle(self, dock: Dock[Panel]) -> None:
        if dock.in_view:
            dock.close()
        else:
            self.bring_forward(dock.name)
        if dock.name != self.tool:
            self.keep_as_users_own()

    def _neighbour_for(self, dock: Dock[Panel]) -> Dock[Panel] | None:
        """Returns the dock whose tabs `dock` should join: the first one docked in `dock.beside`, or the largest."""
        docked = [other for other in self._docks.values() if other.is_docked]
        if self._is_presenters_tool(dock):
            docked = [other for other in docked if not self._shares_the_audiences_place(other)]
        for preferred in docks_in(dock.beside, self._docks):
            if preferred in docked:
                return preferred
        return max(docked, key=lambda other: other.width() * other.height(), default=None)

    # A presenter's tools

    def _is_presenters_tool(self, dock: Dock[Panel]) -> bool:
        return self.layout_name == "present" and dock.name in layouts.PRESENTER_TOOLS

    def _shares_the_audiences_place(self, dock: Dock[Panel]) -> bool:
        tabs = [dock, *self._window.tabifiedDockWidgets(dock)]
        return any(watched in tabs for watched in docks_in(layouts.FOR_THE_AUDIENCE, self._docks))

    def _make_room_for(self, tool: str | None) -> None:
        """Places the Present layout with that tool, or with none. The tabs that were in front stay in front."""
        others = [dock for dock in self._docks.values() if dock.is_docked and dock.name != self.tool]
        in_front = [dock for dock in others if dock.in_view]
        self.place(staged=None, tool=tool)
        for dock in in_front:
            self.bring_forward(dock.name)
        self.share_out()

    def _follow_closed_tool(self) -> None:
        if self.tool and self._docks[self.tool].isHidden() and not self.is_users_own:
            self._make_room_for(None)

    # All the docks

    def use_layout(self, name: str, *, reset: bool) -> None:
        """Changes to the named layout. `reset` discards the user's own arrangement of that layout."""
        if reset:
            self._store(name, state="")
        elif self._window.isVisible():
            self.store_users_own()
        self.layout_name = name
        self.place(staged=None)

    def place(self, staged: Arrangement | None, tool: str | None = None) -> None:
        """Shows `staged`, or else the layout as the user last had it."""
        tool_before = self.tool
        self.staged = staged
        self.tool = tool
        self._follows_shares = False  # no sharing out while the docks are half placed
        self.placing.emit()
        place_docks(self._window, self.arrangement, self._docks)
        # Qt holds on to a state that is restored in a hidden window, and crashes if the docks move before it lets go.
        restored = self._window.isVisible() and self._window.restoreState(self._stored_state(), _STORED_VERSION)
        self._follows_shares = not restored
        self._idle = []
        self._leave_out_idle()
        if tool != tool_before:
            self.tool_changed.emit()

    def restore_users_own(self) -> None:
        """Puts the docks where the user last had them in this layout, now that the window is on show."""
        if not (self.is_users_own or self._stored_state().isEmpty()):
            self.place(staged=None)

    def follow_run(self) -> None:
        """Brings back the docks that can serve the new run, and leaves out those that cannot."""
        idle_before = list(self._idle)
        in_front = [dock for dock in self._docks.values() if dock.is_docked and dock.in_view]
        for dock in filter(self.serves, idle_before):
            self._idle.remove(dock)
            dock.show()
        self._leave_out_idle()
        if self._idle != idle_before:
            for dock in in_front:
                if not dock.isHidden():
                    self.bring_forward(dock.name)
            self.share_out()

    def _leave_out_idle(self) -> None:
        """The user's own arrangement stays as it is, and so does what the stage shows."""
        if self.staged or self.is_users_own:
            return
        for dock in docks_in(self.arrangement, self._docks):
            if dock.is_docked and not self.serves(dock):
                dock.hide()
                self._idle.append(dock)

    def suit_window_size(self) -> bool:
        """Changes to the form of the layout that suits the window, and returns True if it did.

        An arrangement that the user has made stays as it is.
        """
        before = self.arrangement
        self._size_class = room.size_class(room.size_to_come(self._window))
        if self.is_users_own or self.arrangement == before:
            return False
        placed = docks_in(before, self._docks)
        opened_since = [dock for dock in self._docks.values() if dock not in placed and not dock.isHidden()]
        self.place(staged=None)
        for dock in opened_since:
            self.bring_forward(dock.name)
        self.share_out()
        return True

    def share_out(self) -> None:
        """Gives each dock its share of the window, unless the user has moved one."""
        window = self._window
        if self.is_users_own or not window.isVisible():
            return
        window_layout = window.layout()
        assert window_layout
        # Bring every minimum size up to date first, or the old ones would limit the new sizes.
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        for dock in self._docks.values():
            dock.measure()
        window_layout.activate()
        height = window.height() - self._top_bar.geometry().bottom()
        in_use = {name: dock for name, dock in self._docks.items() if dock not in self._idle}
        size_docks(window, self.arrangement, in_use, QSizeF(window.width(), height))
        window_layout.activate()
        self.shared_out.emit()

    # The user's own arrangement

    def keep_as_users_own(self) -> None:
        """The user has moved something, so the docks stop following the layout's shares."""
        self._follows_shares = False

    def store_users_own(self) -> None:
        if self.is_users_own and not self.staged:
            for dock in self._idle:  # or the stored layout would lack them in every later run
                dock.show()
            state = self._window.saveState(_STORED_VERSION)
            for dock in self._idle:
                dock.hide()
            self._store(self.layout_name, state.toBase64().toStdString())

    def _store(self, layout_name: str, state: str) -> None:
        if self._settings is not None:
            self._settings.set(f"layout.{layout_name}", state)

    def _stored_state(self) -> QByteArray:
        if self._settings is None or self.staged:
            return QByteArray()
        stored = self._settings.get(f"layout.{self.layout_name}", "")
        return read_state(stored)
