"""What the system asks of the application as a whole: to quit, or to open a file."""

import sys
from pathlib import Path
from time import monotonic

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from gui.shell.window import Window

_LAUNCH = 5  # seconds


class Application(QApplication):
    def __init__(self, arguments: list[str]) -> None:
        self._window: Window | None = None
        self._waiting: Path | None = None
        self._started = monotonic()
        super().__init__(arguments)

    def serve(self, window: Window) -> None:
        self._window = window
        window.destroyed.connect(self._forget)
        if self._waiting:
            self._open(self._waiting)

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            if not self._is_echo(path := Path(event.file())):
                self._open(path)
            return True
        if event.type() == QEvent.Type.Quit and (window := self._window) and window.isVisible():
            window.quit()  # as from the Dock. Qt would close the window without asking about unsaved work
            if window.isVisible():
                event.ignore()
                return True
        return super().event(event)

    def _is_echo(self, path: Path) -> bool:
        """At launch, macOS also announces each word of the command line that names a file, the script included."""
        return monotonic() - self._started < _LAUNCH and path in {Path(word).absolute() for word in sys.orig_argv}

    def _open(self, path: Path) -> None:
        self._waiting = None if self._window else path
        if self._window and self._window.services.open_file:
            self._window.services.open_file(path)

    def _forget(self) -> None:
        self._window = None
