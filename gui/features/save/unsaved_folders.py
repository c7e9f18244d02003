"""Unsaved work on disk: a folder for each run or draft, locked by the window that is writing to it."""

import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from engine.files.atomic import save_error
from engine.files.saved.journal import is_damaged
from engine.files.saved.settings import user_folder

_ASIDE = "set-aside"
_DAMAGED = "damaged"
_MOST_ASIDE = 10
_LOCK_WAIT_MS = 0


class Folder:
    """One folder of unsaved work. Work that is set aside is not offered at start-up, but the menu can recover it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(f"{path}.lock")

    @classmethod
    def make(cls) -> "Folder":
        """Makes a new folder and locks it. Raises SaveError."""
        folder = cls(_root() / f"{time.time_ns():020d}-{secrets.token_hex(4)}")
        try:
            folder.path.parent.mkdir(parents=True, exist_ok=True)
            folder._lock.tryLock(_LOCK_WAIT_MS)  # before the folder exists, so that no other window sees it unowned
            folder.path.mkdir()
        except OSError as error:
            folder.release()
            raise save_error(folder.path, error) from error
        return folder

    @property
    def is_aside(self) -> bool:
        return (self.path / _ASIDE).exists()

    @property
    def is_damaged(self) -> bool:
        return (self.path / _DAMAGED).exists() or is_damaged(self.path)

    def take(self) -> bool:
        """Locks the folder. Returns False if an open window holds it, or if it is gone."""
        if self._lock.tryLock(_LOCK_WAIT_MS) and self.path.is_dir():
            return True
        self.release()
        return False

    def release(self) -> None:
        self._lock.unlock()

    def set_aside(self) -> None:
        self._mark(_ASIDE)
        self.release()
        _prune()

    def keep_as_damaged(self) -> None:
        """Sets the folder aside, marked so that it stays until the user discards it."""
        self._mark(_DAMAGED)
        self.set_aside()

    def _mark(self, name: str) -> None:
        with suppress(OSError):  # at worst, the work is offered again
            (self.path / name).touch()

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self.release()

    def changed_at(self) -> float:
        """When work was last written here, in seconds since 1970."""
        try:
            work = [path for path in self.path.iterdir() if path.name not in (_ASIDE, _DAMAGED)]
            return max((path.stat().st_mtime for path in work), default=0)
        except OSError:
            return 0


def _root() -> Path:
    return user_folder() / "unsaved"


def _folders() -> list[Folder]:
    """Returns every folder of unsaved work, newest first."""
    try:
        return [Folder(path) for path in sorted(_root().iterdir(), reverse=True) if path.is_dir()]
    except OSError:
        return []


def _prune() -> None:
    aside = [folder for folder in _folders() if folder.is_aside]
    for old in aside[_MOST_ASIDE:]:
        if not old.is_damaged and old.take():
            old.remove()


def unowned() -> Iterator[Folder]:
    """Yields the folders that no open window holds, newest first. Each is locked until the next is asked for."""
    for folder in _folders():
        if folder.take():
            try:
                yield folder
            finally:
                folder.release()
