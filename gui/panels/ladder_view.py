"""Drawing the ladder. Every word and figure is fitted to a place of its own, and no line crosses one."""

from collections.abc import Iterator
from functools import lru_cache
from time import perf_counter
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QPainter, QPen, QPixmap, QStaticText

from engine.model.commands import SIDES
from engine.words import formats, say
from gui.panels.ladder_notes import Placed, mark_hue, place_notes
from gui.panels.ladder_rows import COLUMNS, Spot
from gui.panels.ladder_state import FLASH, LadderState
from gui.theme import colour, pixel_font, px, theme, tint

_BAR_OPACITY = {"continuous": 0.42, "closing": 0.2}
_DOT = 10  # the room for the dot that marks one's own order


class _Type(NamedTuple):
    """Text laid out once."""

    text: QStaticText
    width: int
    height: int
    pixels: int
    bold: bool


@lru_cache(maxsize=2_000)
def _set_type(text: str, pixels: int, bold: bool = False) -> _Type:
    laid_out = QStaticText(text)
    metrics = QFontMetrics(pixel_font(pixels, bold))
    laid_out.setTextFormat(Qt.TextFormat.PlainText)
    return _Type(laid_out, metrics.horizontalAdvance(text), metrics.height(), pixels, bold)


def _fitted(room: float, pixels: int, *texts: str, bold: bool = False) -> _Type:
    """The first of the texts that fits; or else the last, in smaller type."""
    for text in texts:
        if (made := _set_type(text, pixels, bold)).width <= room:
            return made
    return _fitted(room, pixels - 1, texts[-1], bold=bold) if pixels > 5 else made


def _rough(shares: int) -> str:
    """To two digits."""
    return formats.short_qty(round(shares, min(0, 2 - len(str(shares)))))


