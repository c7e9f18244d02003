"""Keeps the window's run on disk, command by command."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event
from typing import Literal, NamedTuple

from engine.files.atomic import SaveError
from engine.files.saved.journal import Journal, WindowState
from engine.simulation.run import Run
from gui.features.save.unsaved_folders import Folder

# What becomes of a run's folder: it is deleted, kept for the Recover list, or offered back at the next start.
Ending = Literal["remove", "set_aside", "offer"]


class _Abandoned(Exception):
    pass


class _OnDisk(NamedTuple):
    folder: Folder
    journal: Journal
    start_written: Future[None]


class Autosave:
    """Keeps one run. The run's start is written in the background at once, so each command costs only one line."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._background = ThreadPoolExecutor(max_workers=1)
        self._abandoned = Event()
        self._on_disk: _OnDisk | None = None
        with suppress(SaveError):  # the first command tries again, and says so
            self._begin()

    def note(self, window_state: WindowState) -> None:
        """Writes the new commands and the window's state to the journal. After a SaveError, the next call retries."""
        if self._on_disk and not self._on_disk.folder.path.is_dir():  # somebody has cleared the user's folder
            self._on_disk.folder.release()
            self._on_disk = None
        on_disk = self._on_disk or self._begin()
        try:
            on_disk.start_written.result()
        except SaveError:
            self._on_disk = None
            on_disk.folder.remove()
            raise
        on_disk.journal.note(window_state)
        self._background.submit(on_disk.journal.sync)

    def clear(self) -> None:
        if self._on_disk:
            cleared = self._background.submit(self._on_disk.journal.clear)  # after any sync that has the file open
            wait([cleared])

    def end(self, ending: Ending) -> None:
        self._abandoned.set()
        self._background.shutdown()
        if self._on_disk is None:
            return
        folder = self._on_disk.folder
        self._on_disk = None
        if ending == "remove":
            folder.remove()
        elif ending == "set_aside":
            folder.set_aside()
        else:
            folder.release()

    def _begin(self) -> _OnDisk:
        folder = Folder.make()
        journal = Journal(folder.path, self._run)
        start_written = self._background.submit(journal.write_start, self._stop_if_abandoned)
        self._on_disk = _OnDisk(folder, journal, start_written)
        return self._on_disk

    def _stop_if_abandoned(self, _share: float) -> None:
        if self._abandoned.is_set():
            raise _Abandoned
