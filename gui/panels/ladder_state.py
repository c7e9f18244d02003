"""Where the ladder stands: it shows a small book whole, follows a large one, and holds still under the pointer."""

from math import ceil
from time import perf_counter

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics

from engine.model.commands import Side
from engine.model.prices import tick_number
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.ladder_axis import Axis, PriceGrid, Row, group_for, scrolling, whole
from gui.panels.ladder_rows import COLUMNS, Book, Cell, LadderRows, Spot, rows_in_use
from gui.theme import font, px
from gui.widgets.basics import Canvas

FLASH = 0.7  # seconds
_EASE = 0.12
_LINE, _TIGHT_LINE = 20, 15  # pixels


class LadderState(Canvas):
    def __init__(self, controller: Controller) -> None:
        super().__init__(say("ladder.title"), 270, 150)
        self.controller = controller
        self.group: int | None = None  # None follows the price
        self.top = 3  # the highest row in view
        self.count = 3  # the lines that there is room for
        self.held = False  # by the pointer, or by scrolling
        self.aim: Spot | None = None  # under the pointer or the keyboard's cursor
        self.rows = LadderRows(
            controller, scrolling(PriceGrid(1, controller.shown.view.reference), self.top, self.count)
        )
        self._first_y = px(46)
        self._line = float(px(_LINE))
        self._edges = [0.0] * 6
        self._is_whole = False
        self._for: object = None
        self._seen: tuple[object, ...] = ()
        self._widths: dict[Spot, tuple[float, float]] = {}
        self._targets: dict[Spot, tuple[float, float]] = {}
        self._flashes: dict[Spot, float] = {}
        self._slides: dict[Side, float] = {}  # in lines from the top
        self._scales: dict[Book, int] = {}
        self._eased = 0.0
        self._moving = False

    # Geometry

    @property
    def _room(self) -> int:
        return max(3, self.height() - self._first_y - px(20))

    def _measure(self) -> None:
        axis = self.rows.axis
        width = self.width()
        self._line = self._room / axis.size
        widest = formats.price(axis.grid.price_of(ceil(axis.top))) + "0"  # with room for a half-tick
        middle = QFontMetrics(font(bold=True)).horizontalAdvance(widest) + px(8)
        side = (width - middle) / 2
        self._edges = [0, side * 0.46, side, side + middle, width - side * 0.46, width]

    def y_of(self, row: Row) -> float:
        """Its centre."""
        return self._first_y + self.rows.axis.places[row] * self._line

    def box(self, spot: Spot) -> QRectF:
        edges = self._edges
        place = COLUMNS.index((spot.book, spot.side))
        y, height = (px(32), px(22)) if spot.row is None else (self.y_of(spot.row), self._line)
        return QRectF(edges[place] + 2, y - height / 2 + 1, edges[place + 1] - edges[place] - 4, height - 2)

    def spot_at(self, point: QPointF) -> Spot | None:
        """On a price itself, the spot is the side that could rest there."""
        row = self.rows.axis.row_at((point.y() - self._first_y) / self._line)
        column = COLUMNS[min(4, sum(point.x() >= edge for edge in self._edges[1:]))]
        if row is None:
            return Spot("closing", column[1], None) if column and px(21) <= point.y() < self._first_y else None
        book, side = column or ("continuous", "sell" if self.rows.price_of(row) > self.rows.reference else "buy")
        return Spot(book, side, row)

    # State

    def refresh(self) -> None:
        controller = self.controller
        viewpoint = self.controller.shown.viewpoint
        context = viewpoint, self.group
        fresh = context != self._for
        seen = *viewpoint.revision, self.size(), self.held, self.top
        if fresh or seen != self._seen:
            calm = not fresh and self._seen[0] is seen[0]
            axis = self._choose_axis(fresh=fresh, resized=fresh or self._seen[2] != seen[2])
            before = self.rows
            self.rows = LadderRows(controller, axis)
            self._for = context
            self._seen = (*seen[:-1], self.top)
            self._measure()
            self._retarget(before if calm and controller.clock.motion else None)
            self._moving = True
        if self._moving:
            self._ease()
            self.update()

    def _choose_axis(self, *, fresh: bool, resized: bool) -> Axis:
        controller = self.controller
        was = self.rows.axis
        self.count = max(3, self._room // px(_LINE))
        grid = PriceGrid(
            self.group or group_for(controller.shown.view.instrument.prev_close), controller.shown.view.reference
        )
        if self.held and not fresh:
            if self._is_whole and not resized:
                return was
            grid = was.grid
        # A simulated market's levels come and go too fast to fold: its rows would never stay put.
        most = self._room / px(_TIGHT_LINE)
        if (
            (fresh or self._is_whole or not self.held)
            and not controller.shown.viewpoint.simulated
            and len(controller.shown.view.bids) <= most
        ):
            needed = rows_in_use(controller, grid)
            if self._is_whole and not resized and grid == was.grid and needed <= was.places.keys():
                return was
            if axis := whole(grid, needed, self.count, most):
                self._is_whole = True
                self.top = ceil(axis.top)
                return axis
        self._follow(grid, recentre=fresh or self._is_whole)
        self._is_whole = False
        return scrolling(grid, self.top, self.count)

    def _follow(self, grid: PriceGrid, *, recentre: bool) -> None:
        """Keeps the market in view with the price that the close is heading for, and moves only when it must."""
        view = self.controller.shown.view
        count = self.count
        market = int(grid.middle)
        if recentre or not self.held:
            goal = view.close.price if view.close else view.message.near if view.message else None
            towards = (tick_number(goal) // grid.group - market) // 2 if goal and not recentre else 0
            top = market + max(-(count // 4), min(count // 4, towards)) + (count - 1) // 2
            if recentre or abs(top - self.top) > count // 6:
                self.top = top
        self.top = max(count, self.top)

    def scroll_by(self, rows: int) -> None:
        """A folded ladder opens out around the market."""
        if rows and self._is_whole:
            self._is_whole = False
            self._seen = (None, None, None)
            if self.rows.axis.folds:
                self._follow(self.rows.axis.grid, recentre=True)
        self.top = self.top + rows
        self.held = True
        self.refresh()

    def bring_into_view(self, row: Row) -> None:
        self.scroll_by(0)
        for _ in range(2):  # the first may only unfold it
            if row not in (axis := self.rows.axis).places:
                self.scroll_by(ceil(row - axis.top) if row > axis.top else min(-1, int(row - axis.bottom) - 1))

    def slide_from(self, side: Side, row: Row) -> None:
        """A pegged LOC starts at its own limit, and slides to where it counts."""
        if self.controller.clock.motion:
            self._slides[side] = self._place_of(row)
            self._moving = True
            self.controller.clock.animate(0.1)

    def _place_of(self, row: Row) -> float:
        axis = self.rows.axis
        return axis.places[axis.nearest(row)]

    def _retarget(self, before: LadderRows | None) -> None:
        rows = self.rows
        cells = {spot: cell for spot, cell in rows.cells.items() if spot.row in rows.axis.places}
        if before is None:
            self._scales.clear()
        for book in ("continuous", "closing"):
            most = max(
                (max(cell.solid + cell.hidden // 3, cell.own, 1) for spot, cell in cells.items() if spot.book == book),
                default=1,
            )
            if not self._scales.get(book, 0) / 2.5 < most <= self._scales.get(book, 0):
                self._scales[book] = int(most * 1.15) + 1
        self._targets = {
            spot: (solid := cell.solid / self._scales[spot.book], min(1 - solid, cell.hidden / self._scales[spot.book]))
            for spot, cell in cells.items()
        }
        if before is None or before.axis.top != rows.axis.top:
            self._slides.clear()
        if before is None:
            self._widths = dict(self._targets)
            self._flashes.clear()
            return
        # At speed every quote would flash, and nothing would stand out.
        busy = self.controller.clock.playing and self.controller.clock.speed > 5
        now = perf_counter()
        for spot, cell in rows.cells.items():
            was = before.cells.get(spot) or Cell()
            if before.covers(spot) and (
                cell.own > was.own or (cell.solid > was.solid and (spot.book == "closing" or not busy))
            ):
                self._flashes[spot] = now

    def _ease(self) -> None:
        now = perf_counter()
        part = min(1.0, min(0.05, now - self._eased) / _EASE)
        self._eased = now
        moving = False
        for spot, (solid, hidden) in self._targets.items():
            was_solid, was_hidden = self._widths.get(spot, (0.0, 0.0))
            if abs(solid - was_solid) + abs(hidden - was_hidden) > 0.01:
                solid = was_solid + (solid - was_solid) * part
                hidden = was_hidden + (hidden - was_hidden) * part
                moving = True
            self._widths[spot] = solid, hidden
        self._widths = {spot: self._widths[spot] for spot in self._targets}
        for side, row in self.rows.pegged_rows.items():
            place = self._place_of(row)
            was = self._slides.get(side, place)
            self._slides[side] = place if abs(place - was) < 0.05 else was + (place - was) * part * 0.4
            moving = moving or self._slides[side] != place
        self._flashes = {spot: began for spot, began in self._flashes.items() if now - began < FLASH}
        self._moving = moving or bool(self._flashes)
        if self._moving:
            self.controller.clock.animate(0.05)
