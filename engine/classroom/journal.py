"""A class on disk: a folder with its keys, each round's scenario, and a journal of one checksummed line an entry.

A kill can tear only the last line, which was never acknowledged. `replay.py` has the entries.
"""

import json
import os
import secrets
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from engine.classroom.keys import Keys
from engine.files.atomic import save_error, write_atomic
from engine.files.saved.runs import SUFFIX, SavedRun, SavedRunError, read_saved_run, unreadable, write_saved_run
from engine.files.saved.settings import user_folder
from engine.model.phrases import phrase
from engine.simulation.scenario import Scenario

FORMAT = 1
JOURNAL = "journal.txt"
_KEYS = "keys.json"
_KEPT = 10  # classes


def classes_folder() -> Path:
    return user_folder() / "classes"


def _lock(folder: Path) -> FileLock | None:
    """None if another host has it. The system lets it go when its process dies."""
    lock = FileLock(folder / "host.lock", thread_local=False)
    try:
        lock.acquire(timeout=0)
    except (Timeout, OSError):
        return None
    return lock


def idle_folders() -> list[Path]:
    """The classes that nobody is hosting, the latest first."""
    found = []
    for path in classes_folder().glob(f"*/{JOURNAL}"):
        if lock := _lock(path.parent):
            lock.release()
            with suppress(OSError):
                found.append((path.stat().st_mtime_ns, path.parent))
    return [folder for _, folder in sorted(found, reverse=True)]


def interrupted_folders() -> list[Path]:
    """The idle classes that no trainer ended. It reads only each journal's last bytes, so any start may ask."""
    end = _line(["end"])
    found = []
    for folder in idle_folders():
        with suppress(OSError), (folder / JOURNAL).open("rb") as file:
            file.seek(-len(end), os.SEEK_END)
            found += [folder] * (file.read() != end)
    return found


def whole_lines(folder: Path) -> Iterator[bytes]:
    """Up to the first that is not whole. Raises SavedRunError."""
    try:
        with (folder / JOURNAL).open("rb") as file:
            for line in file:
                if not line.endswith(b"\n") or line[:9] != b"%08x " % zlib.crc32(line[9:-1]):
                    return
                yield line
    except OSError as error:
        raise unreadable(folder / JOURNAL, error) from None


def read_scenario(folder: Path, round: int) -> Scenario:
    return read_saved_run(folder / f"round-{round}{SUFFIX}").scenario


def read_keys(folder: Path) -> Keys:
    try:
        match json.loads((folder / _KEYS).read_bytes()):
            case {"code": str(code), "secret": str(secret)} if code and secret:
                return Keys(code, secret)
    except OSError as error:
        raise unreadable(folder / _KEYS, error) from None
    except (ValueError, RecursionError):
        pass
    raise SavedRunError(phrase("saved.damaged", file=str(folder / _KEYS)))


class Journal:
    """The writing end. It holds the folder's lock until it is closed."""

    def __init__(self, folder: Path) -> None:
        """Goes on after the last whole line. Raises SavedRunError or SaveError."""
        self.folder = folder
        if not (lock := _lock(folder)):
            raise SavedRunError(phrase("classroom.host.in_use"))
        self._lock = lock
        try:
            self._file = (folder / JOURNAL).open("a+b", buffering=0)
            self._size = sum(map(len, whole_lines(folder)))
            self._file.truncate(self._size)
        except OSError as error:
            lock.release()
            raise save_error(folder / JOURNAL, error) from error
        self._synced = self._size
        self._owed = b""
        self._torn = False

    @classmethod
    def start(cls, keys: Keys) -> "Journal":
        """In a new folder that only this user can read. Raises SaveError."""
        for old in idle_folders()[_KEPT - 1 :]:
            shutil.rmtree(old, ignore_errors=True)
        folder = classes_folder() / f"{time.strftime('%Y-%m-%d-%H%M%S')}-{secrets.token_hex(4)}"
        try:
            folder.mkdir(0o700, parents=True)
        except OSError as error:
            raise save_error(folder, error) from error
        write_atomic(folder / _KEYS, json.dumps({"code": keys.code, "secret": keys.secret}).encode())
        journal = cls(folder)
        journal.note("class", FORMAT)
        return journal

    def write_scenario(self, round: int, scenario: Scenario) -> None:
        write_saved_run(self.folder / f"round-{round}{SUFFIX}", SavedRun(scenario))

    def write(self, *entry: Any) -> None:
        """Of something that is about to be done. It then outlives a kill. After a SaveError, do not do it."""
        self._append(self._owed + _line(entry))
        self._owed = b""

    def note(self, *entry: Any) -> None:
        """Of something that is done already. If it cannot be written now, it goes before the next entry."""
        try:
            self.write(*entry)
        except OSError:
            self._owed += _line(entry)

    def sync(self) -> None:
        """Makes what was written outlive a power cut too. A disk may take its time, so this is for another thread."""
        if (size := self._size) != self._synced:
            with suppress(OSError, ValueError):
                os.fsync(self._file.fileno())
                self._synced = size

    def close(self) -> None:
        self.sync()
        self._file.close()
        self._lock.release()

    def _append(self, data: bytes) -> None:
        try:
            if self._torn:
                self._file.truncate(self._size)
            self._torn = True
            left = data
            while left:
                left = left[self._file.write(left) :]
        except OSError as error:
            raise save_error(self.folder / JOURNAL, error) from error
        self._size = self._size + len(data)
        self._torn = False


def _line(entry: object) -> bytes:
    text = json.dumps(entry, separators=(",", ":")).encode("ascii")
    return b"%08x %s\n" % (zlib.crc32(text), text)
