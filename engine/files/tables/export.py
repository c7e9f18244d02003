"""Tables for Excel: on the clipboard, as CSV or as xlsx. Text stays text, and numbers follow the language."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from engine.files.atomic import SaveError, write_atomic
from engine.files.tables.cells import unambiguous
from engine.files.tables.table import Progress, no_progress
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, price_text
from engine.model.times import HOUR, SECOND, time_text
from engine.words import language

Kind = Literal["text", "qty", "price", "money", "percent", "time", "number", "exact"]  # exact: every digit
Heading = tuple[str, Kind]
Sheet = tuple[str, Sequence[Heading], Sequence[Sequence[Any]]]  # its name, headings and rows

_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@']|#\D")  # how a formula starts, or an error such as #N/A
# What Excel would turn into a number, a date or a truth value.
_LIKE_A_VALUE = re.compile(
    r"""
      [\d$(.,] [\d\s.,:/%$()eE+-]*                                          # 007, 1E5, 3-4
    | (?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec) [ -]? \d{1,4}   # MAR1
    | true | false | vrai | faux
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SHORT_WHOLE_NUMBER = re.compile(r"[1-9]\d{0,10}", re.ASCII)  # which Excel shows as it was written

# Excel's limits.
_LONGEST_STRING_IN_A_FORMULA = 255
_LONGEST_CELL = 32_767
_SHEET_ROWS = 1_048_576

_TEXT_FORMAT = "@"
_CELL_FORMATS = {
    "qty": "#,##0",
    "price": "0.00####",
    "money": "#,##0.00",
    "percent": "0.00%",
    "number": "0.0",
    "exact": "General",
    "time": "hh:mm:ss",
}
_ENGINE_UNITS_PER_EXCEL_UNIT = {"price": DOLLAR, "money": DOLLAR, "percent": 10_000, "time": 24 * HOUR}
_ROWS_BETWEEN_REPORTS = 2_000
_MEASURED_ROWS = 200  # at each end of a table, to find a column's width
_WIDEST_COLUMN = 70  # characters
_COLUMN_MARGIN = 3


def write_table(
    path: Path, headings: Sequence[Heading], rows: Sequence[Sequence[Any]], progress: Progress = no_progress
) -> None:
    """Writes a workbook if the name ends in .xlsx, or else CSV for the current language's Excel. Raises SaveError."""
    if path.suffix.lower() == ".xlsx":
        write_atomic(path, workbook_bytes([("Close Call", headings, rows)], progress))
    else:
        write_atomic(path, table_bytes(path, headings, _reporting(rows, progress)))


def table_bytes(path: Path, headings: Sequence[Heading], rows: Iterable[Sequence[Any]]) -> bytes:
    """Returns the text file that belongs under that name, for the current language's Excel."""
    text = table_text(headings, rows, _separator(path.suffix.lower()))
    return text.encode("utf-8-sig", "replace")


def _separator(suffix: str) -> str:
    if suffix == ".tsv":
        return "\t"
    return ";" if language() == "fr" else ","


def _reporting(rows: Sequence[Sequence[Any]], progress: Progress) -> Iterator[Sequence[Any]]:
    for start in range(0, len(rows), _ROWS_BETWEEN_REPORTS):
        progress(start / len(rows))
        yield from rows[start : start + _ROWS_BETWEEN_REPORTS]


# As text


def table_text(headings: Sequence[Heading], rows: Iterable[Sequence[Any]], separator: str = "\t") -> str:
    """Returns the table as text, by default with tabs for the clipboard.

    The cells are given in the engine's units, and None is a blank.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(_cell_text(title, "text") for title, _ in headings)
    kinds = [kind for _, kind in headings]
    for row in rows:
        writer.writerow([_cell_text(value, kind) for value, kind in zip(row, kinds, strict=True)])
    return text.getvalue()


def _cell_text(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind == "text":
        text = str(value)
        would_change = _LIKE_A_VALUE.fullmatch(text) and not _SHORT_WHOLE_NUMBER.fullmatch(text)
        if would_change or _LIKE_A_FORMULA.match(text):
            return _kept_as_text(text)
        return text
    if kind == "time":
        # Excel would show 15:50:03.25 as 50:03.3, and save it so.
        return _kept_as_text(time_text(value)) if value % SECOND else time_text(value)
    if kind in ("price", "money"):
        number = unambiguous(price_text(value))
    elif kind == "percent":
        number = f"{value / 100:.2f}%"
    elif kind == "number":
        number = f"{value:.2f}"
    elif kind == "exact":
        number = f"{Decimal(str(value)):f}"
    else:
        number = str(value)
    return number.replace(".", ",") if language() == "fr" else number


def _kept_as_text(text: str) -> str:
    """Wraps the text as ="007", which Excel shows as typed. Text too long for that gets an apostrophe, which shows."""
    if len(text) > _LONGEST_STRING_IN_A_FORMULA:
        return f"'{text}"
    escaped = text.replace('"', '""')
    return f'="{escaped}"'


# As a workbook


def workbook_bytes(sheets: Sequence[Sheet], progress: Progress = no_progress) -> bytes:
    """Returns the sheets as an xlsx file. Raises SaveError."""
    import xlsxwriter  # imported late, for a quicker start

    data = io.BytesIO()
    workbook = xlsxwriter.Workbook(data, {"in_memory": True})
    for name, headings, rows in sheets:
        _write_sheet(workbook, name, headings, rows, progress)
    workbook.close()
    return data.getvalue()


def check_sheet_length(rows: int) -> None:
    if rows >= _SHEET_ROWS:
        raise SaveError(phrase("file.too_long_for_excel", most=_SHEET_ROWS - 1))


def _write_sheet(
    workbook: Any, name: str, headings: Sequence[Heading], rows: Sequence[Sequence[Any]], progress: Progress
) -> None:
    check_sheet_length(len(rows))
    sheet = workbook.add_worksheet(name)
    bold = workbook.add_format({"bold": True})
    styles = [workbook.add_format({"num_format": _CELL_FORMATS.get(kind, _TEXT_FORMAT)}) for _, kind in headings]
    sheet.freeze_panes(row=1, col=0)
    measured = [*rows[:_MEASURED_ROWS], *rows[-_MEASURED_ROWS:]]
    for place, (title, kind) in enumerate(headings):
        width = _column_width(title, [_cell_text(row[place], kind) for row in measured])
        sheet.set_column(place, place, width, styles[place])
        sheet.write_string(0, place, title, bold)
    for number, row in enumerate(_reporting(rows, progress), 1):
        for place, (value, heading) in enumerate(zip(row, headings, strict=True)):
            if value is None:
                continue
            title, kind = heading
            if kind == "text":
                _write_text(sheet, number, place, str(value), styles[place], title)
            elif kind == "time" and value % SECOND:
                sheet.write_string(number, place, time_text(value))  # a time cell cannot hold nanoseconds
            else:
                sheet.write_number(number, place, value / _ENGINE_UNITS_PER_EXCEL_UNIT.get(kind, 1), styles[place])


def _column_width(title: str, cells: Sequence[str]) -> int:
    longest = max(map(len, cells), default=0)
    with_grouping = longest * 4 // 3  # Excel adds a comma to every three digits
    return min(_WIDEST_COLUMN, max(len(title), with_grouping) + _COLUMN_MARGIN)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any, title: str) -> None:
    if len(text) > _LONGEST_CELL:  # the library would cut it, and say nothing
        raise SaveError(phrase("file.cell_too_long", row=row + 1, column=title, most=_LONGEST_CELL))
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library would take it for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
