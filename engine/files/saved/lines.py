"""The file format of every journal: a line of JSON for each entry, which is only ever added to.

A line is a CRC-32, the line's number and the JSON. The numbers show a line that was deleted or repeated. The first line
has none, so that every release can read the format that it states; in older formats no line has one.

A kill can tear only the last line, which was never acknowledged. Anything else that is wrong is reported as a Gap.
"""

import json
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

from engine.files.atomic import save_error, write_atomic
from engine.files.saved.runs import parse_line, unreadable

JOURNAL = "journal.txt"

_CHECKSUM_BYTES = 9  # with the space after it
_SHORTEST_LINE = 16  # bytes
_LINE_START = re.compile(rb'(?=[0-9a-f]{8} (?:\d+ )?[\[{]"[a-z])')  # no text inside a JSON string can look like this
_TORN_LINE = re.compile(rb"[0-9a-f]{0,8}|[0-9a-f]{8} [ -~]*")

_to_json = json.JSONEncoder(separators=(",", ":")).encode
_from_json = json.JSONDecoder().raw_decode


@dataclass(frozen=True, slots=True)
class Gap:
    """A damaged place, where from `fewest` to `most` entries were lost. Both are 0 if every entry could be read."""

    fewest: int
    most: int
    remains: bytes = b""  # what could not be read


@dataclass(frozen=True, slots=True)
class JournalText:
    """What a journal holds."""

    rows: Sequence[object] = ()  # each line's JSON value, and a Gap at each damaged place
    size: int = 0  # in bytes, without a torn last line
    lacks_newline: bool = False  # the last line is whole but for that
    is_numbered: bool = False  # older formats did not number their lines


_EMPTY = JournalText()


@dataclass(slots=True)
class _CheckedLine:
    number: int | None
    text: bytes


# Writing


def encode_lines(rows: Iterable[object], first_number: int = 1) -> bytes:
    lines = []
    for number, row in enumerate(rows, first_number):
        text = _to_json(row).encode("ascii")
        if number > 1:
            text = b"%d %s" % (number, text)
        lines.append(b"%08x %s\n" % (zlib.crc32(text), text))
    return b"".join(lines)


def write_lines(path: Path, rows: Iterable[object]) -> None:
    """Writes the whole file, or leaves the old one. Raises SaveError."""
    write_atomic(path, encode_lines(rows))


class LineWriter:
    """Appends to a journal after `so_far`, which must have no Gap. Whatever else the file holds is cut off."""

    def __init__(self, path: Path, so_far: JournalText = _EMPTY) -> None:
        self.path = path
        self._file: FileIO | None = None
        self._lines = len(so_far.rows)
        self._size = so_far.size
        self._synced_size = so_far.size
        self._lacks_newline = so_far.lacks_newline
        self._may_be_torn = True

    def append(self, rows: Sequence[object]) -> None:
        """Once this returns, the rows outlive a kill. After a SaveError, the next call removes what this one left."""
        data = encode_lines(rows, self._lines + 1)
        if self._lacks_newline:
            data = b"\n" + data
        try:
            self._write(data)
        except OSError as error:
            self._may_be_torn = True
            raise save_error(self.path, error) from error
        self._lines += len(rows)
        self._size += len(data)
        self._lacks_newline = False
        self._may_be_torn = False

    def sync(self) -> None:
        """Makes what was written outlive a power cut too. A disk may take its time, so this is for another thread."""
        size = self._size
        if size == self._synced_size:
            return
        with suppress(OSError), self.path.open("r+b") as file:  # after a failure, the next call tries again
            os.fsync(file.fileno())
            self._synced_size = size

    def close(self) -> None:
        """The next `append` opens the file again."""
        if self._file:
            self._file.close()
            self._file = None

    def _write(self, data: bytes) -> None:
        if self._file is None:
            self._file = self.path.open("ab", buffering=0)
        if self._may_be_torn:
            self._file.truncate(self._size)
        while data:
            written = self._file.write(data)
            data = data[written:]


# Reading


def read_lines(path: Path) -> JournalText:
    """A file that is not there is empty. Raises SavedRunError, or DamagedField for a sound line that is not JSON."""
    try:
        return decode_lines(path.read_bytes())
    except FileNotFoundError:
        return _EMPTY
    except OSError as error:
        raise unreadable(path, error) from None


def decode_lines(data: bytes) -> JournalText:
    *lines, tail = data.split(b"\n")
    is_torn = _is_torn(tail)
    if not is_torn:
        lines.append(tail)
    pieces: list[_CheckedLine | bytes] = []
    for line in lines:
        if checked := _checked(line):
            pieces.append(checked)
        else:
            pieces += _salvage(line)
    size = len(data) - len(tail) if is_torn else len(data)
    is_numbered = any(isinstance(piece, _CheckedLine) and piece.number for piece in pieces)
    rows = _rows(pieces, is_numbered=is_numbered)
    return JournalText(rows, size, lacks_newline=not is_torn, is_numbered=is_numbered)


def _checked(line: bytes) -> _CheckedLine | None:
    """Returns the line's number and text, or None if its checksum is wrong."""
    text = line[_CHECKSUM_BYTES:]
    if not text or line[:_CHECKSUM_BYTES] != b"%08x " % zlib.crc32(text):
        return None
    number, space, rest = text.partition(b" ")
    if space and number.isdigit():
        return _CheckedLine(int(number), rest)
    return _CheckedLine(None, text)


def _salvage(damaged: bytes) -> Iterator[_CheckedLine | bytes]:
    """Yields a damaged line's unreadable parts, and any sound lines that a lost or changed newline joined to it."""
    yield b""  # marks the damage, even if every part can be read
    for part in _LINE_START.split(damaged):
        without_changed_newline = part[:-1]
        yield _checked(part) or _checked(without_changed_newline) or part


def _is_torn(tail: bytes) -> bool:
    """Whether what follows the last newline is the beginning of a line, and no more."""
    holds_a_line = any(isinstance(piece, _CheckedLine) for piece in _salvage(tail))
    return bool(_TORN_LINE.fullmatch(tail)) and not holds_a_line


def _rows(pieces: Sequence[_CheckedLine | bytes], *, is_numbered: bool) -> list[object]:
    rows: list[object] = []
    unread: list[bytes] = []  # since the last sound line
    last_number = 0
    for piece in pieces:
        if isinstance(piece, bytes):
            unread.append(piece)
            continue
        if is_numbered:
            number = piece.number or 1
            lost = number - last_number - 1
            if lost < 0:  # it is repeated, or out of place
                unread.append(b"")
                continue
            if lost or unread:
                rows.append(Gap(lost, lost, b"".join(unread)))
            last_number = number
        elif unread:
            rows.append(_uncounted_gap(unread))
        unread = []
        rows.append(_parse(piece.text))
    if unread:
        rows.append(_uncounted_gap(unread))
    return rows


def _parse(text: bytes) -> object:
    """As `parse_line`, and twice as fast for a line as we write it: ASCII, with no space around it."""
    try:
        row, end = _from_json(text.decode("ascii"))
    except (ValueError, RecursionError):
        return parse_line(text)
    return row if end == len(text) else parse_line(text)


def _uncounted_gap(unread: Sequence[bytes]) -> Gap:
    """Returns a gap that no line number follows, so that only its bytes tell how many entries it held."""
    remains = b"".join(unread)
    if not remains:
        return Gap(0, 0)
    line_starts = len(_LINE_START.findall(remains))
    return Gap(max(1, line_starts), 1 + len(remains) // _SHORTEST_LINE, remains)
