"""One attempt at reading a file or pasted rows. It runs off the window's thread, so it touches nothing of Qt."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from engine.files.faults import Fault, FileError
from engine.files.loading import HEADER_NAMES, Loaded, ScenarioOptions, load, load_basket, load_table, peek_table
from engine.files.orders import baskets, imbalance_lists, order_words
from engine.files.orders.layout import order_columns
from engine.files.orders.pasted import read_pasted
from engine.files.tables.column_names import ColumnMap, column_names, with_choices
from engine.files.tables.headers import name_of
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import Progress, Row, Table
from engine.model.times import Time
from engine.simulation.basket import BasketStock
from engine.simulation.scenario import Benchmark
from engine.simulation.state import Action

_SHOWN_ROWS = 60
_MOST_FAULTY_ROWS = 140


@dataclass(frozen=True)
class Into:
    """The run that pasted rows would be sent into."""

    own_ids: Mapping[str, Collection[str]]
    lots: Mapping[str, int]
    symbol: str
    now: Time


@dataclass(frozen=True)
class Request:
    """What to read, with all that the user has chosen in the preview."""

    source: Path | str  # a string is pasted rows
    name: str
    table: Table | None = None  # once it has been found
    sheet: str = ""  # blank unless the user chose one
    header_row: int | None = None
    chosen: ColumnMap = field(default_factory=dict)
    options: ScenarioOptions = field(default_factory=ScenarioOptions)
    into: Into | None = None
    # Whether to send the rows into the run; None sends them only if the table has no time column.
    send: bool | None = False
    edits: baskets.Edits = field(default_factory=dict)
    benchmark: Benchmark = "close"  # a basket's

    @property
    def path(self) -> Path | None:
        return self.source if isinstance(self.source, Path) else None


@dataclass
class FileReading:
    """The result of a reading.

    It is filled in as far as the reading gets, so that the preview has something to show beside an error.
    """

    table: Table | None = None
    rows: list[tuple[int, Row]] = field(default_factory=list)  # the first rows and the faulty ones, with their numbers
    names: list[str | None] = field(default_factory=list)  # what each column is taken to be
    fields: Sequence[str] = ()  # what the user may choose for a column
    send: bool = False  # whether the rows go into the run, or open as a new one
    loaded: Loaded | None = None
    actions: Sequence[Action] = ()
    warnings: Sequence[Fault] = ()
    error: FileError | None = None
    lines: Sequence[BasketStock] | None = None  # a basket's; empty if they could not be read


def read(request: Request, progress: Progress) -> FileReading:
    reading = FileReading()
    try:
        reading.table = _table(request, progress)
        if reading.table:
            _read_table(request, reading.table, reading, progress)
        else:
            reading.loaded = load(request.source, request.options, progress)
    except FileError as error:
        reading.error = error
    if reading.loaded:
        reading.actions = reading.loaded.scenario.script
        reading.warnings = reading.loaded.all_warnings()
    if reading.table:
        reading.rows = _rows_to_show(reading.table, reading.error.faults if reading.error else ())
    return reading


def _table(request: Request, progress: Progress) -> Table | None:
    """Returns the table with the user's choice of sheet and header row, or None if the file is not a table."""
    table = request.table or _first_table(request, progress)
    if table is None:
        return None
    if request.sheet != table.sheet:
        table = table.sheets.get(request.sheet, table)
    if request.header_row is not None and request.header_row != table.header_row:
        return table.headed_at(request.header_row)
    return table


def _first_table(request: Request, progress: Progress) -> Table | None:
    if isinstance(request.source, Path):
        table = peek_table(request.source, progress)
    else:
        table = table_of_text(request.source, request.name, HEADER_NAMES)
    if table and _is_data_row(table.header):
        return table.headed_at(0)
    return table


def _is_data_row(header: Row) -> bool:
    """Whether the supposed header is really an order, as it is in cells copied from the middle of a sheet."""
    has_name = any(name_of(cell, HEADER_NAMES) for cell in header)
    has_number = any(cell[:1].isdigit() for cell in header)
    return has_number and not has_name


def _read_table(request: Request, table: Table, reading: FileReading, progress: Progress) -> None:
    must_be_orders = request.send and request.into
    if not must_be_orders and baskets.is_basket(table, request.chosen):
        _read_basket(request, table, reading, progress)
        return
    if imbalance_lists.is_imbalance_list(table):
        reading.names = with_choices(column_names(table, imbalance_lists.NAMES), request.chosen)
        reading.fields = list(imbalance_lists.COLUMNS)
        send_by_default = False
    else:
        reading.names = with_choices(order_columns(table), request.chosen)
        reading.fields = [*order_words.COLUMNS, "zone", "prev_close"]
        send_by_default = "time" not in reading.names
    reading.send = send_by_default if request.send is None else request.send
    into = request.into
    if reading.send and into:
        orders = read_pasted(table, into.own_ids, into.lots, into.symbol, into.now, request.chosen, progress)
        reading.actions = orders.commands
        reading.warnings = orders.warnings
    else:
        reading.loaded = load_table(table, request.options, request.chosen, progress, request.path)


def _read_basket(request: Request, table: Table, reading: FileReading, progress: Progress) -> None:
    reading.names = with_choices(baskets.basket_columns(table), request.chosen)
    reading.fields = [*baskets.COLUMNS, "type", "time"]  # choosing a type or time column turns a basket into orders
    reading.lines = ()  # it is a basket even if the next step fails
    basket = baskets.read_basket(table, progress, request.chosen, request.edits, request.options.prev_close)
    reading.lines = basket.lines
    reading.warnings = basket.warnings
    reading.loaded = load_basket(basket, table, request.options, request.path, request.benchmark)


def _rows_to_show(table: Table, faults: Sequence[Fault]) -> list[tuple[int, Row]]:
    first = table.header_row + 1
    wanted = set(range(first, first + _SHOWN_ROWS))
    wanted.update(fault.row for fault in faults[:_MOST_FAULTY_ROWS] if fault.row)
    rows = islice(table.body(), max(wanted) - table.header_row)
    shown = []
    try:
        for number, cells in enumerate(rows, first):
            if number in wanted and any(cells):
                shown.append((number, cells))
    except FileError:
        pass  # the same fault is already in the list
    return shown
