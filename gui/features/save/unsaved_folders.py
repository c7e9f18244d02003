"""Unsaved work on disk: a folder for each run or draft, locked by the window that is writing to it."""

import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from engine.files.atomic import save_error
from engine.files.saved.settings import user_folder

_ASIDE = "set-aside"
_MOST_ASIDE = 10


class Slot:
    """Work that is `set aside` was left on purpose: it can be recovered from the menu, but is not offered."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = QLockFile(f"{folder}.lock")

    @classmethod
    def make(cls) -> "Slot":
        """A new folder, locked. Raises SaveError."""
        slot = cls(_shelf() / f"{time.time_ns():020d}-{secrets.token_hex(4)}")
        try:
            slot.folder.parent.mkdir(parents=True, exist_ok=True)
            slot._lock.tryLock(0)  # before the folder exists, so that no other window sees it unowned
            slot.folder.mkdir()
        except OSError as error:
            slot.release()
            raise save_error(slot.folder, error) from error
        return slot

    @property
    def is_aside(self) -> bool:
        return (self.folder / _ASIDE).exists()

    def take(self) -> bool:
        """False if a living window holds it, or it is gone."""
        if self._lock.tryLock(0) and self.folder.is_dir():
            return True
        self.release()
        return False

    def release(self) -> None:
        self._lock.unlock()

    def set_aside(self) -> None:
        with suppress(OSError):
            (self.folder / _ASIDE).touch()
        self.release()
        for old in [slot for slot in _slots() if slot.is_aside][_MOST_ASIDE:]:
            if old.take():
                old.remove()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()

    def changed_at(self) -> float:
        """When work was last written here, in seconds since 1970."""
        with suppress(OSError):
            return max((path.stat().st_mtime for path in self.folder.iterdir() if path.name != _ASIDE), default=0)
        return 0


def _shelf() -> Path:
    return user_folder() / "unsaved"


def _slots() -> list[Slot]:
    try:
        return [Slot(folder) for folder in sorted(_shelf().iterdir(), reverse=True) if folder.is_dir()]
    except OSError:
        return []


def unowned() -> Iterator[Slot]:
    """The newest first. Each is locked until the next is asked for."""
    for slot in _slots():
        if slot.take():
            try:
                yield slot
            finally:
                slot.release()
