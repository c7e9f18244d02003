"""Which prices the ladder shows, from the top down, and how much height each line has.

A row is a tick, or a group of ticks. A reference price between two rows has a line of its own, whose row ends in .5.
"""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil, floor
from typing import NamedTuple

from engine.model.commands import Side
from engine.model.prices import Price, ceil_tick, tick_number, tick_price

Row = float
GROUPS = (1, 2, 5, 10, 25, 100, 500, 2_500, 10_000, 100_000)
_FOLD = 0.4  # of a line


def group_for(price: Price) -> int:
    """A grouping at which a row is about as large a move as one tick is on a $40 stock."""
    return max(group for group in GROUPS if group == 1 or group * 4_000 <= tick_number(price))


@lru_cache(maxsize=4_096)
def _rounded(price: Price, group: int, up: bool) -> int:
    return -(-tick_number(ceil_tick(price)) // group) if up else tick_number(price) // group


class PriceGrid(NamedTuple):
    """Prices to rows and back. Bids are rounded down and asks up."""

    group: int
    centre: Price  # the reference price when the lines were chosen

    @property
    def middle(self) -> Row:
        below = _rounded(self.centre, self.group, False)
        return below if tick_price(below * self.group) == self.centre else below + 0.5

    def row_of(self, price: Price, side: Side | None = None) -> Row:
        if price == self.centre:
            return self.middle
        return _rounded(price, self.group, side == "sell" or (side is None and price > self.centre))

    def price_of(self, row: Row) -> Price:
        return self.centre if row % 1 else tick_price(int(row) * self.group)


class LadderLine(NamedTuple):
    row: Row | None  # None is a fold, which stands for a run of empty rows
    size: float = 1.0


class Axis:
    def __init__(self, grid: PriceGrid, lines: Sequence[LadderLine]) -> None:
        self.grid = grid
        self.lines = tuple(lines)
        *starts, self.size = accumulate((line.size for line in lines), initial=0.0)
        centres = [(line.row, start + line.size / 2) for line, start in zip(lines, starts, strict=True)]
        self.places = {row: centre for row, centre in centres if row is not None}  # in lines from the top
        self.folds = [centre for row, centre in centres if row is None]
        self.top = max(self.places)
        self.bottom = min(self.places)

    def nearest(self, row: Row) -> Row:
        return min(self.places, key=lambda each: abs(each - row))

    def row_at(self, place: float) -> Row | None:
        for line in self.lines if place >= 0 else ():
            if (place := place - line.size) < 0:
                return line.row
        return None


def scrolling(grid: PriceGrid, top: int, count: int) -> Axis:
    """Every row from `top` down. The reference always takes one more line, so that far rows stay put as it moves."""
    middle = grid.middle
    rows: list[Row] = list(range(top, top - count, -1))
    if not rows[-1] < middle <= top:
        return Axis(grid, [LadderLine(row) for row in rows])
    if middle % 1:
        return Axis(grid, [LadderLine(row) for row in sorted([*rows[:-1], middle], reverse=True)])
    return Axis(grid, [LadderLine(row, 2 if row == middle else 1) for row in rows[:-1]])


def _lines(rows: Collection[Row]) -> list[LadderLine]:
    ordered = sorted(rows, reverse=True)
    lines = [LadderLine(ordered[0])]
    for above, below in pairwise(ordered):
        lines += [LadderLine(None, _FOLD), LadderLine(below)] if ceil(above) - floor(below) > 1 else [LadderLine(below)]
    return lines


def _size(rows: Collection[Row]) -> float:
    return sum(line.size for line in _lines(rows))


def whole(grid: PriceGrid, needed: Collection[Row], count: int, most: float) -> Axis | None:
    """All those rows, with the longest empty runs folded, in `count` lines or at a pinch `most`. Else None."""
    middle = grid.middle
    rows = {*needed, middle}
    if len(rows) > most or _size(rows) > most:
        return None
    gaps = [(floor(below) + 1, ceil(above)) for below, above in pairwise(sorted(rows))]
    for low, high in sorted(gaps, key=lambda gap: gap[1] - gap[0]):
        if high - low < count and _size(opened := rows | set(range(low, high))) <= count:
            rows = opened
    while True:  # what room is left goes to the empty rows nearest the market
        beside = {each for row in rows for each in (ceil(row) - 1, floor(row) + 1) if each > 0} - rows
        next_row = min(beside, key=lambda row: (abs(row - middle), -row))
        if _size(rows | {next_row}) > count:
            return Axis(grid, _lines(rows))
        rows.add(next_row)
