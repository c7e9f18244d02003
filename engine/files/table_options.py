"""How the command line and the API say what a preview lets the user choose: the sheet, columns, rows and amount."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from engine.files.faults import BadValue, first_few, printable, refusal
from engine.files.limits import MOST_ROWS
from engine.files.orders import basket_columns, clues, imbalance_lists, order_words
from engine.files.orders.scaling import CashFlow
from engine.files.run_settings import Readers, whole
from engine.files.tables.cells import folded, read_abbreviated, read_text, trimmed, word_reader
from engine.files.tables.column_names import ColumnMap
from engine.files.tables.ledger import RowChoices
from engine.files.tables.table import HEADER_WITHIN, Table, column_letters
from engine.model.prices import CENT, DOLLAR, Price

_LEFT_OUT = "none"
_FIELDS = (
    *basket_columns.FIELDS,
    *order_words.COLUMNS,
    *clues.OF_ORDERS,
    *imbalance_lists.COLUMNS,
    "zone",
    "prev_close",
)
_read_field = word_reader(
    {**dict.fromkeys(_FIELDS, ""), "qty": "quantity,shares,size", "symbol": "ticker", _LEFT_OUT: ""}
)
_ROW_RANGE = re.compile(r"(?P<first>[0-9]{1,7})(?: ?- ?(?P<last>[0-9]{1,7}))?")
_MOST_DOLLARS = 10**12
_MOST_HEADERS_LISTED = 30


def read_amount(text: str) -> Price:
    """Reads a sum of money: 5000000, $5,000,000, 5M or 2,5 M$."""
    try:
        dollars = read_abbreviated(text.strip("$ "))
    except BadValue:
        dollars = Decimal(0)
    if not 1 <= dollars <= _MOST_DOLLARS:
        raise BadValue("file.bad_amount", value=text)
    return round(dollars * DOLLAR / CENT) * CENT


def read_rows(text: str) -> frozenset[int]:
    """Reads row numbers such as 5,9-12."""
    rows: set[int] = set()
    for part in text.split(","):
        span = _ROW_RANGE.fullmatch(part.strip())
        numbers = range(int(span["first"]), int(span["last"] or span["first"]) + 1) if span else range(0)
        if not numbers or numbers[0] < 1 or numbers[-1] > MOST_ROWS:
            raise BadValue("file.bad_rows", value=text)
        rows.update(numbers)
    return frozenset(rows)


def read_column(text: str) -> tuple[str, str]:
    """Reads qty=Trade, and returns the header and what its column holds."""
    name, _, header = map(trimmed, text.partition("="))
    if not name or not header:
        raise BadValue("file.bad_column", value=text)
    return header, _read_field(name)


TABLE_OPTIONS: Readers = {
    "sheet": read_text,
    "header_row": whole(0, HEADER_WITHIN),
    "use_rows": read_rows,
    "skip_rows": read_rows,
    "inflow": read_amount,
    "redemption": read_amount,
}


@dataclass(frozen=True)
class TableOptions:
    sheet: str | None = None  # its name, or its number from 1
    header_row: int | None = None
    use_rows: Collection[int] | None = None
    skip_rows: Collection[int] | None = None
    inflow: Price | None = None
    redemption: Price | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # what each holds, by its header or its letters

    def row_choices(self) -> RowChoices:
        return dict.fromkeys(self.use_rows or (), True) | dict.fromkeys(self.skip_rows or (), False)

    def flow(self, file: str) -> CashFlow | None:
        if self.inflow and self.redemption:
            raise refusal(file, "file.inflow_and_redemption")
        if self.redemption:
            return CashFlow(self.redemption, is_redemption=True)
        return CashFlow(self.inflow) if self.inflow else None

    def table_in(self, table: Table) -> Table:
        """Returns the chosen sheet, under the chosen header. Raises FileError."""
        if self.sheet is not None:
            table = _sheet(table, self.sheet)
        return table if self.header_row is None else table.headed_at(self.header_row)

    def column_map(self, table: Table) -> ColumnMap:
        """Raises FileError for a header that the table lacks."""
        return {_place(table, header): None if name == _LEFT_OUT else name for header, name in self.columns.items()}


def _sheet(table: Table, wanted: str) -> Table:
    if not table.sheets:
        raise refusal(table.file, "file.no_sheets")
    by_number = {str(number): sheet for number, sheet in enumerate(table.sheets.values(), 1)}
    by_name = {trimmed(name).casefold(): sheet for name, sheet in table.sheets.items()}
    sheet = (by_number | by_name).get(wanted.casefold())
    if sheet is None:
        raise refusal(table.file, "file.no_such_sheet", sheet=printable(wanted), sheets=first_few(list(table.sheets)))
    return sheet


def _place(table: Table, wanted: str) -> int:
    """Finds a column by its header as written, then in any case or punctuation, and then by its letters in Excel."""
    if wanted in table.header:
        return table.header.index(wanted)
    titles = [folded(header) for header in table.header]
    if folded(wanted) and folded(wanted) in titles:
        return titles.index(folded(wanted))
    letters = [column_letters(place) for place in range(len(table.header))]
    if wanted in letters:
        return letters.index(wanted)
    found = first_few([printable(header) for header in table.header if header], _MOST_HEADERS_LISTED)
    raise refusal(table.file, "file.no_column", name=printable(wanted), found=found)
