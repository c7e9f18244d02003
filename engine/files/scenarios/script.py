"""A scenario's script: its orders, which go through the order file's reader, and its shocks."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import get_args

from engine.files.faults import Fault, FileError
from engine.files.orders.order_words import COLUMNS, NAMES
from engine.files.orders.reading import Orders, read_orders
from engine.files.run_settings import amount, one_of, read_percent_move, whole
from engine.files.scenarios.sections import Section
from engine.files.tables.cells import read_symbol, read_time
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import Row, Table
from engine.model.commands import Command
from engine.model.phrases import phrase
from engine.simulation.scenario import Shock, ShockKind

_ORDER_KEYS = [name for name in COLUMNS if name != "date"]


def read_script(root: Section, symbols: Sequence[str]) -> list[Command | Shock]:
    """Returns the scenario's orders and shocks in time order. `symbols` are the scenario's symbols."""
    rows = [_order_row(section, symbols) for section in root.sections("order")]
    script: list[Command | Shock] = []
    script += _orders_of_text(root, symbols)
    script += _orders_of_rows(root, rows, symbols)
    script += [_shock(section, symbols) for section in root.sections("shock")]
    return sorted(script, key=attrgetter("time"))


def symbol_of(section: Section, symbols: Sequence[str]) -> str:
    """Reads the section's symbol, which may be left out if the scenario has only one instrument."""
    first = symbols[0] if symbols else ""
    symbol = section.get("symbol", read_symbol, default=first, needed=len(symbols) > 1)
    if symbols and symbol not in symbols:
        section.fault("symbol", phrase("file.unknown_symbol", symbol=symbol))
    return symbol


def _only_symbol(symbols: Sequence[str]) -> str:
    return symbols[0] if len(symbols) == 1 else ""


def _orders_of_text(root: Section, symbols: Sequence[str]) -> list[Command]:
    """Reads the key `orders`, whose value is the text of an order file."""
    is_filled = root.get("orders", str, default="") != ""
    text = root.table.get("orders")  # untrimmed, so that its rows are the file's lines
    if not is_filled or not text:
        return []
    document = root.document
    try:
        table = table_of_text(str(text), document.file, NAMES)
        orders = read_orders(table, _only_symbol(symbols), known=symbols)
    except FileError as error:
        line_of_key = document.line_of("orders")
        for fault in error.faults:
            line = line_of_key + (fault.row or 0) if line_of_key else None
            document.faults.append(Fault(fault.cause, line, f"orders.{fault.column}".rstrip(".")))
        return []
    for symbol in orders.first_prices:
        if symbols and symbol not in symbols:
            cause = phrase("file.unknown_symbol", symbol=symbol) if symbol else phrase("file.which_symbol")
            root.fault("orders", cause)
    return _commands(root, orders)


def _order_row(section: Section, symbols: Sequence[str]) -> Row:
    """Returns an [[order]] table as a row of an order file."""
    return [
        symbol_of(section, symbols) if key == "symbol" else section.get(key, str, default="") for key in _ORDER_KEYS
    ]


def _orders_of_rows(root: Section, rows: Sequence[Row], symbols: Sequence[str]) -> list[Command]:
    if not rows:
        return []
    document = root.document
    table = Table(
        document.file,
        rows=lambda: iter([_ORDER_KEYS, *rows]),
        about_rows=len(rows),
        header_row=1,
        header=_ORDER_KEYS,
    )
    try:
        orders = read_orders(table, _only_symbol(symbols), id_prefix="#o", known=symbols)
    except FileError as error:
        for fault in error.faults:
            number = fault.row - table.header_row if fault.row else 1
            document.fault(fault.cause, f"order[{number}].{fault.column}".rstrip("."))
        return []
    return _commands(root, orders)


def _commands(root: Section, orders: Orders) -> list[Command]:
    """Returns the orders' commands, and adds their warnings to the document.

    A setting column is a fault here, since a scenario has its own keys for settings.
    """
    for name in orders.settings.names():
        root.fault("orders", phrase("file.setting_in_orders", name=name))
    root.document.warnings += orders.warnings
    return orders.commands


def _shock(section: Section, symbols: Sequence[str]) -> Shock:
    kind: ShockKind = section.get("kind", one_of(*get_args(ShockKind)), default="freeze", needed=True)
    read_percent = amount(0, 100) if kind == "withdrawal" else read_percent_move
    percent = section.get("percent", read_percent, default=None, needed=kind != "freeze")
    if kind == "freeze" and "symbol" not in section.table:
        symbols = symbols[:1]  # a freeze is for every symbol, so any will do
    symbol = symbol_of(section, symbols)
    time = section.get("time", read_time, default=0, needed=True)
    shock = Shock(time, symbol, kind, **section.given({"seconds": whole(1, 86_400)}))
    return shock if percent is None else replace(shock, percent=percent)
