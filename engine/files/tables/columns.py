"""Reading a table column by column, a block of rows at a time. Each distinct cell is read once, which is the speed."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property, partial
from typing import Any

from engine.files.faults import MOST_LISTED, BadValue, Fault, FileError, printable
from engine.files.tables.cells import DASHES, decimal_mark_of, folded, read_price, read_qty, trimmed
from engine.files.tables.headers import PLAIN_RANKS, broker_names, meaning_of
from engine.files.tables.sides import SIDE_HOLDERS, is_side_word
from engine.files.tables.sifting import Marks, Sifter
from engine.files.tables.table import Progress, Row, Table, name_of
from engine.files.tables.units import Unit, price_unit, qty_unit
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price

ColumnMap = Mapping[int, str | None]  # the user's own choice, by the column's place; None leaves it out
_NOT_FOUND = re.compile(r"#N/A.*|n[./]?[ad]\.?|nan|null|s\.o\.", re.IGNORECASE)
_MOST_CACHED = 100_000
_EXCEL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#VALEUR!", "#NAME?", "#NOM?", "#NUM!", "#NOMBRE!", "#NULL!", "#CALC!"}
)


class _Cache(dict[str, Any]):
    def __init__(self, read: Callable[[str], Any], blank: Any, looked_up: bool) -> None:
        super().__init__()
        self._read = read
        self._blank = blank
        self._looked_up = looked_up
        self.bad: dict[str, Phrase] = {}

    def __missing__(self, cell: str) -> Any:
        try:
            text = trimmed(cell)
            if self._looked_up and (text in _EXCEL_ERRORS or _NOT_FOUND.fullmatch(text)):
                text = ""
            if text in _EXCEL_ERRORS:
                raise BadValue("file.error_cell", value=text)
            value = self._read(text) if text and text not in DASHES else self._blank
        except BadValue as error:
            value = self._blank
            self.bad[cell] = error.cause
        self[cell] = value
        return value


def column_names(table: Table, names: Mapping[str, str]) -> list[str | None]:
    """What each column is taken to be. Of several with one meaning, the best named is kept."""
    meanings = [meaning_of(header, names) for header in table.header]
    for place, header in enumerate(table.header):
        sides = list(map(is_side_word, table.sample(place))) if folded(header[:100]) in SIDE_HOLDERS else []
        found = [name for name, _ in meanings]
        if any(sides) and "side" not in found:
            meanings[place] = "side", 0
        elif sides and all(sides) and (found[place] == "action" or found.count(found[place]) > 1):
            meanings[place] = None, 0  # it only repeats the side
    best = {name: (rank, place) for rank, place, name in sorted(_ranked(meanings), reverse=True)}
    # Two plain headers of one meaning both stay, and that is a fault: only the user knows which is right.
    return [
        name if name and (best[name][1] == place or (rank == best[name][0] and rank in PLAIN_RANKS)) else None
        for place, (name, rank) in enumerate(meanings)
    ]


def _ranked(meanings: Sequence[tuple[str | None, int]]) -> Iterator[tuple[int, int, str]]:
    return ((rank, place, name) for place, (name, rank) in enumerate(meanings) if name)


class Columns:
    """Call `blocks`, and within each block `read` the columns. Faults are gathered, and `finish` raises them all.

    `found` replaces `column_names`, for a reader that knows better. Rows that are no entries are skipped; `marks`
    spares looking at those that surely are.
    """

    def __init__(
        self,
        table: Table,
        names: Mapping[str, str],
        chosen: ColumnMap | None = None,
        found: Sequence[str | None] | None = None,
        marks: Marks | None = None,
    ) -> None:
        self.table = table
        self.faults: list[Fault] = []
        self.warnings = list(table.warnings)
        self.places: dict[str, int] = {}
        self.in_lots: set[str] = set()  # the columns that count board lots, which are left to the reader
        self.numbers: Sequence[int] = ()  # of the block's rows, as the user's editor counts them
        self._names = names
        self._chosen = chosen or {}
        self._cells: Sequence[Sequence[str]] = []
        self._caches: dict[str, _Cache] = {}
        self._faulty: set[tuple[int, str]] = set()
        self._unused: set[int] = set()
        self._left_out: list[int] = []
        for place, guess in enumerate(column_names(table, names) if found is None else found):
            name = self._chosen.get(place, guess)
            if name in self.places:
                self.fault(phrase("file.column_twice", other=table.label(self.places[name])), table.header_row, place)
            elif name:
                self.places[name] = place
            elif place in self._chosen:
                continue
            elif table.header[place]:
                self._left_out.append(place)
            else:
                self._unused.add(place)
        self.sifter = Sifter(table, names, self.places, marks or {})

    @cached_property
    def decimal_mark(self) -> str:
        place = self.places.get("price", self.places.get("reference"))
        cells = {row[place] for row in self.table.body() if len(row) > place} if place is not None else ()
        return decimal_mark_of(cells)

    def fault(self, cause: Phrase, row: int | None, column: str | int = "") -> None:
        place = self.places.get(column) if isinstance(column, str) else column
        label = str(column) if place is None else self.table.label(place)
        if len(self.faults) <= MOST_LISTED and (row or 0, label) not in self._faulty:
            self._faulty.add((row or 0, label))
            self.faults.append(Fault(cause, row, label))

    def has_fault(self, row: int, name: str) -> bool:
        return name in self.places and (row, self.table.label(self.places[name])) in self._faulty

    def lacks(self, name: str) -> None:
        """Told once, at the header, however many rows need that column."""
        found = ", ".join(filter(None, self.table.header))
        self.fault(
            phrase("file.no_column", name=name, found=printable(found, 200)), self.table.header_row or None, name
        )

    def warn_once(self, cause: Phrase, row: int | None, name: str) -> None:
        label = self.table.label(self.places[name])
        if not any(warning.column == label and warning.cause.key == cause.key for warning in self.warnings):
            self.warnings.append(Fault(cause, row, label))

    def all_warnings(self) -> list[Fault]:
        """The columns that were left out come last, since an export may have dozens."""
        return [*self.warnings, *self.sifter.warnings(), *map(self._why_left_out, self._left_out)]

    def finish(self) -> None:
        if self.faults:
            raise FileError(self.table.file, self.faults)

    def is_chosen(self, name: str) -> bool:
        """Whether the user said which column this is."""
        return name in self._chosen.values()

    def header(self, name: str) -> str:
        return self.table.header[self.places[name]] if name in self.places else ""

    def qty_reader(self, name: str) -> Callable[[str], int]:
        """For that column, in its header's unit."""
        unit = self._unit(name, qty_unit)
        if unit.lots:
            self.in_lots.add(name)
        return partial(read_qty, file_mark=lambda: self.decimal_mark, scale=unit.scale)

    def price_reader(self, name: str) -> Callable[[str], Price]:
        """For that column, in its header's unit."""
        return partial(read_price, file_mark=lambda: self.decimal_mark, scale=self._unit(name, price_unit).scale)

    def _unit(self, name: str, unit_of: Callable[[str], Unit]) -> Unit:
        try:
            unit = unit_of(self.header(name))
        except BadValue as error:
            self.fault(error.cause, self.table.header_row, name)
            return Unit()
        if unit.warning:
            self.warn_once(unit.warning, self.table.header_row, name)
        return unit

    def blocks(self, progress: Progress) -> Iterator[None]:
        width = len(self.table.header)
        first = self.table.header_row + 1
        key = self.places.get("time", 0)  # a block with this column full has no empty row
        for cells, rows in self.table.blocks():
            if len(self.faults) > MOST_LISTED:
                return
            progress(min(1.0, first / self.table.about_rows))
            self._cells = cells
            self.numbers = range(first, first + len(rows or cells[0]))
            first += len(self.numbers)
            if rows or not all(map(str.strip, cells[key])) or not self.sifter.all_entries(cells):
                self._tidy(rows or [list(row) for row in zip(*cells, strict=True)], width)
            for place in [place for place in self._unused if any(map(trimmed, self._cells[place]))]:
                self._unused.remove(place)
                self._left_out.append(place)
            if self.numbers:
                yield

    def cells(self, name: str) -> Sequence[str]:
        return self._cells[self.places[name]] if name in self.places else [""] * len(self.numbers)

    def read(self, name: str, read: Callable[[str], Any], blank: Any = None, *, looked_up: bool = False) -> list[Any]:
        """In a column that a formula or a data feed `looked_up`, an error or "n/a" is a blank."""
        if name not in self.places:
            return [blank] * len(self.numbers)
        if len(self._caches.get(name, ())) > _MOST_CACHED or name not in self._caches:
            self._caches[name] = _Cache(read, blank, looked_up)
        cache = self._caches[name]
        cells = self.cells(name)
        values = list(map(cache.__getitem__, cells))
        if cache.bad:
            for row, cell in zip(self.numbers, cells, strict=True):
                if cell in cache.bad:
                    self.fault(cache.bad[cell], row, name)
        return values

    def _tidy(self, block: list[Row], width: int) -> None:
        """Drops the rows that are empty or no entries, and pads short ones."""
        kept = []
        for number, cells in zip(self.numbers, block, strict=True):
            try:
                if trimmed("".join(cells)) and (entry := self.sifter.entry(number, cells)):
                    kept.append((number, entry))
            except BadValue as error:
                self.fault(error.cause, number)
        for number, row in kept:
            if beyond := next((place for place in range(width, len(row)) if trimmed(row[place])), None):
                self.fault(phrase("file.extra_cell", value=printable(row[beyond])), number, min(beyond, 700))
        self.numbers = [number for number, _ in kept]
        self._cells = list(zip(*((row + [""] * width)[:width] for _, row in kept), strict=True)) or [()] * width

    def _why_left_out(self, place: int) -> Fault:
        header = self.table.header[place]
        own = self._names.keys() - broker_names(*self._names.values())  # a near miss of a broker's header tells little
        if (name := name_of(header, self._names)) and name in self.places:
            cause = phrase("file.column_passed_over", other=self.table.label(self.places[name]))
        elif name:
            cause = phrase("file.column_unfit", name=name)
        elif close := get_close_matches(folded(header[:60]), sorted(own), 1, 0.8):
            cause = phrase("file.unknown_column_like", name=self._names[close[0]])
        else:
            cause = phrase("file.unknown_column")
        return Fault(cause, self.table.header_row, self.table.label(place))
