"""Reading a table column by column, a block of rows at a time. It is quick because each distinct cell is read once.

columns = Columns(table, names)
for block in columns.blocks(progress):
    for row, symbol in zip(block.numbers, block.read("symbol", read_symbol)):
        ...  # `columns.fault` and `columns.warn` say what is wrong with a row
columns.raise_faults()
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from engine.files.faults import MOST_LISTED, BadValue, Fault, FileError, printable
from engine.files.tables.cells import DASHES, decimal_mark_of, read_price, read_qty, trimmed
from engine.files.tables.column_names import ColumnMap, ColumnNames, column_names, why_left_out, with_choices
from engine.files.tables.headers import HeaderNames
from engine.files.tables.ledger import RowLedger
from engine.files.tables.sifting import Marks, Sifter
from engine.files.tables.table import Progress, RawBlock, Row, Table, fitted
from engine.files.tables.units import Unit, price_unit, qty_unit
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price

CellReader = Callable[[str], Any]  # it gets trimmed text that is not blank, and may raise BadValue

_EXCEL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#VALEUR!", "#NAME?", "#NOM?", "#NUM!", "#NOMBRE!", "#NULL!", "#CALC!"}
)
# How data feeds say that they have no figure: #N/A Invalid Security, n/a, n.d., NaN, null, s.o.
_NOT_AVAILABLE = re.compile(r"#N/A.*|n[./]?[ad]\.?|nan|null|s\.o\.", re.IGNORECASE)
_PRICED_COLUMNS = ("price", "reference", "value")
_MOST_CACHED = 100_000
_ALIKE_AT_FIRST = 16  # cells; if these differ, the rest need no comparing
_LAST_LETTERED_COLUMN = 700  # two letters cannot name many more


class _CellCache(dict[str, Any]):
    """One column's values, by the cell's text. A cell that cannot be read has the blank value, and a fault."""

    def __init__(self, read: CellReader, blank: object, looked_up: bool) -> None:
        super().__init__()
        self.read = read
        self.faults: dict[str, Phrase] = {}
        self._blank = blank
        self._looked_up = looked_up

    def __missing__(self, cell: str) -> Any:
        text = trimmed(cell)
        if self._looked_up and (text in _EXCEL_ERRORS or _NOT_AVAILABLE.fullmatch(text)):
            text = ""
        try:
            if text in _EXCEL_ERRORS:
                raise BadValue("file.error_cell", value=text)
            value = self.read(text) if text and text not in DASHES else self._blank
        except BadValue as error:
            value = self._blank
            self.faults[cell] = error.cause
        self[cell] = value
        return value


def _all_alike(cells: Sequence[str]) -> bool:
    """A symbol or a broker is often the same all the way down, and comparing cells is quicker than looking them up."""
    few = cells[:_ALIKE_AT_FIRST]
    return len(set(few)) == 1 and cells.count(cells[0]) == len(cells)


class Columns:
    """A table's columns by name, with the faults and warnings that reading them has brought.

    `guesses`, if given, is used instead of what `column_names` makes of the header. Totals, notes and other rows that
    are not entries are skipped. `marks` gives the words that show a row to be an entry, which saves a closer look.
    The rows that `ledger` leaves out are skipped too, and it is told of every other row that is.
    """

    def __init__(
        self,
        table: Table,
        names: HeaderNames,
        chosen: ColumnMap | None = None,
        guesses: ColumnNames | None = None,
        marks: Marks | None = None,
        ledger: RowLedger | None = None,
    ) -> None:
        self.table = table
        self.ledger = ledger or RowLedger()
        self.faults: list[Fault] = []
        self.warnings = list(table.warnings)
        self.places: dict[str, int] = {}  # the place of each column that is read, by name
        self.in_lots: set[str] = set()  # the columns that count board lots, which the caller must multiply
        self._names = names
        self._chosen = chosen or {}
        self._caches: dict[str, _CellCache] = {}
        self._faulty_cells: set[tuple[int, str]] = set()  # by row and label
        self._empty_so_far: set[int] = set()  # the places of columns with no header and no filled cell yet
        self._left_out: list[int] = []  # the places of columns to warn of
        self._place_columns(column_names(table, names) if guesses is None else guesses)
        self.sifter = Sifter(table, names, self.places, marks or {}, self.ledger)
        for row, reason in table.refused.items():
            self.ledger.leave_out(row, reason)

    def _place_columns(self, guesses: ColumnNames) -> None:
        table = self.table
        for place, name in enumerate(with_choices(guesses, self._chosen)):
            if name in self.places:
                twice = phrase("file.column_twice", other=self.label(name))
                self._add_fault(twice, table.header_row, table.label(place))
            elif name:
                self.places[name] = place
            elif place in self._chosen:
                continue  # the user left it out, and needs no warning
            elif table.header[place]:
                self._left_out.append(place)
            else:
                self._empty_so_far.add(place)

    # The columns

    def is_chosen(self, name: str) -> bool:
        """Whether the user said which column this is."""
        return name in self._chosen.values()

    def header(self, name: str) -> str:
        """Returns the column's header as written, or "" if the table has no such column."""
        return self.table.header[self.places[name]] if name in self.places else ""

    def label(self, name: str) -> str:
        """Returns what a message calls the column."""
        return self.table.label(self.places[name]) if name in self.places else name

    def sample(self, name: str) -> list[str]:
        return self.table.sample(self.places[name]) if name in self.places else []

    @cached_property
    def decimal_mark(self) -> str:
        """The decimal mark that the prices use, or "" if they do not show it. Finding it reads the whole table."""
        place = next((self.places[name] for name in _PRICED_COLUMNS if name in self.places), None)
        if place is None:
            return ""
        return decimal_mark_of({row[place] for row in self.table.body() if len(row) > place})

    def qty_reader(self, name: str) -> Callable[[str], int]:
        """Returns a reader of shares in the unit that the column's header gives. A column in lots joins `in_lots`."""
        unit = self._unit(name, qty_unit)
        if unit.lots:
            self.in_lots.add(name)
        return partial(read_qty, file_mark=lambda: self.decimal_mark, scale=unit.scale)

    def price_reader(self, name: str) -> Callable[[str], Price]:
        """Returns a reader of prices in the unit that the column's header gives."""
        unit = self._unit(name, price_unit)
        return partial(read_price, file_mark=lambda: self.decimal_mark, scale=unit.scale)

    def _unit(self, name: str, unit_of: Callable[[str], Unit]) -> Unit:
        try:
            unit = unit_of(self.header(name))
        except BadValue as error:
            self.fault(error.cause, self.table.header_row, name)
            return Unit()
        if unit.warning:
            self.warn_once(unit.warning, self.table.header_row, name)
        return unit

    def cache(self, name: str, read: CellReader, blank: object, looked_up: bool) -> _CellCache:
        """Returns the cache of the column's values, which is kept from block to block."""
        cache = self._caches.get(name)
        if cache is None or cache.read != read or len(cache) > _MOST_CACHED:
            cache = _CellCache(read, blank, looked_up)
            self._caches[name] = cache
        return cache

    # Faults and warnings

    def fault(self, cause: Phrase, row: int | None = None, name: str = "") -> None:
        """Adds a fault, unless that cell has one already."""
        self._add_fault(cause, row, self.label(name))

    def _add_fault(self, cause: Phrase, row: int | None, label: str) -> None:
        cell = (row or 0, label)
        if len(self.faults) <= MOST_LISTED and cell not in self._faulty_cells:
            self._faulty_cells.add(cell)
            self.faults.append(Fault(cause, row, label))

    def has_fault(self, row: int, name: str) -> bool:
        return name in self.places and (row, self.label(name)) in self._faulty_cells

    def lacks(self, name: str) -> None:
        """Adds the fault of a missing column. It is told once, at the header, however many rows need the column."""
        headers = ", ".join(filter(None, self.table.header))
        cause = phrase("file.no_column", name=name, found=printable(headers, most=200))
        self.fault(cause, self.table.header_row or None, name)

    def lacks_rows(self) -> None:
        """Adds the fault of a table with nothing to read, and says why if its rows were all left out."""
        reasons = Counter(row.why.key for row in self.ledger.left_out.values())
        if not reasons:
            self.fault(phrase("file.no_rows"))
            return
        commonest, count = reasons.most_common(1)[0]
        self.fault(phrase("file.all_left_out", count=count, why=phrase(commonest)))

    def raise_faults(self) -> None:
        if self.faults:
            raise FileError(self.table.file, self.faults)

    def warn(self, cause: Phrase, row: int | None = None, name: str = "") -> None:
        self.warnings.append(Fault(cause, row, self.label(name)))

    def warn_once(self, cause: Phrase, row: int | None, name: str) -> None:
        """Adds a warning, unless the column already has one of that kind."""
        label = self.label(name)
        if not any(warning.column == label and warning.cause.key == cause.key for warning in self.warnings):
            self.warn(cause, row, name)

    def all_warnings(self) -> list[Fault]:
        """Returns every warning. Those about unread columns come last, since an export may have dozens."""
        table = self.table
        warnings = [*self.ledger.warnings(), *self.warnings, *self.sifter.warnings()]
        for place in self._left_out:
            cause = why_left_out(table, place, self._names, self.places)
            warnings.append(Fault(cause, table.header_row, table.label(place)))
        return warnings

    # The rows

    def blocks(self, progress: Progress) -> Iterator["EntryBlock"]:
        """Yields the entries, a block at a time. It stops early once there are more faults than can be listed."""
        next_row = self.table.header_row + 1
        for raw in self.table.blocks():
            if len(self.faults) > MOST_LISTED:
                return
            progress(min(1.0, next_row / self.table.about_rows))
            row_count = len(raw.rows) if raw.rows else len(raw.columns[0])
            numbers = range(next_row, next_row + row_count)
            next_row += row_count
            is_as_written = self._is_clean(raw) and not self.ledger.concerns(numbers)
            block = EntryBlock(self, numbers, raw.columns) if is_as_written else self._sifted(numbers, raw)
            if block.numbers:
                self._notice_filled_columns(block)
                yield block

    def _is_clean(self, raw: RawBlock) -> bool:
        """Whether every row is sure to be an entry, and as wide as the header."""
        if raw.rows:
            return False
        always_filled = raw.columns[self.places.get("time", 0)]
        has_no_empty_row = all(map(str.strip, always_filled))
        return has_no_empty_row and self.sifter.all_entries(raw.columns)

    def _sifted(self, numbers: Sequence[int], raw: RawBlock) -> "EntryBlock":
        """Returns the block without its empty rows, totals and notes. Short rows are padded."""
        rows = raw.rows or [list(row) for row in zip(*raw.columns, strict=True)]
        entries: dict[int, Row] = {}  # by row number
        for number, row in zip(numbers, rows, strict=True):
            if not trimmed("".join(row)):
                continue
            try:
                entry = self.sifter.entry(number, row)
            except BadValue as error:
                self.fault(error.cause, number)
                continue
            if entry and self.ledger.admits(number):
                entries[number] = self._rewritten(number, entry)
        width = len(self.table.header)
        for number, entry in entries.items():
            if len(entry) > width:
                self._check_extra_cells(number, entry)
        even_rows = [entry if len(entry) == width else fitted(entry, width) for entry in entries.values()]
        return EntryBlock(self, list(entries), list(zip(*even_rows, strict=True)))

    def _rewritten(self, number: int, row: Row) -> Row:
        changes = self.ledger.rewritten.get(number)
        return [changes.get(place, cell) for place, cell in enumerate(row)] if changes else row

    def _check_extra_cells(self, number: int, row: Row) -> None:
        """Adds a fault if the row has a filled cell beyond the header, since a comma may have split a number."""
        for place in range(len(self.table.header), len(row)):
            if trimmed(row[place]):
                label = self.table.label(min(place, _LAST_LETTERED_COLUMN))
                self._add_fault(phrase("file.extra_cell", value=printable(row[place])), number, label)
                return

    def _notice_filled_columns(self, block: "EntryBlock") -> None:
        """Marks a column with no header for a warning, once it turns out to hold something."""
        for place in list(self._empty_so_far):
            if any(map(trimmed, block.by_place[place])):
                self._empty_so_far.remove(place)
                self._left_out.append(place)