def _shares(room: float, pixels: int, shares: int, sign: str = "", *, bold: bool = False) -> _Type:
    """Exact if there is room, even in type a little smaller."""
    exact = sign + formats.qty(shares)
    for size in (pixels, pixels * 6 // 7):
        if (made := _set_type(exact, size, bold)).width <= room:
            return made
    return _fitted(room, pixels, sign + formats.short_qty(shares), sign + _rough(shares), bold=bold)


def _write(painter: QPainter, made: _Type, x: float, middle: float, hue: str) -> None:
    painter.setPen(colour(hue))
    painter.setFont(pixel_font(made.pixels, made.bold))
    painter.drawStaticText(round(x), round(middle - made.height / 2), made.text)


class LadderView(LadderState):
    _still: tuple[object, QPixmap] | None = None
    _notes: tuple[object, list[Placed]] | None = None

    def draw(self, painter: QPainter) -> None:
        painter.drawPixmap(0, 0, self._still_parts())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._draw_moc_row(painter)
        self._draw_cells(painter)
        self._draw_notes(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_outlines(painter)
        self._draw_own(painter)

    def _still_parts(self) -> QPixmap:
        """The stripes, headings, prices and legend, which change only when the ladder moves."""
        ratio = self.devicePixelRatioF()
        axis = self.rows.axis
        made_for = self.size(), ratio, axis.grid, axis.lines, self.controller.shown.trainer, not self.rows.pegged_rows
        if self._still is None or self._still[0] != made_for:
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(colour(self.background))
            with QPainter(picture) as painter:
                self._draw_heading(painter)
                self._draw_prices(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_folds(painter)
                self._draw_legend(painter)
            self._still = made_for, picture
        return self._still[1]

    def _draw_heading(self, painter: QPainter) -> None:
        t = theme()
        edges = self._edges
        words = [say(f"ladder.column.{key}") for key in ("on_close", "bid", "price", "ask", "on_close")]
        size = min(_fitted(edges[at + 1] - edges[at] - 2, px(12), word).pixels for at, word in enumerate(words))
        for at, word in enumerate(words):
            made = _set_type(word, size)
            _write(painter, made, (edges[at] + edges[at + 1] - made.width) / 2, px(10), t.muted)
        painter.fillRect(QRectF(0, px(21), self.width(), px(22)), colour(tint(t.text, 0.07)))
        made = _fitted(edges[3] - edges[2] + px(24), px(13), say("ladder.market"), bold=True)
        _write(painter, made, (self.width() - made.width) / 2, px(32), t.text)

    def _draw_prices(self, painter: QPainter) -> None:
        t = theme()
        axis = self.rows.axis
        for row, size in axis.lines:
            if row is not None:
                y = self.y_of(row)
                height = size * self._line
                if row % 2 == 1:
                    painter.fillRect(QRectF(0, y - height / 2, self.width(), height), colour(t.stripe))
                made = _set_type(formats.price(axis.grid.price_of(row)), px(13))
                _write(painter, made, (self.width() - made.width) / 2, y, t.muted if row % 1 else t.text)

    def _draw_folds(self, painter: QPainter) -> None:
        """A zigzag, as on a broken axis."""
        painter.setPen(QPen(colour(theme().muted), 1))
        left = self._edges[2] + px(8)
        step = (self._edges[3] - self._edges[2] - px(16)) / 10
        rise = self._line / 12
        for place in self.rows.axis.folds:
            y = self._first_y + place * self._line
            painter.drawPolyline([QPointF(left + at * step, y + (rise if at % 2 else -rise)) for at in range(11)])

    def _draw_moc_row(self, painter: QPainter) -> None:
        t = theme()
        controller = self.controller
        room = self._edges[2] - px(_DOT + 20)
        for side in SIDES:
            spot = Spot("closing", side, None)
            cell = self.rows.cells[spot]
            self._draw_flash(painter, spot)
            if shares := cell.shown or cell.own:
                made = _shares(room, px(13), shares, bold=True)
            else:
                made = _fitted(
                    room,
                    px(13),
                    formats.qty(None)
                    if controller.shown.trainer or controller.shown.view.close
                    else say("ladder.secret"),
                )
            x = px(_DOT + 4) if side == "buy" else self.width() - px(_DOT + 4) - made.width
            _write(painter, made, x, px(32), t.side(side) if shares else t.muted)

    def _draw_flash(self, painter: QPainter, spot: Spot) -> None:
        if began := self._flashes.get(spot):
            strength = max(0.0, 1 - (perf_counter() - began) / FLASH)
            painter.fillRect(self.box(spot), colour(theme().side(spot.side), round(0.5 * strength, 1)))

    def _draw_cells(self, painter: QPainter) -> None:
        """This runs for some seventy cells at every frame, so it uses whole numbers and text that is already set."""
        t = theme()
        cells = self.rows.cells
        edges = self._edges
        size = px(13)
        small = px(11)
        height = int(self._line) - 2
        places = self.rows.axis.places
        spans = {column: (int(edges[at]) + 2, int(edges[at + 1] - edges[at]) - 4) for at, column in enumerate(COLUMNS)}
        texts: dict[tuple[str, int], list[tuple[int, int, QStaticText]]] = {}
        for spot, (solid, hidden) in self._widths.items():
            book, side, row = spot
            assert row is not None
            cell = cells[spot]
            hue = t.side(side)
            buying = side == "buy"
            (left, full) = spans[book, side]
            middle = self._first_y + places[row] * self._line
            bar = int(solid * full)
            y = round(middle - height / 2)
            room = full - 4 - (px(_DOT) if cell.own else 0)
            self._draw_flash(painter, spot)
            painter.fillRect(left + full - bar if buying else left, y, bar, height, colour(hue, _BAR_OPACITY[book]))
            if cell.hidden:
                hatch = int(hidden * full)
                brush = QBrush(colour(hue, 0.45), Qt.BrushStyle.BDiagPattern)
                painter.fillRect(left + full - bar - hatch if buying else left + bar, y, hatch, height, brush)
            if cell.solid or not cell.hidden:
                made = _shares(room, size, cell.solid or cell.own)
            else:
                made = _shares(room, size, cell.hidden, "+")
            ink = t.freeze if cell.pegged_loc else hue if book == "closing" else t.text
            parts = [(made, 2, ink)]
            if cell.solid and cell.hidden:
                for text in (formats.qty(cell.hidden), _rough(cell.hidden)):
                    if made.width + 2 + (more := _set_type("+" + text, small)).width <= room + 2:
                        parts.append((more, min(made.width + px(6), room + 4 - more.width), t.text))
                        break
            for made, inset, ink in parts:
                x = left + full - inset - made.width if buying else left + inset
                texts.setdefault((ink, made.pixels), []).append((x, round(middle - made.height / 2), made.text))
        for (ink, pixels), same in texts.items():
            painter.setPen(colour(ink))
            painter.setFont(pixel_font(pixels, False))
            for x, y, laid_out in same:
                painter.drawStaticText(x, y, laid_out)

    def _draw_notes(self, painter: QPainter) -> None:
        rows = self.rows
        size = px(11)
        if self._notes is None or self._notes[0] is not rows:
            self._notes = rows, place_notes(rows, self._edges, lambda text: _set_type(text, size, True).width)
        for note in self._notes[1]:
            _write(painter, _set_type(note.text, size, True), note.x, self.y_of(note.row), note.hue)
        middle = rows.row_of(rows.reference)
        if middle in rows.axis.places and rows.price_of(middle) == rows.reference:
            y = round(self.y_of(middle))
            painter.setPen(QPen(colour(theme().reference), 1, Qt.PenStyle.DashLine))
            for start, end in self._clear_stretches(middle, self._notes[1]):
                painter.drawLine(QPointF(start, y), QPointF(end, y))

    def _clear_stretches(self, row: float, notes: list[Placed]) -> Iterator[tuple[float, float]]:
        edges = self._edges
        start = 0.0
        taken = [(edges[at], edges[at + 1]) for at in range(5) if at == 2 or self.rows.is_taken(at, row)]
        taken += [(note.x - px(4), note.x + note.width + px(4)) for note in notes if note.row == row]
        for left, right in (*sorted(taken), (edges[5], edges[5])):
            if left - start > px(6):
                yield start, left - 1
            start = max(start, right)

    def _draw_outlines(self, painter: QPainter) -> None:
        t = theme()
        rows = self.rows
        edges = self._edges
        line = self._line
        marked = [(rows.row_of(price), mark) for mark, price in rows.marks.items() if not mark.startswith("away")]
        for row, mark in dict(reversed(marked)).items():
            if row in rows.axis.places:
                hue = mark_hue(mark)
                painter.setPen(QPen(colour(hue or t.muted), 1.3 if hue else 1))
                painter.setBrush(colour(hue, 0.16) if hue else Qt.BrushStyle.NoBrush)
                box = QRectF(edges[2], self.y_of(row) - line / 2 + 0.5, edges[3] - edges[2], line - 1)
                painter.drawRoundedRect(box, 4, 4)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(colour(t.freeze), 1.3))
        for side, row in rows.pegged_rows.items():
            if (place := rows.axis.places.get(row)) is not None:
                box = self.box(Spot("closing", side, row))
                painter.drawRoundedRect(box.translated(0, (self._slides.get(side, place) - place) * line), 4, 4)
        if self.aim and rows.covers(self.aim):
            painter.setPen(QPen(colour(t.text), 1))
            painter.drawRoundedRect(self.box(self.aim), 4, 4)

    def _draw_own(self, painter: QPainter) -> None:
        painter.setPen(QPen(colour(theme().panel), 1))
        painter.setBrush(colour(theme().text))
        radius = px(_DOT - 2) / 2
        for spot, cell in self.rows.cells.items():
            if cell.own and self.rows.covers(spot):
                box = self.box(spot)
                x = box.left() + radius if spot.side == "buy" else box.right() - radius
                painter.drawEllipse(QPointF(x, box.center().y()), radius, radius)

    def _draw_legend(self, painter: QPainter) -> None:
        t = theme()
        swatch = px(9)
        shown = {
            "displayed": True,
            "hidden": self.controller.shown.trainer,
            "yours": True,
            "pegged": self.rows.pegged_rows,
        }
        words = {key: say(f"ladder.legend.{key}") for key, wanted in shown.items() if wanted}
        size = _fitted(self.width() - len(words) * (swatch + px(13)), px(11), "".join(words.values())).pixels
        x, y = 2.0, self.height() - px(8)
        for key, word in words.items():
            box = QRectF(x, y - swatch / 2, swatch, swatch)
            made = _set_type(word, size)
            hue = t.freeze if key == "pegged" else t.text if key == "yours" else t.muted
            patterns = {"hidden": Qt.BrushStyle.BDiagPattern, "pegged": Qt.BrushStyle.NoBrush}
            painter.setPen(colour(hue))
            painter.setBrush(QBrush(colour(hue), patterns.get(key, Qt.BrushStyle.SolidPattern)))
            if key == "yours":
                painter.drawEllipse(box)
            else:
                painter.drawRect(box)
            _write(painter, made, x + swatch + px(4), y, t.freeze if key == "pegged" else t.muted)
            x += swatch + made.width + px(13)
