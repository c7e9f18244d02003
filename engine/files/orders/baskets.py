"""A desk's basket: symbols, sides, sizes and prices, with no order type and no time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.files.faults import BadValue, Fault, first_few
from engine.files.orders import order_words
from engine.files.orders.basket_rows import BasketRowReader
from engine.files.orders.imbalance_lists import is_imbalance_list
from engine.files.orders.layout import holds_order_words, order_columns
from engine.files.orders.profiles import typed_figure_reader
from engine.files.tables.column_names import ColumnMap, ColumnNames, column_names, with_choices
from engine.files.tables.columns import Columns
from engine.files.tables.headers import broker_names, header_names, name_of
from engine.files.tables.table import Progress, Table
from engine.model.phrases import phrase
from engine.model.prices import Price, standard_board_lot
from engine.simulation.basket import PROFILE, BasketStock

# Each column, with its other headers between commas.
COLUMNS = {
    "symbol": order_words.COLUMNS["symbol"],
    "side": order_words.COLUMNS["side"] + ",add/delete,index change,index action",
    "qty": order_words.COLUMNS["qty"] + ",shares to trade,trade shares,net shares,share change,actions a negocier",
    "price": "px,prix,cours,prev close,previous close,prior close,close,close price,closing price,last,last price,"
    "px last,market price,cloture,cours de cloture,cloture precedente,cloture de la veille,dernier cours,dernier",
    "adv": "average daily volume,avg daily volume,average volume,avg volume,avg vol,daily volume,adv shares,"
    "adv 20,adv 30,adv 20d,adv 30d,20d adv,30d adv,20 day adv,30 day adv,volume avg 30d,"
    "volume moyen,volume quotidien,volume quotidien moyen,vqm",
    "spread_bps": "spread,spread bp,avg spread,average spread,bid ask spread,fourchette,fourchette pb,ecart",
    "daily_volatility": "daily vol,volatility,annual volatility,annual vol,annualized volatility,sigma,"
    "volatilite,volatilite quotidienne,volatilite annuelle,volatilite par jour",
    "beta": "",
}
NAMES = broker_names("symbol", "side", "qty") | header_names(COLUMNS)
Edits = Mapping[tuple[str, str], str]  # what the user typed over a line's figure, by symbol and column

_NOT_IN_SHARES = re.compile(r"[%$]|\b(?:CAD|USD|pct)\b", re.IGNORECASE)  # as in the headers "% ADV" and "ADV ($M)"
_OTHER_MARKET = re.compile(
    r"""
      [ ](?:US|UW|UQ|LN|CV) (?:[ ]Equity)? $    # Bloomberg's AAPL US Equity
    | \.(?:V|N|O|L|OQ) $                        # Reuters' AAPL.O
    | ^ (?:NYSE|NASDAQ|TSXV):                   # NASDAQ:AAPL
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True)
class Basket:
    lines: list[BasketStock]  # a figure that the file lacks is None, to be estimated or asked for
    warnings: list[Fault]
    faults: list[Fault]  # only faults that the user can mend by typing in the preview


def basket_columns(table: Table) -> ColumnNames:
    """Returns the name that each column is taken to have in a basket."""
    headers = ["" if _is_volume_in_another_unit(header) else header for header in table.header]
    return column_names(replace(table, header=headers), NAMES)


def _is_volume_in_another_unit(header: str) -> bool:
    """Whether the header gives the daily volume in dollars or as a percentage, and not in shares."""
    return name_of(header, NAMES) == "adv" and bool(_NOT_IN_SHARES.search(header))


def is_basket(table: Table, chosen: ColumnMap | None = None) -> bool:
    has_symbols = "symbol" in with_choices(basket_columns(table), chosen)
    return has_symbols and not _holds_orders(table, chosen) and not is_imbalance_list(table)


def _holds_orders(table: Table, chosen: ColumnMap | None) -> bool:
    guesses = order_columns(table)
    for place, name in enumerate(guesses):
        if name == "type" and not holds_order_words(table, place, name):
            guesses[place] = None  # a Type column that holds words such as Equity is not an order type
    names = with_choices(guesses, chosen)
    return "time" in names or "type" in names or ("action" in names and "id" in names)


def read_basket(
    table: Table,
    progress: Progress,
    chosen: ColumnMap | None = None,
    edits: Edits | None = None,
    price: Price | None = None,
) -> Basket:
    """Reads a basket.

    `price`, if given, replaces every line's price. Raises FileError for faults that must be mended in the file itself.
    """
    columns = Columns(table, NAMES, chosen, basket_columns(table))
    if "qty" not in columns.places:
        columns.lacks("qty")
        columns.raise_faults()
    rows = BasketRowReader(columns)
    for block in columns.blocks(progress):
        rows.read_block(block)
    lines, faults = _edited(rows.finish(), edits or {}, rows)

    if price:
        lines = [replace(line, price=price) for line in lines]
    for line in lines:
        if line.price is None:
            no_price = phrase("file.basket.no_price", symbol=line.symbol)
            faults.append(Fault(no_price, rows.first_row(line.symbol), columns.label("price")))
    if "qty" in columns.in_lots:
        lines = [_lots_to_shares(line) for line in lines]
    warnings = [*_doubts(lines), *columns.all_warnings(), *_estimates(lines)]
    return Basket(lines, warnings, faults)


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
            faults.append(Fault(error.cause, rows.first_row(symbol), name))
        else:
            by_symbol[symbol] = replace(by_symbol[symbol], **change)
    return list(by_symbol.values()), faults


def _lots_to_shares(line: BasketStock) -> BasketStock:
    """Turns a quantity in board lots into shares. The lot depends on the price, so an unpriced line is unchanged."""
    return replace(line, qty=line.qty * standard_board_lot(line.price)) if line.price else line


def _doubts(lines: Sequence[BasketStock]) -> list[Fault]:
    """Returns warnings about lines that may have been misread."""
    warnings = []
    over_volume = [line.symbol for line in lines if line.adv and line.qty > line.adv]
    if over_volume:
        warnings.append(Fault(phrase("file.basket.over_volume", symbols=first_few(over_volume))))
    foreign = [line.symbol for line in lines if _OTHER_MARKET.search(line.symbol)]
    if foreign:
        warnings.append(Fault(phrase("file.basket.foreign", symbols=first_few(foreign))))
    return warnings


def _estimates(lines: Sequence[BasketStock]) -> list[Fault]:
    """Returns a warning for each figure, such as the daily volume, that must be estimated for some lines."""
    warnings = []
    for name in PROFILE:
        symbols = [line.symbol for line in lines if getattr(line, name) is None]
        if symbols:
            figure = phrase(f"file.basket.figure.{name}")
            warnings.append(Fault(phrase("file.basket.estimated", what=figure, symbols=first_few(symbols))))
    return warnings
