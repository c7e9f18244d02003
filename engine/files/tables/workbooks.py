"""An xlsx workbook as a table, each cell as the text that it stands for.

The libraries hold a sheet as one rectangle, so that a far cell costs gigabytes, and read #N/A as a blank. Streaming
avoids both, and gives progress, Cancel, and the 007 of a cell that is formatted so.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import repeat

from engine.files.faults import Fault, refusal
from engine.files.limits import MOST_COLUMNS, MOST_ROWS, MOST_SHEETS, MOST_STRING_BYTES
from engine.files.tables.merged_cells import MERGE, as_shown, merges_of
from engine.files.tables.table import Progress, Row, Table, find_header
from engine.files.tables.workbook_parts import Attributes, Parts, column_place
from engine.model.phrases import phrase
from engine.model.times import HOUR, MILLISECOND, time_text

Format = Callable[[float], str]

_BUILT_IN_TIMES = frozenset({*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)})
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]')
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_LONGEST_CELL = 1_000  # far more than any column takes
_MICROSECONDS = 24 * HOUR // 1_000
_BYTES_A_ROW = 250
_NOT_CALCULATED = "#CALC!"


def _plain(number: float) -> str:
    if number.is_integer():
        return str(int(number))
    text = repr(number)
    return text + "0" if len(text.partition(".")[2]) == 3 else text  # 1.234 could be read as thousands


def _padded(digits: int, number: float) -> str:
    return _plain(number).zfill(digits)


def _moment(epoch: date, days: float) -> str:
    if not 0 <= days < 2_000_000:
        return _plain(days)
    time = round(days * _MICROSECONDS) * 1_000
    if days >= 1 and abs(time - (nearest := round(time, -6))) <= MILLISECOND // 100:
        time = nearest  # with a date, Excel's 15 digits hold no more
    day, time = divmod(time, 24 * HOUR)
    if not day:
        return time_text(time)
    return f"{epoch + timedelta(day)} {time_text(time)}" if time else str(epoch + timedelta(day))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


class _Cells:
    """Follows a sheet's XML, or that of the shared strings. The handlers run for every element, so they stay lean."""

    def __init__(self, file: str, strings: list[str], formats: Mapping[str, Format]) -> None:
        self.rows: list[tuple[int, Row]] = []  # finished, and waiting to be taken
        self._file = file
        self._strings = strings
        self._formats = formats
        self._row: Row = []
        self._cell: Attributes = {}
        self._number = self._column = 0
        self._text = self._inline = ""
        self._listening = self._phonetic = self._formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell = attributes
            self._text = ""
            self._inline = ""
            self._formula = False
        elif tag == "v":
            self._listening = True
            self._text = ""
        elif tag == "t":
            self._listening = not self._phonetic
        elif tag == "is":
            self._text, self._inline = "", self._text  # a value that came first waits aside, and `end` swaps back
        elif tag == "row":
            self._number = max(self._number + 1, int(attributes.get("r", 0)))
            self._row = []
            self._column = -1
        elif tag == "f":
            self._formula = True
        elif tag == "rPh":
            self._phonetic = True
        elif ":" in tag:
            self.start(tag.rpartition(":")[2], attributes)

    def text(self, text: str) -> None:
        if self._listening and len(self._text) < _LONGEST_CELL:
            self._text += text

    def end(self, tag: str) -> None:
        if tag == "v" or tag == "t":
            self._listening = False
        elif tag == "c":
            self._end_cell()
        elif tag == "row":
            if self._row:
                self.rows.append((self._number, self._row))
        elif tag == "is":
            self._text, self._inline = self._inline, self._text
        elif tag == "si":
            self._strings.append(_unescaped(self._text[:_LONGEST_CELL]))
            self._text = ""
        elif tag == "rPh":
            self._phonetic = False
        elif ":" in tag:
            self.end(tag.rpartition(":")[2])

    def _end_cell(self) -> None:
        cell = self._cell
        text = self._text
        row = self._row
        kind = cell.get("t", "n")
        name = cell.get("r")
        self._column = column = column_place(name.rstrip("0123456789")) if name else self._column + 1
        if self._inline and (kind == "inlineStr" or not text):  # of two stored values, the cell's kind says which shows
            text = _unescaped(self._inline)
        elif not text:
            if not self._formula or kind == "str":
                return
            text = _NOT_CALCULATED
        elif kind == "s":
            text = self._strings[int(text)]
        elif kind == "n":
            text = self._formats.get(cell.get("s", ""), _plain)(float(text))
        elif kind == "b":
            text = "TRUE" if text == "1" else "FALSE"
        else:
            text = _unescaped(text)
        if column >= MOST_COLUMNS:
            raise refusal(self._file, "file.too_many_columns", most=MOST_COLUMNS)
        if column != len(row):
            if column < len(row):
                raise ValueError("cells are out of order")
            row.extend(repeat("", column - len(row)))
        row.append(text)


