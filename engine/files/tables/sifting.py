"""The rows of a report that are not its entries: details on top, totals, footers, repeated headers, other tables.

Each is skipped with a warning. A row that may be a spoilt entry is kept, so that its faults are told.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Literal

from engine.files.faults import BadValue, Fault, printable
from engine.files.limits import MOST_LISTED_ALIKE
from engine.files.tables.cells import figure_in, folded, is_readable, trimmed
from engine.files.tables.headers import UNIT_WORDS, HeaderNames, header_words, name_of
from engine.files.tables.ledger import RowLedger
from engine.files.tables.sides import read_side
from engine.files.tables.symbols import is_ticker
from engine.files.tables.table import Row, Table, fitted, is_value
from engine.files.tables.timestamps import is_time
from engine.model.phrases import phrase

# A mark is a word that only an entry has in some column, such as MOC under Type. These are their readers, by column
# name.
Marks = Mapping[str, Callable[[str], object]]
SkippedRow = Literal["total", "note", "header", "table"]  # "table" is the header of another table

_TOTAL_LABEL = re.compile(
    r"""
      ^\W* (?:(?:grand|sub|sous)\W?)? tota(?:ls?|ux)\b  # Total général, Sub-total:
    | \btotals? \W*$                                    # TD Total
    | ^somme\b
    | ^(?-i:Sum|Net|Count|Average) \W*$                 # only with these capitals, since NET may be a ticker
    """,
    re.IGNORECASE | re.VERBOSE,
)
_BARE_TOTALS = frozenset({"total", "subtotal", "soustotal", "grandtotal"})
# Where a row with a symbol may be labelled a total. In another column, Total may start a company's name.
_LABEL_COLUMNS = ("time", "date", "action", "id", "symbol", "side", "type")
_ESSENTIAL_COLUMNS = ("time", "symbol", "side", "type", "qty")
_SIZE_COLUMNS = ("qty", "target", "value", "weight")
_FEWEST_HEADER_NAMES = 3
_UNIVERSAL_TIME = re.compile(r"\b(?:UTC|GMT)\b")


def _quoted(row: Row) -> str:
    """Returns the row as one short line, for a message to quote."""
    return printable(" ".join(filter(None, map(trimmed, row))))


def _may_be_total(text: str) -> bool:
    return "tota" in text.lower()


def _mark_test(read: Callable[[str], object]) -> Callable[[str], bool]:
    @lru_cache(maxsize=1_024)
    def is_mark(cell: str) -> bool:
        return is_readable(read, trimmed(cell))

    return is_mark


def _has_figure_or_unit(row: Row) -> bool:
    words = [word for cell in row for word in header_words(cell)]
    return any(word[0].isdigit() or word in UNIT_WORDS for word in words)


class Sifter:
    """Tells entries from other rows. Give it the rows in order, since each is judged by the last header above it."""

    def __init__(
        self, table: Table, names: HeaderNames, places: Mapping[str, int], marks: Marks, ledger: RowLedger
    ) -> None:
        self.later_headers: list[int] = []  # their rows
        self.titles: dict[int, str] = {}  # the notes that are alone in their rows, by row
        self.universal_time_row = 0  # a skipped row that mentions UTC, which the times may then be in
        self._table = table
        self._names = names
        self._ledger = ledger
        self._places = places
        self._mark_names = set(marks)
        self._mark_tests = {places[name]: _mark_test(read) for name, read in marks.items() if name in places}
        self._essentials = [name for name in _ESSENTIAL_COLUMNS if name in places]
        self._sifts = table.free_form and not places.keys().isdisjoint(_SIZE_COLUMNS)
        # Set when a later header reorders the columns: where each column of the first header now is.
        self._moved_places: list[int | None] | None = None
        self._in_other_table = False
        self._skipped: Counter[SkippedRow] = Counter()
        self._warnings: list[Fault] = []
        if table.free_form:
            self._skip_rows_above_header()

    def warnings(self) -> list[Fault]:
        warnings = list(self._warnings)
        unlisted = sum(max(0, count - MOST_LISTED_ALIKE) for count in self._skipped.values())
        if unlisted:
            warnings.append(Fault(phrase("file.skipped.more", count=unlisted)))
        return warnings

    def all_entries(self, columns: Sequence[Sequence[str]]) -> bool:
        """Whether every row of a block is surely an entry. For a clean file, this quick test is the only cost."""
        if self._moved_places or self._in_other_table or _may_be_total("".join(columns[0])):
            return False
        if not self._sifts:
            return True
        unmarked_rows: Sequence[int] = range(len(columns[0]))
        for place, is_mark in self._mark_tests.items():
            cells = columns[place]
            other_cells = {cell for cell in set(cells) if not is_mark(cell)}
            if not other_cells:
                return True
            unmarked_rows = [row for row in unmarked_rows if cells[row] in other_cells]
            if not unmarked_rows:
                return True
        return False

    def entry(self, number: int, row: Row) -> Row | None:
        """Returns the row with its cells in the first header's order, or None to skip it.

        Raises BadValue for a later header with a column that the first lacks.
        """
        if not self._sifts:
            return row
        under_first_header = not self._moved_places and not self._in_other_table
        if under_first_header and not _may_be_total(row[0]) and self._is_marked(row):
            return row
        cells = [trimmed(cell) for cell in row]
        if self._is_header(cells):
            self._follow_header(cells)
            self.later_headers.append(number)
            heading: SkippedRow = "table" if self._in_other_table else "header"
            self._ledger.rule_out(number, heading)
            self._skip(heading, number, cells)
            return None
        if self._in_other_table and not self._is_marked(row):
            self._ledger.rule_out(number, "table")
            return None
        if self._moved_places:
            cells = [cells[place] if place is not None and place < len(cells) else "" for place in self._moved_places]
        kind = self._skipped_as(cells)
        if kind == "note" and sum(map(bool, cells)) == 1:
            self.titles[number] = "".join(cells)
        if kind and self._ledger.leave_out(number, kind):
            self._skip(kind, number, row)
            return None
        return cells

    def _is_marked(self, row: Row) -> bool:
        for place, is_mark in self._mark_tests.items():  # noqa: SIM110 - a loop is quicker, for every row
            if place < len(row) and is_mark(row[place]):
                return True
        return False

    # Later headers

    def _is_header(self, cells: Row) -> bool:
        if list(filter(None, cells)) == list(filter(None, self._table.header)):
            return True
        if any(map(is_value, cells)):
            return False
        names = {name_of(cell, self._names) for cell in cells} - {None}
        heads_other_stocks = not self._mark_names and "symbol" in names and len(names) > 1
        return heads_other_stocks or len(names) >= _FEWEST_HEADER_NAMES

    def _follow_header(self, cells: Row) -> None:
        """Takes note of a later header. It may repeat the first header, reorder its columns, or start another table."""
        self._moved_places = None
        self._in_other_table = False
        first_titles = [folded(cell) for cell in self._table.header]
        titles = [folded(cell) for cell in cells]
        width = max(len(titles), len(first_titles))
        if fitted(titles, width) == fitted(first_titles, width):
            return
        names = {folded(cell): name_of(cell, self._names) for cell in cells if name_of(cell, self._names)}
        lacks_marks = self._mark_tests and self._mark_names.isdisjoint(names.values())
        lacks_legs = not self._mark_names and not {"symbol", "qty"} <= set(names.values())
        has_other_columns = not names.keys() <= set(first_titles)
        if lacks_marks or (lacks_legs and has_other_columns):
            self._in_other_table = True
        elif not has_other_columns:
            self._moved_places = [titles.index(title) if title and title in titles else None for title in first_titles]
        else:
            raise BadValue("file.other_header", first=self._table.header_row)

    # Totals and notes

    def _skipped_as(self, cells: Row) -> SkippedRow | None:
        """Returns "total" or "note" for a row to skip, or None for an entry."""
        filled = {name: cells[place] for name, place in self._places.items() if place < len(cells) and cells[place]}
        timed = is_time(filled.get("time", ""))
        if not timed and self._is_total(cells, filled):
            return "total"
        if self._is_marked(cells) or (timed and len(filled) > 1) or self._looks_like_entry(filled):
            return None
        return None if self._is_holding(filled) else "note"

    def _is_holding(self, filled: Mapping[str, str]) -> bool:
        """Whether a row of a basket names something and has a figure for it. Its reader says why it may not count."""
        lacks_its_side = "side" in self._places and "side" not in filled
        if self._mark_names or lacks_its_side:
            return False
        is_named = "symbol" in filled or "name" in filled
        figures = [filled.get(name, "") for name in (*_SIZE_COLUMNS, "held", "price")]
        return is_named and any(figure_in(figure) is not None for figure in figures)

    @staticmethod
    def _is_total(cells: Row, filled: Mapping[str, str]) -> bool:
        labels = [filled.get(name, "") for name in _LABEL_COLUMNS] if "symbol" in filled else cells
        return any(map(_TOTAL_LABEL.search, labels)) or not _BARE_TOTALS.isdisjoint(map(folded, cells))

    def _looks_like_entry(self, filled: Mapping[str, str]) -> bool:
        """Whether the row has enough signs of an entry. `filled` has its cells that are not blank, by column name."""
        has_ticker = is_ticker(filled.get("symbol", ""))
        has_side = is_readable(read_side, filled.get("side", ""))
        has_qty = "qty" in filled and (has_ticker or has_side or is_value(filled["qty"]))
        if has_qty and all(name in filled for name in self._essentials):
            return True  # a misspelt cell will be reported as a fault
        has_misspelt_mark = has_qty and not self._mark_names.isdisjoint(filled)
        signs = [has_ticker, has_side, has_qty, has_misspelt_mark]
        return signs.count(True) > len(self._essentials) // 2

    # Warnings

    def _skip(self, kind: SkippedRow, number: int, row: Row) -> None:
        self._skipped[kind] += 1
        if self._skipped[kind] <= MOST_LISTED_ALIKE:
            self._warnings.append(Fault(phrase(f"file.skipped.{kind}", text=_quoted(row)), number))
        self._look_for_zone(number, row)

    def _skip_rows_above_header(self) -> None:
        rows_above = islice(self._table.rows(), max(0, self._table.header_row - 1))
        details: list[tuple[int, Row]] = []
        for number, row in enumerate(rows_above, 1):
            text = _quoted(row)
            if text and not text.startswith("sep="):  # that line tells Excel the separator
                details.append((number, row))
                self._look_for_zone(number, row)
        if not details:
            return
        number, row = details[0]
        # A lone title holds nothing that could be missed, unless it has a figure or a unit.
        if len(details) > 1 or _has_figure_or_unit(row):
            self._warnings.append(Fault(phrase("file.skipped.top", count=len(details), text=_quoted(row)), number))

    def _look_for_zone(self, number: int, row: Row) -> None:
        if not self.universal_time_row and any(map(_UNIVERSAL_TIME.search, row)):
            self.universal_time_row = number
