"""The ladder's motion: bars ease to their widths, new shares flash, and a pegged LOC slides to where it counts."""

from time import perf_counter
from typing import get_args

from engine.model.commands import Side
from gui.panels.ladder_rows import Book, Cell, LadderRows, Spot

BarWidths = tuple[float, float]  # of the solid shares and the hidden ones, as parts of the column

_FLASH_SECONDS = 0.7
_EASE_SECONDS = 0.12
_LONGEST_FRAME = 0.05  # seconds
_SLIDE_SPEED = 0.4  # as a part of the bars' speed
_SETTLED_WIDTH = 0.01  # of a column
_SETTLED_SLIDE = 0.05  # of a line

# A book's scale holds still until its largest cell outgrows it, or shrinks to a small part of it.
_HEADROOM = 1.15
_MOST_SHRINKING = 2.5
_HIDDEN_DISCOUNT = 3  # hidden shares count for less, so that one large reserve does not flatten every bar


class LadderMotion:
    def __init__(self) -> None:
        self.widths: dict[Spot, BarWidths] = {}  # as they are drawn now
        self.slides: dict[Side, float] = {}  # where each side's pegged outline is, in lines from the top
        self.flashes: dict[Spot, float] = {}  # when each began
        self._targets: dict[Spot, BarWidths] = {}
        self._scales: dict[Book, int] = {}  # the shares that fill a column
        self._last_step = 0.0

    def jump_to(self, rows: LadderRows) -> None:
        self._scales.clear()
        self._aim_for(rows)
        self.widths = dict(self._targets)
        self.slides.clear()
        self.flashes.clear()

    def move_to(self, rows: LadderRows, before: LadderRows, *, flash_quotes: bool) -> None:
        self._aim_for(rows)
        if before.axis.top != rows.axis.top:
            self.slides.clear()
        now = perf_counter()
        no_shares = Cell()
        for spot, cell in rows.cells.items():
            was = before.cells.get(spot, no_shares)
            may_flash = flash_quotes or spot.book == "closing"
            has_grown = cell.own > was.own or (may_flash and cell.solid > was.solid)
            if has_grown and before.covers(spot):
                self.flashes[spot] = now

    def _aim_for(self, rows: LadderRows) -> None:
        cells = {spot: cell for spot, cell in rows.cells.items() if spot.row in rows.axis.places}
        for book in get_args(Book):
            self._rescale(book, [cell for spot, cell in cells.items() if spot.book == book])
        self._targets = {}
        for spot, cell in cells.items():
            scale = self._scales[spot.book]
            solid = cell.solid / scale
            self._targets[spot] = solid, min(1 - solid, cell.hidden / scale)

    def _rescale(self, book: Book, cells: list[Cell]) -> None:
        sizes = [max(cell.solid + cell.hidden // _HIDDEN_DISCOUNT, cell.own) for cell in cells]
        largest = max([1, *sizes])
        scale = self._scales.get(book, 0)
        if largest > scale or largest <= scale / _MOST_SHRINKING:
            self._scales[book] = int(largest * _HEADROOM) + 1

    def step(self, rows: LadderRows) -> bool:
        """Moves on by one frame. True while there is more to come."""
        now = perf_counter()
        part = min(_LONGEST_FRAME, now - self._last_step) / _EASE_SECONDS  # of the way that is left
        self._last_step = now
        are_easing = self._ease_bars(part)
        are_sliding = self._slide_pegs(rows, part)
        self.flashes = {spot: began for spot, began in self.flashes.items() if now - began < _FLASH_SECONDS}
        return are_easing or are_sliding or bool(self.flashes)

    def _ease_bars(self, part: float) -> bool:
        moving = False
        widths = {}
        for spot, (solid, hidden) in self._targets.items():
            was_solid, was_hidden = self.widths.get(spot, (0.0, 0.0))
            if abs(solid - was_solid) + abs(hidden - was_hidden) > _SETTLED_WIDTH:
                solid = was_solid + (solid - was_solid) * part
                hidden = was_hidden + (hidden - was_hidden) * part
                moving = True
            widths[spot] = solid, hidden
        self.widths = widths
        return moving

    def _slide_pegs(self, rows: LadderRows, part: float) -> bool:
        moving = False
        for side, row in rows.pegged_rows.items():
            goal = rows.axis.place_nearest(row)
            place = self.slides.get(side, goal)
            if abs(goal - place) < _SETTLED_SLIDE:
                self.slides[side] = goal
            else:
                self.slides[side] = place + (goal - place) * part * _SLIDE_SPEED
                moving = True
        return moving

    def flash_strength(self, spot: Spot) -> float:
        """Returns the strength of the spot's flash, which fades from 1 to 0."""
        return max(0.0, 1 - (perf_counter() - self.flashes[spot]) / _FLASH_SECONDS)