class _Workbook:
    def __init__(self, parts: Parts, progress: Progress) -> None:
        self.parts = parts
        name = dict(parts.links("").values())["officeDocument"]
        links = parts.links(name)
        about = parts.elements(name, "sheet", "workbookPr")
        self.sheets = {
            each["name"]: links[each["id"]][1]
            for tag, each in about
            if tag == "sheet" and each.get("state", "visible") == "visible" and links[each["id"]][0] == "worksheet"
        }
        if len(self.sheets) > MOST_SHEETS:
            raise refusal(parts.file, "file.too_many_sheets", most=MOST_SHEETS)
        self._merges = {sheet: merges_of(parts.search(part, MERGE)) for sheet, part in self.sheets.items()}
        from_1904 = any(each.get("date1904") in ("1", "true") for _, each in about)
        others = dict(links.values())
        epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
        self._formats = self._read_formats(others["styles"], epoch) if "styles" in others else {}
        self._strings: list[str] = []
        if strings := others.get("sharedStrings"):
            if parts.size(strings) > MOST_STRING_BYTES:
                raise refusal(parts.file, "file.unpacks_too_large", megabytes=MOST_STRING_BYTES // 1_000_000)
            cells = _Cells(parts.file, self._strings, {})
            for share in parts.parse(strings, cells.start, cells.end, cells.text):
                progress(share * 0.2)

    def _read_formats(self, name: str, epoch: date) -> dict[str, Format]:
        """By a cell's style, for the styles that change what its number means."""
        codes: dict[str, str] = {}
        styles: list[str] = []
        for tag, each in self.parts.elements(name, "numFmt", "cellXfs", "xf"):
            if tag == "numFmt":
                codes.setdefault(each["numFmtId"], _LITERALS.sub("", each["formatCode"][:255].lower()))
            elif tag == "cellXfs":
                styles.clear()  # those before it are named styles, which no cell points to
            else:
                styles.append(each.get("numFmtId", "0"))
        formats: dict[str, Format] = {}
        for style, id in enumerate(styles):
            code = codes.get(id, "")
            if re.fullmatch("00+", code):
                formats[str(style)] = partial(_padded, len(code))
            elif re.search("[hmsdy]", code) if code else int(id) in _BUILT_IN_TIMES:
                formats[str(style)] = partial(_moment, epoch)
        return formats

    def rows(self, sheet: str) -> Iterator[Row]:
        """From cell A1, empty rows included, so that faults carry Excel's own row numbers and letters."""
        return as_shown(self._stored(sheet), self._merges[sheet]) if self._merges[sheet] else self._stored(sheet)

    def _stored(self, sheet: str) -> Iterator[Row]:
        cells = _Cells(self.parts.file, self._strings, self._formats)
        last = 0
        for _ in self.parts.parse(self.sheets[sheet], cells.start, cells.end, cells.text):
            for number, row in cells.rows:
                if number > MOST_ROWS:
                    raise refusal(self.parts.file, "file.too_many_rows", most=MOST_ROWS)
                if number > last + 1:
                    yield from repeat([], number - last - 1)
                last = number
                yield row
            cells.rows.clear()


def table_of_workbook(
    data: bytes, file: str, names: Mapping[str, str], rank: Callable[[Table], int], progress: Progress
) -> Table:
    """The first visible sheet of the highest rank. If none has any, the one whose header comes nearest."""
    parts = Parts(data, file)
    with parts.checked():
        workbook = _Workbook(parts, progress)
        found = {sheet: find_header(workbook.rows(sheet), names) for sheet in workbook.sheets}
    sheets: dict[str, Table] = {}
    for sheet, (_, number, header) in found.items():
        if header:
            rows = partial(workbook.rows, sheet)
            about_rows = parts.size(workbook.sheets[sheet]) // _BYTES_A_ROW + 1
            table = Table(file, rows, about_rows, number, header, sheet=sheet, free_form=True, sheets=sheets)
            sheets[sheet] = table.headed_at(number)  # a sheet's columns may run on past its last header
    if not sheets:
        raise refusal(file, "file.empty")
    ranks = {sheet: rank(table) for sheet, table in sheets.items()}
    best = max(ranks.values())
    sheet, *others = [each for each in sheets if best and ranks[each] == best] or [
        max(sheets, key=lambda each: found[each][0])
    ]
    return replace(
        sheets[sheet], warnings=[Fault(phrase("file.other_sheet", sheet=each, read=sheet)) for each in others]
    )
