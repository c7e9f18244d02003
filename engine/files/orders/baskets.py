"""A desk's basket: symbols, sides, sizes and prices, with no order type and no time."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.files.faults import BadValue, Fault, first_few
from engine.files.limits import MOST_LEGS
from engine.files.orders import order_words
from engine.files.orders.imbalance_lists import is_imbalance_list
from engine.files.orders.layout import order_columns
from engine.files.orders.profiles import figure_readers, read_typed, rounding
from engine.files.tables.cells import folded, is_readable
from engine.files.tables.columns import ColumnMap, Columns, column_names
from engine.files.tables.headers import broker_names
from engine.files.tables.sides import read_side, signed
from engine.files.tables.symbols import Symbols
from engine.files.tables.table import Progress, Table, header_names, name_of
from engine.model.commands import MAX_QTY, SIGN
from engine.model.phrases import phrase
from engine.model.prices import Price, standard_board_lot
from engine.simulation.basket import PROFILE, BasketStock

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

_INDEX_CHANGES = dict.fromkeys(("add", "addition", "ajout"), "buy") | dict.fromkeys(
    ("delete", "deletion", "retrait"), "sell"
)
_NOT_SHARES = re.compile(r"[%$]|\b(?:CAD|USD|pct)\b", re.IGNORECASE)
_SALES = re.compile(r"(?:sells|sales|ventes|deletions|retraits) ?:?", re.IGNORECASE)
_NO_STOCK = re.compile(
    rf"{_SALES.pattern}|buys|achats|(?:(?:CAD|USD)[ _.-]?)cash|cash[ _.-]\w+|encaisse|liquidités", re.IGNORECASE
)
_FOREIGN = re.compile(r" (?:US|UW|UQ|LN|CV)(?: Equity)?$|\.(?:V|N|O|L|OQ)$|^(?:NYSE|NASDAQ|TSXV):", re.IGNORECASE)


@dataclass(frozen=True)
class Basket:
    lines: list[BasketStock]  # as given: what is None is to be estimated, or asked for
    warnings: list[Fault]
    faults: list[Fault]  # those that an edit can mend


def basket_columns(table: Table) -> list[str | None]:
    """What each column is taken to be. A volume in dollars, or a size in percent of it, is no volume in shares."""
    unfit = [bool(_NOT_SHARES.search(header)) and name_of(header, NAMES) == "adv" for header in table.header]
    plain = replace(
        table, header=["" if left_out else header for header, left_out in zip(table.header, unfit, strict=True)]
    )
    return column_names(plain, NAMES)


def is_basket(table: Table, chosen: ColumnMap | None = None) -> bool:
    """A Type that holds no order's type, such as Equity, does not make it orders."""
    own = {(chosen or {}).get(place, name) for place, name in enumerate(basket_columns(table))}
    of_orders = [
        None
        if name == "type" and not any(is_readable(order_words.WORDS[name], cell) for cell in table.sample(place))
        else name
        for place, name in enumerate(order_columns(table))
    ]
    named = {(chosen or {}).get(place, name) for place, name in enumerate(of_orders)}
    is_orders = "time" in named or "type" in named or {"action", "id"} <= named
    return "symbol" in own and not is_orders and not is_imbalance_list(table)


def read_basket(
    table: Table,
    progress: Progress,
    chosen: ColumnMap | None = None,
    edits: Edits | None = None,
    price: Price | None = None,
) -> Basket:
    """`price` stands in for every line's. Raises FileError for faults that only the file can mend."""
    columns = Columns(table, NAMES, chosen, basket_columns(table))
    if "qty" not in columns.places:
        columns.lacks("qty")
        columns.finish()
    lines, rows = _lines(columns, progress)
    faults: list[Fault] = []
    for (symbol, name), text in (edits or {}).items():
        try:
            if symbol in lines:
                typed: dict[str, Any] = {name: read_typed(name, text) if text else None}
                lines[symbol] = replace(lines[symbol], **typed)
        except BadValue as error:
            faults.append(Fault(error.cause, rows[symbol], name))
    found = [replace(line, price=price) if price else line for line in lines.values()]
    label = table.label(columns.places["price"]) if "price" in columns.places else "price"
    faults += [
        Fault(phrase("file.basket.no_price", symbol=line.symbol), rows[line.symbol], label)
        for line in found
        if line.price is None
    ]
    if "qty" in columns.in_lots:
        found = [replace(line, qty=line.qty * standard_board_lot(line.price)) if line.price else line for line in found]
    estimated = [
        Fault(phrase("file.basket.estimated", what=phrase(f"file.basket.figure.{name}"), symbols=first_few(symbols)))
        for name in PROFILE
        if (symbols := [line.symbol for line in found if getattr(line, name) is None])
    ]
    doubts = {
        "over_volume": [line.symbol for line in found if line.adv and line.qty > line.adv],
        "foreign": [line.symbol for line in found if _FOREIGN.search(line.symbol)],
    }
    doubted = [Fault(phrase(f"file.basket.{key}", symbols=first_few(each))) for key, each in doubts.items() if each]
    return Basket(found, [*doubted, *columns.all_warnings(), *estimated], faults)


