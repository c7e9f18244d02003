"""Each row of an order file as its command."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any

from engine.files.faults import BadValue, Fault
from engine.files.limits import MOST_TEXT
from engine.files.orders.conventions import closing_type, is_word, zero_or_blank
from engine.files.orders.order_words import WORDS
from engine.files.tables.cells import DASHES, read_text
from engine.files.tables.columns import Columns
from engine.files.tables.sides import read_side, signed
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
    Terms,
)
from engine.model.phrases import phrase
from engine.model.prices import Price
from engine.model.times import Time

_TERMS = [name for name in Terms._fields if name != "short"]  # tif is the first
_NO_TERMS = (None,) * len(_TERMS)
_NOT_PLAIN = re.compile(r"[^!$-&(-<>-~]")  # spaces, accents, and what Excel's wrappers and errors start with


@lru_cache(maxsize=4_096)
def _terms(short: bool, *values: Any) -> Terms:
    terms = Terms(
        short=short, **{name: value for name, value in zip(_TERMS, values, strict=False) if value is not None}
    )
    return PLAIN if terms == PLAIN else terms


class OrderRowReader:
    """Call `read_block` for each block, then `finish`. Faults go to the columns."""

    def __init__(self, columns: Columns) -> None:
        self.commands: list[Command] = []
        self._columns = columns
        self._lacks_ids = False
        self._sided = "side" in columns.places
        self._sold_by_sign = self._bought_by_sign = False
        self._doubtful: list[tuple[int, Amend, str]] = []  # with a sign or a price that only their order explains
        self._to_close: list[tuple[int, Amend]] = []  # amends that name a closing type, with their rows
        self._read_qty = columns.qty_reader("qty")
        self._read_price = columns.price_reader("price")
        self._term_readers = {name: WORDS.get(name) or columns.qty_reader(name) for name in _TERMS}

    def read_block(self, times: Sequence[Time], symbols: Sequence[str]) -> None:
        columns = self._columns
        add = self.commands.append
        read = columns.read
        for row, time, action, id, symbol, side, type, qty, price, cell, broker, terms in zip(
            columns.numbers,
            times,
            read("action", WORDS["action"], "new"),
            self._ids(),
            symbols,
            read("side", read_side),
            read("type", WORDS["type"]),
            read("qty", self._read_qty),
            read("price", self._price),
            columns.cells("price"),
            read("broker", read_text, ""),
            self._rare_terms(),
            strict=False,
        ):
            plain = action == "new" and id and type and qty and qty > 0 and price != 0 and not terms
            if plain and (side == "buy" or side == "sell"):
                add(NewOrder(time, symbol, id, side, type, qty, price, broker))
            elif action == "cancel" and id:
                add(Cancel(time, symbol, id))
            elif action == "new":
                self._add_order(row, time, id, symbol, side, type, qty, price, cell, broker, terms)
            elif action == "away":
                if self._has(row, action, side=side if side in ("buy", "sell") else None):
                    add(Away(time, symbol, side, self._zero(row, "limit", cell) if price == 0 else price, id))
            elif not self._has(row, action, id=id or None):
                continue
            elif action == "amend":
                self._add_amend(row, Amend(time, symbol, id, qty, price), type, cell, terms)
            else:
                add(Bust(time, symbol, id))

    def finish(self) -> None:
        columns = self._columns
        if self._sold_by_sign:
            columns.warn_once(phrase("file.sign_gives_side"), None, "qty")
        elif self._bought_by_sign:  # with no sale to show that signs are meant, the side is simply missing
            columns.lacks("side")
        if not self.commands and not columns.faults:
            columns.fault(phrase("file.no_rows"), None)
        orders = (
            {(o.symbol, o.id): o for o in self.commands if isinstance(o, NewOrder)}
            if self._doubtful or self._to_close
            else {}
        )
        for row, amend in self._to_close:
            if (order := orders.get((amend.symbol, amend.id))) and order.type not in CLOSING_TYPES:
                columns.warnings.append(Fault(phrase("file.type_not_amended", id=amend.id), row))
        for row, amend, cell in self._doubtful:
            order = orders.get((amend.symbol, amend.id))
            if amend.qty:
                amend.qty = self._signed(row, order.side if order else None, amend.qty)[1]
            if amend.price == 0:
                amend.price = self._zero(row, order.type if order else "market", cell)

    def give_ids(self, mark: str) -> None:
        """By their order among such rows, not their row number, so that a title or an empty row changes no id."""
        if not self._lacks_ids:
            return
        taken = {command.id for command in self.commands}
        for number, order in enumerate((each for each in self.commands if not each.id and type(each) is NewOrder), 1):
            order.id = f"{mark}{number}"
            while order.id in taken:
                order.id = "#" + order.id

    def _add_order(self, row: int, time: Time, id: str, symbol: str, *rest: Any) -> None:
        side, type, qty, price, cell, broker, terms = rest
        if terms and terms[0] == "close":
            terms = (None, *terms[1:])
            try:
                type = closing_type(type, price)
            except BadValue as error:
                self._columns.fault(error.cause, row, "tif")
        if type == "cross":
            side = "buy"
        elif qty and qty < 0:
            self._sold_by_sign |= not self._sided
            side, qty = self._signed(row, side, qty)
        elif not self._sided:
            side = "buy"
            self._bought_by_sign = True
        if price == 0 and type:
            price = self._zero(row, type, cell)
        if type is None or qty is None or side is None or side == "both":
            self._has(row, "new", type=type, qty=qty, side=None if side == "both" else side)
            return
        short = side == "short"
        self._lacks_ids |= not id
        self.commands.append(
            NewOrder(time, symbol, id, "sell" if short else side, type, qty, price, broker, _terms(short, *terms))
        )

    def _add_amend(self, row: int, amend: Amend, type: str | None, price_cell: str, terms: tuple[Any, ...]) -> None:
        for name, value in zip(_TERMS, terms, strict=False):
            if name in AMENDABLE_TERMS:
                setattr(amend, name, value)
            elif value and value != getattr(PLAIN, name) and (name, value) != ("tif", "close"):
                self._columns.warn_once(phrase("file.not_amended"), row, name)
        if amend.price == 0 or (amend.qty or 0) < 0:
            self._doubtful.append((row, amend, price_cell))
        if type in CLOSING_TYPES or (terms and terms[0] == "close"):
            self._to_close.append((row, amend))
        self.commands.append(amend)

    def _has(self, row: int, action: str, /, **needed: object) -> bool:
        """Whether the row has what its action needs. What it lacks is a fault."""
        columns = self._columns
        missing = [name for name, value in needed.items() if value is None]
        for name in missing if missing and not columns.has_fault(row, "action") else ():
            if name in columns.places:
                columns.fault(phrase("file.needed", action=action, name=name), row, name)
            else:
                columns.lacks(name)
        return not missing

    def _signed(self, row: int, side: str | None, qty: int) -> tuple[str | None, int]:
        try:
            return signed(side, qty)
        except BadValue as error:
            self._columns.fault(error.cause, row, "qty")
            return side, qty

    def _price(self, text: str) -> Price:
        """A word reads as 0, and the row's type then says what a 0 means."""
        return 0 if is_word(text) else self._read_price(text)

    def _zero(self, row: int, type: str, cell: str) -> Price | None:
        try:
            return zero_or_blank(type, cell)
        except BadValue as error:
            self._columns.fault(error.cause, row, "price")
            return None

    def _rare_terms(self) -> Iterable[tuple[Any, ...]]:
        """By row, in the order of `_TERMS`; empty for a row that has none."""
        columns = self._columns
        if not any(name in columns.places and any(columns.cells(name)) for name in _TERMS):
            return repeat(())
        rows = zip(*(columns.read(name, read) for name, read in self._term_readers.items()), strict=True)
        return (() if row == _NO_TERMS else row for row in rows)

    def _ids(self) -> Sequence[str]:
        """Nearly every id is different, so plain ones are taken as they are."""
        cells = self._columns.cells("id")
        joined = "".join(cells)
        dashed = "-" in joined and not DASHES.isdisjoint(cells)
        if dashed or _NOT_PLAIN.search(joined) or max(map(len, cells)) > MOST_TEXT:
            return self._columns.read("id", read_text, "")
        return cells
