"""The ladder's contents, by row. A row is one tick, or a group of ticks with bids rounded down and asks up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.analysis.hidden_book import HiddenSide, hidden_side
from engine.model.commands import CLOSING_TYPES, SIDES, Side
from engine.model.prices import Price, ceil_tick, floor_tick, tick_number, tick_price
from gui.controller import Controller

Book = Literal["continuous", "closing"]
Mark = Literal["near", "far", "last", "close", "found", "away_bid", "away_ask"]
GROUPS = (1, 2, 5, 10, 25, 100, 500, 2_500, 10_000, 100_000)


class Spot(NamedTuple):
    book: Book
    side: Side
    row: int | None  # None is the MOC row


@dataclass(slots=True)
class Cell:
    shown: int = 0  # displayed shares; in the closing book, MOC or LOC shares
    reserves: int = 0
    dark: int = 0
    pegs: int = 0
    pegged_loc: int = 0
    offsets: int = 0
    own: int = 0
    own_ids: list[str] = field(default_factory=list)

    @property
    def solid(self) -> int:
        return self.shown + self.pegged_loc + self.offsets

    @property
    def hidden(self) -> int:
        return self.reserves + self.dark + self.pegs


def group_for(price: Price) -> int:
    """A grouping at which a row is about as large a move as one tick is on a $40 stock."""
    return max(group for group in GROUPS if group == 1 or group * 4_000 <= tick_number(price))


@lru_cache(maxsize=4_096)
def _row(price: Price, group: int, up: bool) -> int:
    return -(-tick_number(ceil_tick(price)) // group) if up else tick_number(price) // group


class LadderRows:
    def __init__(self, controller: Controller, group: int, low: int, high: int) -> None:
        """Rows from `low` to `high`."""
        self.group = group
        self.cells: dict[Spot, Cell] = {}
        self.midpoint_pegs: dict[Side, int] = {}
        self.pegged_rows: dict[Side, int] = {}
        self._low, self._high = low, high
        view, exchange = controller.view, controller.exchange
        self.reference = view.reference
        for side, displayed in zip(SIDES, (view.bids, view.asks), strict=True):
            hidden = hidden_side(exchange, side) if exchange else HiddenSide()
            pegs = dict(hidden.pegs)
            if floor_tick(self.reference) != self.reference and self.reference in pegs:
                self.midpoint_pegs[side] = pegs.pop(self.reference)
            self._add("continuous", side, shown=displayed, reserves=hidden.reserves, dark=hidden.dark, pegs=pegs)
            self._add("closing", side, shown=hidden.loc, pegged_loc=hidden.pegged_loc, offsets=hidden.offsets)
            self.cells[Spot("closing", side, None)] = Cell(hidden.moc)
            if hidden.pegged_loc:
                self.pegged_rows[side] = self.row_of((max if side == "buy" else min)(hidden.pegged_loc), side)
        for id, order in view.orders.items():
            side, price = order.request.side, controller.viewpoint.executable_price(id) or order.limit
            book: Book = "closing" if order.request.type in CLOSING_TYPES else "continuous"
            cell = self.cells.setdefault(Spot(book, side, self.row_of(price, side) if price else None), Cell())
            cell.own += order.open
            cell.own_ids.append(id)
            if order.pegged and price:
                self.pegged_rows.setdefault(side, self.row_of(price, side))

        message = None if view.close else view.message
        prices: dict[Mark, Price | None] = {
            "close": view.close.price if view.close else None,
            "found": view.delayed.price if view.delayed and message else None,
            "near": message.near if message else None,
            "far": message.far if message else None,
            "last": None if view.close and view.close.price == view.last_sale else view.last_sale,
            "away_bid": view.away_bid,
            "away_ask": view.away_ask,
        }
        self.marks = {mark: price for mark, price in prices.items() if price}

    def row_of(self, price: Price, side: Side | None = None) -> int:
        return _row(price, self.group, side == "sell" or (side is None and price > self.reference))

    def covers(self, spot: Spot) -> bool:
        return spot.row is None or self._low <= spot.row <= self._high

    def price_of(self, row: int) -> Price:
        return tick_price(row * self.group)

    def _add(self, book: Book, side: Side, **kinds: Mapping[Price, int]) -> None:
        low, high, group = self.price_of(self._low - 1), self.price_of(self._high + 1), self.group
        for kind, levels in kinds.items():
            for price, qty in levels.items():
                if low <= price <= high and self._low <= (row := _row(price, group, side == "sell")) <= self._high:
                    cell = self.cells.get(spot := Spot(book, side, row)) or self.cells.setdefault(spot, Cell())
                    setattr(cell, kind, getattr(cell, kind) + qty)
