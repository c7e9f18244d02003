"""An xlsx workbook as a table. It is measured first, since a small one can unpack to gigabytes."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_COLUMNS, MOST_ROWS, MOST_UNPACKED_BYTES, MOST_WORKBOOK_CELLS
from engine.files.tables import Progress, Row, Table, find_header
from engine.model.phrases import phrase

_CHUNK = 4_000_000
_FAR_COLUMN = re.compile(rb"""r=["']([A-Za-z]{2,})\d""")
_FAR_ROW = re.compile(rb"""r=["'][A-Za-z]*(\d{6,})""")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"[^>]{0,40} t="e"')
_NEAR_COLUMNS, _NEAR_ROWS = 26, 100_000


def _measure(data: bytes, file: str, progress: Progress) -> list[str]:
    """Refuses what is too large. Returns the cells that hold an Excel error, which would read as blanks."""
    errors: list[str] = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        total, done = sum(part.file_size for part in archive.infolist()), 0
        if total > MOST_UNPACKED_BYTES:
            raise refusal(file, "file.unpacks_too_large", megabytes=MOST_UNPACKED_BYTES // 1_000_000)
        if "xl/workbook.xml" not in archive.namelist():
            raise refusal(file, "file.bad_workbook")
        for part in archive.infolist():
            columns, rows, tail = _NEAR_COLUMNS, _NEAR_ROWS, b""
            with archive.open(part) as stream:  # which also fails if the part is longer than it claims
                while chunk := stream.read(_CHUNK):
                    done += len(chunk)
                    progress(0.3 * done / total)
                    text, tail = tail + chunk, chunk[-80:]
                    for letters in set(_FAR_COLUMN.findall(text)):
                        columns = max(
                            columns, sum(26**at * (code - 64) for at, code in enumerate(letters[:4].upper()[::-1]))
                        )
                    rows = max([rows, *(int(digits[:12]) for digits in set(_FAR_ROW.findall(text)))])
                    if b't="e"' in text:
                        errors += [cell.decode() for cell in _ERROR_CELL.findall(text)[:20]]
                    if rows > MOST_ROWS:
                        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
                    if columns > MOST_COLUMNS or (
                        columns > _NEAR_COLUMNS and rows > _NEAR_ROWS and columns * rows > MOST_WORKBOOK_CELLS
                    ):
                        raise refusal(
                            file, "file.too_many_columns", most=min(MOST_COLUMNS, MOST_WORKBOOK_CELLS // rows)
                        )
    return list(dict.fromkeys(errors))[:20]


def _text(cell: Any) -> str:
    if type(cell) is str:
        return cell
    if type(cell) is float:
        if cell.is_integer():
            return str(int(cell))
        text = repr(cell)
        return text + "0" if len(text.partition(".")[2]) == 3 else text  # 1.234 could be read as thousands
    if isinstance(cell, datetime.timedelta) and not cell.days:
        cell = (datetime.datetime.min + cell).time()
    if isinstance(cell, datetime.datetime) and cell.year <= 1904:  # Excel's day zero: a time alone
        cell = cell.time()
    return str(cell)


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """From cell A1, so that faults carry Excel's own row numbers and letters."""
    first_column = sheet.start[1] if sheet.start else 0
    width = first_column + sheet.width
    for row in sheet.iter_rows() if sheet.start else ():
        yield [""] * (width - len(row)) + [_text(cell) for cell in row]


def table_of_workbook(data: bytes, file: str, names: Mapping[str, str], progress: Progress) -> Table:
    try:
        errors = _measure(data, file, progress)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError) as error:
        raise error if isinstance(error, FileError) else refusal(file, "file.bad_workbook") from None
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        found = []
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(about.name)
                found.append((find_header(_rows(sheet), names), sheet))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the library's panics on a damaged part are no Exception
        raise refusal(file, "file.bad_workbook") from None
    if not any(header for (_, _, header), _ in found):
        raise refusal(file, "file.empty")
    like_orders = [each for each in found if each[0][0][0] >= 3]
    (_, number, header), sheet = like_orders[0] if like_orders else max(found, key=lambda each: each[0][0])
    warnings = [Fault(phrase("file.other_sheet", sheet=other.name, read=sheet.name)) for _, other in like_orders[1:]]
    if errors:
        warnings.append(Fault(phrase("file.error_cells", cells=", ".join(errors))))
    return Table(
        file, partial(_rows, sheet), sheet.total_height + 1, number, header, sheet=sheet.name, warnings=warnings
    )
