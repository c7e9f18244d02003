"""Where the ladder stands: it shows a small book whole, follows a large one, and holds still under the pointer."""

from bisect import bisect_right
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetrics

from engine.model.commands import Side
from engine.model.prices import Price, tick_number
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.ladder_axis import Axis, Edge, PriceGrid, Row, grid_spanning, group_for, scrolling, whole
from gui.panels.ladder_close import WouldClose
from gui.panels.ladder_motion import LadderMotion
from gui.panels.ladder_rows import COLUMNS, ColumnEdges, LadderRows, Spot, rows_in_use
from gui.theme import font, px
from gui.widgets.basics import Canvas

# Down the ladder, in pixels: the headings, the MOC row, the lines of prices and the legend
HEADINGS_MIDDLE = 10
MOC_TOP = 21
MOC_HEIGHT = 22
MOC_MIDDLE = MOC_TOP + MOC_HEIGHT // 2
_LINES_TOP = 46
_LINE_HEIGHT = 20
_TIGHT_LINE_HEIGHT = 15
_LEGEND_HEIGHT = 20
LANE_HEIGHT = 16  # a ladder that scrolls has a lane at each end, for the prices beyond it

# Across it
CELL_MARGIN = 2
_PRICE_PADDING = 8
_CLOSING_SHARE = 0.46  # of each side's width

_LEAST_LINES = 3
_SPAN_SHARE = 0.75  # of the lines, for a distant close and the market, so that each has rows beyond it
_FASTEST_TO_FLASH = 5  # at a higher speed every quote would flash, and nothing would stand out
_EASING_SECONDS = 0.05  # of frames, asked for at a time while anything moves
_SLIDE_START_SECONDS = 0.1
_DRIFT_DIVISOR = 6  # the ladder scrolls once it is a sixth of its lines away from its best place


class _LadderMoment(NamedTuple):
    """The rows are read again when any of this changes."""

    replay: object  # another one after a rewind
    events: int
    size: QSize
    held: bool
    top: int
    would_close: Price | None


