"""An ods workbook, as LibreOffice saves it. One part holds every sheet.

<table:table table:name="Fund">
  <table:table-row table:number-rows-repeated="2">
    <table:table-cell office:value-type="float" office:value="4000"><text:p>4,000</text:p></table:table-cell>
    <table:table-cell table:number-columns-repeated="1023"/>
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.files.faults import refusal
from engine.files.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_SHEETS
from engine.files.tables.merged_cells import Merge, as_shown
from engine.files.tables.number_formats import plain_number
from engine.files.tables.table import Progress, Row
from engine.files.tables.workbook_parts import OPEN_DOCUMENT_PART, Attributes, Parts

_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_SPACE_TAGS = ("text:s", "text:tab", "text:line-break")
_LONGEST_CELL = 1_000
_DURATION = re.compile(r"PT(?P<hours>\d+)H(?P<minutes>\d+)M(?P<seconds>\d+)(?P<fraction>\.\d+)?S")


@dataclass
class _StoredSheet:
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def _cell_text(cell: Attributes, shown: str) -> str:
    """Returns a number, a date or a time in full, since the cell may show it rounded, or in another language."""
    kind = cell.get("office:value-type")
    is_zero_padded = shown.isdecimal() and shown.startswith("0")  # a broker's 007
    if kind in ("float", "currency") and not is_zero_padded:
        return plain_number(float(cell["office:value"]))
    if kind == "percentage":
        return plain_number(100 * float(cell["office:value"])) + "%"
    if kind == "date":
        return cell["office:date-value"]
    if kind == "time" and (time := _DURATION.fullmatch(cell["office:time-value"])):
        return f"{time['hours']:0>2}:{time['minutes']:0>2}:{time['seconds']:0>2}{time['fraction'] or ''}"
    return shown


class OpenDocument:
    def __init__(self, parts: Parts, progress: Progress) -> None:
        self.sheets: dict[str, _StoredSheet] = {}  # the visible ones
        self._file = parts.file
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._sheet = _StoredSheet()
        self._row: Row = []
        self._row_repeats = 1
        self._cell: Attributes = {}
        self._paragraphs: list[str] = []
        self._is_in_paragraph = False
        self._is_in_comment = False
        # A sheet is padded with blanks to its far edge, so they are stored only once something follows them.
        self._blank_rows = 0
        self._blank_cells = 0
        self._cell_count = 0
        for share in parts.parse(OPEN_DOCUMENT_PART, self._start, self._end, self._text):
            progress(share)

    def about_rows(self, sheet: str) -> int:
        return len(self.sheets[sheet].rows) + 1

    def rows(self, sheet: str) -> Iterator[Row]:
        stored = self.sheets[sheet]
        return as_shown(stored.rows, stored.merges)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELL_TAGS:
            self._cell = attributes
            self._paragraphs = []
        elif tag == "text:p" and not self._is_in_comment:
            self._is_in_paragraph = True
            self._paragraphs.append("")
        elif tag in _SPACE_TAGS:
            self._text(" ")
        elif tag == "table:table-row":
            self._row = []
            self._blank_cells = 0
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "office:annotation":
            self._is_in_comment = True
        elif tag == "table:table":
            self._start_sheet(attributes)
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def _text(self, text: str) -> None:
        if self._is_in_paragraph and len(self._paragraphs[-1]) < _LONGEST_CELL:
            self._paragraphs[-1] += text

    def _end(self, tag: str) -> None:
        if tag == "text:p":
            self._is_in_paragraph = False
        elif tag in _CELL_TAGS:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "office:annotation":
            self._is_in_comment = False

    def _start_sheet(self, attributes: Attributes) -> None:
        self._sheet = _StoredSheet()
        self._blank_rows = 0
        if attributes.get("table:style-name") not in self._hidden_styles:
            self.sheets[attributes["table:name"]] = self._sheet
        if len(self.sheets) > MOST_SHEETS:
            raise refusal(self._file, "file.too_many_sheets", most=MOST_SHEETS)

    def _end_cell(self) -> None:
        text = _cell_text(self._cell, " ".join(self._paragraphs)[:_LONGEST_CELL])
        repeats = _count(self._cell, "table:number-columns-repeated")
        if not text:
            self._blank_cells += repeats
            return
        place = len(self._row) + self._blank_cells
        if place + repeats > MOST_COLUMNS:
            raise refusal(self._file, "file.too_many_columns", most=MOST_COLUMNS)
        self._row += [""] * self._blank_cells + [text] * repeats
        self._blank_cells = 0
        height = _count(self._cell, "table:number-rows-spanned")
        if height > 1:
            top = len(self._sheet.rows) + self._blank_rows + 1
            self._sheet.merges.append(Merge(top, top + height - 1, place, place))

    def _end_row(self) -> None:
        if not self._row:
            self._blank_rows += self._row_repeats
            return
        self._cell_count += self._blank_rows + self._row_repeats * len(self._row)
        row_count = len(self._sheet.rows) + self._blank_rows + self._row_repeats
        if row_count > MOST_ROWS or self._cell_count > MOST_CELLS:
            raise refusal(self._file, "file.too_many_rows", most=min(MOST_ROWS, MOST_CELLS // len(self._row)))
        self._sheet.rows += [[]] * self._blank_rows + [self._row] * self._row_repeats
        self._blank_rows = 0


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
