"""Rows pasted into a run, to be sent at once as the user's own."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_PASTED
from engine.files.orders.reading import Orders, read_orders
from engine.files.tables.columns import ColumnMap
from engine.files.tables.table import Progress, Table, no_progress
from engine.model.commands import Away, Bust, NewOrder
from engine.model.phrases import phrase
from engine.model.times import Time


def read_pasted(
    table: Table,
    own_ids: Mapping[str, Collection[str]],
    symbol: str,
    now: Time,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
) -> Orders:
    """`own_ids` has every symbol of the run, with the user's orders in it. Raises FileError."""
    orders = read_orders(table, symbol, chosen, progress, now=now)
    if len(orders.commands) > MOST_PASTED:
        raise refusal(table.file, "file.too_many_pasted", most=MOST_PASTED)
    symbols = {each.casefold(): each for each in own_ids}
    own = {(each, id) for each, ids in own_ids.items() for id in ids}
    commands, faults = [], []
    for command in orders.commands:
        command = replace(command, symbol=symbols.get(command.symbol.casefold(), command.symbol))
        if command.symbol not in own_ids:
            faults.append(Fault(phrase("file.unknown_symbol", symbol=command.symbol)))
        elif isinstance(command, Away | Bust):
            faults.append(Fault(phrase("file.not_for_a_trader", action=command.action)))
        elif isinstance(command, NewOrder):
            own.add((command.symbol, command.id))
        elif (command.symbol, command.id) not in own:
            faults.append(Fault(phrase("file.not_own_order", id=command.id)))
        commands.append(command)
    if faults:
        raise FileError(table.file, faults)
    return replace(orders, commands=commands)
