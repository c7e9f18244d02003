"""Writing a file whole or not at all."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.model.phrases import phrase
from engine.words.errors import PhraseError

_BUSY_ON_WINDOWS = (5, 32, 33)  # access denied, and the two sharing violations
_BUSY_PAUSES = (0.02, 0.05, 0.1, 0.2)  # seconds between tries, while a virus scanner holds a new file
_PHRASE_KEYS_BY_ERRNO = {
    errno.ENOSPC: "saving.disk_full",
    errno.EDQUOT: "saving.disk_full",
    errno.EFBIG: "saving.disk_full",
    errno.EACCES: "saving.read_only",
    errno.EPERM: "saving.read_only",
    errno.EROFS: "saving.read_only",
    errno.ENOENT: "saving.no_folder",
    errno.ENOTDIR: "saving.no_folder",
    errno.EISDIR: "saving.is_folder",
}


class SaveError(PhraseError, OSError):
    """A file could not be written. `str` gives the cause in the user's language."""


def save_error(path: Path, error: OSError) -> SaveError:
    key = _PHRASE_KEYS_BY_ERRNO.get(error.errno or 0, "saving.failed")
    return SaveError(phrase(key, file=str(path), cause=error.strerror or str(error)))


def write_atomic(path: Path, data: bytes) -> None:
    """Writes the whole file, or raises SaveError and leaves any older file of that name untouched."""
    with replacing(path) as draft:
        draft.write_bytes(data)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary file with the same suffix. When the caller has written it, it is renamed to `path`."""
    target = Path(os.path.realpath(path))  # if `path` is a link, the file behind it is replaced, not the link
    draft = target.parent / f".closecall-{secrets.token_hex(6)}{target.suffix}"
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not target.is_file():
            yield path  # a device or a pipe must be written to, never replaced
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # there may be no older file, or no modes on this disk
            shutil.copymode(target, draft)
        _move(draft, target)
    except SaveError:
        raise
    except OSError as error:
        raise save_error(path, error) from error
    finally:
        with suppress(OSError):  # after a successful move, there is no draft left to remove
            draft.unlink()


def _move(draft: Path, target: Path) -> None:
    """Renames the draft to the target. It tries again while Windows says that the file is busy."""
    for pause in _BUSY_PAUSES:
        try:
            draft.replace(target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _BUSY_ON_WINDOWS:
                raise
            time.sleep(pause)
        else:
            return
    draft.replace(target)
