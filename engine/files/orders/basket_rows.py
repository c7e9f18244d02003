"""A basket's rows, added up into one line for each stock."""

import re
from dataclasses import dataclass, field
from typing import Any

from engine.files.faults import BadValue, first_few
from engine.files.limits import MOST_LEGS
from engine.files.orders.profiles import figure_readers, rounding
from engine.files.tables.cells import folded
from engine.files.tables.columns import Columns, EntryBlock
from engine.files.tables.sides import WrittenSide, read_side, signed
from engine.files.tables.symbols import Symbols
from engine.model.commands import MAX_QTY, Side
from engine.model.phrases import phrase
from engine.simulation.basket import BasketStock

_INDEX_CHANGES = {
    **dict.fromkeys(("add", "addition", "ajout"), "buy"),
    **dict.fromkeys(("delete", "deletion", "retrait"), "sell"),
}
_SALES_HEADING = re.compile(r"(?:sells|sales|ventes|deletions|retraits)[ ]?:?", re.IGNORECASE)
_NOT_A_STOCK = re.compile(
    rf"""
      {_SALES_HEADING.pattern} | buys | achats  # a heading
    | (?:CAD|USD) [ _.-]? cash                  # CAD Cash. A bare CASH may be a ticker
    | cash [ _.-] \w+                           # CASH_USD
    | encaisse | liquidités
    """,
    re.IGNORECASE | re.VERBOSE,
)


def _read_basket_side(text: str) -> str:
    return _INDEX_CHANGES.get(folded(text)) or read_side(text)


@dataclass
class _NetLine:
    first_row: int
    shares: int = 0  # negative for a sale
    figures: dict[str, Any] = field(default_factory=dict)  # its price, volume and so on; the first row to give one wins


class BasketRowReader:
    """Reads a basket's rows, netting a stock that comes twice. Call `read_block` for each block, then `finish`."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._symbols = Symbols()
        self._read_qty = rounding(columns.qty_reader("qty"), on_rounding=self._warn_of_rounding)
        self._figure_readers = figure_readers(columns)
        self._lines: dict[str, _NetLine] = {}  # by symbol
        self._has_negative_qty = False

    def read_block(self, block: EntryBlock) -> None:
        symbols = block.read("symbol", self._symbols.read)
        sides = block.read("side", _read_basket_side)
        quantities = block.read("qty", self._read_qty)
        figure_columns = {name: block.read(name, read, looked_up=True) for name, read in self._figure_readers.items()}
        for index, row in enumerate(block.numbers):
            figures = {name: values[index] for name, values in figure_columns.items()}
            self._read_row(row, symbols[index], sides[index], quantities[index], figures)

    def finish(self) -> list[BasketStock]:
        """Returns the stocks with shares to trade, in the file's order. Raises FileError with all the rows' faults."""
        columns = self._columns
        if self._lines and "side" not in columns.places and not self._has_negative_qty:
            self._doubt_that_all_are_buys()
        netted_to_zero = [symbol for symbol, line in self._lines.items() if not line.shares]
        if netted_to_zero:
            columns.warn(phrase("file.basket.nothing_to_do", symbols=first_few(netted_to_zero)))
        if len(netted_to_zero) == len(self._lines) and not columns.faults:
            columns.fault(phrase("file.basket.empty" if self._lines else "file.no_rows"))
        columns.raise_faults()
        columns.warnings += self._symbols.warnings()
        stocks = []
        for symbol, line in self._lines.items():
            if line.shares:
                side: Side = "buy" if line.shares > 0 else "sell"
                stocks.append(BasketStock(symbol, side, min(MAX_QTY, abs(line.shares)), **line.figures))
        return stocks

    def first_row(self, symbol: str) -> int:
        return self._lines[symbol].first_row

    def _read_row(
        self, row: int, symbol: str | None, side: WrittenSide | None, qty: int | None, figures: dict[str, Any]
    ) -> None:
        columns = self._columns
        if symbol and _NOT_A_STOCK.fullmatch(symbol):
            columns.warn(phrase("file.basket.not_a_stock", symbol=symbol), row)
            return
        if any(columns.has_fault(row, name) for name in ("symbol", "side", "qty")):
            return
        if not symbol or qty is None:
            columns.fault(phrase("file.basket.blank"), row, "qty" if symbol else "symbol")
            return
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
            columns.fault(error.cause, row, "qty")
            return None
        side_is_blank = side is None and "side" in columns.places
        if side == "both" or (side_is_blank and shares):
            columns.fault(phrase("file.basket.side"), row, "side")
            return None
        return -shares if side in ("sell", "short") else shares

    def _line_for(self, symbol: str, row: int) -> _NetLine:
        if line := self._lines.get(symbol):
            self._columns.warn(phrase("file.basket.netted", symbol=symbol, other=line.first_row), row)
            return line
        if len(self._lines) >= MOST_LEGS:
            self._columns.fault(phrase("file.too_many_symbols", most=MOST_LEGS), row, "symbol")
        self._lines[symbol] = _NetLine(row)
        return self._lines[symbol]

    def _warn_of_rounding(self) -> None:
        self._columns.warn_once(phrase("file.basket.rounded"), row=None, name="qty")

    def _doubt_that_all_are_buys(self) -> None:
        """Warns that every row was read as a buy. With a heading such as "Sells" among the rows, it is a fault too."""
        columns = self._columns
        header_row = columns.table.header_row or None
        leading_cells = (cell.strip() for row in columns.table.body() for cell in row[:2])
        if any(map(_SALES_HEADING.fullmatch, leading_cells)):
            columns.fault(phrase("file.basket.headings"), header_row)
        columns.warn(phrase("file.basket.all_buys"), header_row)
