"""An order file's rows as commands. What the exchange can judge is left to it: that is a rejection, not a fault."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice, repeat
from operator import attrgetter
from typing import Any

from engine.files.faults import BadValue, Fault
from engine.files.limits import MOST_SYMBOLS, MOST_TEXT
from engine.files.orders.order_words import NAMES, SETTINGS, WORDS
from engine.files.run_settings import SYMBOL_COLUMNS
from engine.files.tables.cells import (
    CleanTimes,
    folded,
    read_dated_time,
    read_price,
    read_qty,
    read_symbol,
    read_text,
    trimmed,
)
from engine.files.tables.columns import ColumnMap, Columns, column_names
from engine.files.tables.table import Progress, Table, no_progress
from engine.model.commands import AMENDABLE_TERMS, PLAIN, Amend, Away, Bust, Cancel, Command, NewOrder, Terms
from engine.model.phrases import phrase
from engine.model.prices import MIN_PRICE, Price
from engine.model.times import HOUR, Time

DEFAULT_SYMBOL = "STOCK"
_TERMS = [name for name in Terms._fields if name != "short"]
_NO_TERMS = (None,) * len(_TERMS)
_SIDE_WORDS = frozenset({"buy", "sell", "b", "s", "achat", "vente"})
_NOT_PLAIN = re.compile(r"[^!$-&(-<>-~]")  # spaces, accents, and what Excel's wrappers and errors start with


@dataclass(frozen=True, slots=True)
class Orders:
    commands: list[Command]  # in time order, and file order within a time
    first_prices: dict[str, Price | None]  # by symbol, in the file's order
    warnings: Sequence[Fault]
    settings: dict[tuple[str, str], Any]  # by symbol and column; those of the whole file have a blank symbol


def read_orders(
    table: Table,
    symbol: str = DEFAULT_SYMBOL,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
    mark: str = "#",
    now: Time | None = None,
) -> Orders:
    """`symbol` serves a file that names none, and `mark` starts the ids that it is given. Raises FileError.

    With `now`, every row takes that time, and the table needs none of its own.
    """
    return _Reader(table, chosen, now).read(symbol, progress, mark)


def order_columns(table: Table) -> list[str | None]:
    """What each column is taken to be. Some brokers' exports say Buy under Action, or keep the time under Date."""
    names = column_names(table, NAMES)
    if "time" not in names and "date" in names:
        names[names.index("date")] = "time"
    if "side" not in names and "action" in names:
        place = names.index("action")
        if any(folded(row[place]) in _SIDE_WORDS for row in islice(table.body(), 20) if place < len(row)):
            names[place] = "side"
    return names


@lru_cache(maxsize=4_096)
def _terms(short: bool, *values: Any) -> Terms:
    terms = Terms(
        short=short, **{name: value for name, value in zip(_TERMS, values, strict=False) if value is not None}
    )
    return PLAIN if terms == PLAIN else terms


