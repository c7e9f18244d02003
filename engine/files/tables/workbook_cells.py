"""The cells of a sheet's XML, and the workbook's shared strings.

    <row r="2">
      <c r="A2" s="3"><v>0.65625</v></c>                    a number, in style 3
      <c r="B2" t="s"><v>7</v></c>                          shared string 7
      <c r="C2" t="inlineStr"><is><t>buy</t></is></c>       a string of its own
      <c r="D2"><f>2*100</f><v>200</v></c>                  a formula and its result
    </row>

A shared string is <si><t>RY</t></si>. Any string may also hold <rPh>, which says how to pronounce it.
"""

import re
from collections.abc import Mapping
from itertools import repeat

from engine.files.faults import refusal
from engine.files.limits import MOST_COLUMNS
from engine.files.tables.number_formats import NumberFormat, plain_number
from engine.files.tables.table import Row
from engine.files.tables.workbook_parts import Attributes, column_place

# _x000D_ is a carriage return. D800 to DFFF are only halves of characters, and stay as they are written.
_ESCAPED_CHARACTER = re.compile(r"_x(?P<code>(?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_LONGEST_CELL = 1_000  # far more than any column takes
_NOT_CALCULATED = "#CALC!"


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return _ESCAPED_CHARACTER.sub(lambda escape: chr(int(escape["code"], 16)), text)


class CellCollector:
    """Collects rows and shared strings as the XML parser calls `start`, `text` and `end`.

    Those run for every element, so they make as few calls as they can.
    """

    def __init__(self, file: str, strings: list[str], formats: Mapping[str, NumberFormat]) -> None:
        self.rows: list[tuple[int, Row]] = []  # finished, with their numbers, and waiting to be taken
        self._file = file
        self._strings = strings
        self._formats = formats
        self._row: Row = []
        self._row_number = 0
        self._column = 0
        self._cell: Attributes = {}
        self._has_formula = False
        self._text = ""  # gathered so far
        self._inline_string = ""
        self._value_set_aside = ""  # while an inline string is gathered
        self._gathering = False
        self._in_pronunciation = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell = attributes
            self._text = ""
            self._inline_string = ""
            self._has_formula = False
        elif tag == "v":
            self._gathering = True
            self._text = ""
        elif tag == "t":
            self._gathering = not self._in_pronunciation
        elif tag == "is":
            self._value_set_aside = self._text
            self._text = ""
        elif tag == "row":
            self._row_number = max(self._row_number + 1, int(attributes.get("r", 0)))
            self._row = []
            self._column = -1
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._in_pronunciation = True
        elif ":" in tag:
            self.start(tag.rpartition(":")[2], attributes)  # without its prefix

    def text(self, text: str) -> None:
        if self._gathering and len(self._text) < _LONGEST_CELL:
            self._text += text

    def end(self, tag: str) -> None:
        if tag == "v" or tag == "t":
            self._gathering = False
        elif tag == "c":
            self._end_cell()
        elif tag == "row":
            if self._row:
                self.rows.append((self._row_number, self._row))
        elif tag == "is":
            self._inline_string = self._text
            self._text = self._value_set_aside
        elif tag == "si":
            self._strings.append(_unescaped(self._text[:_LONGEST_CELL]))
            self._text = ""
        elif tag == "rPh":
            self._in_pronunciation = False
        elif ":" in tag:
            self.end(tag.rpartition(":")[2])

    def _end_cell(self) -> None:
        address = self._cell.get("r")
        column = column_place(address.rstrip("0123456789")) if address else self._column + 1
        self._column = column

        kind = self._cell.get("t", "n")
        value = self._text
        if self._inline_string and (kind == "inlineStr" or not value):  # with both, the kind says which one shows
            text = _unescaped(self._inline_string)
        elif not value:
            if not self._has_formula or kind == "str":  # a formula may give an empty string
                return
            text = _NOT_CALCULATED
        elif kind == "s":
            text = self._strings[int(value)]
        elif kind == "n":
            number_format = self._formats.get(self._cell.get("s", ""), plain_number)
            text = number_format(float(value))
        elif kind == "b":
            text = "TRUE" if value == "1" else "FALSE"
        else:
            text = _unescaped(value)

        if column >= MOST_COLUMNS:
            raise refusal(self._file, "file.too_many_columns", most=MOST_COLUMNS)
        skipped = column - len(self._row)
        if skipped < 0:
            raise ValueError("cells are out of order")
        if skipped:
            self._row.extend(repeat("", skipped))
        self._row.append(text)
