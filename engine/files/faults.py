"""What is wrong with a file, and where."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.files.limits import MEGABYTE, MOST_LISTED_ALIKE
from engine.model.phrases import Phrase, phrase
from engine.words import say, tell

MOST_LISTED = 1_000
_FIRST_OF_MANY = 5
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")  # with Unicode's two line ends


class Fault(NamedTuple):
    cause: Phrase
    row: int | None = None  # a table's row, or a TOML file's line, from 1
    column: str = ""  # a table's header, or a TOML key's path

    def text(self, file: str = "", *, table: bool = True) -> str:
        """Returns the cause with its place.

        That is a row and a column if the file is a `table`, and a line and a key if it is TOML.
        """
        place = [file] if file else []
        if self.row:
            place.append(say("file.row" if table else "file.line", row=self.row))
        if self.column:
            place.append(say("file.column", column=self.column) if table else self.column)
        if not place:
            return tell(self.cause)
        return say("file.fault", place=", ".join(place), cause=self.cause)


class FileError(ValueError):
    """A file cannot be read. `str` lists all its faults, in the user's language."""

    def __init__(self, file: str, faults: Iterable[Fault], *, table: bool = True) -> None:
        self.file = file
        self.faults = sorted(faults, key=lambda fault: fault.row or 0)
        self.table = table  # True for rows and columns, False for TOML
        super().__init__(file, self.faults)

    def abridged(self) -> list[Fault]:
        """Returns the faults, with a count in place of all but the first few of a long run of like ones."""

        def kind(fault: Fault) -> tuple[str, str]:
            return fault.cause.key, fault.column if self.table else ""

        counts = Counter(map(kind, self.faults))
        met: Counter[tuple[str, str]] = Counter()
        listed = []
        for fault in self.faults:
            count = counts[kind(fault)]
            met[kind(fault)] += 1
            if count <= MOST_LISTED_ALIKE or met[kind(fault)] <= _FIRST_OF_MANY:
                listed.append(fault)
            if count > MOST_LISTED_ALIKE and met[kind(fault)] == _FIRST_OF_MANY:
                more = phrase("file.more_alike", more=count - _FIRST_OF_MANY, count=count)
                listed.append(Fault(more, column=kind(fault)[1]))
        return listed

    def lines(self, *, with_file: bool = True) -> list[str]:
        file = self.file if with_file else ""
        lines = [fault.text(file, table=self.table) for fault in self.abridged()]
        if len(self.faults) > MOST_LISTED:
            lines.append(say("file.more_faults", most=MOST_LISTED))
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())


class BadValue(Exception):
    """One cell or value cannot be read. Whoever catches it knows the place."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        value = values.get("value")
        if isinstance(value, str):
            values["value"] = printable(value)
        self.cause = Phrase(key, values)


def first_few(names: Sequence[str], most: int = MOST_LISTED_ALIKE) -> str:
    listed = ", ".join(names[:most])
    return f"{listed}… (+{len(names) - most})" if len(names) > most else listed


def printable(text: str, most: int = 60) -> str:
    """Returns a user's text cut short and on one line, so that a message can quote it."""
    start = _CONTROL_CHARACTER.sub("�", text[:most])
    return f"{start}…" if len(text) > most else start


def refusal(file: str, key: str, /, **values: object) -> FileError:
    """Returns the error for a fault of the file as a whole, with no row or column."""
    return FileError(file, [Fault(phrase(key, **values))])


def too_large(file: str, most_bytes: int) -> FileError:
    return refusal(file, "file.too_large", megabytes=most_bytes // MEGABYTE)
