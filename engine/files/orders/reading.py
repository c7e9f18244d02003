"""An order file's rows as commands. What the exchange can judge is left to it: that is a rejection, not a fault."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from engine.files.faults import BadValue, Fault
from engine.files.orders.layout import order_columns
from engine.files.orders.order_times import OrderTimes
from engine.files.orders.order_words import NAMES, SETTINGS, WORDS
from engine.files.orders.rows import OrderRowReader
from engine.files.orders.sequence import sort_by_time, turn_if_newest_first
from engine.files.run_settings import SYMBOL_COLUMNS
from engine.files.tables.columns import ColumnMap, Columns
from engine.files.tables.symbols import Symbols
from engine.files.tables.table import Progress, Table, no_progress
from engine.model.commands import Amend, Command, NewOrder
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, MIN_PRICE, Price
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import HOUR, Time
from engine.simulation.scenario import LEAD_TIME

DEFAULT_SYMBOL = "STOCK"
_EARLIEST_MESSAGE = min(rules.imbalance_from for rules in RULEBOOKS.values())  # since the user may change rulebooks


@dataclass(frozen=True, slots=True)
class Orders:
    commands: list[Command]  # in time order, and file order within a time
    first_prices: dict[str, Price | None]  # by symbol, in the file's order
    warnings: Sequence[Fault]
    settings: dict[tuple[str, str], Any]  # by symbol and column; those of the whole file have a blank symbol
    instruments: Sequence[Instrument]  # as far as the file tells
    timed: bool  # whether the rows have times of their own


def read_orders(
    table: Table,
    symbol: str = DEFAULT_SYMBOL,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
    mark: str = "#",
    now: Time | None = None,
    known: Collection[str] = (),
    lot_of: Callable[[Instrument], int] = attrgetter("lot"),
) -> Orders:
    """`symbol` serves a file that names none, and `mark` starts the ids that it is given. Raises FileError.

    With `now`, every row takes that time. Any spelling of a `known` symbol is read as that symbol. `lot_of` is for a
    caller who knows an instrument's board lot better than the file does.
    """
    marks = {name: WORDS[name] for name in ("action", "type")}
    columns = Columns(table, NAMES, chosen, order_columns(table), marks)
    return _Reader(columns, Symbols([*known, symbol])).read(symbol, progress, mark, now, lot_of)


class _Reader:
    def __init__(self, columns: Columns, symbols: Symbols) -> None:
        self._columns = columns
        self._symbols = symbols
        self._rows = OrderRowReader(columns)
        self._times = OrderTimes(columns)
        self._settings: dict[tuple[str, str], Any] = {}
        self._no_symbol: list[Command] = []
        self._rows_without_symbol: list[int] = []
        self._read_price = columns.price_reader("prev_close")

    def read(
        self, symbol: str, progress: Progress, mark: str, now: Time | None, lot_of: Callable[[Instrument], int]
    ) -> Orders:
        columns = self._columns
        commands = self._rows.commands
        timed = now is None and "time" in columns.places
        for _ in columns.blocks(progress):
            self._read_block("" if "symbol" in columns.places else symbol, None if timed else now or 0)
        symbols = list(self._symbols.used) or [symbol]
        for command in self._no_symbol:
            command.symbol = symbols[0]
        for row in self._rows_without_symbol if len(symbols) > 1 else ():
            columns.fault(phrase("file.which_symbol"), row, "symbol")
        self._rows.finish()
        columns.finish()
        if turn_if_newest_first(commands):
            columns.warnings.append(Fault(phrase("file.bottom_up")))
        self._rows.give_ids(mark)
        first_prices = _first_prices(commands, symbols)
        settings = {
            (owner or (symbols[0] if name in SYMBOL_COLUMNS else ""), name): value
            for (owner, name), value in self._settings.items()
        }
        if timed:
            sort_by_time(commands)
            self._times.warn()
            if commands[-1].time < 7 * HOUR:
                columns.warnings.append(Fault(phrase("file.all_before_dawn")))
        elif now is None:
            self._give_time(min(_EARLIEST_MESSAGE, settings.get(("", "imbalance_from"), _EARLIEST_MESSAGE)))
        instruments = [
            Instrument(
                each,
                settings.get((each, "prev_close"), price or DOLLAR),
                settings.get((each, "instrument_kind"), "equity"),
                settings.get((each, "board_lot")),
            )
            for each, price in first_prices.items()
        ]
        if columns.in_lots:
            self._lots_to_shares({each.symbol: lot_of(each) for each in instruments})
        columns.warnings += self._symbols.warnings()
        return Orders(commands, first_prices, columns.all_warnings(), settings, instruments, timed)

    def _read_block(self, blank_symbol: str, time: Time | None) -> None:
        columns = self._columns
        commands = self._rows.commands
        symbols = columns.read("symbol", self._symbols.read, blank_symbol)
        self._read_settings(symbols)
        first = len(commands)
        if time is not None:
            self._times.check_dates()
        self._rows.read_block(self._times.read() if time is None else [time] * len(symbols), symbols)
        if "" in symbols:
            self._no_symbol += (command for command in commands[first:] if not command.symbol)
            self._rows_without_symbol += (row for row, each in zip(columns.numbers, symbols, strict=True) if not each)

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

    def _give_time(self, first_message: Time) -> None:
        time = max(0, first_message - LEAD_TIME)
        for command in self._rows.commands:
            command.time = time
        self._columns.warnings.append(Fault(phrase("file.no_time_column", time=time)))

    def _lots_to_shares(self, lots: dict[str, int]) -> None:
        columns = self._columns
        for name in sorted(columns.in_lots):
            sizes = " / ".join(map(str, sorted(set(lots.values()))))
            columns.warn_once(phrase("file.unit.lots", sizes=sizes), columns.table.header_row, name)
            for each in self._rows.commands:
                if isinstance(each, NewOrder) and name != "qty":
                    if size := getattr(each.terms, name):
                        each.terms = each.terms._replace(**{name: size * lots[each.symbol]})
                elif isinstance(each, NewOrder | Amend) and (size := getattr(each, name)):
                    setattr(each, name, size * lots[each.symbol])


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
