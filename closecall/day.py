"""The API for one day: load it, run it, send orders, read its events."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self, TypedDict, Unpack

from engine.files import loading
from engine.files.event_json import event_fields
from engine.files.faults import BadValue
from engine.files.run_settings import OPTIONS
from engine.files.saved.runs import save_run
from engine.files.table_options import TABLE_OPTIONS, TableOptions, read_column, read_rows
from engine.model.commands import ORDER_TYPES, Amend, Cancel, OrderType, Side
from engine.model.events import Event
from engine.model.phrases import phrase
from engine.model.rulebooks import Allocation, Kind
from engine.simulation.run import Run
from engine.tasks.position import closing_price
from engine.tasks.values import (
    Dollars,
    RehearsalError,
    When,
    clock,
    in_dollars_or_none,
    one_of,
    to_price_or_none,
    to_side,
    to_terms,
    to_time,
    to_whole,
)

Source = str | PathLike[str]
Events = list[dict[str, Any]]

_EVENT_KINDS = tuple(sorted({kind.event for kind in Event.__subclasses__()}))


class Options(TypedDict, total=False):
    """The command line's options, which override a scenario's own."""

    rules: str | int
    prev_close: Dollars
    kind: Kind
    allocation: Allocation
    board_lot: int
    freeze_at: When
    seed: int
    symbol: str
    sheet: str | int
    header_row: int
    columns: Mapping[str, str]  # the header of each column, such as {"qty": "Trade"}
    use_rows: str | Iterable[int]
    skip_rows: str | Iterable[int]
    inflow: Dollars
    redemption: Dollars


class Day:
    """A trading day at some moment.

    Get one from `load`. Where a method's `symbol` is left out, it is the task's symbol, or else the first.
    """

    def __init__(self, run: Run) -> None:
        self._run = run

    def __repr__(self) -> str:
        return f"<Day {self._run.scenario.name!r} at {self.time}>"

    @property
    def time(self) -> str:
        """The time of day, such as "15:55:00". It compares as a time, so that one equals "15:55"."""
        return clock(self._run.time)

    @property
    def symbols(self) -> list[str]:
        return list(self._run.symbols)

    def close(self, symbol: str | None = None) -> Decimal | None:
        """Returns the closing price, or None until it is known."""
        return in_dollars_or_none(closing_price(self._run.view(self._symbol(symbol))))

    def run(self, until: When | None = None) -> Self:
        """Goes to that time, or to the end of the day. An earlier time rewinds."""
        if until is None:
            self._run.finish()
        else:
            self._run.seek(to_time(until))
        return self

    def send(
        self,
        side: Side | Literal["short"],
        type: OrderType,
        qty: int,
        price: Dollars | None = None,
        *,
        id: str | None = None,
        symbol: str | None = None,
        broker: str = "",
        **terms: object,
    ) -> Events:
        """Sends an order now, and gives the events that it caused: the first is `accepted` or `rejected`.

        `terms` are an order file's other columns, such as `tif="ioc"` or `display=500`.
        """
        if side == "short":
            side = "sell"
            terms = terms | {"short": True}
        order = self._run.new_order(
            side=to_side(side),
            type=one_of("type", type, ORDER_TYPES),
            qty=to_whole("qty", qty),
            price=to_price_or_none(price),
            broker=str(broker),
            terms=to_terms(terms),
            symbol=self._symbol(symbol),
        )
        if id:
            order = replace(order, id=str(id))
        return self._records(self._run.send(order))

    def cancel(self, id: str, *, symbol: str | None = None) -> Events:
        cancel = Cancel(self._run.time, self._symbol(symbol), str(id))
        return self._records(self._run.send(cancel))

    def amend(
        self, id: str, qty: int | None = None, price: Dollars | None = None, *, symbol: str | None = None
    ) -> Events:
        """Changes an order now, and returns the events that this caused. `qty` is the new open quantity."""
        qty = None if qty is None else to_whole("qty", qty)
        amend = Amend(self._run.time, self._symbol(symbol), str(id), qty, to_price_or_none(price))
        return self._records(self._run.send(amend))

    def events(self, kind: str | None = None, *, symbol: str | None = None) -> Events:
        """Returns the events so far, as `closecall run --json` prints them, in every symbol unless one is named."""
        happened = self._run.events() if symbol is None else self._run.exchange(self._symbol(symbol)).events
        if kind is not None:
            one_of("kind", kind, _EVENT_KINDS)
            happened = [event for event in happened if event.event == kind]
        return self._records(happened)

    def save(self, path: Source) -> None:
        """Writes a saved run, which `load` and the window open at this moment."""
        save_run(Path(path), self._run, self._symbol(symbol=None))

    def _records(self, events: Sequence[Event]) -> Events:
        guests = self._run.guests
        return [event_fields(event, guests) for event in events]

    def _symbol(self, symbol: str | None) -> str:
        task = self._run.scenario.task
        if symbol is None:
            return task.symbol if task else self._run.symbols[0]
        return one_of("symbol", symbol, tuple(self._run.symbols))


def load(source: Source, **options: Unpack[Options]) -> Day:
    """Loads an order file, a scenario, a saved run, a TSX imbalance list, a basket, or a bundled name such as "demo".

    Raises ValueError, with the file, the place and the cause, if it cannot be read.
    """
    values = {}
    for name, value in options.items():
        one_of("**options", name, (*OPTIONS, *TABLE_OPTIONS, "columns"))
        try:
            if value is not None:
                values[name] = _read_option(name, value)
        except BadValue as error:
            raise RehearsalError(phrase("strategy.value.option", name=name, cause=error.cause)) from None
    scenario_options = loading.ScenarioOptions(**{name: values[name] for name in values if name in OPTIONS})
    table_options = TableOptions(**{name: values[name] for name in values if name not in OPTIONS})
    name_or_path = source if isinstance(source, str) else Path(source)
    loaded = loading.load(name_or_path, scenario_options, table_options=table_options)
    for warning in loaded.warnings:
        warnings.warn(warning.text(str(source)), stacklevel=2)
    return Day(loaded.start_run())


def _read_option(name: str, value: object) -> Any:
    if name == "columns":
        if not isinstance(value, Mapping):
            raise BadValue("file.bad_columns", value=repr(value))
        return dict(read_column(f"{holds}={header}") for holds, header in value.items())
    if name in ("use_rows", "skip_rows") and isinstance(value, Iterable) and not isinstance(value, str):
        return {row for number in value for row in read_rows(str(number))}
    return {**OPTIONS, **TABLE_OPTIONS}[name](str(value))


def as_day(day: Day | Source) -> Day:
    return day if isinstance(day, Day) else load(day)


def run(day: Day | Source, until: When | None = None) -> Day:
    """Calls `day.run(until)`, after loading the day if it is a file or a name."""
    return as_day(day).run(until)


send = Day.send
events = Day.events