def _lines(columns: Columns, progress: Progress) -> tuple[dict[str, BasketStock], dict[str, int]]:
    """By symbol, with the row on which each came first. A stock that comes twice is netted."""
    symbols = Symbols()
    table = columns.table
    readers: dict[str, Callable[[str], Any]] = {
        "symbol": symbols.read,
        "side": lambda text: _INDEX_CHANGES.get(folded(text)) or read_side(text),
        "qty": rounding(
            columns.qty_reader("qty"), lambda: columns.warn_once(phrase("file.basket.rounded"), None, "qty")
        ),
        **figure_readers(columns),
    }
    nets: dict[str, int] = {}
    figures: dict[str, dict[str, Any]] = {}
    rows: dict[str, int] = {}
    is_signed = False
    for _ in columns.blocks(progress):
        read = (columns.read(name, reader, looked_up=name in ("price", *PROFILE)) for name, reader in readers.items())
        for row, symbol, side, qty, *rest in zip(columns.numbers, *read, strict=True):
            if symbol and _NO_STOCK.fullmatch(symbol):
                columns.warnings.append(Fault(phrase("file.basket.not_a_stock", symbol=symbol), row))
                continue
            shares = _signed_shares(columns, row, symbol, side, qty)
            if shares is None:
                continue
            if symbol in nets:
                columns.warnings.append(Fault(phrase("file.basket.netted", symbol=symbol, other=rows[symbol]), row))
            elif len(nets) >= MOST_LEGS:
                columns.fault(phrase("file.too_many_symbols", most=MOST_LEGS), row, "symbol")
            is_signed |= qty < 0
            nets[symbol] = nets.get(symbol, 0) + shares
            rows[symbol] = rows.get(symbol, row)
            given = {name: value for name, value in zip(("price", *PROFILE), rest, strict=True) if value is not None}
            figures[symbol] = given | figures.get(symbol, {})
    if "side" not in columns.places and not is_signed and nets:
        if any(_SALES.fullmatch(cell.strip()) for cells in table.body() for cell in cells[:2]):
            columns.fault(phrase("file.basket.headings"), table.header_row or None)
        columns.warnings.append(Fault(phrase("file.basket.all_buys"), table.header_row or None))
    if idle := [symbol for symbol, net in nets.items() if not net]:
        columns.warnings.append(Fault(phrase("file.basket.nothing_to_do", symbols=first_few(idle))))
    if len(idle) == len(nets) and not columns.faults:
        columns.fault(phrase("file.basket.empty" if nets else "file.no_rows"), None)
    columns.finish()
    columns.warnings += symbols.warnings()
    lines = {
        symbol: BasketStock(symbol, "buy" if net > 0 else "sell", min(MAX_QTY, abs(net)), **figures[symbol])
        for symbol, net in nets.items()
        if net
    }
    return lines, rows


def _signed_shares(columns: Columns, row: int, symbol: str | None, side: str | None, qty: int | None) -> int | None:
    """None where the row has a fault."""
    if any(columns.has_fault(row, name) for name in ("symbol", "side", "qty")):
        return None
    if not symbol or qty is None:
        columns.fault(phrase("file.basket.blank"), row, "qty" if symbol else "symbol")
        return None
    try:
        side, qty = signed(side, qty)
    except BadValue as error:
        columns.fault(error.cause, row, "qty")
        return None
    if side == "both" or (side is None and qty and "side" in columns.places):
        columns.fault(phrase("file.basket.side"), row, "side")
        return None
    return SIGN["buy" if side in ("buy", None) else "sell"] * qty
