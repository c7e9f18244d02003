"""Commands, or a whole run, as an order file that reads back the same."""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any

from engine.files.orders.order_words import COLUMNS
from engine.files.run_settings import FILE_COLUMNS, PRICE_KEYS, SYMBOL_COLUMNS, TIME_KEYS, written
from engine.files.tables.export import Kind, write_table
from engine.files.tables.table import Progress, no_progress
from engine.model.commands import AMENDABLE_TERMS, PLAIN, Amend, Away, Cancel, Command, NewOrder, Terms
from engine.model.events import PeriodStarted
from engine.model.participants import TRAINER
from engine.simulation.run import Run
from engine.simulation.scenario import Shock

_USUAL = ("time", "action", "id", "symbol", "side", "type", "qty", "price", "broker")
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(TIME_KEYS, "time"),
    **dict.fromkeys(PRICE_KEYS, "price"),
    **dict.fromkeys(("qty", "board_lot", *AMENDABLE_TERMS), "qty"),
}


def order_cells(command: Command) -> dict[str, Any]:
    """By the order file's columns, in the engine's units."""
    cells: dict[str, Any] = {"time": command.time, "action": command.action, "id": command.id, "symbol": command.symbol}
    if isinstance(command, NewOrder):
        side = None if command.type == "cross" else "short" if command.terms.short else command.side
        cells.update(side=side, type=command.type, qty=command.qty, price=command.price, broker=command.broker)
        if command.terms != PLAIN:
            terms = zip(Terms._fields, command.terms, PLAIN, strict=True)
            cells |= {name: value for name, value, usual in terms if value != usual and name != "short"}
    elif isinstance(command, Amend | Away):
        cells |= {name: getattr(command, name) for name in COLUMNS if hasattr(command, name)}
    return {name: value for name, value in cells.items() if value is not None and value != ""}


def write_orders(path: Path, commands: Iterable[Command]) -> None:
    """It has the usual columns, and the rarer ones in use. Raises SaveError."""
    _write(path, [order_cells(command) for command in commands])


def write_day(path: Path, run: Run, progress: Progress = no_progress) -> None:
    """All that is sent in the run's whole day, by anyone, with the settings that make it the same day again."""
    commands: list[Command] = [each for each in run.scenario.script if not isinstance(each, Shock)]
    recording = run.make_recording(lambda share: progress(share / 2))
    commands += (command for wakes in recording.sent.values() for wake in wakes for command in wake.commands)
    # An order file acts as the trainer, so it would carry out what the exchange refused to a participant.
    owners = {(each.symbol, each.id): each.owner for each in (*run.commands, *commands) if isinstance(each, NewOrder)}
    for sent in run.commands:
        if isinstance(sent, Cancel | Amend) and sent.owner not in (TRAINER, owners.get((sent.symbol, sent.id))):
            continue
        if not isinstance(sent, Shock):
            commands.append(sent)
    rows = [order_cells(command) for command in sorted(commands, key=attrgetter("time"))]
    first_rows = {row["symbol"]: row for row in reversed(rows)}
    for each in run.scenario.instruments:
        if row := first_rows.get(each.symbol):
            kind = None if each.kind == "equity" else each.kind
            row.update(prev_close=each.prev_close, instrument_kind=kind, board_lot=each.board_lot)
    if rows:
        rows[0].update(_settings(run, recording.freeze_at))
    _write(path, rows, lambda share: progress(0.5 + share / 2))


def _settings(run: Run, freeze_at: int | None) -> Iterator[tuple[str, Any]]:
    scenario = run.scenario
    if any(isinstance(each, Shock) and each.kind == "freeze" for each in (*scenario.script, *run.commands)):
        day = run.copy()
        day.finish()
        periods = (event for event in day.exchange().events if isinstance(event, PeriodStarted))
        freeze_at = next((event.time for event in periods if event.period == "freeze"), freeze_at)
    for name, value in {"rules": scenario.rules, "seed": scenario.seed, **scenario.overrides}.items():
        yield name, value if name in _KINDS else str(written(name, value)).lower()
    yield "freeze_at", freeze_at


def _write(path: Path, rows: list[dict[str, Any]], progress: Progress = no_progress) -> None:
    used = {*_USUAL, *(name for row in rows for name, value in row.items() if value is not None)}
    names = [name for name in (*COLUMNS, *SYMBOL_COLUMNS, *FILE_COLUMNS) if name in used]
    cells = [["yes" if (value := row.get(name)) is True else value for name in names] for row in rows]
    write_table(path, [(name, _KINDS.get(name, "text")) for name in names], cells, progress)
