"""Which prices the ladder shows, from the top down, and how much height each line has.

A row is a tick, or a group of ticks. A reference price between two rows has a line of its own, whose row ends in .5.
"""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor
from typing import Literal, NamedTuple

from engine.model.commands import Side
from engine.model.prices import Price, ceil_tick, tick_number, tick_price

Row = float
Edge = Literal["top", "bottom"]
GROUPS = (1, 2, 5, 10, 25, 100, 500, 2_500, 10_000, 100_000)
_FOLD_HEIGHT = 0.4  # of a line
_TICKS_IN_FORTY_DOLLARS = 4_000


def group_for(price: Price) -> int:
    """A grouping at which a row is about as large a move as one tick is on a $40 stock."""
    best = tick_number(price) // _TICKS_IN_FORTY_DOLLARS
    return max((group for group in GROUPS if group <= best), default=1)


@lru_cache(maxsize=4_096)
def _row_at_or_below(price: Price, group: int) -> int:
    return tick_number(price) // group


@lru_cache(maxsize=4_096)
def _row_at_or_above(price: Price, group: int) -> int:
    return (tick_number(ceil_tick(price)) + group - 1) // group


class PriceGrid(NamedTuple):
    """Converts prices to rows and back. Bids are rounded down and asks up."""

    group: int  # ticks to a row
    centre: Price  # the reference price when the lines were chosen

    @property
    def middle(self) -> Row:
        below = _row_at_or_below(self.centre, self.group)
        return below if tick_price(below * self.group) == self.centre else below + 0.5

    def row_of(self, price: Price, side: Side | None = None) -> Row:
        if price == self.centre:
            return self.middle
        rounds_up = side == "sell" if side else price > self.centre
        return _row_at_or_above(price, self.group) if rounds_up else _row_at_or_below(price, self.group)

    def price_of(self, row: Row) -> Price:
        is_between_ticks = row % 1 != 0
        return self.centre if is_between_ticks else tick_price(int(row) * self.group)


class LadderLine(NamedTuple):
    row: Row | None  # None is a fold, which stands for a run of empty rows
    size: float = 1.0


class Axis:
    def __init__(self, grid: PriceGrid, lines: Sequence[LadderLine]) -> None:
        self.grid = grid
        self.lines = tuple(lines)
        self.places: dict[Row, float] = {}  # each row's centre, in lines from the top
        self.folds: list[float] = []  # and each fold's
        self.size = 0.0  # in lines
        for row, size in lines:
            centre = self.size + size / 2
            if row is None:
                self.folds.append(centre)
            else:
                self.places[row] = centre
            self.size += size
        self.top = max(self.places)
        self.bottom = min(self.places)

    def edge_passed_by(self, row: Row) -> Edge | None:
        if row > self.top:
            return "top"
        return "bottom" if row < self.bottom else None

    def place_nearest(self, row: Row) -> float:
        nearest = min(self.places, key=lambda in_view: abs(in_view - row))
        return self.places[nearest]

    def row_at(self, place: float) -> Row | None:
        """Returns the row that many lines from the top, or None on a fold or beyond either end."""
        if place < 0:
            return None
        for line in self.lines:
            if place < line.size:
                return line.row
            place -= line.size
        return None


def grid_spanning(finest: PriceGrid, low: Price, high: Price, most_rows: int) -> PriceGrid:
    """The finest grid, from that one up, on which the two prices are at most so many rows apart."""
    for group in GROUPS:
        grid = finest._replace(group=group)
        if group >= finest.group and grid.row_of(high) - grid.row_of(low) <= most_rows:
            return grid
    return finest


def scrolling(grid: PriceGrid, top: int, count: int) -> Axis:
    """Returns an axis of `count` lines from `top` down.

    The reference always takes a line, so far rows stay put as it moves.
    """
    middle = grid.middle
    rows: list[Row] = list(range(top, top - count, -1))
    market_is_in_view = rows[-1] < middle <= top
    if not market_is_in_view:
        return Axis(grid, [LadderLine(row) for row in rows])
    rows.pop()  # the lowest row gives its line to the reference
    if middle in rows:
        return Axis(grid, [LadderLine(row, size=2 if row == middle else 1) for row in rows])
    return Axis(grid, [LadderLine(row) for row in sorted([*rows, middle], reverse=True)])


def _rows_between(below: Row, above: Row) -> range:
    return range(floor(below) + 1, ceil(above))


def _folded_lines(rows: Collection[Row]) -> list[LadderLine]:
    """Returns the rows' lines from the top down, with a fold wherever rows are missing."""
    downwards = sorted(rows, reverse=True)
    lines = [LadderLine(downwards[0])]
    for above, below in pairwise(downwards):
        if ceil(above) - floor(below) > 1:
            lines.append(LadderLine(None, _FOLD_HEIGHT))
        lines.append(LadderLine(below))
    return lines


def _lines_needed(rows: Collection[Row]) -> float:
    return sum(line.size for line in _folded_lines(rows))


def whole(grid: PriceGrid, needed: Collection[Row], count: int, most: float) -> Axis | None:
    """Returns an axis with all the needed rows, and the longest empty runs folded.

    It aims for `count` lines and may take `most`. If even that is too few, it returns None.
    """
    rows = {*needed, grid.middle}
    if len(rows) > most or _lines_needed(rows) > most:
        return None
    empty_runs = [_rows_between(below, above) for below, above in pairwise(sorted(rows))]
    for run in sorted(empty_runs, key=len):
        if len(run) < count and _lines_needed(rows.union(run)) <= count:
            rows.update(run)
    while True:  # what room is left goes to the empty rows nearest the market
        row = _empty_row_nearest(grid.middle, rows)
        if _lines_needed(rows | {row}) > count:
            return Axis(grid, _folded_lines(rows))
        rows.add(row)


def _empty_row_nearest(middle: Row, rows: set[Row]) -> Row:
    """Returns the empty row nearest `middle` among those next to one of `rows`. In a tie, the higher wins."""
    just_below = {ceil(row) - 1 for row in rows}
    just_above = {floor(row) + 1 for row in rows}
    empty = [row for row in just_below | just_above if row > 0 and row not in rows]
    return min(empty, key=lambda row: (abs(row - middle), -row))
