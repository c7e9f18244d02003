"""Any table as rows of text, and how its header is found."""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from engine.files.faults import Fault, printable
from engine.files.limits import MOST_COLUMNS
from engine.files.tables.cells import folded, trimmed
from engine.files.tables.headers import meaning_of

Progress = Callable[[float], None]  # told the share that is done; it may raise to cancel
Row = list[str]

HEADER_WITHIN = 200  # rows
_BLOCK_ROWS = 2_000
_BLOCK_BYTES = 64_000  # small enough for the cells to stay in the processor's cache
_SAMPLE_ROWS = 50
_VALUE = re.compile(r"[-+(−$]*\d[\d\s.,:;/$)TZh-]*(?:[AP]M)?")


def no_progress(_: float) -> None:
    pass


@dataclass(frozen=True)
class Table:
    """`rows` starts again from the top each time it is called, so that a large file is never held as cells."""

    file: str
    rows: Callable[[], Iterator[Row]]
    about_rows: int
    header_row: int  # from 1
    header: Row
    encoding: str = ""  # blank for a workbook
    separator: str = ""  # blank for a workbook or a FIX log
    sheet: str = ""
    warnings: Sequence[Fault] = field(default_factory=tuple)
    plain: bytes = field(default=b"", repr=False)  # its UTF-8, if that has no quotation mark: each line is then a row
    free_form: bool = False  # a person or a report wrote it, so it may hold totals and notes
    sheets: Mapping[str, "Table"] = field(default_factory=dict, repr=False, compare=False)  # its workbook's, by name

    def body(self) -> Iterator[Row]:
        return islice(self.rows(), self.header_row, None)

    @cached_property
    def _top(self) -> list[Row]:
        filled = (row for row in islice(self.body(), HEADER_WITHIN) if any(row))
        return list(islice(filled, _SAMPLE_ROWS))

    def sample(self, column: int) -> list[str]:
        """The column's first cells that are not blank, to tell what it holds."""
        return [cell for row in self._top if column < len(row) and (cell := trimmed(row[column]))]

    def blocks(self) -> Iterator[tuple[Sequence[Sequence[str]], list[Row]]]:
        """The body, a block at a time: as columns if every row is as wide as the header, or else as rows."""
        width = len(self.header)
        if not self.plain:
            rows = self.body()
            while block := list(islice(rows, _BLOCK_ROWS)):
                yield (list(zip(*block, strict=True)), []) if set(map(len, block)) == {width} else ([], block)
            return
        stream = io.BytesIO(self.plain)
        separator = self.separator
        for _ in range(self.header_row):
            stream.readline()
        while data := stream.read(_BLOCK_BYTES) + stream.readline():
            # One split gives every cell, with each line end as a cell of its own that proves the width.
            text = data.decode().removesuffix("\n")
            ends = text.count("\n")
            cells = text.replace("\n", f"{separator}\n{separator}").split(separator)
            if len(cells) == ends * (width + 1) + width and cells[width :: width + 1].count("\n") == ends:
                yield [cells[place :: width + 1] for place in range(width)], []
            else:
                yield [], [line.split(separator) for line in text.split("\n")]

    def headed_at(self, row: int) -> "Table":
        """The same table with its header on another row, or with 0, none."""
        top = list(islice(self.rows(), row + HEADER_WITHIN))
        header = [trimmed(cell) for cell in top[row - 1]] if 0 < row <= len(top) else []
        width = max(map(len, top[row:]), default=1)
        return replace(self, header_row=row, header=(header + [""] * (width - len(header)))[:MOST_COLUMNS])

    def label(self, column: int) -> str:
        """The header as the user wrote it; where there is none, the column's letter in Excel."""
        if column < len(self.header) and self.header[column]:
            return printable(self.header[column])
        return (chr(64 + column // 26) if column >= 26 else "") + chr(65 + column % 26)


def header_names(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Each column's name by every spelling of it, from lists between commas."""
    return {folded(each): name for name, others in synonyms.items() for each in (name, *others.split(",")) if each}


def name_of(header: str, names: Mapping[str, str]) -> str | None:
    """A remark in brackets, a unit or a time zone does not count."""
    return meaning_of(header, names)[0]


def is_value(cell: str) -> bool:
    """A number, a date or a time, which no header is."""
    return bool(_VALUE.fullmatch(cell))


def find_header(rows: Iterator[Row], names: Mapping[str, str]) -> tuple[tuple[int, int], int, Row]:
    """The row that looks most like a header: how much it does, its number, and its cells."""
    best: tuple[tuple[int, int], int, Row] = (0, 0), 0, []
    for number, row in enumerate(islice(rows, HEADER_WITHIN), 1):
        cells = [trimmed(cell) for cell in row[: MOST_COLUMNS + 1]]
        words = [cell for cell in cells if cell and not is_value(cell)]
        known = {name_of(cell, names) for cell in words} - {None}
        filled = sum(map(bool, cells))
        # Details such as "Date, 2024-03-01, Broker, 07" use a header's words too, but have values between them.
        score = len(known) - (filled - len(words))
        likeness = (max(1, score), 0) if len(known) > 1 else (0, filled)
        if likeness > best[0]:
            best = likeness, number, cells
        if score >= 4 and {"time", "qty", "type"} <= known:
            break
    return best
