"""What the system asks of the application as a whole: to quit, or to open a file."""

import sys
from pathlib import Path
from time import monotonic

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from gui.shell.window import Window

_LAUNCH_SECONDS = 5  # how long after its start the application counts as launching


class Application(QApplication):
    def __init__(self, arguments: list[str]) -> None:
        self._window: Window | None = None
        self._file_waiting: Path | None = None  # a file that came before there was a window
        self._started = monotonic()
        super().__init__(arguments)

    def serve(self, window: Window) -> None:
        """Passes the system's requests to this window from now on, and opens any file that came before it."""
        self._window = window
        window.destroyed.connect(self._forget_window)
        if self._file_waiting:
            self._open(self._file_waiting)

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            path = Path(event.file())
            if not self._repeats_command_line(path):
                self._open(path)
            return True
        window = self._window
        if event.type() == QEvent.Type.Quit and window and window.isVisible():
            # The Mac's Dock sends Quit, for one. Qt would close the window without asking about unsaved work.
            window.quit()
            if window.isVisible():  # the user chose to stay
                event.ignore()
                return True
        return super().event(event)

    def _repeats_command_line(self, path: Path) -> bool:
        """At launch, macOS also announces each word of the command line that names a file, the script included."""
        launching = monotonic() - self._started < _LAUNCH_SECONDS
        return launching and path in {Path(word).absolute() for word in sys.orig_argv}

    def _open(self, path: Path) -> None:
        if self._window is None:
            self._file_waiting = path
            return
        self._file_waiting = None
        if open_file := self._window.services.open_file:
            open_file(path)

    def _forget_window(self) -> None:
        self._window = None
