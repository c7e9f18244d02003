"""A desk's basket: symbols, sides, sizes and prices, with no order type and no time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.files.faults import BadValue, Fault, FileError, first_few
from engine.files.orders.basket_columns import NAMES, BasketColumns, basket_columns
from engine.files.orders.basket_rows import BasketRowReader
from engine.files.orders.imbalance_lists import is_imbalance_list
from engine.files.orders.layout import holds_order_words, order_columns
from engine.files.orders.profiles import typed_figure_reader
from engine.files.orders.scaling import CashFlow, scaled
from engine.files.orders.sizes import size_kind
from engine.files.orders.totals import FileTotals, basket_totals
from engine.files.tables.cells import figure_in, folded
from engine.files.tables.column_names import ColumnMap, ColumnNames, with_choices
from engine.files.tables.columns import Columns
from engine.files.tables.headers import header_words
from engine.files.tables.ledger import RowLedger
from engine.files.tables.table import Progress, Table
from engine.model.commands import MAX_QTY
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, Price, standard_board_lot
from engine.simulation.basket import PROFILE, BasketStock

Edits = Mapping[tuple[str, str], str]  # what the user typed over a line's figure, by symbol and column

_WHICH_SIZE = "file.basket.which_size"
_IS_IT_THE_SIZE = "file.basket.is_it_the_size"
SIZE_QUESTIONS = (_WHICH_SIZE, _IS_IT_THE_SIZE)  # the faults that the preview can answer

_HEAVY_PERCENT = 25  # of a day's volume; a larger leg could not trade in one close
_ORDER_PRICE_TITLES = frozenset({"price", "prix", "cours", "px"})
_QUOTE_WORDS = frozenset({"quote", "price", "last", "updated", "as", "cours", "cotation"})
_MOST_UNREAD_COLUMNS_NAMED = 20


@dataclass(frozen=True)
class Basket:
    lines: list[BasketStock]  # a figure that the file lacks is None, to be estimated or asked for
    warnings: list[Fault]
    faults: list[Fault]  # only faults that the user can mend by typing in the preview
    totals: FileTotals


@dataclass(frozen=True)
class BasketTerms:
    """What the user adds to the file."""

    edits: Edits = field(default_factory=dict)
    price: Price | None = None  # it replaces every line's
    board_lot: int | None = None
    flow: CashFlow | None = None


def is_basket(table: Table, chosen: ColumnMap | None = None) -> bool:
    guesses = order_columns(table)
    for place, name in enumerate(guesses):
        if name == "type" and not holds_order_words(table, place, name):
            guesses[place] = None  # a Type column that holds words such as Equity is not an order type
    as_orders = with_choices(guesses, chosen)
    if "type" in as_orders or ("action" in as_orders and "id" in as_orders) or is_imbalance_list(table):
        return False
    as_basket = basket_columns(table, chosen).names
    if "symbol" not in as_basket or "time" in as_basket:
        return False
    return "time" not in as_orders or _is_a_quotes_time(table, as_orders, as_basket)


def _is_a_quotes_time(table: Table, as_orders: ColumnNames, as_basket: ColumnNames) -> bool:
    """Whether a table with times and no order type is a portfolio, and not orders that lack their type."""
    if "tif" in as_orders:
        return False
    time = as_orders.index("time")
    if not _QUOTE_WORDS.isdisjoint(header_words(table.header[time])):
        return True
    has_last_price = "price" in as_basket and folded(table.header[as_basket.index("price")]) not in _ORDER_PRICE_TITLES
    has_positions = any(size_kind(header) == "held" for header in table.header)
    has_profile = any(name in as_basket for name in (*PROFILE, "weight"))
    if has_last_price or has_positions or has_profile:
        return True
    sizes = table.sample(as_basket.index("qty")) if "qty" in as_basket else []
    has_sales = any((figure_in(size) or 0) < 0 for size in sizes)
    return "side" not in as_basket and (not has_sales or "value" in as_basket or len(set(table.sample(time))) == 1)


def read_basket(
    table: Table, progress: Progress, chosen: ColumnMap | None, terms: BasketTerms, ledger: RowLedger
) -> Basket:
    """Reads a basket. Raises FileError for faults that typing a figure in the preview cannot mend."""
    from engine.files.orders.screening import screen_basket  # it is slow to import, and most runs open no basket

    layout = basket_columns(table, chosen)
    columns = Columns(table, NAMES, chosen, layout.names, ledger=ledger)
    every_row = Columns(table, NAMES, chosen, layout.names)
    screening_warnings = screen_basket(every_row, ledger, progress, is_rebalance=layout.is_rebalance)
    size = _size_column(columns, layout, terms.flow)
    prices_by_value = size == "qty" and "value" in columns.places and "price" not in columns.places
    prices_by_value = prices_by_value and not layout.is_rebalance and not terms.price
    rows = BasketRowReader(columns, size, prices_by_value=prices_by_value)
    for block in columns.blocks(progress):
        rows.read_block(block)
    lines, faults = _edited(rows.finish(), terms.edits, rows)
    _say_how_sized(columns, layout, size)
    if prices_by_value:
        columns.warn(phrase("file.basket.priced_by_value"), table.header_row, "value")

    if terms.price:
        lines = [replace(line, price=terms.price) for line in lines]
    for line in lines:
        if line.price is None:
            no_price = phrase("file.basket.no_price", symbol=line.symbol)
            faults.append(Fault(no_price, rows.rows_of(line.symbol)[0], columns.label("price")))
    lines = [_in_shares(line, size, in_lots=size in columns.in_lots) for line in lines]
    scaling_warnings: list[Fault] = []
    if terms.flow and not faults:
        lines, dropped, scaling_warnings = scaled(lines, terms.flow, terms.board_lot)
        for symbol in dropped:
            for row in rows.rows_of(symbol):
                ledger.rule_out(row, "under_a_lot")
        if not lines:
            faults.append(Fault(phrase("file.basket.amount_too_small", amount=terms.flow.amount)))
    elif size not in ("qty", "target"):
        lines = [replace(line, qty=0) for line in lines]  # weights give no size until every price is known

    reading_warnings = _with_unread_columns_together(columns.all_warnings())
    warnings = [*_too_large(lines), *scaling_warnings, *screening_warnings, *reading_warnings, *_estimates(lines)]
    rows_used = rows.count - sum(1 for row in ledger.left_out.values() if row.reason == "under_a_lot")
    return Basket(lines, warnings, faults, basket_totals(lines, rows_used, len(ledger.left_out)))


def _size_column(columns: Columns, layout: BasketColumns, flow: CashFlow | None) -> str:
    """Returns the name of the column that gives the sizes. Raises FileError if the user must say which it is."""
    table = columns.table
    if "qty" in columns.places:
        return "qty"
    if "target" in columns.places and "held" in columns.places:
        return "target"
    proportions = [name for name in ("value", "weight") if name in columns.places]
    if "target" in columns.places:
        columns.fault(phrase("file.basket.needs_held"), table.header_row, "target")
    elif layout.doubtful_sizes:
        headers = [table.label(place) for place in layout.doubtful_sizes]
        key = _WHICH_SIZE if len(headers) > 1 else _IS_IT_THE_SIZE
        columns.fault(phrase(key, columns=first_few(headers)), table.header_row or None)
    elif proportions and flow:
        return proportions[0]
    elif proportions:
        columns.fault(phrase("file.basket.needs_amount"), table.header_row, proportions[0])
    else:
        columns.lacks("qty")
    raise FileError(table.file, columns.faults)


def _say_how_sized(columns: Columns, layout: BasketColumns, size: str) -> None:
    header_row = columns.table.header_row
    if size == "target":
        columns.warn(phrase("file.basket.less_held", held=columns.label("held")), header_row, size)
    elif layout.is_rebalance and not columns.is_chosen(size):
        columns.warn(phrase("file.basket.trades_read"), header_row, size)


def _with_unread_columns_together(warnings: Sequence[Fault]) -> list[Fault]:
    """A fund's file has a dozen columns of no use here, and a warning for each would bury those that matter."""
    unread = [warning for warning in warnings if warning.cause.key == "file.unknown_column"]
    if len(unread) <= 1:
        return list(warnings)
    headers = first_few([warning.column for warning in unread], _MOST_UNREAD_COLUMNS_NAMED)
    others = [warning for warning in warnings if warning not in unread]
    return [*others, Fault(phrase("file.basket.unread_columns", columns=headers), unread[0].row)]


