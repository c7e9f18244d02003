"""Commands, or a whole run, as an order file that reads back the same."""

from collections.abc import Iterable
from operator import attrgetter
from pathlib import Path
from typing import Any

from engine.files.orders.order_words import COLUMNS
from engine.files.run_settings import FILE_COLUMNS, PRICE_KEYS, SYMBOL_COLUMNS, TIME_KEYS, written
from engine.files.tables.export import Heading, Kind, write_table
from engine.files.tables.table import Progress, no_progress
from engine.files.terms import unusual_terms
from engine.model.commands import AMENDABLE_TERMS, PLAIN, Amend, Away, Cancel, Command, NewOrder
from engine.model.events import PeriodStarted
from engine.model.participants import TRAINER
from engine.model.rulebooks import Instrument
from engine.model.times import Time
from engine.simulation.recording import Recording
from engine.simulation.run import Run
from engine.simulation.scenario import Shock

OrderCells = dict[str, Any]  # one row, by the order file's columns, in the engine's units

_USUAL_COLUMNS = ("time", "action", "id", "symbol", "side", "type", "qty", "price", "broker")
_KINDS: dict[str, Kind] = {  # any other column is text
    **dict.fromkeys(TIME_KEYS, "time"),
    **dict.fromkeys(PRICE_KEYS, "price"),
    **dict.fromkeys(("qty", "board_lot", *AMENDABLE_TERMS), "qty"),
}


def order_cells(command: Command) -> OrderCells:
    """Returns the command as a row of an order file, without its blank cells."""
    cells: OrderCells = {"time": command.time, "action": command.action, "id": command.id, "symbol": command.symbol}
    if isinstance(command, NewOrder):
        if command.type != "cross":
            cells["side"] = "short" if command.terms.short else command.side
        cells.update(type=command.type, qty=command.qty, price=command.price, broker=command.broker)
        if command.terms != PLAIN:
            cells |= unusual_terms(command.terms)
            cells.pop("short", None)  # the side says it
    elif isinstance(command, Amend | Away):
        cells |= {name: getattr(command, name) for name in COLUMNS if hasattr(command, name)}
    return {name: value for name, value in cells.items() if value is not None and value != ""}


def write_orders(path: Path, commands: Iterable[Command]) -> None:
    """Writes an order file with the usual columns, and any others that the commands need. Raises SaveError."""
    _write(path, [order_cells(command) for command in commands])


def write_day(path: Path, run: Run, progress: Progress = no_progress) -> None:
    """Writes every order of the run's whole day, with the settings needed to replay it as the same day."""
    # Playing the day is the first half of the progress, and writing it is the second.
    recording = run.make_recording(lambda share: progress(share / 2))
    rows = [order_cells(command) for command in _days_commands(run, recording)]
    _add_instruments(rows, run.scenario.instruments)
    if rows:
        rows[0].update(_settings(run, recording))
    _write(path, rows, lambda share: progress(0.5 + share / 2))


def _days_commands(run: Run, recording: Recording) -> list[Command]:
    """Returns the commands of the script, the simulated traders and the participants, in time order."""
    commands: list[Command] = [action for action in run.scenario.script if not isinstance(action, Shock)]
    for wakes in recording.sent.values():
        for wake in wakes:
            commands += wake.commands
    orders = [action for action in (*run.commands, *commands) if isinstance(action, NewOrder)]
    owners = {(order.symbol, order.id): order.owner for order in orders}
    for action in run.commands:
        if isinstance(action, Shock):
            continue
        if isinstance(action, Cancel | Amend):
            # A participant's cancel or amend of another's order was refused. It is left out, since an order file acts
            # as the trainer and would get it carried out.
            orders_owner = owners.get((action.symbol, action.id))
            if action.owner not in (TRAINER, orders_owner):
                continue
        commands.append(action)
    return sorted(commands, key=attrgetter("time"))


def _add_instruments(rows: list[OrderCells], instruments: Iterable[Instrument]) -> None:
    """Adds each instrument's settings to the first row with its symbol."""
    first_rows: dict[str, OrderCells] = {}
    for row in rows:
        first_rows.setdefault(row["symbol"], row)
    for instrument in instruments:
        if first_row := first_rows.get(instrument.symbol):
            kind = None if instrument.kind == "equity" else instrument.kind
            first_row.update(prev_close=instrument.prev_close, instrument_kind=kind, board_lot=instrument.board_lot)


def _settings(run: Run, recording: Recording) -> OrderCells:
    scenario = run.scenario
    settings = {"rules": scenario.rules, "seed": scenario.seed, **scenario.overrides}
    cells: OrderCells = {}
    for name, value in settings.items():
        cells[name] = value if name in _KINDS else str(written(name, value)).lower()
    cells["freeze_at"] = _freeze_time(run, recording)
    return cells


def _freeze_time(run: Run, recording: Recording) -> Time | None:
    """Returns when the freeze starts. A shock may start it early, and only playing the day shows whether it did."""
    actions = (*run.scenario.script, *run.commands)
    if any(isinstance(action, Shock) and action.kind == "freeze" for action in actions):
        day = run.copy()
        day.finish()
        for event in day.exchange().events:
            if isinstance(event, PeriodStarted) and event.period == "freeze":
                return event.time
    return recording.freeze_at


def _write(path: Path, rows: list[OrderCells], progress: Progress = no_progress) -> None:
    filled = {name for row in rows for name, value in row.items() if value is not None}
    every_name = (*COLUMNS, *SYMBOL_COLUMNS, *FILE_COLUMNS)
    names = [name for name in every_name if name in _USUAL_COLUMNS or name in filled]
    headings: list[Heading] = [(name, _KINDS.get(name, "text")) for name in names]
    table = []
    for row in rows:
        table.append(["yes" if value is True else value for value in map(row.get, names)])
    write_table(path, headings, table, progress)
