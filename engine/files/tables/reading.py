"""A table from a file's bytes or pasted text: CSV, TSV, a FIX log or a workbook, with its header found."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_CELLS, MOST_COLUMNS, MOST_LINE, MOST_ROWS
from engine.files.tables.fix_logs import is_fix_log, table_of_fix_log
from engine.files.tables.table import HEADER_WITHIN, Progress, Row, Table, find_header, no_progress
from engine.files.text import code_page_doubts, decode
from engine.model.phrases import phrase

_SEPARATORS = ",;\t|"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)  # some brokers name a web page .xls


def table_of_bytes(
    data: bytes,
    file: str,
    names: Mapping[str, str],
    sheet_rank: Callable[[Table], int],
    progress: Progress = no_progress,
) -> Table:
    """Of a workbook's sheets, the first with the highest `sheet_rank` is taken. A rank of 0 is of no use."""
    if data.startswith(b"PK\x03\x04"):
        from engine.files.tables.workbooks import table_of_workbook

        return table_of_workbook(data, file, names, sheet_rank, progress)
    if data.startswith(_OLD_WORKBOOK):
        raise refusal(file, "file.old_workbook")
    if data.count(b"\n") > MOST_ROWS + HEADER_WITHIN:  # before decoding spends the memory
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    text, encoding = decode(data, file)
    if _MARKUP.match(text):
        raise refusal(file, "file.other_workbook", kind="HTML/XML")
    table = table_of_text(text, file, names, encoding)
    return replace(table, warnings=[*code_page_doubts(text, encoding), *table.warnings])


def table_of_text(text: str, file: str, names: Mapping[str, str], encoding: str = "UTF-8") -> Table:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    lines = text.count("\n") + 1
    if lines > MOST_ROWS + HEADER_WITHIN:
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    data = text.replace("\0", "").encode(errors="replace")  # a quarter of the memory that StringIO would take

    def rows(separator: str, source: bytes = data) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(source), "utf-8", "replace", "\n")
        return csv.reader(lines, delimiter=separator, skipinitialspace=True)

    def look(separator: str) -> tuple[tuple[int, int], int, Row]:
        try:
            return find_header(rows(separator, data[:100_000]), names)
        except csv.Error:
            return (0, 0), 0, []

    found = {separator: look(separator) for separator in _SEPARATORS if separator in text[:100_000] + ","}
    separator = max(found, key=lambda each: found[each][0])
    (known, _), number, header = found[separator]
    if known < 3 and is_fix_log(text):  # a table of orders may quote a message in a note
        return table_of_fix_log(text, file, encoding)
    if long := next((at for at in range(MOST_LINE, len(text), MOST_LINE) if "\n" not in text[at - MOST_LINE : at]), 0):
        raise FileError(file, [Fault(phrase("file.line_too_long", most=MOST_LINE), text.count("\n", 0, long) + 1)])
    if not header:
        raise refusal(file, "file.empty")
    if len(header) > MOST_COLUMNS or text.count(separator) > min(MOST_CELLS, lines * MOST_COLUMNS):
        raise refusal(file, "file.too_many_columns", most=min(MOST_COLUMNS, MOST_CELLS // lines))

    def checked() -> Iterator[Row]:
        """A quotation mark left open would swallow the rows after it, so the text's end must come back as a row."""
        number = 0
        with suppress(csv.Error):
            for row in rows(separator, data + b"\n\0"):
                if row and row[-1][-1:] == "\0":
                    if row == ["\0"]:
                        return
                    break
                number += 1
                yield row
        raise FileError(file, [Fault(phrase("file.open_quote"), number + 1)])

    if b'"' in data:
        return Table(file, checked, lines, number, header, encoding, separator, free_form=True)
    return Table(file, partial(rows, separator), lines, number, header, encoding, separator, plain=data, free_form=True)