def _edited(lines: Sequence[BasketStock], edits: Edits, rows: BasketRowReader) -> tuple[list[BasketStock], list[Fault]]:
    """Applies what the user typed, and returns the lines with a fault for each unreadable edit.

    A blank edit clears the figure.
    """
    by_symbol = {line.symbol: line for line in lines}
    faults = []
    for (symbol, name), text in edits.items():
        if symbol not in by_symbol:
            continue
        read = typed_figure_reader(name)
        try:
            change: dict[str, Any] = {name: read(text) if text else None}
        except BadValue as error:
            faults.append(Fault(error.cause, rows.rows_of(symbol)[0], name))
        else:
            by_symbol[symbol] = replace(by_symbol[symbol], **change)
    return list(by_symbol.values()), faults


def _in_shares(line: BasketStock, size: str, *, in_lots: bool) -> BasketStock:
    """Turns board lots into shares, and a weight into shares in proportion. Both depend on the price."""
    if line.price and size not in ("qty", "target"):
        return replace(line, qty=max(1, line.qty * DOLLAR // line.price))
    lot = standard_board_lot(line.price) if line.price and in_lots else 1
    return replace(line, qty=min(MAX_QTY, line.qty * lot))


def _too_large(lines: Sequence[BasketStock]) -> list[Fault]:
    """Returns warnings that name the legs that no close could take, the worst first."""
    over_volume = []
    heavy = []
    over_usual = []
    for line in sorted(lines, key=_share_of_volume, reverse=True):
        share = _share_of_volume(line)
        if share > 1 and line.adv:
            over_volume.append(line.symbol)
        elif share > 1:
            over_usual.append(line.symbol)
        elif 100 * share > _HEAVY_PERCENT and line.adv:
            heavy.append(line.symbol)
    symbols_by_key = {"over_volume": over_volume, "heavy": heavy, "over_usual": over_usual}
    return [
        Fault(phrase(f"file.basket.{key}", count=len(symbols), symbols=first_few(symbols), percent=_HEAVY_PERCENT))
        for key, symbols in symbols_by_key.items()
        if symbols
    ]


def _share_of_volume(line: BasketStock) -> float:
    """An estimated volume grows with the leg, which would hide its size. So it is estimated for a single share."""
    volume = replace(line, qty=1).completed().adv
    return line.qty / volume if volume else 0


def _estimates(lines: Sequence[BasketStock]) -> list[Fault]:
    """Returns a warning for each figure, such as the daily volume, that must be estimated for some lines."""
    if lines and all(getattr(line, name) is None for line in lines for name in PROFILE):
        return [Fault(phrase("file.basket.all_estimated"))]  # as in most holdings; four warnings would bury the others
    warnings = []
    for name in PROFILE:
        symbols = [line.symbol for line in lines if getattr(line, name) is None]
        if symbols:
            figure = phrase(f"file.basket.figure.{name}")
            warnings.append(Fault(phrase("file.basket.estimated", what=figure, symbols=first_few(symbols))))
    return warnings
