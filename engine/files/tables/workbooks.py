"""An xlsx workbook as a table, each cell as the text that it stands for.

The usual libraries hold a sheet as one rectangle, so that one far cell costs gigabytes, and they read #N/A as a blank.
Streaming the XML avoids both. It also allows progress and Cancel, and keeps the zeros of a number formatted as 007.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import repeat

from engine.files.faults import Fault, refusal
from engine.files.limits import MEGABYTE, MOST_ROWS, MOST_SHEETS, MOST_STRING_BYTES
from engine.files.tables.dates import EXCEL_EPOCH
from engine.files.tables.headers import HeaderNames
from engine.files.tables.merged_cells import as_shown, merges_of
from engine.files.tables.number_formats import NumberFormat, read_formats
from engine.files.tables.open_document import OpenDocument
from engine.files.tables.table import FoundHeader, Progress, Row, Table, find_header
from engine.files.tables.workbook_cells import CellCollector
from engine.files.tables.workbook_parts import Element, PartLink, Parts
from engine.model.phrases import phrase

_OLD_MAC_EPOCH = date(1904, 1, 1)
_BYTES_PER_ROW = 250  # of a sheet's XML, roughly
_STRINGS_SHARE = 0.2  # of the progress


def _parts_by_kind(links: Mapping[str, PartLink]) -> dict[str, str]:
    return {link.kind: link.part for link in links.values()}


def _visible_sheets(elements: Iterable[Element], links: Mapping[str, PartLink]) -> dict[str, str]:
    """Returns the part that holds each visible sheet, by the sheet's name."""
    sheets = {}
    for tag, attributes in elements:
        if tag == "sheet" and attributes.get("state", "visible") == "visible":
            link = links[attributes["id"]]
            if link.kind == "worksheet":
                sheets[attributes["name"]] = link.part
    return sheets


class _Workbook:
    def __init__(self, parts: Parts, progress: Progress) -> None:
        self._parts = parts
        main_part = _parts_by_kind(parts.links(""))["officeDocument"]
        links = parts.links(main_part)
        elements = parts.elements(main_part, "sheet", "workbookPr")
        self.sheets = _visible_sheets(elements, links)
        if len(self.sheets) > MOST_SHEETS:
            raise refusal(parts.file, "file.too_many_sheets", most=MOST_SHEETS)
        self._merges = {sheet: merges_of(parts, part) for sheet, part in self.sheets.items()}

        linked = _parts_by_kind(links)
        self._formats: dict[str, NumberFormat] = {}
        if "styles" in linked:
            from_1904 = any(attributes.get("date1904") in ("1", "true") for _, attributes in elements)
            self._formats = read_formats(parts, linked["styles"], _OLD_MAC_EPOCH if from_1904 else EXCEL_EPOCH)
        self._strings: list[str] = []
        if strings_part := linked.get("sharedStrings"):
            self._read_strings(strings_part, progress)

    def _read_strings(self, part: str, progress: Progress) -> None:
        parts = self._parts
        if parts.size(part) > MOST_STRING_BYTES:
            raise refusal(parts.file, "file.unpacks_too_large", megabytes=MOST_STRING_BYTES // MEGABYTE)
        collector = CellCollector(parts.file, self._strings, formats={})
        for share in parts.parse(part, collector.start, collector.end, collector.text):
            progress(share * _STRINGS_SHARE)

    def about_rows(self, sheet: str) -> int:
        return self._parts.size(self.sheets[sheet]) // _BYTES_PER_ROW + 1

    def rows(self, sheet: str) -> Iterator[Row]:
        """Yields the rows from cell A1, empty ones included, so that faults use Excel's row numbers and letters."""
        rows = self._stored_rows(sheet)
        merges = self._merges[sheet]
        return as_shown(rows, merges) if merges else rows

    def _stored_rows(self, sheet: str) -> Iterator[Row]:
        parts = self._parts
        collector = CellCollector(parts.file, self._strings, self._formats)
        expected = 1
        for _ in parts.parse(self.sheets[sheet], collector.start, collector.end, collector.text):
            for number, row in collector.rows:
                if number > MOST_ROWS:
                    raise refusal(parts.file, "file.too_many_rows", most=MOST_ROWS)
                if number > expected:
                    yield from repeat([], number - expected)
                yield row
                expected = number + 1
            collector.rows.clear()


def table_of_workbook(
    data: bytes, file: str, names: HeaderNames, rank: Callable[[Table], int], progress: Progress
) -> Table:
    """Returns the first visible sheet of the highest rank.

    If every rank is 0, it returns the sheet with the likeliest header.
    """
    parts = Parts(data, file)
    with parts.refusing_damage():
        workbook = OpenDocument(parts, progress) if parts.is_open_document else _Workbook(parts, progress)
        headers = {sheet: find_header(workbook.rows(sheet), names) for sheet in workbook.sheets}
    tables = _tables(workbook, file, headers)
    if not tables:
        raise refusal(file, "file.empty")
    ranks = {sheet: rank(table) for sheet, table in tables.items()}
    best_rank = max(ranks.values())
    if best_rank:
        taken, *tied = [sheet for sheet in tables if ranks[sheet] == best_rank]
    else:
        taken = max(tables, key=lambda sheet: headers[sheet].likeness)
        tied = []
    warnings = [Fault(phrase("file.other_sheet", sheet=sheet, read=taken)) for sheet in tied]
    return replace(tables[taken], warnings=warnings)


def _tables(workbook: _Workbook | OpenDocument, file: str, headers: Mapping[str, FoundHeader]) -> dict[str, Table]:
    """Returns a table for each sheet that is not empty, by name. Each table has them all as its `sheets`."""
    tables: dict[str, Table] = {}
    for sheet, header in headers.items():
        if header.cells:
            table = Table(
                file,
                rows=partial(workbook.rows, sheet),
                about_rows=workbook.about_rows(sheet),
                header_row=header.row,
                header=header.cells,
                sheet=sheet,
                free_form=True,
                sheets=tables,
            )
            tables[sheet] = table.headed_at(header.row)  # a sheet's columns may run on past its last header
    return tables
