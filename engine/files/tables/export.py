"""Tables for Excel: on the clipboard, as CSV or as xlsx. Text stays text, and numbers follow the language."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

from engine.files.atomic import SaveError, write_atomic
from engine.files.tables.table import Progress, no_progress
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, price_text
from engine.model.times import HOUR, SECOND, time_text
from engine.words import language

Kind = Literal["text", "qty", "price", "money", "percent", "time", "number"]
Heading = tuple[str, Kind]
Sheet = tuple[str, Sequence[Heading], Sequence[Sequence[Any]]]  # its name, headings and rows

_FORMULA = re.compile(r"\s*[=+\-@']|#\D")
# What Excel would turn into a number, a date or a truth value: 007, 1E5, 3-4, MAR1.
_LOOKS_LIKE_A_VALUE = re.compile(
    r"[\d$(.,][\d\s.,:/%$()eE+-]*|(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[ -]?\d{1,4}"
    r"|true|false|vrai|faux",
    re.IGNORECASE,
)
_WHOLE = re.compile(r"[1-9]\d{0,10}", re.ASCII)
_LONGEST_STRING = 255  # in a formula
_BLOCK = 2_000
_SHEET_ROWS = 1_048_576
_LONGEST_CELL = 32_767
_CELL_FORMATS = {
    "qty": "#,##0",
    "price": "0.00####",
    "money": "#,##0.00",
    "percent": "0.00%",
    "number": "0.0",
    "time": "hh:mm:ss",
}
_UNITS = {"price": DOLLAR, "money": DOLLAR, "percent": 10_000, "time": 24 * HOUR}


def _cell(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind == "text":
        text = str(value)
        if not _FORMULA.match(text) and (not _LOOKS_LIKE_A_VALUE.fullmatch(text) or _WHOLE.fullmatch(text)):
            return text
        # A formula that is only a string shows as typed, where an apostrophe before it would show too.
        return f"'{text}" if len(text) > _LONGEST_STRING else '="{}"'.format(text.replace('"', '""'))
    if kind == "time":
        # Excel would show 15:50:03.25 as 50:03.3, and save it so.
        return f'="{time_text(value)}"' if value % SECOND else time_text(value)
    if kind in ("price", "money"):
        text = price_text(value)
        text += "0" * (len(text.partition(".")[2]) == 3)  # 1,234 could be read as thousands
    else:
        text = f"{value / 100:.2f}%" if kind == "percent" else f"{value:.2f}" if kind == "number" else str(value)
    return text.replace(".", ",") if language() == "fr" else text


def table_text(headings: Sequence[Heading], rows: Iterable[Sequence[Any]], separator: str = "\t") -> str:
    """With tabs, for the clipboard. Cells are in the engine's units, and None is a blank."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(_cell(title, "text") for title, _ in headings)
    writer.writerows([_cell(value, kind) for value, (_, kind) in zip(row, headings, strict=True)] for row in rows)
    return text.getvalue()


def write_table(
    path: Path, headings: Sequence[Heading], rows: Sequence[Sequence[Any]], progress: Progress = no_progress
) -> None:
    """A workbook if the name ends in .xlsx, else CSV as the current language's Excel expects it. Raises SaveError."""
    if path.suffix.lower() == ".xlsx":
        write_atomic(path, workbook_bytes([("Close Call", headings, rows)], progress))
    else:
        separator = "\t" if path.suffix.lower() == ".tsv" else ";" if language() == "fr" else ","
        text = table_text(headings, _reporting(rows, progress), separator)
        write_atomic(path, text.encode("utf-8-sig", "replace"))


def _reporting(rows: Sequence[Sequence[Any]], progress: Progress) -> Iterator[Sequence[Any]]:
    for start in range(0, len(rows), _BLOCK):
        progress(start / len(rows))
        yield from rows[start : start + _BLOCK]


def workbook_bytes(sheets: Sequence[Sheet], progress: Progress = no_progress) -> bytes:
    """Raises SaveError."""
    import xlsxwriter

    data = io.BytesIO()
    workbook = xlsxwriter.Workbook(data, {"in_memory": True})
    for sheet in sheets:
        _write_sheet(workbook, *sheet, progress)
    workbook.close()
    return data.getvalue()


def _write_sheet(
    workbook: Any, name: str, headings: Sequence[Heading], rows: Sequence[Sequence[Any]], progress: Progress
) -> None:
    if len(rows) >= _SHEET_ROWS:
        raise SaveError(phrase("file.too_long_for_excel", most=_SHEET_ROWS - 1))
    sheet = workbook.add_worksheet(name)
    bold = workbook.add_format({"bold": True})
    styles = [workbook.add_format({"num_format": _CELL_FORMATS.get(kind, "@")}) for _, kind in headings]
    sheet.freeze_panes(1, 0)
    for place, (title, kind) in enumerate(headings):
        longest = max((len(_cell(row[place], kind)) for row in (*rows[:200], *rows[-200:])), default=0)
        sheet.set_column(place, place, min(70, max(len(title), longest * 4 // 3) + 3), styles[place])
        sheet.write_string(0, place, title, bold)
    for number, row in enumerate(_reporting(rows, progress), 1):
        for place, (value, (title, kind)) in enumerate(zip(row, headings, strict=True)):
            if value is None:
                continue
            if kind == "text":
                if len(str(value)) > _LONGEST_CELL:  # the library would cut it, and say nothing
                    raise SaveError(phrase("file.cell_too_long", row=number + 1, column=title, most=_LONGEST_CELL))
                _write_text(sheet, number, place, str(value), styles[place])
            elif kind == "time" and value % SECOND:
                sheet.write_string(number, place, time_text(value))  # a time cell cannot hold nanoseconds
            else:
                sheet.write_number(number, place, value / _UNITS.get(kind, 1), styles[place])


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # the library would take it for its own markup
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
