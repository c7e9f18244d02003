"""Any table as rows of text: CSV, TSV, a workbook or pasted rows, in any usual encoding, with its header found."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

from engine.files.cells import folded, trimmed
from engine.files.faults import Fault, FileError, printable, refusal
from engine.files.limits import MOST_BYTES, MOST_CELLS, MOST_COLUMNS, MOST_LINE, MOST_ROWS
from engine.model.phrases import phrase

Progress = Callable[[float], None]  # told the share that is done; it may raise to cancel
Row = list[str]

_HEADER_WITHIN = 200  # rows
_BLOCK_ROWS = 2_000
_BLOCK_BYTES = 64_000  # small enough for the cells to stay in the processor's cache
_SEPARATORS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2\xa0|\xe2\x80[\x90-\xaf]")  # such as é, which would read as Ã©
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")


def no_progress(_: float) -> None:
    pass


@dataclass(frozen=True)
class Table:
    """`rows` starts again from the top each time it is called, so that a large file is never held as cells."""

    file: str
    rows: Callable[[], Iterator[Row]]
    about_rows: int
    header_row: int  # from 1
    header: Row
    encoding: str = ""  # blank for a workbook
    separator: str = ""
    sheet: str = ""
    warnings: Sequence[Fault] = field(default_factory=tuple)
    plain: bytes = field(default=b"", repr=False)  # its UTF-8, if that has no quotation mark: each line is then a row

    def body(self) -> Iterator[Row]:
        return islice(self.rows(), self.header_row, None)

    def blocks(self) -> Iterator[tuple[Sequence[Sequence[str]], list[Row]]]:
        """The body, a block at a time: as columns if every row is as wide as the header, or else as rows."""
        width = len(self.header)
        if not self.plain:
            rows = self.body()
            while block := list(islice(rows, _BLOCK_ROWS)):
                yield (list(zip(*block, strict=True)), []) if set(map(len, block)) == {width} else ([], block)
            return
        stream, separator = io.BytesIO(self.plain), self.separator
        for _ in range(self.header_row):
            stream.readline()
        while data := stream.read(_BLOCK_BYTES) + stream.readline():
            # One split gives every cell, with each line end as a cell of its own that proves the width.
            text = data.decode().removesuffix("\n")
            ends = text.count("\n")
            cells = text.replace("\n", f"{separator}\n{separator}").split(separator)
            if len(cells) == ends * (width + 1) + width and cells[width :: width + 1].count("\n") == ends:
                yield [cells[place :: width + 1] for place in range(width)], []
            else:
                yield [], [line.split(separator) for line in text.split("\n")]

    def headed_at(self, row: int) -> "Table":
        """The same table with its header on another row, or with 0, none."""
        top = list(islice(self.rows(), row + _HEADER_WITHIN))
        header = [trimmed(cell) for cell in top[row - 1]] if 0 < row <= len(top) else []
        width = max(map(len, top[row:]), default=1)
        return replace(self, header_row=row, header=(header + [""] * (width - len(header)))[:MOST_COLUMNS])

    def label(self, column: int) -> str:
        """The header as the user wrote it; where there is none, the column's letter in Excel."""
        if column < len(self.header) and self.header[column]:
            return printable(self.header[column])
        return (chr(64 + column // 26) if column >= 26 else "") + chr(65 + column % 26)


def header_names(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Each column's name by every spelling of it, from lists between commas."""
    return {folded(each): name for name, others in synonyms.items() for each in (name, *others.split(",")) if each}


def name_of(header: str, names: Mapping[str, str]) -> str | None:
    """A remark in brackets, as in "Price ($)", does not count."""
    return names.get(folded(header[:100])) or names.get(folded(_REMARK.sub("", header[:100])))


def find_header(rows: Iterator[Row], names: Mapping[str, str]) -> tuple[tuple[int, int], int, Row]:
    """The row that looks most like a header: how much it does, its number, and its cells."""
    best: tuple[tuple[int, int], int, Row] = (0, 0), 0, []
    for number, row in enumerate(islice(rows, _HEADER_WITHIN), 1):
        cells = [trimmed(cell) for cell in row[: MOST_COLUMNS + 1]]
        known = {name_of(cell, names) for cell in cells if cell} - {None}
        likeness = (len(known), 0) if len(known) > 1 else (0, sum(map(bool, cells)))
        if likeness > best[0]:
            best = likeness, number, cells
        if len(known) >= 3 and "time" in known:
            break
    return best


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise refusal(str(path), "file.is_folder")
        with path.open("rb") as file:
            # A pipe has no size, so the reading is bounded too.
            data = b"" if path.stat().st_size > most else file.read(most + 1 if not path.is_file() else -1)
        if max(len(data), path.stat().st_size) > most:
            raise refusal(str(path), "file.too_large", megabytes=most // 1_000_000)
    except PermissionError:
        raise refusal(str(path), "file.no_permission") from None
    except OSError as error:
        raise refusal(str(path), "file.unreadable", cause=error.strerror or str(error)) from None
    return data


def decode(data: bytes, file: str) -> tuple[str, str]:
    """The text, and the encoding that it was in."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    head = data[:400]
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    for each in (encoding,) if encoding else ("utf-8", "cp1252"):
        try:
            text = data.decode(each)
        except UnicodeDecodeError as error:
            if each.startswith("utf-8") and (encoding or _UTF8_LETTER.search(data)) and 0 not in head:
                line = error.object.count(b"\n", 0, error.start) + 1
                raise FileError(file, [Fault(phrase("file.mixed_encodings"), line)]) from None
            continue
        text = text.lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" not in text:
            return text, each.removesuffix("-sig").replace("cp", "Windows-").replace("utf", "UTF")
    raise refusal(file, "file.not_text")


def table_of_bytes(data: bytes, file: str, names: Mapping[str, str], progress: Progress = no_progress) -> Table:
    if data.startswith(b"PK\x03\x04"):
        from engine.files.workbooks import table_of_workbook

        return table_of_workbook(data, file, names, progress)
    if data.startswith(_OLD_WORKBOOK):
        raise refusal(file, "file.old_workbook")
    if data.count(b"\n") > MOST_ROWS + _HEADER_WITHIN:  # before decoding spends the memory
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    text, encoding = decode(data, file)
    return table_of_text(text, file, names, encoding)


def table_of_text(text: str, file: str, names: Mapping[str, str], encoding: str = "UTF-8") -> Table:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    lines = text.count("\n") + 1
    if lines > MOST_ROWS + _HEADER_WITHIN:
        raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    if long := next((at for at in range(MOST_LINE, len(text), MOST_LINE) if "\n" not in text[at - MOST_LINE : at]), 0):
        raise FileError(file, [Fault(phrase("file.line_too_long", most=MOST_LINE), text.count("\n", 0, long) + 1)])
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
    _, number, header = found[separator]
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
        return Table(file, checked, lines, number, header, encoding, separator)
    return Table(file, partial(rows, separator), lines, number, header, encoding, separator, plain=data)
