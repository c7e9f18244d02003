"""Any table as rows of text, and how its header is found."""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from string import ascii_uppercase
from typing import NamedTuple

from engine.files.faults import Fault, printable
from engine.files.limits import MOST_COLUMNS
from engine.files.tables.cells import trimmed
from engine.files.tables.headers import HeaderNames, name_of

Progress = Callable[[float], None]  # it is called with the share that is done, and may raise to cancel
Row = list[str]

HEADER_WITHIN = 200  # rows
_BLOCK_ROWS = 2_000
_BLOCK_BYTES = 64_000  # small enough for the cells to stay in the processor's cache
_SAMPLE_ROWS = 50
_VALUE = re.compile(r"[-+(−$]*\d[\d\s.,:;/$)TZh-]*(?:[AP]M)?")  # (2,000), $19.99, 2024-03-01T15:50Z, 3:50 PM
# A row with these columns, and this many names in all, is surely the header: the search can stop there.
_SURE_NAMES = frozenset({"time", "qty", "type"})
_SURE_SCORE = 4


def no_progress(_: float) -> None:
    pass


def fitted(row: Row, width: int) -> Row:
    """Returns the row cut to that width, or padded with blank cells."""
    return (row + [""] * width)[:width]


class RawBlock(NamedTuple):
    """Some rows of a table: as `columns` if every row is as wide as the header, or else as `rows`."""

    columns: Sequence[Sequence[str]] = ()
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class Table:
    """A table and its header. Each call of `rows` reads from the top again, so a large file is never held as cells."""

    file: str
    rows: Callable[[], Iterator[Row]]
    about_rows: int  # an estimate, for progress
    header_row: int  # from 1
    header: Row
    encoding: str = ""  # blank for a workbook
    separator: str = ""  # blank for a workbook or a FIX log
    sheet: str = ""
    warnings: Sequence[Fault] = field(default_factory=tuple)
    # The text as UTF-8, kept only if it has no quotation mark, so that each line is a row.
    plain: bytes = field(default=b"", repr=False)
    free_form: bool = False  # a person or a report wrote it, so it may hold totals and notes
    sheets: Mapping[str, "Table"] = field(default_factory=dict, repr=False, compare=False)  # all the workbook's sheets
    refused: Mapping[int, str] = field(default_factory=dict)  # why to leave out some rows of a FIX log, by row

    def body(self) -> Iterator[Row]:
        return islice(self.rows(), self.header_row, None)

    @cached_property
    def _first_rows(self) -> list[Row]:
        filled = (row for row in islice(self.body(), HEADER_WITHIN) if any(row))
        return list(islice(filled, _SAMPLE_ROWS))

    def sample(self, column: int) -> list[str]:
        """Returns the column's first cells that are not blank, to tell what it holds."""
        cells = (trimmed(row[column]) for row in self._first_rows if column < len(row))
        return [cell for cell in cells if cell]

    def blocks(self) -> Iterator[RawBlock]:
        """Yields the rows under the header, a block at a time."""
        return self._blocks_of_plain_text() if self.plain else self._blocks_of_rows()

    def _blocks_of_rows(self) -> Iterator[RawBlock]:
        body = self.body()
        while rows := list(islice(body, _BLOCK_ROWS)):
            widths = set(map(len, rows))
            if self.header and widths == {len(self.header)}:
                yield RawBlock(columns=list(zip(*rows, strict=True)))
            else:
                yield RawBlock(rows=rows)

    def _blocks_of_plain_text(self) -> Iterator[RawBlock]:
        """Yields the blocks quickly: one split gives every cell of a block, and a slice gives a column."""
        separator = self.separator
        width = len(self.header)
        stride = width + 1  # each line end becomes a cell of its own, which proves the row's width
        stream = io.BytesIO(self.plain)
        for _ in range(self.header_row):
            stream.readline()
        while data := stream.read(_BLOCK_BYTES):
            data += stream.readline()
            text = data.decode().removesuffix("\n")
            with_end_cells = text.replace("\n", f"{separator}\n{separator}")
            line_ends = (len(with_end_cells) - len(text)) // 2  # each has gained two separators
            cells = with_end_cells.split(separator)
            ends_line_up = cells[width::stride].count("\n") == line_ends
            if ends_line_up and len(cells) == line_ends * stride + width:
                yield RawBlock(columns=[cells[place::stride] for place in range(width)])
            else:
                yield RawBlock(rows=[line.split(separator) for line in text.split("\n")])

    def headed_at(self, row: int) -> "Table":
        """Returns the same table with its header on another row. With row 0, it has no header."""
        top = list(islice(self.rows(), row + HEADER_WITHIN))
        header = [trimmed(cell) for cell in top[row - 1]] if 0 < row <= len(top) else []
        body_width = max(map(len, top[row:]), default=1)
        width = min(max(len(header), body_width), MOST_COLUMNS)
        return replace(self, header_row=row, header=fitted(header, width))

    def label(self, column: int) -> str:
        """Returns the column's header as the user wrote it, or its letters in Excel if it has none."""
        if column < len(self.header) and self.header[column]:
            return printable(self.header[column])
        return column_letters(column)


def column_letters(column: int) -> str:
    alphabets, letter = divmod(column, 26)
    prefix = ascii_uppercase[alphabets - 1] if alphabets else ""
    return prefix + ascii_uppercase[letter]


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a date or a time, and so cannot be a header."""
    return bool(_VALUE.fullmatch(cell))


class HeaderLikeness(NamedTuple):
    """How much a row looks like a header. The higher score wins; between rows that score 0, the fuller row wins."""

    score: int = 0
    filled_cells: int = 0


class FoundHeader(NamedTuple):
    likeness: HeaderLikeness
    row: int  # from 1
    cells: Row


NO_HEADER = FoundHeader(HeaderLikeness(), row=0, cells=[])


def find_header(rows: Iterator[Row], names: HeaderNames) -> FoundHeader:
    """Returns the row that looks most like a header. In a tie, the first wins."""
    best = NO_HEADER
    best_has_legs = False
    for number, row in enumerate(islice(rows, HEADER_WITHIN), 1):
        cells = [trimmed(cell) for cell in row[: MOST_COLUMNS + 1]]
        filled = [cell for cell in cells if cell]
        words = [cell for cell in filled if not is_value(cell)]
        known_names = {name_of(word, names) for word in words} - {None}
        # Details such as "Date, 2024-03-01, Broker, 07" use a header's words too, but have values between them.
        value_count = len(filled) - len(words)
        score = len(known_names) - value_count
        if len(known_names) > 1:
            likeness = HeaderLikeness(score=max(1, score))
        else:
            likeness = HeaderLikeness(filled_cells=len(filled))
        if score >= _SURE_SCORE and known_names >= _SURE_NAMES:
            return FoundHeader(likeness, number, cells)
        is_a_lesser_table = best_has_legs and "qty" not in known_names  # such as dividends, under the holdings
        if likeness > best.likeness and not is_a_lesser_table:
            best = FoundHeader(likeness, number, cells)
            best_has_legs = not value_count and known_names >= {"symbol", "qty"}
    return best
