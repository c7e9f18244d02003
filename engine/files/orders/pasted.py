"""Rows pasted into a run, to be sent at once as the user's own."""

from collections.abc import Collection, Mapping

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
    lots: Mapping[str, int],
    symbol: str,
    now: Time,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
) -> Orders:
    """`own_ids` and `lots` give the user's orders and the board lot of every symbol in the run. Raises FileError."""
    orders = read_orders(
        table, symbol, chosen, progress, now=now, known=own_ids, lot_of=lambda each: lots.get(each.symbol, each.lot)
    )
    if len(orders.commands) > MOST_PASTED:
        raise refusal(table.file, "file.too_many_pasted", most=MOST_PASTED)
    own = {(each, id) for each, ids in own_ids.items() for id in ids}
    faults = []
    for command in orders.commands:
        if command.symbol not in own_ids:
            faults.append(Fault(phrase("file.unknown_symbol", symbol=command.symbol)))
        elif isinstance(command, Away | Bust):
            faults.append(Fault(phrase("file.not_for_a_trader", action=command.action)))
        elif isinstance(command, NewOrder):
            own.add((command.symbol, command.id))
        elif (command.symbol, command.id) not in own:
            faults.append(Fault(phrase("file.not_own_order", id=command.id)))
    if faults:
        raise FileError(table.file, faults)
    return orders