class _Reader:
    def __init__(self, table: Table, chosen: ColumnMap | None, now: Time | None) -> None:
        guessed = dict(enumerate(order_columns(table)))
        self._columns = columns = Columns(table, NAMES, {**{p: n for p, n in guessed.items() if n}, **(chosen or {})})
        self._now = now
        self._settings: dict[tuple[str, str], Any] = {}
        self._commands: list[Command] = []
        self._symbols: dict[str, str] = {}  # the first spelling of each
        self._no_symbol: list[Command] = []
        self._rows_without_symbol: list[int] = []
        self._no_id: list[NewOrder] = []
        self._dates: dict[str, str] = {}
        self._clean_times = CleanTimes()
        self._read_qty = partial(read_qty, file_mark=lambda: columns.decimal_mark)
        self._read_price = partial(read_price, file_mark=lambda: columns.decimal_mark)

    def read(self, symbol: str, progress: Progress, mark: str) -> Orders:
        columns, commands = self._columns, self._commands
        if self._now is None and "time" not in columns.places:
            columns.lacks("time")
            self._now = 0  # the other columns are still checked
        if "symbol" not in columns.places:
            self._symbols[symbol.casefold()] = symbol
        for _ in columns.blocks(progress):
            self._read_block("" if "symbol" in columns.places else symbol)
        symbols = list(self._symbols.values()) or [symbol]
        for command in self._no_symbol:
            command.symbol = symbols[0]
        for row in self._rows_without_symbol if len(symbols) > 1 else ():
            columns.fault(phrase("file.which_symbol"), row, "symbol")
        if not commands and not columns.faults:
            columns.fault(phrase("file.no_rows"), None)
        columns.finish()
        self._give_ids(mark)
        first_prices = _first_prices(commands, symbols)
        commands.sort(key=attrgetter("time"))
        if commands[-1].time < 7 * HOUR:
            columns.warnings.append(Fault(phrase("file.all_before_dawn")))
        settings = {
            (owner or (symbols[0] if name in SYMBOL_COLUMNS else ""), name): value
            for (owner, name), value in self._settings.items()
        }
        return Orders(commands, first_prices, columns.warnings, settings)

    def _read_block(self, blank_symbol: str) -> None:
        columns, add = self._columns, self._commands.append
        read = columns.read
        read("date", partial(self._same_date, "date"))
        symbols = read("symbol", self._symbol, blank_symbol)
        self._read_settings(symbols)
        first = len(self._commands)
        for row, time, action, id, symbol, side, type, qty, price, broker, terms in zip(
            columns.numbers,
            self._times() if self._now is None else repeat(self._now),
            read("action", WORDS["action"], "new"),
            self._ids(),
            symbols,
            read("side", WORDS["side"]),
            read("type", WORDS["type"]),
            read("qty", self._read_qty),
            read("price", self._read_price),
            read("broker", read_text, ""),
            self._rare_terms(),
            strict=False,
        ):
            if action == "new" and id and type and qty and not terms and (side == "buy" or side == "sell"):
                add(NewOrder(time, symbol, id, side, type, qty, price, broker))
            elif action == "cancel" and id:
                add(Cancel(time, symbol, id))
            elif command := self._rarer(row, time, action, id, symbol, side, type, qty, price, broker, terms):
                add(command)
        if "" in symbols:
            self._no_symbol += (command for command in self._commands[first:] if not command.symbol)
            self._rows_without_symbol += (row for row, each in zip(columns.numbers, symbols, strict=True) if not each)

    def _rare_terms(self) -> Iterable[tuple[Any, ...]]:
        """By row, in the order of `_TERMS`; empty for a row that has none."""
        columns = self._columns
        if not any(name in columns.places and any(columns.cells(name)) for name in _TERMS):
            return repeat(())
        rows = zip(*(columns.read(name, self._term_reader(name)) for name in _TERMS), strict=True)
        return (() if row == _NO_TERMS else row for row in rows)

    def _read_settings(self, symbols: Sequence[str]) -> None:
        columns = self._columns
        for name in (name for name in columns.places if name in SETTINGS and any(columns.cells(name))):
            values = columns.read(name, self._read_prev_close if name == "prev_close" else SETTINGS[name])
            for row, symbol, value in zip(columns.numbers, symbols, values, strict=True):
                key = symbol if name in SYMBOL_COLUMNS else "", name
                if value is not None and self._settings.setdefault(key, value) != value:
                    columns.fault(phrase("file.setting_differs"), row, name)

    def _read_prev_close(self, text: str) -> Price:
        if (price := self._read_price(text)) < MIN_PRICE:
            raise BadValue("file.not_positive")
        return price

    def _rarer(self, row: int, time: Time, action: str, id: str, symbol: str, *rest: Any) -> Command | None:
        side, type, qty, price, broker, terms = rest
        if action == "new":
            needed = {"type": type, "qty": qty, "side": "buy" if type == "cross" else None if side == "both" else side}
        else:
            needed = {"side": side if side in ("buy", "sell") else None} if action == "away" else {"id": id or None}
        if None in needed.values():
            if not self._columns.has_fault(row, "action"):
                for name in (name for name, value in needed.items() if value is None):
                    if name in self._columns.places:
                        self._columns.fault(phrase("file.needed", action=action, name=name), row, name)
                    else:
                        self._columns.lacks(name)
            return None
        if action == "new":
            short = side == "short" and type != "cross"
            order = NewOrder(
                time, symbol, id, "sell" if short else needed["side"], type, qty, price, broker, _terms(short, *terms)
            )
            if not id:
                self._no_id.append(order)
            return order
        if action == "amend":
            given = dict(zip(_TERMS, terms, strict=False))
            for name in (name for name, value in given.items() if value and name not in AMENDABLE_TERMS):
                if given[name] != getattr(PLAIN, name):
                    self._columns.warn_once(phrase("file.not_amended"), row, name)
            return Amend(
                time, symbol, id, qty, price, **{name: given[name] for name in AMENDABLE_TERMS if name in given}
            )
        return Away(time, symbol, side, price, id) if action == "away" else Bust(time, symbol, id)

    def _term_reader(self, name: str) -> Any:
        return WORDS.get(name) or (read_text if name == "stp_key" else self._read_qty)

    def _ids(self) -> Sequence[str]:
        """Nearly every id is different, so plain ones are taken as they are."""
        cells = self._columns.cells("id")
        if _NOT_PLAIN.search("".join(cells)) or max(map(len, cells)) > MOST_TEXT:
            return self._columns.read("id", read_text, "")
        return cells

    def _times(self) -> Sequence[Time]:
        columns = self._columns
        cells = columns.cells("time")
        if times := self._clean_times.read(cells):
            return times
        for row, cell in zip(columns.numbers, cells, strict=True):
            if not trimmed(cell):
                columns.fault(phrase("file.no_time"), row, "time")
        return columns.read("time", self._time, 0)

    def _time(self, text: str) -> Time:
        time, date = read_dated_time(text)
        if date:
            self._same_date("time", date)
        return time

    def _same_date(self, column: str, date: str) -> None:
        if self._dates.setdefault(column, date) != date:
            raise BadValue("file.several_dates", value=date, first=self._dates[column])

    def _symbol(self, text: str) -> str:
        symbol = read_symbol(text)
        if len(self._symbols) >= MOST_SYMBOLS and symbol.casefold() not in self._symbols:
            raise BadValue("file.too_many_symbols", most=MOST_SYMBOLS)
        return self._symbols.setdefault(symbol.casefold(), symbol)

    def _give_ids(self, mark: str) -> None:
        """By their order among such rows, not their row number, so that a title or an empty row changes no id."""
        taken = {command.id for command in self._commands} if self._no_id else set()
        for number, order in enumerate(self._no_id, 1):
            order.id = f"{mark}{number}"
            while order.id in taken:
                order.id = "#" + order.id


def _first_prices(commands: Iterable[Command], symbols: Sequence[str]) -> dict[str, Price | None]:
    prices: dict[str, Price | None] = dict.fromkeys(symbols)
    missing = len(prices)
    for command in commands:
        if prices[command.symbol] is None and (price := getattr(command, "price", None)) and price >= MIN_PRICE:
            prices[command.symbol] = price
            missing -= 1
            if not missing:
                break
    return prices
