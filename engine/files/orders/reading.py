"""Reads an order file's rows as commands. An order that breaks the exchange's rules is left for it to reject."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

from engine.files.faults import Fault
from engine.files.orders.clues import has_clues
from engine.files.orders.layout import order_columns
from engine.files.orders.order_times import OrderTimes
from engine.files.orders.order_words import NAMES, WORDS
from engine.files.orders.rows import OrderRowReader
from engine.files.orders.sequence import never_falls, sort_by_time, turn_if_newest_first
from engine.files.orders.setting_columns import SettingColumns
from engine.files.tables.column_names import ColumnMap
from engine.files.tables.columns import Columns, EntryBlock
from engine.files.tables.ledger import RowLedger
from engine.files.tables.symbols import Symbols
from engine.files.tables.table import Progress, Table, no_progress
from engine.model.commands import Amend, Command, NewOrder
from engine.model.phrases import phrase
from engine.model.prices import MIN_PRICE, Price
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import HOUR, Time
from engine.simulation.scenario import LEAD_TIME

DEFAULT_SYMBOL = "STOCK"
_EARLIEST_MESSAGE = min(rules.imbalance_from for rules in RULEBOOKS.values())  # of any rulebook
_DAWN = 7 * HOUR  # a file whose last time is earlier has likely left out PM
# A known word in one of these columns shows that a row is an order, and not a note or a total.
_MARKS = {"action": WORDS["action"], "type": WORDS["type"]}


@dataclass(frozen=True, slots=True)
class Orders:
    commands: list[Command]  # in time order, and file order within a time
    first_prices: dict[str, Price | None]  # by symbol, in the file's order
    warnings: Sequence[Fault]
    settings: SettingColumns
    instruments: Sequence[Instrument]  # as far as the file tells
    timed: bool  # whether the rows have times of their own
    zone_doubts: Sequence[Fault]  # not among the warnings, since a scenario may mean its orders to be late


def read_orders(
    table: Table,
    symbol: str = DEFAULT_SYMBOL,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
    *,
    id_prefix: str = "#",
    now: Time | None = None,
    known: Collection[str] = (),
    lot_of: Callable[[Instrument], int] = attrgetter("lot"),
    ledger: RowLedger | None = None,
) -> Orders:
    """Reads an order file. Raises FileError.

    `symbol` is used if the file names none. An order with no id gets one that starts with `id_prefix`. With `now`,
    every row takes that time. Any spelling of a `known` symbol is read as that symbol. `lot_of` gives an instrument's
    board lot, for sizes that are written in lots. `ledger` has the user's choice of rows, and notes the rest.
    """
    ledger = ledger or RowLedger()
    guesses = order_columns(table)

    def new_columns(ledger: RowLedger) -> Columns:
        return Columns(table, NAMES, chosen, guesses, _MARKS, ledger)

    def read(columns: Columns) -> _OrderFileReader:
        reader = _OrderFileReader(columns, symbol, known, now)
        for block in columns.blocks(progress):
            reader.read_block(block)
        return reader

    # Screening looks at every row, so it is kept for files that show a need of it.
    columns = new_columns(ledger)
    if not has_clues(columns):
        reader = read(columns)
        if not columns.sifter.later_headers:
            return reader.finish(id_prefix, lot_of)
        columns = new_columns(ledger)
    from engine.files.orders.screening import screen_orders  # it is slow to import, and a clean file does without

    columns.warnings += screen_orders(new_columns(RowLedger()), ledger, progress)
    return read(columns).finish(id_prefix, lot_of)


class _OrderFileReader:
    def __init__(self, columns: Columns, default_symbol: str, known: Collection[str], now: Time | None) -> None:
        self._columns = columns
        self._default_symbol = default_symbol
        self._now = now
        self._timed = now is None and "time" in columns.places
        self._symbols = Symbols([*known, default_symbol])
        self._rows = OrderRowReader(columns)
        self._times = OrderTimes(columns)
        self._settings = SettingColumns(columns)
        self._latest_time: Time = 0
        self._in_time_order = True  # judged block by block, while the times are still in the processor's cache
        self._commands_without_symbol: list[Command] = []
        self._rows_without_symbol: list[int] = []

    def read_block(self, block: EntryBlock) -> None:
        blank_symbol = "" if "symbol" in self._columns.places else self._default_symbol
        symbols = block.read("symbol", self._symbols.read, blank_symbol)
        self._settings.read_block(block, symbols)
        if self._timed:
            times = self._times.read(block)
            self._in_time_order = self._in_time_order and never_falls([self._latest_time, *times])
            self._latest_time = times[-1]
        else:
            self._times.check_dates(block)
            times = [self._now or 0] * len(symbols)
        commands = self._rows.commands
        first_new = len(commands)
        self._rows.read_block(block, times, symbols)
        if "" in symbols:
            self._commands_without_symbol += [command for command in commands[first_new:] if not command.symbol]
            self._rows_without_symbol += [row for row, symbol in zip(block.numbers, symbols, strict=True) if not symbol]

    def finish(self, id_prefix: str, lot_of: Callable[[Instrument], int]) -> Orders:
        columns = self._columns
        commands = self._rows.commands
        symbols = list(self._symbols.used) or [self._default_symbol]
        self._fill_blank_symbols(symbols)
        self._rows.finish()
        columns.raise_faults()

        if turn_if_newest_first(commands):
            columns.warn(phrase("file.bottom_up"))
        self._rows.give_ids(id_prefix)
        first_prices = _first_prices(commands, symbols)
        if self._timed:
            self._put_in_time_order()
        elif self._now is None:
            self._give_default_time()

        instruments = [self._settings.instrument(symbol, price) for symbol, price in first_prices.items()]
        if columns.in_lots:
            self._lots_to_shares({instrument.symbol: lot_of(instrument) for instrument in instruments})
        columns.warnings += self._symbols.warnings()
        zone_doubts = self._times.zone_doubts(commands) if self._timed else []
        warnings = columns.all_warnings()
        return Orders(commands, first_prices, warnings, self._settings, instruments, self._timed, zone_doubts)

    def _fill_blank_symbols(self, symbols: Sequence[str]) -> None:
        """A row may leave the symbol blank if the file has only one."""
        for command in self._commands_without_symbol:
            command.symbol = symbols[0]
        self._settings.give_symbol(symbols[0])
        if len(symbols) > 1:
            for row in self._rows_without_symbol:
                self._columns.fault(phrase("file.which_symbol"), row, "symbol")

    def _put_in_time_order(self) -> None:
        commands = self._rows.commands
        if not self._in_time_order:
            sort_by_time(commands)
        self._times.warn()
        if commands[-1].time < _DAWN:
            self._columns.warn(phrase("file.all_before_dawn"))

    def _give_default_time(self) -> None:
        """Times all the rows well before the first message, when the exchange takes every type of order."""
        own_first_message = self._settings.of_file().get("imbalance_from", _EARLIEST_MESSAGE)
        first_message = min(own_first_message, _EARLIEST_MESSAGE)  # the user may yet choose another rulebook
        time = max(0, first_message - LEAD_TIME)
        for command in self._rows.commands:
            command.time = time
        self._columns.warn(phrase("file.no_time_column", time=time))

    def _lots_to_shares(self, board_lots: Mapping[str, int]) -> None:
        columns = self._columns
        sizes = " / ".join(str(size) for size in sorted(set(board_lots.values())))
        for name in sorted(columns.in_lots):
            columns.warn_once(phrase("file.unit.lots", sizes=sizes), columns.table.header_row, name)
            _multiply(self._rows.commands, name, board_lots)


def _multiply(commands: Iterable[Command], name: str, board_lots: Mapping[str, int]) -> None:
    """Multiplies the size called `name`, in each command, by the symbol's board lot.

    A new order keeps every size but `qty` in its terms.
    """
    for command in commands:
        if isinstance(command, NewOrder) and name != "qty":
            if lots := getattr(command.terms, name):
                command.terms = command.terms._replace(**{name: lots * board_lots[command.symbol]})
        elif isinstance(command, NewOrder | Amend):
            lots = getattr(command, name)
            if lots:
                setattr(command, name, lots * board_lots[command.symbol])


def _first_prices(commands: Iterable[Command], symbols: Sequence[str]) -> dict[str, Price | None]:
    prices: dict[str, Price | None] = dict.fromkeys(symbols)
    unpriced = set(symbols)
    for command in commands:
        if command.symbol not in unpriced:
            continue
        price = getattr(command, "price", None)
        if price and price >= MIN_PRICE:
            prices[command.symbol] = price
            unpriced.remove(command.symbol)
            if not unpriced:
                break
    return prices
