"""The ladder's contents, by row."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, floor
from typing import Literal, NamedTuple

from engine.analysis.hidden_book import HiddenSide, hidden_side
from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, SIDES, Side
from engine.model.prices import Price
from gui.controller import Controller
from gui.panels.ladder_axis import Axis, PriceGrid, Row

Book = Literal["continuous", "closing"]
Mark = Literal["near", "far", "last", "close", "would_close", "found", "away_bid", "away_ask"]


class BookColumn(NamedTuple):
    book: Book
    side: Side


COLUMNS = (
    BookColumn("closing", "buy"),
    BookColumn("continuous", "buy"),
    None,  # the prices
    BookColumn("continuous", "sell"),
    BookColumn("closing", "sell"),
)
BUY_COLUMNS = (0, 1)  # places in COLUMNS
SELL_COLUMNS = (3, 4)


class ColumnEdges(NamedTuple):
    """The left edge of each of the COLUMNS, and then the ladder's right edge."""

    left: float = 0
    bids: float = 0
    prices: float = 0
    asks: float = 0
    closing_sells: float = 0
    right: float = 0

    @property
    def prices_width(self) -> float:
        return self.asks - self.prices

    def of_column(self, place: int) -> tuple[float, float]:
        return self[place], self[place + 1]


class Spot(NamedTuple):
    book: Book
    side: Side
    row: Row | None  # None is the MOC row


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


class _Levels(NamedTuple):
    """One kind of shares on one side."""

    book: Book
    cell_field: str
    shares: Mapping[Price, int]


def _hidden(controller: Controller, side: Side) -> HiddenSide:
    """Returns the side's hidden shares, which are empty in the Trader view."""
    exchange = controller.shown.exchange
    return hidden_side(exchange, side) if exchange else HiddenSide()


def _levels(view: PublicView, side: Side, hidden: HiddenSide) -> Iterator[_Levels]:
    yield _Levels("continuous", "shown", view.bids if side == "buy" else view.asks)
    yield _Levels("continuous", "reserves", hidden.reserves)
    yield _Levels("continuous", "dark", hidden.dark)
    yield _Levels("continuous", "pegs", hidden.pegs)
    yield _Levels("closing", "shown", hidden.loc)
    yield _Levels("closing", "pegged_loc", hidden.pegged_loc)
    yield _Levels("closing", "offsets", hidden.offsets)


def _own_spots(controller: Controller, grid: PriceGrid) -> Iterator[tuple[str, Spot]]:
    for id, order in controller.shown.view.orders.items():
        side = order.request.side
        price = controller.shown.viewpoint.executable_price(id) or order.limit
        book: Book = "closing" if order.request.type in CLOSING_TYPES else "continuous"
        yield id, Spot(book, side, grid.row_of(price, side) if price else None)


def _marks(view: PublicView, would_close: Price | None = None) -> dict[Mark, Price]:
    """Returns the prices to mark, the most important first."""
    message = None if view.close or view.delayed else view.message
    prices: dict[Mark, Price | None] = {
        "close": view.close.price if view.close else None,
        "found": view.delayed.price if view.delayed and not view.close else None,
        "near": message.near if message else None,
        "would_close": None if view.close else would_close,
        "far": message.far if message else None,
        "last": None if view.close and view.close.price == view.last_sale else view.last_sale,
        "away_bid": view.away_bid,
        "away_ask": view.away_ask,
    }
    return {mark: price for mark, price in prices.items() if price}


def rows_in_use(controller: Controller, grid: PriceGrid) -> set[Row]:
    """Returns the rows that have shares or a mark which this view may know of."""
    view = controller.shown.view
    rows = {grid.row_of(price) for price in _marks(view).values()}
    for side in SIDES:
        for levels in _levels(view, side, _hidden(controller, side)):
            rows.update(grid.row_of(price, side) for price, qty in levels.shares.items() if qty)
    return rows | {spot.row for _, spot in _own_spots(controller, grid) if spot.row is not None}


class LadderRows:
    def __init__(self, controller: Controller, axis: Axis, would_close: Price | None = None) -> None:
        """The cells of that axis's rows, and one's own orders wherever they are."""
        self.axis = axis
        self.row_of = axis.grid.row_of
        self.price_of = axis.grid.price_of
        self.cells: dict[Spot, Cell] = {}
        self.pegged_rows: dict[Side, Row] = {}
        view = controller.shown.view
        self.reference = view.reference
        self.marks = _marks(view, would_close)
        for side in SIDES:
            hidden = _hidden(controller, side)
            for levels in _levels(view, side, hidden):
                self._add(side, levels)
            self.cells[Spot("closing", side, None)] = Cell(shown=hidden.moc)
            if hidden.pegged_loc:
                best_price = max(hidden.pegged_loc) if side == "buy" else min(hidden.pegged_loc)
                self.pegged_rows[side] = self.row_of(best_price, side)
        self._add_own_orders(controller)

    def _add_own_orders(self, controller: Controller) -> None:
        orders = controller.shown.view.orders
        for id, spot in _own_spots(controller, self.axis.grid):
            cell = self.cells.setdefault(spot, Cell())
            order = orders[id]
            cell.own += order.open
            cell.own_ids.append(id)
            if order.pegged and spot.row is not None:
                self.pegged_rows.setdefault(spot.side, spot.row)

    def cell_at(self, spot: Spot) -> Cell:
        return self.cells.get(spot) or Cell()

    def covers(self, spot: Spot) -> bool:
        return spot.row is None or spot.row in self.axis.places

    def is_taken(self, place: int, row: Row) -> bool:
        """Whether that row has a cell in the column at that place."""
        column = COLUMNS[place]
        return column is not None and Spot(*column, row) in self.cells

    def _add(self, side: Side, levels: _Levels) -> None:
        axis = self.axis
        book, cell_field, shares = levels
        low = self.price_of(floor(axis.bottom) - 1)
        high = self.price_of(ceil(axis.top) + 1)
        for price, qty in shares.items():
            if not qty or not low <= price <= high:  # much quicker than finding its row
                continue
            row = self.row_of(price, side)
            if row in axis.places:
                spot = Spot(book, side, row)
                if spot not in self.cells:
                    self.cells[spot] = Cell()
                cell = self.cells[spot]
                setattr(cell, cell_field, getattr(cell, cell_field) + qty)
