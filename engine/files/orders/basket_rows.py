"""A basket's rows, added up into one line for each stock."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.files.faults import BadValue, first_few
from engine.files.limits import MOST_LEGS
from engine.files.orders.profiles import figure_readers, rounding
from engine.files.orders.sizes import counts_sales
from engine.files.tables.cells import decimal_mark_of, figure_in, folded, read_decimal, read_figure, trimmed
from engine.files.tables.columns import Columns, EntryBlock
from engine.files.tables.sides import WrittenSide, read_side, signed
from engine.files.tables.symbols import Symbols
from engine.files.tables.units import money_scale
from engine.model.commands import Side
from engine.model.phrases import phrase
from engine.model.prices import CENT, DOLLAR, MAX_PRICE, MIN_PRICE, Price
from engine.simulation.basket import BasketStock

_INDEX_CHANGES = {
    **dict.fromkeys(("add", "addition", "ajout"), "buy"),
    **dict.fromkeys(("delete", "deletion", "retrait"), "sell"),
}
_SALES_HEADING = re.compile(r"(?:sells|sales|ventes|deletions|retraits)[ ]?:?", re.IGNORECASE)
_HEADING = re.compile(rf"{_SALES_HEADING.pattern}|buys|achats", re.IGNORECASE)
_NO_TRADE = frozenset({"hold", "keep", "none", "nochange", "notrade", "conserver", "garder", "aucun", "aucune"})
_HOLD = "hold"
_WEIGHT_STEPS = 10**9  # a weight is read as a whole number of these


def _read_basket_side(text: str) -> str:
    word = folded(text)
    return _HOLD if word in _NO_TRADE else _INDEX_CHANGES.get(word) or read_side(text)


@dataclass
class _NetLine:
    shares: int = 0  # negative for a sale
    rows: list[int] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)  # its price, volume and so on; the first row to give one wins


class BasketRowReader:
    """Reads a basket's rows, netting a stock that comes twice. Call `read_block` for each block, then `finish`."""

    def __init__(self, columns: Columns, size: str, *, prices_by_value: bool) -> None:
        """`size` names the column of sizes: qty, target, or else a weight or a value, which gives only proportions."""
        self.count = 0  # of the rows that went into a line
        self._columns = columns
        self._size = size
        self._prices_by_value = prices_by_value
        self._symbols = Symbols()
        self._read_size = self._shares_reader(size) if size in ("qty", "target") else self._read_weight
        self._read_held = self._shares_reader("held")
        self._figure_readers = figure_readers(columns)
        self._lines: dict[str, _NetLine] = {}  # by symbol
        self._are_all_sales = "side" not in columns.places and counts_sales(columns.header("qty"))
        self._has_negative_qty = False

    def _shares_reader(self, name: str) -> Callable[[str], int]:
        columns = self._columns

        def warn() -> None:
            columns.warn_once(phrase("file.basket.rounded"), row=None, name=name)

        mark = decimal_mark_of(columns.sample(name))
        if not mark and "value" in columns.places:
            mark = columns.decimal_mark  # a broker's portfolio has fractions of shares, such as 10.123
        return rounding(columns.qty_reader(name), warn, mark)

    def _read_weight(self, text: str) -> int:
        weight = read_decimal(text) if self._size == "weight" else read_figure(text, self._columns.decimal_mark)
        return round(weight * _WEIGHT_STEPS)

    def read_block(self, block: EntryBlock) -> None:
        symbols = block.read("symbol", self._symbols.read)
        sides = block.read("side", _read_basket_side)
        sizes = self._sizes(block)
        figure_columns = {name: block.read(name, read, looked_up=True) for name, read in self._figure_readers.items()}
        if self._prices_by_value:
            figure_columns["price"] = list(map(self._price_by_value, block.cells("value"), sizes))
        for index, row in enumerate(block.numbers):
            figures = {name: values[index] for name, values in figure_columns.items()}
            self._read_row(row, symbols[index], sides[index], sizes[index], figures)

    def _sizes(self, block: EntryBlock) -> list[int | None]:
        sizes = block.read(self._size, self._read_size)
        if self._size != "target":
            return sizes
        for row, cell in zip(block.numbers, block.cells("target"), strict=True):
            if not trimmed(cell):  # it may mean none, or no change
                self._columns.fault(phrase("file.basket.blank_target"), row, "target")
        holdings = block.read("held", self._read_held, blank=0)
        return [(target or 0) - held for target, held in zip(sizes, holdings, strict=True)]

    def _price_by_value(self, cell: str, shares: int | None) -> Price | None:
        value = figure_in(trimmed(cell), self._columns.decimal_mark)
        if not value or not shares:
            return None
        exact = abs(value * money_scale(self._columns.header("value")) * DOLLAR / shares)
        step = CENT if exact >= DOLLAR else MIN_PRICE
        price = round(exact / step) * step
        return price if MIN_PRICE <= price <= MAX_PRICE else None

    def finish(self) -> list[BasketStock]:
        """Returns the stocks with shares to trade, in the file's order. Raises FileError with all the rows' faults."""
        columns = self._columns
        has_sides = "side" in columns.places or self._has_negative_qty or self._size == "target"
        if self._lines and not has_sides and not self._are_all_sales:
            self._doubt_that_all_are_buys()
        netted_to_zero = [symbol for symbol, line in self._lines.items() if not line.shares]
        if netted_to_zero:
            columns.warn(phrase("file.basket.nothing_to_do", symbols=first_few(netted_to_zero)))
        if len(netted_to_zero) == len(self._lines) and not columns.faults:
            self._lacks_legs()
        columns.raise_faults()
        columns.warnings += self._symbols.warnings()
        stocks = []
        for symbol, line in self._lines.items():
            if line.shares:
                side: Side = "buy" if line.shares > 0 else "sell"
                stocks.append(BasketStock(symbol, side, abs(line.shares), **line.figures))
        return stocks

    def rows_of(self, symbol: str) -> list[int]:
        return self._lines[symbol].rows

    def _lacks_legs(self) -> None:
        reasons = {row.reason for row in self._columns.ledger.left_out.values()}
        if self._lines or "no_shares" in reasons:
            self._columns.fault(phrase("file.basket.empty"))
        else:
            self._columns.lacks_rows()

    def _read_row(self, row: int, symbol: str | None, side: Any, qty: int | None, figures: dict[str, Any]) -> None:
        columns = self._columns
        if symbol and _HEADING.fullmatch(symbol):
            columns.ledger.rule_out(row, "heading", symbol)
            return
        if any(columns.has_fault(row, name) for name in ("symbol", "side", self._size, "held")):
            return
        if symbol and (side == _HOLD or qty == 0 or (qty is None and side is None)):
            columns.ledger.rule_out(row, "no_shares", symbol)
            return
        if not symbol or qty is None:
            columns.fault(phrase("file.basket.blank"), row, self._size if symbol else "symbol")
            return
        if self._are_all_sales:
            side = "sell"
        shares = self._signed_shares(row, side, qty)
        if shares is None:
            return
        if qty < 0:
            self._has_negative_qty = True
        line = self._line_for(symbol, row)
        line.shares += shares
        for name, figure in figures.items():
            if figure is not None:
                line.figures.setdefault(name, figure)

    def _signed_shares(self, row: int, side: WrittenSide | None, qty: int) -> int | None:
        """Returns the shares, negative for a sale, or None after a fault.

        In a table with no side column, the sign of `qty` gives the side.
        """
        columns = self._columns
        try:
            side, shares = signed(side, qty)
        except BadValue as error:
            columns.fault(error.cause, row, self._size)
            return None
        side_is_blank = side is None and "side" in columns.places
        if side == "both" or (side_is_blank and shares):
            columns.fault(phrase("file.basket.side"), row, "side")
            return None
        return -shares if side in ("sell", "short") else shares

    def _line_for(self, symbol: str, row: int) -> _NetLine:
        line = self._lines.setdefault(symbol, _NetLine())
        if line.rows:
            self._columns.warn(phrase("file.basket.netted", symbol=symbol, other=line.rows[0]), row)
        elif len(self._lines) > MOST_LEGS:
            self._columns.fault(phrase("file.too_many_symbols", most=MOST_LEGS), row, "symbol")
        line.rows.append(row)
        self.count += 1
        return line

    def _doubt_that_all_are_buys(self) -> None:
        """Warns that every row was read as a buy. With a heading such as "Sells" among the rows, it is a fault too."""
        columns = self._columns
        header_row = columns.table.header_row or None
        leading_cells = (cell.strip() for row in columns.table.body() for cell in row[:2])
        if any(map(_SALES_HEADING.fullmatch, leading_cells)):
            columns.fault(phrase("file.basket.headings"), header_row)
        columns.warn(phrase("file.basket.all_buys"), header_row)
