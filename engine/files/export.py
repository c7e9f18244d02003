"""Tables for Excel: on the clipboard, as CSV or as xlsx. Text stays text, and numbers follow the language."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal

from engine.files.atomic import SaveError, replacing, write_atomic
from engine.files.order_words import COLUMNS
from engine.model.commands import PLAIN, Amend, Away, Command, NewOrder, Terms
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, price_text
from engine.model.times import HOUR, SECOND, time_text
from engine.words import language

Kind = Literal["text", "qty", "price", "money", "percent", "time", "number"]
Heading = tuple[str, Kind]

_FORMULA = re.compile(r"[=+\-@]|'[=+\-@']")
# What Excel would turn into a number, a date or a truth value: 007, 1E5, 3-4, MAR1.
_LOOKS_LIKE_A_VALUE = re.compile(
    r"[\d$(.,][\d\s.,:/%$()eE+-]*|(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[ -]?\d{1,4}"
    r"|true|false|vrai|faux",
    re.IGNORECASE,
)
_WHOLE = re.compile(r"[1-9]\d{0,10}", re.ASCII)
_SHEET_ROWS = 1_048_576
_CELL_FORMATS = {
    "qty": "#,##0",
    "price": "0.00####",
    "money": "#,##0.00",
    "percent": "0.00%",
    "number": "0.0",
    "time": "hh:mm:ss",
}
_UNITS = {"price": DOLLAR, "money": DOLLAR, "percent": 10_000, "time": 24 * HOUR}
_ORDER_KINDS: dict[str, Kind] = {"time": "time", "price": "price"}
_ORDER_KINDS |= dict.fromkeys(("qty", "display", "display_range", "min_qty", "mis", "offset"), "qty")


def _cell(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind == "text":
        text = str(value)
        if _FORMULA.match(text.lstrip()):
            return "'" + text.lstrip()
        return f'="{text}"' if _LOOKS_LIKE_A_VALUE.fullmatch(text) and not _WHOLE.fullmatch(text) else text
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


def write_table(path: Path, headings: Sequence[Heading], rows: Sequence[Sequence[Any]]) -> None:
    """A workbook if the name ends in .xlsx, else CSV as the current language's Excel expects it. Raises SaveError."""
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, headings, rows)
    else:
        separator = "\t" if path.suffix.lower() == ".tsv" else ";" if language() == "fr" else ","
        write_atomic(path, table_text(headings, rows, separator).encode("utf-8-sig", "replace"))


def _write_workbook(path: Path, headings: Sequence[Heading], rows: Sequence[Sequence[Any]]) -> None:
    import xlsxwriter

    if len(rows) >= _SHEET_ROWS:
        raise SaveError(phrase("file.too_long_for_excel", most=_SHEET_ROWS - 1))
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        sheet, bold = workbook.add_worksheet("Close Call"), workbook.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for place, (title, kind) in enumerate(headings):
            style = workbook.add_format({"num_format": _CELL_FORMATS.get(kind, "@")})
            longest = (
                max((len(str(row[place])) for row in rows[:50]), default=0)
                if kind == "text"
                else 16
                if kind == "time"
                else 11
            )
            sheet.set_column(place, place, min(70, max(len(title), longest) + 3), style)
            sheet.write_string(0, place, title, bold)
            for number, row in enumerate(rows, 1):
                value = row[place]
                if kind == "time" and value is not None and value % SECOND:
                    sheet.write_string(number, place, time_text(value))  # a time cell cannot hold nanoseconds
                elif value is not None and kind == "text":
                    sheet.write_string(number, place, str(value), style)
                elif value is not None:
                    sheet.write_number(number, place, value / _UNITS.get(kind, 1), style)
    with replacing(path) as draft:
        draft.write_bytes(data.getvalue())


def order_cells(command: Command) -> dict[str, Any]:
    """By the order file's columns, in the engine's units."""
    cells: dict[str, Any] = {"time": command.time, "action": command.action, "id": command.id, "symbol": command.symbol}
    if isinstance(command, NewOrder):
        side = None if command.type == "cross" else "short" if command.terms.short else command.side
        cells |= {
            "side": side,
            "type": command.type,
            "qty": command.qty,
            "price": command.price,
            "broker": command.broker,
        }
        if command.terms is not PLAIN:
            terms = zip(Terms._fields, command.terms, PLAIN, strict=True)
            cells |= {name: value for name, value, usual in terms if value != usual and name != "short"}
    elif isinstance(command, Amend | Away):
        cells |= {name: getattr(command, name) for name in COLUMNS if hasattr(command, name)}
    return {name: value for name, value in cells.items() if value is not None and value != ""}


def write_orders(path: Path, commands: Iterable[Command]) -> None:
    """An order file that reads back to the same commands. It has the usual columns, and the rarer ones in use."""
    rows = [order_cells(command) for command in commands]
    used = {*list(COLUMNS)[:9]}.union(*rows)
    names = [name for name in COLUMNS if name in used]
    cells = [["yes" if (value := row.get(name)) is True else value for name in names] for row in rows]
    write_table(path, [(name, _ORDER_KINDS.get(name, "text")) for name in names], cells)
