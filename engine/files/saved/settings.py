"""What the application remembers between starts. A settings file that cannot be read or written raises no error."""

import json
import logging
import os
import sys
from contextlib import AbstractContextManager
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar

from engine.files.atomic import write_atomic

T = TypeVar("T")

FORMAT = 1
_MOST_BYTES = 8_000_000
_LOCK_PATIENCE = 0.5  # seconds to wait for the lock; a value that misses it is written at the next `set`

_log = logging.getLogger(__name__)


def user_folder() -> Path:
    """Where settings, the log and unsaved work are kept. It may not exist yet."""
    if chosen := os.environ.get("CLOSECALL_HOME"):
        return Path(chosen).expanduser()
    system: str = sys.platform  # as a plain string, so that mypy checks every branch
    if system == "win32":
        local_data = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
        return Path(local_data, "Close Call")
    if system == "darwin":
        return Path.home() / "Library" / "Application Support" / "Close Call"
    state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state, "closecall")


class Settings:
    """JSON values by key. Each `set` changes only its own key in the file, so two windows do not undo each other."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or user_folder()) / "settings.json"
        self._values = self._read() or {}
        self._unwritten: dict[str, Any] = {}

    def get(self, key: str, default: T) -> T:
        """Returns the stored value, or the default if there is none of the default's type."""
        value = self._values.get(key)
        if type(default) is float and type(value) is int and abs(value) <= sys.float_info.max:
            value = float(value)  # 2 serves for 2.0
        return deepcopy(value) if type(value) is type(default) else default

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self._values if key.startswith(prefix)]

    def set(self, key: str, value: object) -> None:
        """Stores the value. If the file cannot be written, this window still remembers the value."""
        as_stored = json.loads(json.dumps(value))  # a copy, in which a tuple is a list
        self._values[key] = as_stored
        self._unwritten[key] = as_stored
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._lock():
                self._write_unwritten()
        except OSError as error:
            _log.warning("Settings were not written: %s", error)

    def _write_unwritten(self) -> None:
        stored = self._read()
        if stored is None:
            return
        values = stored | self._unwritten
        if json.dumps(values) != json.dumps(stored):  # compared as text, since Python holds True and 1 to be equal
            write_atomic(self.path, json.dumps({"format": FORMAT, "values": values}, indent=1).encode())
        self._unwritten.clear()

    def _lock(self) -> AbstractContextManager[object]:
        """Returns the file's lock, which the system frees if its holder dies.

        Waiting too long for it raises TimeoutError, which is an OSError.
        """
        from filelock import FileLock  # imported late, since it loads asyncio, which would slow the start

        return FileLock(self.path.with_name("settings.json.lock"), timeout=_LOCK_PATIENCE)

    def _read(self) -> dict[str, Any] | None:
        """Returns the stored values, or None for a newer version's file, which is neither used nor overwritten."""
        try:
            with self.path.open("rb") as file:
                stored = json.loads(file.read(_MOST_BYTES), parse_constant=lambda _: None)  # NaN is no value
            if stored["format"] > FORMAT:
                return None
            values = deepcopy(stored["values"])  # a value too deep to copy must fail here, and not in `get`
            return values if isinstance(values, dict) else {}
        except (OSError, ValueError, TypeError, KeyError, RecursionError):  # it is missing or damaged
            return {}
