"""The Present layout fills the screen, with no menus and type as large as the screen allows."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut

from gui.panels.tiers import TiersPanel
from gui.shell.window import Window

# The room that the layout needs in French, in ordinary type.
_NEEDED = QSize(910, 510)
_LARGEST = 4.0


def scale_for(screen: QSize, least: QSize | None = None) -> float:
    """`least` is the room that another arrangement needs, which may have more panels."""
    needed = _NEEDED.expandedTo(least or QSize())
    fit = min(screen.width() / needed.width(), screen.height() / needed.height())
    return min(max(1.0, int(fit * 20) / 20), _LARGEST)


class Stage(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.active = False
        self._layout_before = window.layout_name
        self._state_before = window.windowState()
        self._geometry_before = window.geometry()
        self._room = QSize()
        self._scale = 1.0
        self.escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), window, self.leave)
        self.escape.setEnabled(False)
        window.layout_changed.connect(self._layout_changed)
        window.restaging.connect(self._rescale)
        window.controller.clock.closed.connect(self._show_tiers)
        window.closing.connect(self.leave)  # or the next start would fill the screen too

    def leave(self) -> None:
        if self.active and self._window.interactive:
            self._window.use_layout(self._layout_before)

    def _show_tiers(self) -> None:
        """They fill at the call, and are behind the chart until then."""
        window = self._window
        if self.active and window.session.mode == "free" and not window.docks["tiers"].isHidden():
            tiers = window.show_panel("tiers")
            assert isinstance(tiers, TiersPanel)
            tiers.start_filling()

    def _layout_changed(self, name: str) -> None:
        if name != "present":
            self._layout_before = name
        if self.active != (name == "present"):
            self.active = name == "present"
            self.escape.setEnabled(self.active and self._window.interactive)
            if self.active:
                self._enter()
            else:
                self._exit()

    def _enter(self) -> None:
        window = self._window
        self._state_before = window.windowState()
        self._geometry_before = window.geometry()
        # A hidden menu's keys would go deaf. An entry that only shows a key, as for Space, must not claim it too.
        heard = Qt.ShortcutContext.WindowShortcut
        window.addActions([each for each in window.menus.actions.values() if each.shortcutContext() == heard])
        window.menuBar().hide()
        window.notices.withdraw("hint")  # it would cover the captions, and speaks of a ticket that is not here
        window.setFocus()
        self._room = window.size() if self._posing else window.screen().size()
        self._scale = 1.0
        if not self._posing:
            window.setWindowState(self._state_before | Qt.WindowState.WindowFullScreen)
        self._rescale(True)

    @property
    def _posing(self) -> bool:
        return self._window.testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)

    def _rescale(self, arranged: bool) -> None:
        """Type shrinks before more panels come, and grows after they go, so that the screen always holds them."""
        window = self._window
        if self.active:
            own = window.minimumSizeHint() / window.scale if arranged and window.is_users_own else None
            wanted = scale_for(self._room, window.room_needed or own)
            self._scale = wanted if arranged else min(wanted, self._scale)
            window.set_look(scale=self._scale)

    def _exit(self) -> None:
        window = self._window
        for action in window.menus.actions.values():
            window.removeAction(action)
        window.menuBar().show()
        window.setWindowState(self._state_before)
        if self._state_before == Qt.WindowState.WindowNoState:
            window.setGeometry(self._geometry_before)
            if QGuiApplication.platformName().startswith("wayland"):
                window.installEventFilter(self)
        window.set_look(scale=1.0)

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        """Wayland gives the size back less the frame, and only later, so it is put right once it has come."""
        if event.type() == QEvent.Type.Resize and watched is self._window:
            self._window.removeEventFilter(self)
            QTimer.singleShot(0, self, self._restore_size)
        return False

    def _restore_size(self) -> None:
        if self._window.windowState() == Qt.WindowState.WindowNoState:
            self._window.resize(self._geometry_before.size())