def _lines_in(height: int) -> int:
    return max(_LEAST_LINES, height // px(_LINE_HEIGHT))


class LadderState(Canvas):
    def __init__(self, controller: Controller) -> None:
        super().__init__(say("ladder.title"), min_width=270, min_height=150)
        self.controller = controller
        self.group: int | None = None  # ticks to a row; None follows the price
        self.top = _LEAST_LINES  # the highest row in view
        self.count = _LEAST_LINES  # the lines that there is room for
        self.held = False  # by the pointer, or by scrolling
        self.aim: Spot | None = None  # under the pointer or the keyboard's cursor
        grid = PriceGrid(group=1, centre=controller.shown.view.reference)
        self.rows = LadderRows(controller, scrolling(grid, self.top, self.count))
        self._line_height = float(px(_LINE_HEIGHT))
        self._edges = ColumnEdges()
        self._is_whole = False  # every row in use is in view
        self._book_shown: object = None
        self._moment_shown: _LadderMoment | None = None
        self._motion = LadderMotion()
        self._moving = False
        self._would_close = WouldClose(controller, self)
        self._would_close.changed.connect(self._follow_would_close)

    # Geometry

    @property
    def _lane_height(self) -> int:
        return 0 if self._is_whole else px(LANE_HEIGHT)

    @property
    def _lines_top(self) -> int:
        return px(_LINES_TOP) + self._lane_height

    def _height_between(self, lane_height: int) -> int:
        """Returns the height left for the lines of prices, between two lanes of that height."""
        return max(_LEAST_LINES, self.height() - px(_LINES_TOP) - 2 * lane_height - px(_LEGEND_HEIGHT))

    def lane_middle(self, edge: Edge) -> float:
        half_lane = px(LANE_HEIGHT) / 2
        if edge == "top":
            return px(_LINES_TOP) + half_lane - 1
        return self.height() - px(_LEGEND_HEIGHT) - half_lane + 2

    def _measure(self) -> None:
        axis = self.rows.axis
        width = self.width()
        self._line_height = self._height_between(self._lane_height) / axis.size
        widest_price = formats.price(axis.grid.price_of(ceil(axis.top))) + "0"  # with room for a half-tick
        prices_width = QFontMetrics(font(bold=True)).horizontalAdvance(widest_price) + px(_PRICE_PADDING)
        side_width = (width - prices_width) / 2
        self._edges = ColumnEdges(
            left=0,
            bids=side_width * _CLOSING_SHARE,
            prices=side_width,
            asks=side_width + prices_width,
            closing_sells=width - side_width * _CLOSING_SHARE,
            right=width,
        )

    def y_of(self, row: Row) -> float:
        """Returns the y of the row's centre."""
        return self._lines_top + self.rows.axis.places[row] * self._line_height

    def box(self, spot: Spot) -> QRectF:
        left, right = self._edges.of_column(COLUMNS.index((spot.book, spot.side)))
        middle = px(MOC_MIDDLE) if spot.row is None else self.y_of(spot.row)
        height = px(MOC_HEIGHT) if spot.row is None else self._line_height
        return QRectF(left + CELL_MARGIN, middle - height / 2 + 1, right - left - 2 * CELL_MARGIN, height - 2)

    def spot_at(self, point: QPointF) -> Spot | None:
        """Returns the cell at that point. A point on a price itself gives the side that could rest at that price."""
        row = self.rows.axis.row_at((point.y() - self._lines_top) / self._line_height)
        inner_edges = self._edges[1:-1]
        column = COLUMNS[bisect_right(inner_edges, point.x())]
        if row is None:
            is_on_moc_row = px(MOC_TOP) <= point.y() < px(_LINES_TOP)
            return Spot("closing", column.side, None) if column and is_on_moc_row else None
        if column:
            return Spot(column.book, column.side, row)
        is_above_market = self.rows.price_of(row) > self.rows.reference
        return Spot("continuous", "sell" if is_above_market else "buy", row)

    # Following the book

    def refresh(self) -> None:
        viewpoint = self.controller.shown.viewpoint
        book = viewpoint, self.group
        is_new_book = book != self._book_shown
        moment = _LadderMoment(*viewpoint.revision, self.size(), self.held, self.top, self._would_close.latest())
        if is_new_book or moment != self._moment_shown:
            self._read_rows(moment, is_new_book=is_new_book)
            self._book_shown = book
            self._moment_shown = moment._replace(top=self.top)
            self._moving = True
        if self._moving:
            self._moving = self._motion.step(self.rows)
            if self._moving:
                self.controller.clock.animate(_EASING_SECONDS)
            self.update()

    def _follow_would_close(self) -> None:
        if self.isVisible():
            self.refresh()

    def _read_rows(self, moment: _LadderMoment, *, is_new_book: bool) -> None:
        clock = self.controller.clock
        last = None if is_new_book else self._moment_shown
        resized = last is None or last.size != moment.size
        follows_on = last is not None and last.replay is moment.replay
        before = self.rows
        axis = self._choose_axis(is_new_book=is_new_book, resized=resized)
        self.rows = LadderRows(self.controller, axis, moment.would_close)
        self._measure()
        if follows_on and clock.motion:
            is_racing = clock.playing and clock.speed > _FASTEST_TO_FLASH
            self._motion.move_to(self.rows, before, flash_quotes=not is_racing)
        else:
            self._motion.jump_to(self.rows)

    def _choose_axis(self, *, is_new_book: bool, resized: bool) -> Axis:
        view = self.controller.shown.view
        current = self.rows.axis
        self.count = _lines_in(self._height_between(px(LANE_HEIGHT)))
        holds_still = self.held and not is_new_book
        if holds_still and self._is_whole and not resized:
            return current
        if holds_still:
            grid = current.grid
        else:
            grid = PriceGrid(self.group or group_for(view.instrument.prev_close), view.reference)
        may_show_whole = self._is_whole or not holds_still
        if may_show_whole and (axis := self._whole_axis(grid, resized=resized)):
            return axis
        span = None if holds_still else self._closing_span()
        if span and self.group is None:
            grid = grid_spanning(grid, *span, most_rows=int(self.count * _SPAN_SHARE))
        if span is None or not self._centre_on(grid, *span):
            self._follow(grid, recentre=is_new_book or self._is_whole or grid.group != current.grid.group)
        self._is_whole = False
        return scrolling(grid, self.top, self.count)

    def _whole_axis(self, grid: PriceGrid, *, resized: bool) -> Axis | None:
        """Returns an axis with every row in use, or None if there is no room for one."""
        shown = self.controller.shown
        height = self._height_between(lane_height=0)
        most_lines = height / px(_TIGHT_LINE_HEIGHT)
        # A simulated market's levels come and go too fast to fold: its rows would never stay put.
        if shown.viewpoint.simulated or len(shown.view.bids) > most_lines:
            return None
        needed = rows_in_use(self.controller, grid)
        current = self.rows.axis
        if self._is_whole and not resized and grid == current.grid and needed <= current.places.keys():
            return current
        axis = whole(grid, needed, _lines_in(height), most_lines)
        if axis:
            self._is_whole = True
            self.top = ceil(axis.top)
        return axis

    def _closing_span(self) -> tuple[Price, Price] | None:
        """Returns the lowest and highest of the close and the market's prices, or None before the time of the call."""
        view = self.controller.shown.view
        if not view.close and not view.delayed:
            return None
        prices = [price for price in (self._heading_for(), view.reference, view.bid, view.ask) if price]
        return min(prices), max(prices)

    def _centre_on(self, grid: PriceGrid, low: Price, high: Price) -> bool:
        """Scrolls to centre the two prices, or returns False if they cannot both be in view."""
        low_row = grid.row_of(low)
        high_row = grid.row_of(high)
        spare_rows = self.count - 2 - ceil(high_row - low_row)  # the reference takes a line of its own
        if spare_rows < 0:
            return False
        self.top = max(self.count, ceil(high_row) + spare_rows // 2)
        return True

    def _follow(self, grid: PriceGrid, *, recentre: bool) -> None:
        """Keeps the market in view with the price that the close is heading for, and moves only when it must."""
        centred_top = int(grid.middle) + (self.count - 1) // 2
        if recentre:
            self.top = centred_top
        elif not self.held:
            best_top = centred_top + self._lean(grid)
            if abs(best_top - self.top) > self.count // _DRIFT_DIVISOR:
                self.top = best_top
        self.top = max(self.count, self.top)  # so that the lowest row has a price above zero

    def _lean(self, grid: PriceGrid) -> int:
        """Returns how many rows to shift towards the close: half the way, but at most a quarter of those in view."""
        goal = self._heading_for()
        if not goal:
            return 0
        half_way = (tick_number(goal) // grid.group - int(grid.middle)) // 2
        most = self.count // 4
        return max(-most, min(most, half_way))

    def _heading_for(self) -> Price | None:
        view = self.controller.shown.view
        if view.close:
            return view.close.price
        if view.delayed:
            return self._would_close.latest() or view.delayed.price
        return view.message.near if view.message else None

    # The user's moves

    def scroll_by(self, rows: int) -> None:
        """Scrolls up by that many rows. A folded ladder first opens out around the market."""
        if rows and self._is_whole:
            self._is_whole = False
            self._moment_shown = None
            if self.rows.axis.folds:
                self._follow(self.rows.axis.grid, recentre=True)
        self.top += rows
        self.held = True
        self.refresh()

    def bring_into_view(self, row: Row) -> None:
        self.held = True
        self.refresh()
        for _ in range(2):  # the first scroll may only unfold it
            axis = self.rows.axis
            if row in axis.places:
                return
            if row > axis.top:
                self.scroll_by(ceil(row - axis.top))
            else:
                self.scroll_by(min(-1, int(row - axis.bottom) - 1))

    def slide_from(self, side: Side, row: Row) -> None:
        """A pegged LOC starts at its own limit, and slides to where it counts."""
        if self.controller.clock.motion:
            self._motion.slides[side] = self.rows.axis.place_nearest(row)
            self._moving = True
            self.controller.clock.animate(_SLIDE_START_SECONDS)
