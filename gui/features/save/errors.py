"""An unexpected error is logged and shown, and the run goes on."""

import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal, qVersion
from PySide6.QtGui import QDesktopServices

from engine.files.saved.settings import user_folder
from engine.words import say
from gui.shell.window import Window

_MOST_LOG_BYTES = 1_000_000
_MOST_LETTERS = 160  # of the cause, in the notice


def log_path() -> Path:
    return user_folder() / "errors.log"


def _log(report: str) -> bool:
    """Adds the report to the log, and returns whether that worked."""
    path = log_path()
    system = f"Python {platform.python_version()}, Qt {qVersion()}, {sys.platform}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _set_aside_if_full(path)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}, {system}\n{report}\n")
    except OSError:
        return False
    return True


def _set_aside_if_full(log: Path) -> None:
    # There may be no log yet, or another program may have it open. Either way it can still be added to.
    with suppress(OSError):
        if log.stat().st_size > _MOST_LOG_BYTES:
            log.replace(log.with_suffix(".old.log"))


def _open_log() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(log_path()))


class Errors(QObject):
    _happened = Signal(str, bool)  # the cause, and whether it is in the log

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window: Window | None = window
        self._last_report = ""
        self._logged = False
        self._next_hook = sys.excepthook
        sys.excepthook = self._catch
        # Queued, since the error may have come in the middle of painting.
        self._happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def stop(self) -> None:
        self._window = None
        if sys.excepthook == self._catch:
            sys.excepthook = self._next_hook

    def _catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if self._window and isinstance(error, Exception):
            report = "".join(traceback.format_exception(kind, error, trace))
            if report != self._last_report:  # an error that came at every frame would fill the log
                self._last_report = report
                self._logged = _log(report)
            self._window.controller.clock.pause_quietly()
            self._happened.emit(f"{kind.__name__}: {error}"[:_MOST_LETTERS], self._logged)
        self._next_hook(kind, error, trace)

    def _show(self, cause: str, logged: bool) -> None:
        text = say("save.error", cause=cause)
        # Showing the same notice again would repaint, so an error in painting would repeat for ever.
        if self._window is None or text in self._window.notices.texts():
            return
        answers = [(say("save.open_log"), _open_log)] if logged else []
        self._window.notices.show(text, *answers, key="error", error=True)
        try:
            self._window.header.refresh()  # to show that the clock has paused
        except Exception:
            # The header may be what failed. Raised from here, its error would come straight back.
            _log(traceback.format_exc())
