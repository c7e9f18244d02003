"""Keeps the window's run on disk, command by command."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event
from typing import Literal

from engine.files.atomic import SaveError
from engine.files.saved.journal import Journal, WindowState
from engine.simulation.run import Run
from gui.features.save.unsaved_folders import Folder

Ending = Literal["remove", "set_aside", "offer"]


class _Abandoned(Exception):
    pass


class Autosave:
    """One run's. Its start is written in the background at once, so that even the first command costs one line."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._disk = ThreadPoolExecutor(1)
        self._abandoned = Event()
        self._begun: tuple[Folder, Journal, Future[None]] | None = None
        with suppress(SaveError):  # the first command tries again, and says so
            self._begin()

    def note(self, standing: WindowState) -> None:
        """Raises SaveError, and the next note makes up for it."""
        if self._begun and not self._begun[0].path.is_dir():
            self._begun[0].release()
            self._begun = None
        folder, journal, start = self._begun or self._begin()
        try:
            start.result()
            journal.note(standing)
        except SaveError:
            if start.exception():
                self._begun = None
                folder.remove()
            raise
        self._disk.submit(journal.sync)

    def clear(self) -> None:
        if self._begun:
            wait([self._disk.submit(self._begun[1].clear)])

    def end(self, ending: Ending) -> None:
        self._abandoned.set()
        self._disk.shutdown()
        if self._begun:
            folder = self._begun[0]
            self._begun = None
            {"remove": folder.remove, "set_aside": folder.set_aside, "offer": folder.release}[ending]()

    def _begin(self) -> tuple[Folder, Journal, Future[None]]:
        folder = Folder.make()
        journal = Journal(folder.path, self._run)
        self._begun = folder, journal, self._disk.submit(journal.write_start, self._go_on)
        return self._begun

    def _go_on(self, _share: float) -> None:
        if self._abandoned.is_set():
            raise _Abandoned
