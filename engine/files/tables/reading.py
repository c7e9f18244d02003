"""A table from a file's bytes or pasted text: CSV, TSV, a FIX log or a workbook, with its header found."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_CELLS, MOST_COLUMNS, MOST_LINE, MOST_ROWS
from engine.files.tables.fix_logs import table_of_fix_log
from engine.files.tables.fix_messages import is_fix_log
from engine.files.tables.headers import HeaderNames
from engine.files.tables.table import (
    HEADER_WITHIN,
    NO_HEADER,
    FoundHeader,
    Progress,
    Row,
    Table,
    find_header,
    no_progress,
)
from engine.files.text import code_page_doubts, decode, line_at, with_plain_line_ends
from engine.model.phrases import phrase

_XLSX_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)  # some brokers name a web page .xls
_SEPARATORS = ",;\t|"
_TOP_SIZE = 100_000  # how much of the text is searched for the separator and the header
_MOST_LINES = MOST_ROWS + HEADER_WITHIN
_SURE_TABLE_SCORE = 3  # a header that scores this much rules out a FIX log, even if a note quotes a message
_END_MARK = "\0"  # it is removed from the text, so no cell can hold it


def table_of_bytes(
    data: bytes,
    file: str,
    names: HeaderNames,
    sheet_rank: Callable[[Table], int],
    progress: Progress = no_progress,
) -> Table:
    """Returns the file's table. In a workbook, that is the first sheet with the highest `sheet_rank`."""
    if data.startswith(_XLSX_START):
        from engine.files.tables.workbooks import table_of_workbook

        return table_of_workbook(data, file, names, sheet_rank, progress)
    if data.startswith(_XLS_START):
        raise refusal(file, "file.old_workbook")
    if data.count(b"\n") > _MOST_LINES:  # before decoding spends the memory
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    text, encoding = decode(data, file)
    if _MARKUP.match(text):
        raise refusal(file, "file.other_workbook", kind="HTML/XML")
    table = table_of_text(text, file, names, encoding, source=data)
    return replace(table, warnings=[*code_page_doubts(text, encoding), *table.warnings])


def table_of_text(text: str, file: str, names: HeaderNames, encoding: str = "UTF-8", source: bytes = b"") -> Table:
    """`source` is what the text was decoded from, if anything."""
    text = with_plain_line_ends(text)
    line_count = text.count("\n") + 1
    if line_count > _MOST_LINES:
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    # The rows are read from bytes, which take a quarter of the memory that a StringIO would.
    is_as_written = len(source) == len(text) and source.isascii() and b"\r" not in source
    data = source if is_as_written else text.replace(_END_MARK, "").encode(errors="replace")

    separators = [mark for mark in _SEPARATORS if mark == "," or mark in text[:_TOP_SIZE]]
    headers = {mark: _header_with(mark, data[:_TOP_SIZE], names) for mark in separators}
    separator = max(headers, key=lambda mark: headers[mark].likeness)
    header = headers[separator]
    if header.likeness.score < _SURE_TABLE_SCORE and is_fix_log(text):
        return table_of_fix_log(text, file, encoding)

    _check_line_lengths(text, file)
    if not header.cells:
        raise refusal(file, "file.empty")
    most_cells = min(MOST_CELLS, line_count * MOST_COLUMNS)
    if len(header.cells) > MOST_COLUMNS or text.count(separator) > most_cells:
        raise refusal(file, "file.too_many_columns", most=most_cells // line_count)

    has_quotes = b'"' in data
    return Table(
        file,
        rows=partial(_rows_with_quotes, data, separator, file) if has_quotes else partial(_rows, data, separator),
        about_rows=line_count,
        header_row=header.row,
        header=header.cells,
        encoding=encoding,
        separator=separator,
        plain=b"" if has_quotes else data,
        free_form=True,
    )


def _header_with(separator: str, top: bytes, names: HeaderNames) -> FoundHeader:
    try:
        return find_header(_rows(top, separator), names)
    except csv.Error:
        return NO_HEADER


def _check_line_lengths(text: str, file: str) -> None:
    """Raises FileError for a very long line.

    It seeks a stretch with no line end, which is much quicker than measuring each line.
    """
    for end in range(MOST_LINE, len(text), MOST_LINE):
        if "\n" not in text[end - MOST_LINE : end]:
            raise FileError(file, [Fault(phrase("file.line_too_long", most=MOST_LINE), line_at(text, end))])


def _rows(data: bytes, separator: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", errors="replace", newline="\n")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _rows_with_quotes(data: bytes, separator: str, file: str) -> Iterator[Row]:
    """Yields the rows, and raises FileError if a quotation mark is left open.

    An open quotation swallows all that follows. So `_END_MARK` is added as a last line, and must come back as a row of
    its own.
    """
    rows_read = 0
    try:
        for row in _rows(data + f"\n{_END_MARK}".encode(), separator):
            if row and row[-1][-1:] == _END_MARK:
                if row == [_END_MARK]:
                    return
                break
            rows_read += 1
            yield row
    except csv.Error:
        pass  # the open cell grew longer than the csv module allows
    raise FileError(file, [Fault(phrase("file.open_quote"), rows_read + 1)])
