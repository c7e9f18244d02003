"""One attempt at reading a file or pasted rows. It runs off the window's thread, so it touches nothing of Qt."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from engine.files.faults import Fault, FileError
from engine.files.loading import (
    HEADER_NAMES,
    Loaded,
    ScenarioOptions,
    load,
    load_basket,
    load_table,
    peek_table,
    totals_of_orders,
)
from engine.files.orders import basket_columns, baskets, clues, imbalance_lists, order_words
from engine.files.orders.layout import order_columns
from engine.files.orders.pasted import read_pasted
from engine.files.orders.scaling import CashFlow
from engine.files.orders.totals import FileTotals, order_totals
from engine.files.saved.column_choices import ColumnMemory
from engine.files.tables.cells import trimmed
from engine.files.tables.column_names import ColumnMap, column_names, with_choices
from engine.files.tables.headers import name_of
from engine.files.tables.ledger import RowChoices, RowLedger
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import Progress, Row, Table
from engine.model.prices import Price
from engine.model.times import Time
from engine.simulation.basket import BasketStock
from engine.simulation.scenario import Benchmark
from engine.simulation.state import Action

_FEWEST_SHOWN_ROWS = 60
_MOST_SHOWN_ROWS = 1_200  # enough for the largest basket
_MOST_SHOWN_CELLS = 20_000
_MOST_FAULTY_ROWS = 140


@dataclass(frozen=True)
class Into:
    """The run that pasted rows would be sent into."""

    own_ids: Mapping[str, Collection[str]]
    lots: Mapping[str, int]
    symbol: str
    now: Time
    prev_closes: Mapping[str, Price]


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
    rows: RowChoices = field(default_factory=dict)
    flow: CashFlow | None = None
    memory: ColumnMemory = field(default_factory=ColumnMemory)

    @property
    def path(self) -> Path | None:
        return self.source if isinstance(self.source, Path) else None


@dataclass
class FileReading:
    """The result of a reading.

    It is filled in as far as the reading gets, so that the preview has something to show beside an error.
    """

    table: Table | None = None
    rows: list[tuple[int, Row]] = field(default_factory=list)  # the first, faulty and left-out ones, numbered
    names: list[str | None] = field(default_factory=list)  # what each column is taken to be
    fields: Sequence[str] = ()  # what the user may choose for a column
    send: bool = False  # whether the rows go into the run, or open as a new one
    loaded: Loaded | None = None
    actions: Sequence[Action] = ()
    warnings: Sequence[Fault] = ()
    error: FileError | None = None
    lines: Sequence[BasketStock] | None = None  # a basket's; empty if they could not be read
    ledger: RowLedger = field(default_factory=RowLedger)
    totals: FileTotals | None = None
    chosen: ColumnMap = field(default_factory=dict)  # the user's columns, now or for an earlier file with this header
    is_recalled: bool = False  # whether any were chosen for an earlier file
    has_more_rows: bool = False  # than `rows` shows


def read(request: Request, progress: Progress) -> FileReading:
    reading = FileReading(ledger=RowLedger(request.rows))
    try:
        reading.table = _table(request, progress)
        if reading.table:
            recalled = request.memory.recall(reading.table.header)
            reading.is_recalled = bool(recalled)
            reading.chosen = {**recalled, **request.chosen}
            _read_table(replace(request, chosen=reading.chosen), reading.table, reading, progress)
        else:
            reading.loaded = load(request.source, request.options, progress)
    except FileError as error:
        reading.error = error
    if reading.loaded:
        reading.actions = reading.loaded.scenario.script
        reading.warnings = reading.loaded.all_warnings()
    if reading.table:
        _add_rows_to_show(reading.table, reading)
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
        reading.fields = [*order_words.COLUMNS, "zone", "prev_close", *clues.OF_ORDERS]
        send_by_default = "time" not in reading.names
    reading.send = send_by_default if request.send is None else request.send
    into = request.into
    if reading.send and into:
        ledger = reading.ledger
        orders = read_pasted(table, into.own_ids, into.lots, into.symbol, into.now, request.chosen, progress, ledger)
        reading.actions = orders.commands
        reading.warnings = orders.warnings
        reading.totals = order_totals(orders.commands, into.prev_closes, len(ledger.left_out))
        return
    loaded = load_table(table, request.options, request.chosen, progress, request.path, reading.ledger)
    reading.loaded = loaded
    if loaded.order_file:
        reading.totals = loaded.totals or totals_of_orders(loaded.scenario, reading.ledger)


def _read_basket(request: Request, table: Table, reading: FileReading, progress: Progress) -> None:
    reading.names = basket_columns.basket_columns(table, request.chosen).names
    reading.fields = [*basket_columns.FIELDS, "type", "time"]  # choosing a type or a time turns a basket into orders
    reading.lines = ()  # it is a basket even if the next step fails
    options = request.options
    terms = baskets.BasketTerms(request.edits, options.prev_close, options.board_lot, request.flow)
    basket = baskets.read_basket(table, progress, request.chosen, terms, reading.ledger)
    reading.lines = basket.lines
    reading.warnings = basket.warnings
    reading.totals = basket.totals
    reading.loaded = load_basket(basket, table, options, request.path, request.benchmark)


def _add_rows_to_show(table: Table, reading: FileReading) -> None:
    """Shows every row of an ordinary table. Of a long one, it shows the first, and as many that are left out."""
    most = min(_MOST_SHOWN_ROWS, max(_FEWEST_SHOWN_ROWS, _MOST_SHOWN_CELLS // max(1, len(table.header))))
    first = table.header_row + 1
    wanted = set(range(first, first + most))
    wanted.update(islice((row for row in sorted(reading.ledger.left_out) if row >= first + most), most))
    wanted.update(reading.ledger.chosen_rows())
    faults = reading.error.faults if reading.error else []
    wanted.update(fault.row for fault in faults[:_MOST_FAULTY_ROWS] if fault.row)
    last = max(wanted)
    try:
        for number, cells in enumerate(table.body(), first):
            if not trimmed("".join(cells)):
                continue
            if number in wanted:
                reading.rows.append((number, cells))
                continue
            reading.has_more_rows = True
            if number > last:
                return
    except FileError:
        pass  # the same fault is already in the list