class EntryBlock:
    """Some rows of a table, as columns. A column that the table lacks reads as blank."""

    def __init__(self, columns: Columns, numbers: Sequence[int], by_place: Sequence[Sequence[str]]) -> None:
        self.numbers = numbers  # of the rows, as the user's editor counts them
        self.by_place = by_place  # each column's cells
        self._columns = columns

    def cells(self, name: str) -> Sequence[str]:
        """Returns the column's cells as they are written."""
        places = self._columns.places
        return self.by_place[places[name]] if name in places else [""] * len(self.numbers)

    def read(self, name: str, read: CellReader, blank: object = None, *, looked_up: bool = False) -> list[Any]:
        """Returns the column's values. An empty cell gives `blank`. So does an unreadable one, which adds a fault.

        Pass `looked_up` for a column that a formula or a data feed fills: #N/A or "n/a" then counts as empty.
        """
        columns = self._columns
        if name not in columns.places:
            return [blank] * len(self.numbers)
        cache = columns.cache(name, read, blank, looked_up)
        cells = self.cells(name)
        values = [cache[cells[0]]] * len(cells) if _all_alike(cells) else list(map(cache.__getitem__, cells))
        if cache.faults:
            for row, cell in zip(self.numbers, cells, strict=True):
                if cell in cache.faults:
                    columns.fault(cache.faults[cell], row, name)
        return values
