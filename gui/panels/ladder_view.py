"""Drawing the ladder. Every word and figure is fitted to a place of its own, and no line crosses one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen, QPixmap, QStaticText

from engine.model.commands import SIDES, Side
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.ladder_axis import Row
from gui.panels.ladder_lanes import LaneTag, lane_tags
from gui.panels.ladder_notes import Placed, mark_hue, place_notes
from gui.panels.ladder_rows import COLUMNS, Book, LadderRows, Mark, Spot
from gui.panels.ladder_state import (
    CELL_MARGIN,
    HEADINGS_MIDDLE,
    LANE_HEIGHT,
    MOC_HEIGHT,
    MOC_MIDDLE,
    MOC_TOP,
    LadderState,
)
from gui.panels.ladder_type import SetText, fitted_shares, fitted_text, rough_shares, set_text, write
from gui.theme import colour, pixel_font, px, theme, tint

# Type sizes
_FIGURES_SIZE = 13
_HEADINGS_SIZE = 12
_SMALL_SIZE = 11

_HEADING_KEYS = ("on_close", "bid", "price", "ask", "on_close")
_BAR_OPACITY = {"continuous": 0.42, "closing": 0.2}
_HATCH_OPACITY = 0.45
_FLASH_OPACITY = 0.5
_MARKED_PRICE_OPACITY = 0.16
_MOC_BAND_STRENGTH = 0.07
_DOT_ROOM = 10  # the room for the dot that marks one's own order
_TEXT_INSET = 2  # from a cell's edge
_HIDDEN_TEXT_GAP = 6  # from the cell's edge and its solid shares, to "+800"
_MOC_TITLE_OVERHANG = 12  # beyond the prices' column, on each side
_CORNER = 4
_BOLD_OUTLINE = 1.3
_ZIGZAG_STROKES = 10
_ZIGZAG_INSET = 8
_NOTE_CLEARANCE = 4  # between a note and the reference's line
_SHORTEST_STRETCH = 6  # of that line

# The legend
_LEGEND_ABOVE_BOTTOM = 8
_SWATCH = 9
_AFTER_SWATCH = 4
_LEGEND_GAPS = 13  # in each entry, after its swatch and after its word


class _LegendEntry(NamedTuple):
    word: str
    swatch_hue: str
    word_hue: str
    pattern: Qt.BrushStyle = Qt.BrushStyle.SolidPattern
    is_dot: bool = False


class LadderView(LadderState):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._still: QPixmap | None = None
        self._still_drawn_for: object = None
        self._notes: list[Placed] = []
        self.tags: list[LaneTag] = []
        self._notes_placed_for: LadderRows | None = None

    def draw(self, painter: QPainter) -> None:
        painter.drawPixmap(0, 0, self._still_parts())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
        self._draw_moc_row(painter)
        self._draw_cells(painter)
        self._draw_notes(painter)
        self._draw_reference_line(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_lanes(painter)
        self._outline_marked_prices(painter)
        self._outline_cells(painter)
        self._draw_own_dots(painter)

    # What changes only when the ladder moves

    def _still_parts(self) -> QPixmap:
        """Returns a cached picture of the stripes, headings, prices and legend."""
        ratio = self.devicePixelRatioF()
        axis = self.rows.axis
        legend = self.controller.shown.trainer, bool(self.rows.pegged_rows)
        state = self.size(), ratio, axis.grid, axis.lines, self._lines_top, legend
        if self._still is None or state != self._still_drawn_for:
            self._still_drawn_for = state
            self._still = QPixmap(self.size() * ratio)
            self._still.setDevicePixelRatio(ratio)
            self._still.fill(colour(self.background))
            with QPainter(self._still) as painter:
                self._draw_headings(painter)
                self._draw_moc_band(painter)
                self._draw_prices(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_folds(painter)
                self._draw_legend(painter)
        return self._still

    def _draw_headings(self, painter: QPainter) -> None:
        """Draws the headings in one size: the largest at which each fits its column."""
        words = [say(f"ladder.column.{key}") for key in _HEADING_KEYS]
        headings = list(zip(words, pairwise(self._edges), strict=True))
        pixels = min(fitted_text(word, right - left - 2, px(_HEADINGS_SIZE)).pixels for word, (left, right) in headings)
        for word, (left, right) in headings:
            text = set_text(word, pixels)
            write(painter, text, (left + right - text.width) / 2, px(HEADINGS_MIDDLE), theme().muted)

    def _draw_moc_band(self, painter: QPainter) -> None:
        band = QRectF(0, px(MOC_TOP), self.width(), px(MOC_HEIGHT))
        painter.fillRect(band, colour(tint(theme().text, _MOC_BAND_STRENGTH)))
        room = self._edges.prices_width + px(2 * _MOC_TITLE_OVERHANG)
        title = fitted_text(say("ladder.market"), room, px(_FIGURES_SIZE), bold=True)
        write(painter, title, (self.width() - title.width) / 2, px(MOC_MIDDLE), theme().text)

    def _draw_prices(self, painter: QPainter) -> None:
        hues = theme()
        axis = self.rows.axis
        for row, size in axis.lines:
            if row is None:
                continue
            y = self.y_of(row)
            height = size * self._line_height
            if row % 2 == 1:
                painter.fillRect(QRectF(0, y - height / 2, self.width(), height), colour(hues.stripe))
            is_between_ticks = row % 1 != 0
            price = set_text(formats.price(axis.grid.price_of(row)), px(_FIGURES_SIZE))
            write(painter, price, (self.width() - price.width) / 2, y, hues.muted if is_between_ticks else hues.text)

    def _draw_folds(self, painter: QPainter) -> None:
        """Draws a zigzag at each fold, as on a broken axis."""
        painter.setPen(QPen(colour(theme().muted), 1))
        left = self._edges.prices + px(_ZIGZAG_INSET)
        stroke_width = (self._edges.prices_width - px(2 * _ZIGZAG_INSET)) / _ZIGZAG_STROKES
        rise = self._line_height / 12
        for place in self.rows.axis.folds:
            middle = self._lines_top + place * self._line_height
            corners = []
            for corner in range(_ZIGZAG_STROKES + 1):
                y = middle - rise if corner % 2 == 0 else middle + rise
                corners.append(QPointF(left + corner * stroke_width, y))
            painter.drawPolyline(corners)

    def _legend_entries(self) -> Iterator[_LegendEntry]:
        hues = theme()
        yield _LegendEntry(say("ladder.legend.displayed"), hues.muted, hues.muted)
        if self.controller.shown.trainer:
            yield _LegendEntry(say("ladder.legend.hidden"), hues.muted, hues.muted, Qt.BrushStyle.BDiagPattern)
        yield _LegendEntry(say("ladder.legend.yours"), hues.text, hues.muted, is_dot=True)
        if self.rows.pegged_rows:
            yield _LegendEntry(say("ladder.legend.pegged"), hues.freeze, hues.freeze, Qt.BrushStyle.NoBrush)

    def _draw_legend(self, painter: QPainter) -> None:
        entries = list(self._legend_entries())
        swatch = px(_SWATCH)
        room_for_words = self.width() - len(entries) * (swatch + px(_LEGEND_GAPS))
        all_words = "".join(entry.word for entry in entries)
        pixels = fitted_text(all_words, room_for_words, px(_SMALL_SIZE)).pixels
        x = CELL_MARGIN
        y = self.height() - px(_LEGEND_ABOVE_BOTTOM)
        for entry in entries:
            box = QRectF(x, y - swatch / 2, swatch, swatch)
            painter.setPen(colour(entry.swatch_hue))
            painter.setBrush(QBrush(colour(entry.swatch_hue), entry.pattern))
            if entry.is_dot:
                painter.drawEllipse(box)
            else:
                painter.drawRect(box)
            word = set_text(entry.word, pixels)
            write(painter, word, x + swatch + px(_AFTER_SWATCH), y, entry.word_hue)
            x += swatch + word.width + px(_LEGEND_GAPS)

    # The shares

    def _draw_moc_row(self, painter: QPainter) -> None:
        shown = self.controller.shown
        inset = px(_DOT_ROOM + 4)
        room = self._edges.prices - px(_DOT_ROOM + _MOC_TITLE_OVERHANG + 8)
        for side in SIDES:
            spot = Spot("closing", side, None)
            cell = self.rows.cells[spot]
            if spot in self._motion.flashes:
                self._draw_flash(painter, spot)
            if shares := cell.shown or cell.own:
                text = fitted_shares(shares, room, px(_FIGURES_SIZE), bold=True)
                hue = theme().side(side)
            else:
                is_known = shown.trainer or shown.view.close
                text = fitted_text(formats.BLANK if is_known else say("ladder.secret"), room, px(_FIGURES_SIZE))
                hue = theme().muted
            left = inset if side == "buy" else self.width() - inset - text.width
            write(painter, text, left, px(MOC_MIDDLE), hue)

    def _draw_flash(self, painter: QPainter, spot: Spot) -> None:
        opacity = round(_FLASH_OPACITY * self._motion.flash_strength(spot), 1)  # rounded, since colours are cached
        painter.fillRect(self.box(spot), colour(theme().side(spot.side), opacity))

    def _draw_cells(self, painter: QPainter) -> None:
        """Bars and figures grow outwards from the prices.

        This runs for some seventy cells at every frame. So it is one loop, in whole pixels and plain tuples, and the
        figures are drawn last, with one change of pen for each colour and size.
        """
        hues = theme()
        cells = self.rows.cells
        places = self.rows.axis.places
        flashes = self._motion.flashes
        pixels = px(_FIGURES_SIZE)
        dot = px(_DOT_ROOM)
        height = int(self._line_height) - 2
        spans: dict[tuple[Book, Side], tuple[int, int]] = {
            column: (int(left) + CELL_MARGIN, int(right - left) - 2 * CELL_MARGIN)
            for column, (left, right) in zip(COLUMNS, pairwise(self._edges), strict=True)
            if column
        }
        figures: defaultdict[tuple[str, int], list[tuple[int, int, QStaticText]]] = defaultdict(list)
        for spot, (solid_part, hidden_part) in self._motion.widths.items():
            book, side, row = spot
            assert row is not None
            cell = cells[spot]
            solid = cell.solid
            hidden = cell.hidden
            hue = hues.side(side)
            is_buy = side == "buy"
            left, width = spans[book, side]
            right = left + width
            middle = self._lines_top + places[row] * self._line_height
            top = round(middle - height / 2)

            if spot in flashes:
                self._draw_flash(painter, spot)
            bar = int(solid_part * width)
            painter.fillRect(right - bar if is_buy else left, top, bar, height, colour(hue, _BAR_OPACITY[book]))
            if hidden:
                hatch = int(hidden_part * width)
                brush = QBrush(colour(hue, _HATCH_OPACITY), Qt.BrushStyle.BDiagPattern)
                painter.fillRect(right - bar - hatch if is_buy else left + bar, top, hatch, height, brush)

            room = width - 2 * _TEXT_INSET
            if cell.own:
                room -= dot
            if hidden and not solid:
                text = fitted_shares(hidden, room, pixels, "+")
            else:
                text = fitted_shares(solid or cell.own, room, pixels)
            if cell.pegged_loc:
                ink = hues.freeze
            elif book == "closing":
                ink = hue
            else:
                ink = hues.text
            x = right - _TEXT_INSET - text.width if is_buy else left + _TEXT_INSET
            figures[ink, text.pixels].append((x, round(middle - text.height / 2), text.text))

            if solid and hidden and (extra := _hidden_shares_text(hidden, room - text.width)):
                inset = min(text.width + px(_HIDDEN_TEXT_GAP), room + 2 * _TEXT_INSET - extra.width)
                x = right - inset - extra.width if is_buy else left + inset
                figures[hues.text, extra.pixels].append((x, round(middle - extra.height / 2), extra.text))

        for (ink, size), alike in figures.items():
            painter.setPen(colour(ink))
            painter.setFont(pixel_font(size, bold=False))
            for x, y, laid_out in alike:
                painter.drawStaticText(x, y, laid_out)

    # The marks

    def _draw_notes(self, painter: QPainter) -> None:
        pixels = px(_SMALL_SIZE)
        if self._notes_placed_for is not self.rows:
            self._notes_placed_for = self.rows
            self._notes = place_notes(self.rows, self._edges, _note_width)
            self.tags = lane_tags(self.rows, self.width() - 2 * CELL_MARGIN, _note_width)
        for note in self._notes:
            write(painter, set_text(note.text, pixels, bold=True), note.x, self.y_of(note.row), note.hue)

    def tag_box(self, tag: LaneTag) -> QRectF:
        height = px(LANE_HEIGHT) - 1
        return QRectF(CELL_MARGIN + tag.left, self.lane_middle(tag.edge) - height / 2, tag.width, height)

    def _draw_lanes(self, painter: QPainter) -> None:
        for tag in self.tags:
            box = self.tag_box(tag)
            painter.setPen(_outline_pen(tag.mark, tag.hue, width=1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, _CORNER, _CORNER)
            text = set_text(tag.text, px(_SMALL_SIZE), bold=True)
            write(painter, text, box.center().x() - text.width / 2, box.center().y(), tag.hue)

    def _draw_reference_line(self, painter: QPainter) -> None:
        rows = self.rows
        row = rows.row_of(rows.reference)
        if row in rows.axis.places and rows.price_of(row) == rows.reference:
            y = round(self.y_of(row))
            painter.setPen(QPen(colour(theme().reference), 1, Qt.PenStyle.DashLine))
            for start, end in self._clear_stretches(row):
                painter.drawLine(QPointF(start, y), QPointF(end, y))

    def _clear_stretches(self, row: Row) -> Iterator[tuple[float, float]]:
        """The parts of that row with no shares, price or note."""
        edges = self._edges
        taken = [(edges.prices, edges.asks)]
        for place in range(len(COLUMNS)):
            if self.rows.is_taken(place, row):
                taken.append(edges.of_column(place))
        for note in self._notes:
            if note.row == row:
                taken.append((note.x - px(_NOTE_CLEARANCE), note.x + note.width + px(_NOTE_CLEARANCE)))
        taken.sort()
        taken.append((edges.right, edges.right))  # which ends the last stretch
        start = 0.0
        for left, right in taken:
            if left - start > px(_SHORTEST_STRETCH):
                yield start, left - 1
            start = max(start, right)

    def _outline_marked_prices(self, painter: QPainter) -> None:
        rows = self.rows
        mark_by_row = {}
        for mark, price in reversed(rows.marks.items()):  # so that a row keeps its weightiest mark
            if mark not in ("away_bid", "away_ask"):
                mark_by_row[rows.row_of(price)] = mark
        for row, mark in mark_by_row.items():
            if row not in rows.axis.places:
                continue
            if hue := mark_hue(mark):
                painter.setPen(_outline_pen(mark, hue, _BOLD_OUTLINE))
                painter.setBrush(colour(hue, _MARKED_PRICE_OPACITY))
            else:
                painter.setPen(QPen(colour(theme().muted), 1))
                painter.setBrush(Qt.BrushStyle.NoBrush)
            top = self.y_of(row) - self._line_height / 2 + 0.5
            box = QRectF(self._edges.prices, top, self._edges.prices_width, self._line_height - 1)
            painter.drawRoundedRect(box, _CORNER, _CORNER)

    def _outline_cells(self, painter: QPainter) -> None:
        """Outlines the pegged LOC orders' cells, and the cell under the pointer or the keyboard's cursor."""
        rows = self.rows
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(colour(theme().freeze), _BOLD_OUTLINE))
        for side, row in rows.pegged_rows.items():
            if row in rows.axis.places:
                place = rows.axis.places[row]
                lines_to_go = self._motion.slides.get(side, place) - place
                box = self.box(Spot("closing", side, row)).translated(0, lines_to_go * self._line_height)
                painter.drawRoundedRect(box, _CORNER, _CORNER)
        if self.aim and rows.covers(self.aim):
            painter.setPen(QPen(colour(theme().text), 1))
            painter.drawRoundedRect(self.box(self.aim), _CORNER, _CORNER)

    def _draw_own_dots(self, painter: QPainter) -> None:
        painter.setPen(QPen(colour(theme().panel), 1))
        painter.setBrush(colour(theme().text))
        radius = px(_DOT_ROOM - 2) / 2
        for spot, cell in self.rows.cells.items():
            if cell.own and self.rows.covers(spot):
                box = self.box(spot)
                x = box.left() + radius if spot.side == "buy" else box.right() - radius
                painter.drawEllipse(QPointF(x, box.center().y()), radius, radius)


def _note_width(text: str) -> int:
    return set_text(text, px(_SMALL_SIZE), bold=True).width


def _outline_pen(mark: Mark | None, hue: str, width: float) -> QPen:
    return QPen(colour(hue), width, Qt.PenStyle.DashLine if mark == "would_close" else Qt.PenStyle.SolidLine)


def _hidden_shares_text(shares: int, room: float) -> SetText | None:
    """Returns a text such as "+800", to go beside the solid shares, or None if even a rough figure has no room."""
    text = set_text("+" + formats.qty(shares), px(_SMALL_SIZE))
    if text.width > room:
        text = set_text("+" + rough_shares(shares), px(_SMALL_SIZE))
    return text if text.width <= room else None
