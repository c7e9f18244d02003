"""Reading a table column by column, a block of rows at a time. Each distinct cell is read once, which is the speed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from engine.files.faults import MOST_LISTED, BadValue, Fault, FileError, printable
from engine.files.tables.cells import decimal_mark_of, folded, trimmed
from engine.files.tables.table import Progress, Table, name_of
from engine.model.phrases import Phrase, phrase

ColumnMap = Mapping[int, str | None]  # the user's own choice, by the column's place; None leaves it out
_MOST_CACHED = 100_000
_EXCEL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#VALEUR!", "#NAME?", "#NOM?", "#NUM!", "#NOMBRE!", "#NULL!", "#CALC!"}
)


class _Cache(dict[str, Any]):
    def __init__(self, read: Callable[[str], Any], blank: Any) -> None:
        super().__init__()
        self._read, self._blank = read, blank
        self.bad: dict[str, Phrase] = {}

    def __missing__(self, cell: str) -> Any:
        try:
            if (text := trimmed(cell)) in _EXCEL_ERRORS:
                raise BadValue("file.error_cell", value=text)
            value = self._read(text) if text else self._blank
        except BadValue as error:
            value, self.bad[cell] = self._blank, error.cause
        self[cell] = value
        return value


def column_names(table: Table, names: Mapping[str, str], chosen: ColumnMap | None = None) -> list[str | None]:
    return [(chosen or {}).get(place, name_of(header, names)) for place, header in enumerate(table.header)]


class Columns:
    """Call `blocks`, and within each block `read` the columns. Faults are gathered, and `finish` raises them all."""

    def __init__(self, table: Table, names: Mapping[str, str], chosen: ColumnMap | None = None) -> None:
        self.table = table
        self.faults: list[Fault] = []
        self.warnings = list(table.warnings)
        self.places: dict[str, int] = {}
        self.numbers: Sequence[int] = ()  # of the block's rows, as the user's editor counts them
        self._names = names
        self._cells: Sequence[Sequence[str]] = []
        self._caches: dict[str, _Cache] = {}
        self._faulty: set[tuple[int, str]] = set()
        self._unused: set[int] = set()
        for place, name in enumerate(column_names(table, names, chosen)):
            if name in self.places:
                self.fault(phrase("file.column_twice", other=table.label(self.places[name])), table.header_row, place)
            elif name:
                self.places[name] = place
            elif place in (chosen or {}):
                continue
            elif table.header[place]:
                self._warn_unknown(place)
            else:
                self._unused.add(place)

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

    def warn_once(self, cause: Phrase, row: int, name: str) -> None:
        label = self.table.label(self.places[name])
        if not any(warning.column == label for warning in self.warnings):
            self.warnings.append(Fault(cause, row, label))

    def finish(self) -> None:
        if self.faults:
            raise FileError(self.table.file, self.faults)

    def blocks(self, progress: Progress) -> Iterator[None]:
        width, first = len(self.table.header), self.table.header_row + 1
        key = self.places.get("time", 0)  # a block with this column full has no empty row
        for cells, rows in self.table.blocks():
            if len(self.faults) > MOST_LISTED:
                return
            progress(min(1.0, first / self.table.about_rows))
            self._cells, self.numbers = cells, range(first, first + len(rows or cells[0]))
            first += len(self.numbers)
            if rows or not all(map(str.strip, cells[key])):
                self._tidy(rows or [list(row) for row in zip(*cells, strict=True)], width)
            for place in [place for place in self._unused if any(map(trimmed, self._cells[place]))]:
                self._unused.remove(place)
                self._warn_unknown(place)
            if self.numbers:
                yield

    def cells(self, name: str) -> Sequence[str]:
        return self._cells[self.places[name]] if name in self.places else [""] * len(self.numbers)

    def read(self, name: str, read: Callable[[str], Any], blank: Any = None) -> list[Any]:
        if name not in self.places:
            return [blank] * len(self.numbers)
        if len(self._caches.get(name, ())) > _MOST_CACHED or name not in self._caches:
            self._caches[name] = _Cache(read, blank)
        cache, cells = self._caches[name], self.cells(name)
        values = list(map(cache.__getitem__, cells))
        if cache.bad:
            for row, cell in zip(self.numbers, cells, strict=True):
                if cell in cache.bad:
                    self.fault(cache.bad[cell], row, name)
        return values

    def _tidy(self, block: list[list[str]], width: int) -> None:
        """Drops empty rows and pads short ones."""
        kept = [(number, row) for number, row in zip(self.numbers, block, strict=True) if trimmed("".join(row))]
        for number, row in kept:
            if beyond := next((place for place in range(width, len(row)) if trimmed(row[place])), None):
                self.fault(phrase("file.extra_cell", value=printable(row[beyond])), number, min(beyond, 700))
        self.numbers = [number for number, _ in kept]
        self._cells = list(zip(*((row + [""] * width)[:width] for _, row in kept), strict=True)) or [()] * width

    def _warn_unknown(self, place: int) -> None:
        close = get_close_matches(folded(self.table.header[place][:60]), self._names, 1, 0.8)
        cause = (
            phrase("file.unknown_column_like", name=self._names[close[0]]) if close else phrase("file.unknown_column")
        )
        self.warnings.append(Fault(cause, self.table.header_row, self.table.label(place)))
