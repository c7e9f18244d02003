"""The rows of a report that are not its entries: details on top, totals, footers, repeated headers, other tables.

Each is skipped with a warning. A row that may be a spoilt entry is kept, so that its faults are told.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from engine.files.faults import BadValue, Fault, printable
from engine.files.limits import MOST_LISTED_ALIKE
from engine.files.tables.cells import folded, is_readable, trimmed
from engine.files.tables.headers import UNIT_WORDS, header_words
from engine.files.tables.sides import read_side
from engine.files.tables.symbols import is_ticker
from engine.files.tables.table import Row, Table, is_value, name_of
from engine.files.tables.timestamps import is_time
from engine.model.phrases import phrase

Marks = Mapping[str, Callable[[str], object]]  # by column, the reader of words that only an entry has there

_TOTAL = re.compile(
    r"^\W*(?:(?:grand|sub|sous)\W?)?tota(?:ls?|ux)\b|\btotals?\W*$|^somme\b|^(?-i:Sum|Net|Count|Average)\W*$",
    re.IGNORECASE,
)
_BARE_TOTALS = frozenset({"total", "subtotal", "soustotal", "grandtotal"})
_TELLING = ("time", "symbol", "side", "type", "qty")
_LABELLED = ("time", "date", "action", "id", "symbol", "side", "type")  # elsewhere, Total may start a company's name
_UNIVERSAL_TIME = re.compile(r"\b(?:UTC|GMT)\b")


def _quoted(row: Row) -> str:
    return printable(" ".join(filter(None, map(trimmed, row))))


def _may_be_total(text: str) -> bool:
    return "tota" in text.lower()


class Sifter:
    def __init__(self, table: Table, names: Mapping[str, str], places: Mapping[str, int], marks: Marks) -> None:
        self.universal_time_row = 0  # a skipped row that mentions UTC, which the times may then be in
        self._table = table
        self._names = names
        self._places = places
        self._marks = {
            places[name]: lru_cache(1_024)(lambda cell, read=read: is_readable(read, trimmed(cell)))
            for name, read in marks.items()
            if name in places
        }
        self._marked = set(marks)
        self._active = table.free_form and "qty" in places
        self._layout: list[int | None] | None = None  # under a header in another order, where each column is
        self._other_table = False
        self._counts: Counter[str] = Counter()
        self._warnings: list[Fault] = []
        if table.free_form:
            self._skip_top()

    def warnings(self) -> list[Fault]:
        more = sum(max(0, count - MOST_LISTED_ALIKE) for count in self._counts.values())
        return self._warnings + [Fault(phrase("file.skipped.more", count=more))] * (more > 0)

    def all_entries(self, columns: Sequence[Sequence[str]]) -> bool:
        """Whether a block is sure to need no sifting. This is all that a clean file pays."""
        if self._layout or self._other_table or _may_be_total("".join(columns[0])):
            return False
        unsure: Sequence[int] = range(len(columns[0]) * self._active)
        for place, is_marked in self._marks.items():
            cells = columns[place]
            unmarked = {cell for cell in set(cells) if not is_marked(cell)}
            unsure = [row for row in unsure if cells[row] in unmarked] if unmarked else ()
            if not unsure:
                break
        return not unsure

    def entry(self, number: int, row: Row) -> Row | None:
        """The row in the header's own order, or None to skip it. Raises BadValue for a header that cannot be met."""
        usual = not self._layout and not self._other_table and not _may_be_total(row[0])
        if not self._active or (usual and self._is_marked(row)):
            return row
        cells = [trimmed(cell) for cell in row]
        if self._is_header(cells):
            self._follow_header(number, cells)
            return None
        if self._other_table and not self._is_marked(row):
            return None
        if self._layout:
            cells = [cells[place] if place is not None and place < len(cells) else "" for place in self._layout]
        if kind := self._kind(cells):
            self._skip(kind, number, row)
            return None
        return cells

    def _is_marked(self, row: Row) -> bool:
        for place, is_marked in self._marks.items():  # noqa: SIM110 - it runs for every row of a workbook
            if place < len(row) and is_marked(row[place]):
                return True
        return False

    def _is_header(self, cells: Row) -> bool:
        if list(filter(None, cells)) == list(filter(None, self._table.header)):
            return True
        return not any(map(is_value, cells)) and len({name_of(cell, self._names) for cell in cells} - {None}) > 2

    def _follow_header(self, number: int, cells: Row) -> None:
        own = [folded(cell) for cell in self._table.header]
        titles = [folded(cell) for cell in cells]
        names = {title: name for title, cell in zip(titles, cells, strict=True) if (name := name_of(cell, self._names))}
        self._layout = None
        self._other_table = False
        if (titles + [""] * len(own))[: len(own)] != own or any(titles[len(own) :]):
            if self._marks and self._marked.isdisjoint(names.values()):
                self._other_table = True
            elif names.keys() <= set(own):
                self._layout = [titles.index(title) if title and title in titles else None for title in own]
            else:
                raise BadValue("file.other_header", first=self._table.header_row)
        self._skip("table" if self._other_table else "header", number, cells)

    def _kind(self, cells: Row) -> str | None:
        named = {name: cells[place] for name, place in self._places.items() if place < len(cells) and cells[place]}
        timed = is_time(named.get("time", ""))
        labels = [named.get(name, "") for name in _LABELLED] if "symbol" in named else cells
        if not timed and (any(map(_TOTAL.search, labels)) or not _BARE_TOTALS.isdisjoint(map(folded, cells))):
            return "total"
        ticker = is_ticker(named.get("symbol", ""))
        sided = is_readable(read_side, named.get("side", ""))
        counted = "qty" in named and (ticker or sided or is_value(named["qty"]))
        signs = ticker + sided + counted + (counted and not self._marked.isdisjoint(named))
        most = sum(name in self._places for name in _TELLING) // 2 + 1
        # With every telling cell filled, a row is an entry however they are spelt.
        full = counted and all(name in named for name in _TELLING if name in self._places)
        return None if self._is_marked(cells) or (timed and len(named) > 1) or signs >= most or full else "note"

    def _skip(self, kind: str, number: int, row: Row) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= MOST_LISTED_ALIKE:
            self._warnings.append(Fault(phrase(f"file.skipped.{kind}", text=_quoted(row)), number))
        self._look_for_zone(number, row)

    def _skip_top(self) -> None:
        above = enumerate(islice(self._table.rows(), max(0, self._table.header_row - 1)), 1)
        filled = [(number, row) for number, row in above if _quoted(row) and not _quoted(row).startswith("sep=")]
        for number, row in filled:
            self._look_for_zone(number, row)
        words = {word for _, row in filled for cell in row for word in header_words(cell)}
        # A lone title holds nothing that could be missed, unless it has a figure or a unit.
        if len(filled) > 1 or any(word[0].isdigit() or word in UNIT_WORDS for word in words):
            first, row = filled[0]
            self._warnings.append(Fault(phrase("file.skipped.top", count=len(filled), text=_quoted(row)), first))

    def _look_for_zone(self, number: int, row: Row) -> None:
        if not self.universal_time_row and any(map(_UNIVERSAL_TIME.search, row)):
            self.universal_time_row = number
