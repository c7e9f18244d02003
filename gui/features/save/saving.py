"""Save and Save as."""

import re
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

from PySide6.QtCore import QDir, QObject, QStandardPaths, Qt, Signal
from PySide6.QtWidgets import QFileDialog

from engine.files.atomic import SaveError
from engine.files.saved.journal import WindowState
from engine.files.saved.runs import SUFFIX, save_run
from engine.simulation.run import Run
from engine.words import say, tell
from gui.shell.window import Window
from gui.widgets.job import Job, Progress
from gui.widgets.notices import Notice

_QUIET = 0.4  # seconds before a save shows its progress
_NOT_IN_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        return (path.stat().st_mtime_ns, path.stat().st_size) if path else None
    except OSError:
        return None


class Saving(QObject):
    saved = Signal(object, object)  # the window's Run, and the commands that it had
    given_up = Signal()  # cancelled or failed

    def __init__(self, window: Window, standing: Callable[[], WindowState]) -> None:
        super().__init__(window)
        self._window = window
        self._standing = standing
        self.path: Path | None = None
        self._stamp: tuple[int, int] | None = None
        self._started = 0.0
        self._notice: Notice | None = None
        self.job = Job(self, (SaveError,))
        self.job.progressed.connect(self._show_progress)
        self.job.done.connect(self._done)
        self.job.failed.connect(self._failed)

    def belong_to(self, path: Path | None) -> None:
        self.path = path
        self._stamp = _stamp(path)

    def save(self) -> None:
        if self.path is None:
            self.save_as()
        elif self.job.running or _stamp(self.path) in (self._stamp, None):
            self.save_to(self.path)
        else:
            self._ask_to_replace(self.path, say("save.changed_elsewhere", file=self.path.name))

    def save_as(self) -> None:
        dialog = QFileDialog(self._window, say("save.save_title"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(f"{say('save.file_kind')} (*{SUFFIX})")
        dialog.setDefaultSuffix(SUFFIX)
        suggestion = self.path or self._suggestion()
        dialog.setDirectory(str(suggestion.parent))
        dialog.selectFile(suggestion.name)
        dialog.fileSelected.connect(self._chosen)
        dialog.rejected.connect(self.given_up)
        dialog.open()

    def save_to(self, path: Path) -> None:
        if barred := self._window.session.bar("save"):  # a dialog or a notice may be older than the exam
            self._window.notices.show(tell(barred), key="saving", seconds=8)
            self.given_up.emit()
            return
        run = self._window.session.run
        standing = self._standing()
        copy = run.copy()
        opened = self._window.session.loaded.saved
        hosted = self._window.services.seating
        seating = (hosted and hosted()) or (opened.seating if opened else None)
        kept: dict[str, Any] = {"free_play": standing.free_play, "seating": seating}

        def work(progress: Progress) -> tuple[Path, Run, Run]:
            save_run(path, copy, standing.symbol, standing.trader, standing.exam, progress, **kept)
            return path, run, copy

        self._withdraw()
        self._started = perf_counter()
        self.job.start(work)

    def cancel(self) -> None:
        self.job.cancel()
        self._withdraw()
        self.given_up.emit()

    def _suggestion(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        folder = self._window.settings.get("save_folder", documents)
        name = f"{self._window.session.run.scenario.name} {self._standing().trader}"
        return Path(
            folder if QDir(folder).exists() else QDir.homePath(), _NOT_IN_NAMES.sub(" ", name).strip()[:80] + SUFFIX
        )

    def _chosen(self, name: str) -> None:
        """The dialog adds no suffix to a name with a dot in it, and has asked only about the name as typed."""
        path = Path(name if name.lower().endswith(SUFFIX) else name + SUFFIX)
        self._window.remember("save_folder", str(path.parent))
        if path != Path(name) and _stamp(path):
            self._ask_to_replace(path, say("save.exists", file=path.name))
        else:
            self.save_to(path)

    def _ask_to_replace(self, path: Path, words: str) -> None:
        self.given_up.emit()
        answers = (say("save.save_as"), self.save_as), (say("save.replace"), lambda: self.save_to(path))
        self._window.notices.show(words, *answers, key="saving")

    def _show_progress(self, share: float) -> None:
        notices = self._window.notices
        text = say("save.saving", percent=int(100 * share))
        if self._notice in notices.shown and self._notice:
            self._notice.label.setText(text)
        elif self._notice is None and perf_counter() - self._started > _QUIET:
            self._notice = notices.show(text, (say("save.cancel"), self.cancel), key="saving")

    def _withdraw(self) -> None:
        self._notice = None
        self._window.notices.withdraw("saving")

    def _done(self, result: tuple[Path, Run, Run]) -> None:
        path, run, copy = result
        if run is self._window.session.run:
            self.belong_to(path)
        self._withdraw()
        self._window.notices.show(say("save.saved", file=path.name), key="saving", seconds=4)
        self.saved.emit(run, copy.commands)

    def _failed(self, error: SaveError) -> None:
        self._withdraw()
        self._window.notices.show(str(error), (say("save.save_as"), self.save_as), key="saving", error=True)
        self.given_up.emit()
