"""The workbook and the saved class. Both are made from the journal on another thread, so the class goes on."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths

from engine.files.saved.runs import SUFFIX
from engine.words import say
from engine.words.errors import PhraseError
from gui.features.host.live import LiveClass
from gui.shell.window import Window
from gui.widgets.job import Job, Progress
from gui.widgets.notices import Notice
from gui.widgets.saving import ask_where


class Files:
    def __init__(self, window: Window, live: LiveClass) -> None:
        self._window = window
        self._folder = live.classroom.journal.folder
        self._warn = live.classroom.room.warn

    def export(self) -> None:
        from engine.classroom.workbook import write_workbook

        def write(path: Path, progress: Progress) -> list[Path]:
            write_workbook(self._folder, path, progress, self._warn)
            return [path]

        self._write("hosting.menu.export", ".xlsx", write)

    def save(self) -> None:
        from engine.classroom.saving import save_class

        def write(path: Path, progress: Progress) -> list[Path]:
            return save_class(self._folder, path, progress, self._warn)

        self._write("hosting.menu.save", SUFFIX, write)

    def _write(self, title: str, suffix: str, write: Callable[[Path, Progress], list[Path]]) -> None:
        window = self._window
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        name = say("hosting.files.name", day=self._folder.name[:10]) + suffix
        suggestion = Path(window.settings.get("save_folder", documents), name)
        kinds = f"{say('save.file_kind')} (*{SUFFIX})" if suffix == SUFFIX else ""
        if path := ask_where(window, say(title).rstrip("…"), str(suggestion), kinds):
            window.remember("save_folder", str(path.parent))
            _Writing(window, path).start(lambda progress: write(path, progress))


class _Writing(Job):
    """It belongs to the window, so that ending the class does not cut a file short."""

    def __init__(self, window: Window, path: Path) -> None:
        super().__init__(window, (PhraseError,))
        self._notices = window.notices
        self._path = path
        self._notice: Notice = self._notices.show(self._words(0), (say("hosting.cancel"), self.cancel), key=str(path))
        self.progressed.connect(self._show_progress)
        self.done.connect(self._done)
        self.failed.connect(self._failed)

    def _words(self, share: float) -> str:
        return say("hosting.files.writing", file=self._path.name, percent=int(100 * share))

    def _show_progress(self, share: float) -> None:
        if self._notice in self._notices.shown:
            self._notice.label.setText(self._words(share))

    def _done(self, paths: list[Path]) -> None:
        words = say("hosting.files.saved", files=", ".join(each.name for each in paths))
        self._notices.show(words, key=str(self._path), seconds=8)
        self.deleteLater()

    def _failed(self, error: PhraseError) -> None:
        self._notices.show(str(error), key=str(self._path), error=True)
        self.deleteLater()
