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
from engine.files.tables.columns import column_names
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import Progress, Row, Table, name_of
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
    source: Path | str  # a string is pasted rows
    name: str
    table: Table | None = None  # once it has been found
    sheet: str = ""  # the user's own choice
    header_row: int | None = None
    chosen: Mapping[int, str | None] = field(default_factory=dict)
    options: ScenarioOptions = field(default_factory=ScenarioOptions)
    into: Into | None = None
    send: bool | None = False  # None sends only rows that have no time of their own
    edits: baskets.Edits = field(default_factory=dict)
    benchmark: Benchmark = "close"  # a basket's


@dataclass
class Reading:
    table: Table | None = None
    rows: list[tuple[int, Row]] = field(default_factory=list)  # the first ones, and those with a fault
    names: list[str | None] = field(default_factory=list)
    fields: Sequence[str] = ()
    send: bool = False
    loaded: Loaded | None = None
    actions: Sequence[Action] = ()
    warnings: Sequence[Fault] = ()
    error: FileError | None = None
    lines: Sequence[BasketStock] | None = None  # a basket's; empty if they could not be read


def read(request: Request, progress: Progress) -> Reading:
    reading = Reading()
    try:
        reading.table = table = _table(request, progress)
        if table:
            _read_table(request, table, reading, progress)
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
    table = request.table or _first_table(request, progress)
    if table and request.sheet != table.sheet:
        table = table.sheets.get(request.sheet, table)
    if table and request.header_row not in (None, table.header_row):
        return table.headed_at(request.header_row or 0)
    return table


def _first_table(request: Request, progress: Progress) -> Table | None:
    source = request.source
    table = (
        peek_table(source, progress) if isinstance(source, Path) else table_of_text(source, request.name, HEADER_NAMES)
    )
    # Cells copied from the middle of a sheet have no header, and their first row is an order like the others.
    if table and not any(name_of(cell, HEADER_NAMES) for cell in table.header) and any(map(_is_number, table.header)):
        return table.headed_at(0)
    return table


def _is_number(cell: str) -> bool:
    return cell[:1].isdigit()


def _read_table(request: Request, table: Table, reading: Reading, progress: Progress) -> None:
    if not (request.send and request.into) and baskets.is_basket(table, request.chosen):
        _read_basket(request, table, reading, progress)
        return
    imbalances = imbalance_lists.is_imbalance_list(table)
    found = column_names(table, imbalance_lists.NAMES) if imbalances else order_columns(table)
    reading.names = [request.chosen.get(place, name) for place, name in enumerate(found)]
    reading.fields = list(imbalance_lists.COLUMNS) if imbalances else [*order_words.COLUMNS, "zone", "prev_close"]
    reading.send = not imbalances and "time" not in reading.names if request.send is None else request.send
    if reading.send and (into := request.into):
        orders = read_pasted(table, into.own_ids, into.lots, into.symbol, into.now, request.chosen, progress)
        reading.actions = orders.commands
        reading.warnings = orders.warnings
    else:
        path = request.source if isinstance(request.source, Path) else None
        reading.loaded = load_table(table, request.options, request.chosen, progress, path)


def _read_basket(request: Request, table: Table, reading: Reading, progress: Progress) -> None:
    reading.names = [request.chosen.get(place, name) for place, name in enumerate(baskets.basket_columns(table))]
    reading.fields, reading.lines = [*baskets.COLUMNS, "type", "time"], ()  # either of the last two makes it orders
    basket = baskets.read_basket(table, progress, request.chosen, request.edits, request.options.prev_close)
    reading.lines = basket.lines
    reading.warnings = basket.warnings
    path = request.source if isinstance(request.source, Path) else None
    reading.loaded = load_basket(basket, table, request.options, path, request.benchmark)


def _rows_to_show(table: Table, faults: Sequence[Fault]) -> list[tuple[int, Row]]:
    first = table.header_row + 1
    wanted = {*range(first, first + _SHOWN_ROWS), *(fault.row or 0 for fault in faults[:_MOST_FAULTY_ROWS])}
    shown = []
    try:
        for number, cells in enumerate(islice(table.body(), max(wanted) - table.header_row), first):
            if number in wanted and any(cells):
                shown.append((number, cells))
    except FileError:
        pass  # the same fault is already in the list
    return shown
