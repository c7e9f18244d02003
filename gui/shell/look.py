"""The theme, and the size of the type, which follows the room that the window has."""

from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from gui.shell import room
from gui.theme import DARK, THEMES, apply_theme, theme

_REFIT_MS = 150  # a new type size rebuilds every panel, so it waits for a pause in the resizing
_SLACK = QSize(8, 8)  # not every margin shrinks with the type


class Look(QObject):
    refit_due = Signal()

    def __init__(self, app: QApplication, window: QWidget, theme_name: str) -> None:
        super().__init__(window)
        self.scale = room.scale_for(room.size_to_come(window))
        self._app = app
        self._window = window
        self._zoom = 1.0
        # The room that the panels on show need in the usual type. It is None until they overflow the window.
        self._needed: QSize | None = None
        self._refit = QTimer(self, singleShot=True, interval=_REFIT_MS)
        self._refit.timeout.connect(self.refit_due)
        apply_theme(app, THEMES.get(theme_name, DARK), self.scale)

    def apply(self, theme_name: str | None, zoom: float | None) -> bool:
        """Applies the theme and the zoom; None keeps the current one.

        Returns True if the look changed, so that the panels must be built anew.
        """
        if zoom and zoom != self._zoom:
            self._zoom = zoom
            self._needed = None
        window = self._window
        size = window.screen().size() if window.isFullScreen() else room.size_to_come(window)
        wanted_scale = self._scale_for(size)
        wanted_theme = THEMES[theme_name] if theme_name else theme()
        if wanted_theme == theme() and wanted_scale == self.scale:
            return False
        self.scale = wanted_scale
        apply_theme(self._app, wanted_theme, wanted_scale)
        return True

    # What the panels on show need

    def measure_overflow(self) -> None:
        """If the panels overflow the window, notes the room they need, so that the next `apply` picks smaller type."""
        if self._overflows and self.scale == self._scale_for(self._window.size()):
            self._needed = self._window.minimumSizeHint() / self.scale + _SLACK

    def forget_overflow(self) -> None:
        """Forgets the room that the panels needed, since the next ones may have room for larger type."""
        if self._needed:
            self._needed = None
            self.refit_soon()

    def _scale_for(self, size: QSize) -> float:
        return room.scale_for(size, self._zoom, self._needed)

    @property
    def _overflows(self) -> bool:
        window = self._window
        return window.isVisible() and not room.holds(window.size(), window.minimumSizeHint())

    # When to fit again

    def refit_soon(self) -> None:
        self._refit.start()

    def refit_if_overflowing(self) -> None:
        if not self._refit.isActive() and self._overflows:
            self.refit_soon()

    def cancel_refit(self) -> None:
        self._refit.stop()
