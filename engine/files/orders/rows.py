"""Each row of an order file as its command."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

from engine.files.faults import BadValue
from engine.files.limits import MOST_TEXT
from engine.files.orders.conventions import closing_type, is_word, zero_or_blank
from engine.files.orders.order_words import WORDS
from engine.files.tables.cells import DASHES, read_text
from engine.files.tables.columns import Columns, EntryBlock
from engine.files.tables.sides import WrittenSide, read_side, signed
from engine.model.commands import (
    AMENDABLE_TERMS,
    CLOSING_TYPES,
    PLAIN,
    Amend,
    Away,
    Bust,
    Cancel,
    Command,
    NewOrder,
    OrderType,
    Terms,
)
from engine.model.phrases import SentId, phrase
from engine.model.prices import Price
from engine.model.times import Time

_TERM_COLUMNS = [name for name in Terms._fields if name != "short"]  # a short sale is told by its side
TermCells = tuple[Any, ...]  # a row's values in those columns, with None for a blank. Empty if all are blank

_TIF = _TERM_COLUMNS.index("tif")
_ALL_BLANK = tuple(None for _ in _TERM_COLUMNS)
# Matches a space, anything outside printable ASCII, or one of " # ' =, which start Excel's wrappers and errors.
_UNUSUAL_CHARACTER = re.compile(r"[^!$-&(-<>-~]")


@lru_cache(maxsize=4_096)
def _terms(cells: TermCells, short: bool) -> Terms:
    given = {name: value for name, value in zip(_TERM_COLUMNS, cells, strict=False) if value is not None}
    if given.get("tif") == "close":
        del given["tif"]  # the order's type says it
    terms = Terms(short=short, **given)
    return PLAIN if terms == PLAIN else terms


class _AmendRow(NamedTuple):
    row: int
    amend: Amend
    price_cell: str


class OrderRowReader:
    """Turns rows into commands. Call `read_block` for each block, then `finish`. Faults are added to `columns`."""

    def __init__(self, columns: Columns) -> None:
        self.commands: list[Command] = []
        self._columns = columns
        self._has_side_column = "side" in columns.places
        self._sold_by_sign = False
        self._bought_by_sign = False
        self._lacks_ids = False
        # Amends that can be judged only beside their orders, which may be further down.
        self._amends_in_doubt: list[_AmendRow] = []  # with a negative quantity, or a price of 0
        self._amends_to_close: list[_AmendRow] = []  # with a closing type or time in force
        self._read_qty = columns.qty_reader("qty")
        self._read_price = columns.price_reader("price")
        self._term_readers = {name: WORDS.get(name) or columns.qty_reader(name) for name in _TERM_COLUMNS}

    def read_block(self, block: EntryBlock, times: Sequence[Time], symbols: Sequence[str]) -> None:
        """Adds the block's commands.

        Plain orders and cancels are nearly all of a large file, so they are made in the loop itself, for speed.
        """
        add = self.commands.append
        for row, time, action, id, symbol, side, type, qty, price, price_cell, broker, terms in zip(
            block.numbers,
            times,
            block.read("action", WORDS["action"], blank="new"),
            _ids(block),
            symbols,
            block.read("side", read_side),
            block.read("type", WORDS["type"]),
            block.read("qty", self._read_qty),
            block.read("price", self._read_price_or_word),
            block.cells("price"),
            block.read("broker", read_text, blank=""),
            self._term_cells(block),
            strict=False,
        ):
            if action == "new":
                is_complete = id and type and qty and (side == "buy" or side == "sell")
                if is_complete and qty > 0 and price != 0 and not terms:
                    add(NewOrder(time, symbol, id, side, type, qty, price, broker))
                else:
                    self._add_order(row, time, symbol, id, side, type, qty, price, price_cell, broker, terms)
            elif action == "cancel" and id:
                add(Cancel(time, symbol, id))
            elif action == "away":
                self._add_away(row, time, symbol, id, side, price, price_cell)
            elif not id:
                self._lacks(row, action, ["id"])
            elif action == "amend":
                self._add_amend(row, Amend(time, symbol, id, qty, price), type, price_cell, terms)
            else:
                add(Bust(time, symbol, id))

    def finish(self) -> None:
        columns = self._columns
        if self._sold_by_sign:
            columns.warn_once(phrase("file.sign_gives_side"), row=None, name="qty")
        elif self._bought_by_sign:  # no quantity is negative, so the signs do not give the side
            columns.lacks("side")
        if not self.commands and not columns.faults:
            columns.lacks_rows()
        if self._amends_in_doubt or self._amends_to_close:
            self._settle_amends()

    def give_ids(self, prefix: str) -> None:
        """Numbers the orders that have no id.

        It counts orders and not rows, so that a title or an empty row changes no id.
        """
        if not self._lacks_ids:
            return
        taken = {command.id for command in self.commands}
        orders = [command for command in self.commands if not command.id and type(command) is NewOrder]
        for number, order in enumerate(orders, 1):
            order.id = f"{prefix}{number}"
            while order.id in taken:
                order.id = "#" + order.id

    # Each kind of row

    def _add_order(
        self,
        row: int,
        time: Time,
        symbol: str,
        id: str,
        side: WrittenSide | None,
        type: OrderType | None,
        qty: int | None,
        price: Price | None,
        price_cell: str,
        broker: str,
        terms: TermCells,
    ) -> None:
        if terms and terms[_TIF] == "close":
            try:
                type = closing_type(type, price)
            except BadValue as error:
                self._columns.fault(error.cause, row, "tif")

        if type == "cross":
            side = "buy"  # a cross is on both sides, and ignores this
        elif qty and qty < 0:
            side, qty = self._signed(row, side, qty)
            if not self._has_side_column:
                self._sold_by_sign = True
        elif not self._has_side_column:
            side = "buy"
            self._bought_by_sign = True
        if side == "both":
            side = None  # only a cross may say so

        if price == 0 and type:
            price = self._zero_or_blank(row, type, price_cell)
        if type is None or qty is None or side is None:
            needed = {"type": type, "qty": qty, "side": side}
            self._lacks(row, "new", [name for name, value in needed.items() if value is None])
            return
        if not id:
            self._lacks_ids = True
        is_short = side == "short"
        if side == "short":
            side = "sell"
        self.commands.append(NewOrder(time, symbol, id, side, type, qty, price, broker, _terms(terms, is_short)))

    def _add_away(
        self, row: int, time: Time, symbol: str, id: str, side: WrittenSide | None, price: Price | None, price_cell: str
    ) -> None:
        if side != "buy" and side != "sell":
            self._lacks(row, "away", ["side"])
            return
        if price == 0:
            price = self._zero_or_blank(row, "limit", price_cell)
        self.commands.append(Away(time, symbol, side, price, id))

    def _add_amend(self, row: int, amend: Amend, type: OrderType | None, price_cell: str, terms: TermCells) -> None:
        asks_for_close = type in CLOSING_TYPES
        for name, value in zip(_TERM_COLUMNS, terms, strict=False):
            if name in AMENDABLE_TERMS:
                setattr(amend, name, value)
            elif name == "tif" and value == "close":
                asks_for_close = True
            elif value and value != getattr(PLAIN, name):
                self._columns.warn_once(phrase("file.not_amended"), row, name)
        if amend.price == 0 or (amend.qty and amend.qty < 0):
            self._amends_in_doubt.append(_AmendRow(row, amend, price_cell))
        if asks_for_close:
            self._amends_to_close.append(_AmendRow(row, amend, price_cell))
        self.commands.append(amend)

    def _settle_amends(self) -> None:
        orders = {(order.symbol, order.id): order for order in self.commands if isinstance(order, NewOrder)}
        for row, amend, _ in self._amends_to_close:
            order = orders.get((amend.symbol, amend.id))
            if order and order.type not in CLOSING_TYPES:
                self._columns.warn(phrase("file.type_not_amended", id=SentId(amend.id)), row)
        for row, amend, price_cell in self._amends_in_doubt:
            order = orders.get((amend.symbol, amend.id))
            if amend.qty:
                _, amend.qty = self._signed(row, order.side if order else None, amend.qty)
            if amend.price == 0:
                amend.price = self._zero_or_blank(row, order.type if order else "market", price_cell)

    # Cells

    def _lacks(self, row: int, action: str, names: Iterable[str]) -> None:
        """Adds a fault for each named cell, which the row's action needs and the row lacks."""
        columns = self._columns
        if columns.has_fault(row, "action"):
            return  # the action is unreadable, so what it needs is unknown
        for name in names:
            if name in columns.places:
                columns.fault(phrase("file.needed", action=action, name=name), row, name)
            else:
                columns.lacks(name)

    def _signed(self, row: int, side: WrittenSide | None, qty: int) -> tuple[WrittenSide | None, int]:
        try:
            return signed(side, qty)
        except BadValue as error:
            self._columns.fault(error.cause, row, "qty")
            return side, qty

    def _read_price_or_word(self, text: str) -> Price:
        """Reads a price. A word such as MKT reads as 0, and the row's type later decides what the 0 means."""
        return 0 if is_word(text) else self._read_price(text)

    def _zero_or_blank(self, row: int, type: OrderType, price_cell: str) -> Price | None:
        try:
            return zero_or_blank(type, price_cell)
        except BadValue as error:
            self._columns.fault(error.cause, row, "price")
            return None

    def _term_cells(self, block: EntryBlock) -> Iterable[TermCells]:
        """Returns each row's values in the columns of terms. Most files have none, and skip this work."""
        present = [name for name in _TERM_COLUMNS if name in self._columns.places]
        if not any(any(block.cells(name)) for name in present):
            return repeat(())
        term_columns = [block.read(name, read) for name, read in self._term_readers.items()]
        return (() if cells == _ALL_BLANK else cells for cells in zip(*term_columns, strict=True))


def _ids(block: EntryBlock) -> Sequence[str]:
    """Returns the block's ids.

    Ids seldom repeat, so caching would not help, and a block of plain ids is taken as it is.
    """
    cells = block.cells("id")
    joined = "".join(cells)
    has_dash_for_blank = "-" in joined and not DASHES.isdisjoint(cells)
    if has_dash_for_blank or _UNUSUAL_CHARACTER.search(joined) or max(map(len, cells)) > MOST_TEXT:
        return block.read("id", read_text, blank="")
    return cells
