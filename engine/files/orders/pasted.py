"""Rows pasted into a run, to be sent at once as the user's own."""

from collections.abc import Collection, Iterable, Mapping

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_PASTED
from engine.files.orders.reading import Orders, read_orders
from engine.files.tables.column_names import ColumnMap
from engine.files.tables.ledger import RowLedger
from engine.files.tables.table import Progress, Table, no_progress
from engine.model.commands import Away, Bust, Command, NewOrder
from engine.model.phrases import SentId, phrase
from engine.model.rulebooks import Instrument
from engine.model.times import Time


def read_pasted(
    table: Table,
    own_ids: Mapping[str, Collection[str]],
    lots: Mapping[str, int],
    symbol: str,
    now: Time,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
    ledger: RowLedger | None = None,
) -> Orders:
    """Reads pasted rows, and raises FileError for any that the user may not send.

    `own_ids` gives the ids of the user's orders, and `lots` the board lot, for every symbol in the run.
    """

    def lot_of(instrument: Instrument) -> int:
        return lots.get(instrument.symbol, instrument.lot)

    orders = read_orders(table, symbol, chosen, progress, now=now, known=own_ids, lot_of=lot_of, ledger=ledger)
    if len(orders.commands) > MOST_PASTED:
        raise refusal(table.file, "file.too_many_pasted", most=MOST_PASTED)
    if faults := _not_the_users_to_send(orders.commands, own_ids):
        raise FileError(table.file, faults)
    return orders


def _not_the_users_to_send(commands: Iterable[Command], own_ids: Mapping[str, Collection[str]]) -> list[Fault]:
    """Returns a fault for each command that names an unknown symbol, is the trainer's, or touches another's order."""
    own = {(symbol, id) for symbol, ids in own_ids.items() for id in ids}
    faults = []
    for command in commands:
        if command.symbol not in own_ids:
            faults.append(Fault(phrase("file.unknown_symbol", symbol=command.symbol)))
        elif isinstance(command, Away | Bust):
            faults.append(Fault(phrase("file.not_for_a_trader", action=command.action)))
        elif isinstance(command, NewOrder):
            own.add((command.symbol, command.id))
        elif (command.symbol, command.id) not in own:
            faults.append(Fault(phrase("file.not_own_order", id=SentId(command.id))))
    return faults
