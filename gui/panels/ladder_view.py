"""Drawing the ladder: it follows the market, holds still under the pointer, and eases between states."""

from functools import lru_cache
from time import perf_counter

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QPainter, QPen, QPixmap, QStaticText

from engine.model.commands import SIDES, Side
from engine.model.prices import tick_number
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.ladder_rows import Book, Cell, LadderRows, Mark, Spot, group_for
from gui.theme import colour, font, pixel_font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas

COLUMNS: tuple[tuple[Book, Side] | None, ...] = (
    ("closing", "buy"), ("continuous", "buy"), None, ("continuous", "sell"), ("closing", "sell"),
)  # fmt: skip
_EASE = 0.12  # seconds
_FLASH = 0.7
_BAR_OPACITY = {"continuous": 0.42, "closing": 0.2}


@lru_cache(maxsize=2_000)
def _set_type(text: str, pixels: int, bold: bool = False) -> tuple[QStaticText, int]:
    """Text laid out once, and its width."""
    laid_out = QStaticText(text)
    laid_out.setTextFormat(Qt.TextFormat.PlainText)
    return laid_out, QFontMetrics(pixel_font(pixels, bold)).horizontalAdvance(text)


class LadderView(Canvas):
    def __init__(self, controller: Controller) -> None:
        super().__init__(say("ladder.title"), 290, 150)
        self.controller = controller
        self.group: int | None = None  # None follows the price
        self.top = 0  # the highest row in view
        self.held = False  # by the pointer, or by scrolling
        self.aim: Spot | None = None  # under the pointer or the keyboard's cursor
        self.rows = LadderRows(controller, 1, 0, 0)
        self.count, self._first_y, self._row_height = 3, px(46), float(px(20))
        self._for: object = None
        self._seen: tuple[object, ...] = ()
        self._widths: dict[Spot, tuple[float, float]] = {}
        self._targets: dict[Spot, tuple[float, float]] = {}
        self._flashes: dict[Spot, float] = {}
        self._slides: dict[Side, float] = {}
        self._scales: dict[Book, int] = {}
        self._eased = 0.0
        self._moving = False
        self._still: tuple[object, QPixmap] | None = None

    # Geometry

    def _measure(self) -> None:
        room = self.height() - self._first_y - px(20)
        self.count = max(3, room // px(20))
        self._row_height = max(1.0, room / self.count)

    def edges(self) -> list[float]:
        middle = _set_type(formats.price(self.rows.price_of(self.top)) + "0", px(13), True)[1] + px(8)
        side = (self.width() - middle) / 2
        return [0, side * 0.44, side, side + middle, self.width() - side * 0.44, self.width()]

    def y_of(self, row: float) -> float:
        return self._first_y + (self.top - row) * self._row_height

    def box(self, spot: Spot, edges: list[float] | None = None) -> QRectF:
        edges, place = edges or self.edges(), COLUMNS.index((spot.book, spot.side))
        y, height = (px(21), px(22)) if spot.row is None else (self.y_of(spot.row), self._row_height)
        return QRectF(edges[place] + 3, y + 1.5, edges[place + 1] - edges[place] - 6, height - 3)

    def row_at(self, y: float) -> int | None:
        row = self.top - int((y - self._first_y) // self._row_height)
        return row if y >= self._first_y and max(0, self.top - self.count) < row <= self.top else None

    def spot_at(self, point: QPointF) -> Spot | None:
        """On a price itself, the spot is the side that could rest there."""
        row, edges = self.row_at(point.y()), self.edges()
        column = COLUMNS[min(4, sum(point.x() >= edge for edge in edges[1:]))]
        if row is None:
            return Spot("closing", column[1], None) if column and px(21) <= point.y() < self._first_y else None
        book, side = column or ("continuous", "sell" if self.rows.price_of(row) > self.rows.reference else "buy")
        return Spot(book, side, row)

    # State

    def refresh(self) -> None:
        c, viewpoint = self.controller, self.controller.viewpoint
        self._measure()
        context = viewpoint, self.group
        fresh = context != self._for
        group = self.group or group_for(c.view.instrument.prev_close)
        self._follow(tick_number(c.view.reference) // group, recentre=fresh)
        seen = *viewpoint.revision, self.top, self.count
        if fresh or seen != self._seen:
            calm = not fresh and self._seen[0] is seen[0]
            before, self.rows = self.rows, LadderRows(c, group, self.top - self.count + 1, self.top)
            self._for, self._seen = context, seen
            self._retarget(before if calm and c.motion else None)
            self._moving = True
        if self._moving:
            self._ease()
            self.update()

    def _follow(self, market: int, *, recentre: bool) -> None:
        """Keeps the market in view with the price that the close is heading for, and moves only when it must."""
        if recentre or not self.held:
            view, count, group = self.controller.view, self.count, self.rows.group
            goal = view.close.price if view.close else view.message.near if view.message else None
            lean = (
                max(-(count // 4), min(count // 4, (tick_number(goal) // group - market) // 2))
                if goal and not recentre
                else 0
            )
            top = max(count, market + lean + (count + 1) // 2)
            if recentre or abs(top - self.top) > count // 6:
                self.top = top

    def scroll_by(self, rows: int) -> None:
        self.top, self.held = max(self.count, self.top + rows), True
        self.refresh()

    def slide_from(self, side: Side, row: int) -> None:
        """A pegged LOC starts at its own limit, and slides to where it counts."""
        if self.controller.motion:
            self._slides[side] = max(self.top - self.count + 1, min(self.top, row))
            self._moving = True
            self.controller.animate(0.1)

    def _retarget(self, before: LadderRows | None) -> None:
        cells = {spot: cell for spot, cell in self.rows.cells.items() if spot.row is not None}
        if before is None:
            self._scales.clear()
        for book in ("continuous", "closing"):
            most = max(
                (max(c.solid + c.hidden // 3, c.own, 1) for spot, c in cells.items() if spot.book == book), default=1
            )
            if not self._scales.get(book, 0) / 2.5 < most <= self._scales.get(book, 0):
                self._scales[book] = int(most * 1.15) + 1
        self._targets = {
            spot: (solid := cell.solid / self._scales[spot.book], min(1 - solid, cell.hidden / self._scales[spot.book]))
            for spot, cell in cells.items()
        }
        if before is None:
            self._widths, self._slides = dict(self._targets), dict(self.rows.pegged_rows)
            self._flashes.clear()
            return
        # At speed every quote would flash, and nothing would stand out.
        busy, now = self.controller.playing and self.controller.speed > 5, perf_counter()
        for spot, cell in self.rows.cells.items():
            was = before.cells.get(spot) or Cell()
            if before.covers(spot) and (
                cell.own > was.own or (cell.solid > was.solid and (spot.book == "closing" or not busy))
            ):
                self._flashes[spot] = now

    def _ease(self) -> None:
        now = perf_counter()
        part, self._eased = min(1.0, min(0.05, now - self._eased) / _EASE), now
        moving = False
        for spot, (solid, hidden) in self._targets.items():
            was_solid, was_hidden = self._widths.get(spot, (0.0, 0.0))
            if abs(solid - was_solid) + abs(hidden - was_hidden) > 0.01:
                solid, hidden, moving = (
                    was_solid + (solid - was_solid) * part,
                    was_hidden + (hidden - was_hidden) * part,
                    True,
                )
            self._widths[spot] = solid, hidden
        self._widths = {spot: self._widths[spot] for spot in self._targets}
        for side, row in self.rows.pegged_rows.items():
            was = self._slides.get(side, row)
            self._slides[side] = row if abs(row - was) < 0.05 else was + (row - was) * part * 0.4
            moving = moving or self._slides[side] != row
        self._flashes = {spot: began for spot, began in self._flashes.items() if now - began < _FLASH}
        self._moving = moving or bool(self._flashes)
        if self._moving:
            self.controller.animate(0.05)

    # Drawing

    def draw(self, painter: QPainter) -> None:
        edges = self.edges()
        painter.drawPixmap(0, 0, self._still_parts(edges))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._draw_moc_row(painter, edges)
        self._draw_cells(painter, edges)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_marks(painter, edges)
        self._draw_own(painter, edges)

    def _still_parts(self, edges: list[float]) -> QPixmap:
        """The stripes, headings, prices and legend, which change only when the ladder moves."""
        ratio, rows = self.devicePixelRatioF(), self.rows
        made_for = self.size(), ratio, self.top, self.count, rows.group, self.controller.trainer, not rows.pegged_rows
        if self._still is None or self._still[0] != made_for:
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(colour(self.background))
            with QPainter(picture) as painter:
                self._draw_heading(painter, edges)
                self._draw_prices(painter, edges)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setFont(font(11))
                self._draw_legend(painter)
            self._still = made_for, picture
        return self._still[1]

    def _draw_prices(self, painter: QPainter, edges: list[float]) -> None:
        t, height = theme(), self._row_height
        for row in range(self.top - 1 + self.top % 2, self.top - self.count, -2):
            painter.fillRect(0, int(self.y_of(row)), self.width(), int(height), colour(t.stripe))
        painter.setPen(colour(t.text))
        painter.setFont(font())
        middle, inset = int(edges[2] + edges[3]) // 2, 1 + int(height - painter.fontMetrics().height()) // 2
        for row in range(self.top, self.top - self.count, -1):
            text, width = _set_type(formats.price(self.rows.price_of(row)), px(13))
            painter.drawStaticText(middle - width // 2, int(self.y_of(row)) + inset, text)

    def _draw_heading(self, painter: QPainter, edges: list[float]) -> None:
        t = theme()
        painter.setFont(font(12))
        painter.setPen(colour(t.muted))
        for place, key in enumerate(("on_close", "bid", "price", "ask", "on_close")):
            box = QRectF(edges[place] - 8, 0, edges[place + 1] - edges[place] + 16, px(20)).intersected(self.rect())
            painter.drawText(box, CENTRE, say(f"ladder.column.{key}"))
        band = QRectF(0, px(21), self.width(), px(22))
        painter.fillRect(band, colour(tint(t.text, 0.07)))
        painter.setFont(font(13, bold=True))
        painter.setPen(colour(t.text))
        painter.drawText(band, CENTRE, say("term.type.moc"))

    def _draw_moc_row(self, painter: QPainter, edges: list[float]) -> None:
        t, c, band = theme(), self.controller, QRectF(0, px(21), self.width(), px(22))
        painter.setFont(font(13, bold=True))
        for side in SIDES:
            spot = Spot("closing", side, None)
            cell = self.rows.cells[spot]
            self._draw_flash(painter, spot, self.box(spot, edges))
            painter.setPen(colour(t.side(side) if cell.shown or cell.own else t.muted))
            shares = cell.shown or cell.own
            text = formats.qty(shares or None) if shares or c.trainer or c.view.close else say("ladder.secret")
            painter.drawText(band.adjusted(px(15), 0, -px(15), 0), LEFT if side == "buy" else RIGHT, text)

    def _draw_flash(self, painter: QPainter, spot: Spot, box: QRectF) -> None:
        if began := self._flashes.get(spot):
            strength = max(0.0, 1 - (perf_counter() - began) / _FLASH)
            painter.fillRect(box, colour(theme().side(spot.side), round(0.5 * strength, 1)))

    def _draw_cells(self, painter: QPainter, edges: list[float]) -> None:
        """This runs for some seventy cells at every frame, so it uses whole numbers and text that is already set."""
        t, cells, size = theme(), self.rows.cells, px(13)
        height, inset = int(self._row_height) - 2, int(self._row_height - QFontMetrics(font()).height()) // 2
        spans = {column: (int(edges[at]) + 3, int(edges[at + 1] - edges[at]) - 6) for at, column in enumerate(COLUMNS)}
        texts: dict[tuple[str, int], list[tuple[int, int, QStaticText]]] = {}
        for spot, (solid, hidden) in self._widths.items():
            book, side, row = spot
            if row is None or not self.top - self.count < row <= self.top:
                continue  # an order of one's own just off the edge, which has its marker
            cell, hue, buying, (left, full) = cells[spot], t.side(side), side == "buy", spans[book, side]
            y, bar = int(self.y_of(row)) + 1, int(solid * full)
            if spot in self._flashes:
                self._draw_flash(painter, spot, QRectF(left, y, full, height))
            painter.fillRect(left + full - bar if buying else left, y, bar, height, colour(hue, _BAR_OPACITY[book]))
            used = 0
            if shares := cell.solid or (0 if cell.hidden else cell.own):
                text, used = _set_type(formats.qty(shares), size)
                if used > full - 4:
                    text, used = _set_type(formats.short_qty(shares), size)
                ink = t.freeze if cell.pegged_loc else hue if book == "closing" else t.text
                texts.setdefault((ink, 13), []).append(
                    (left + full - used - 2 if buying else left + 2, y + inset, text)
                )
            if cell.hidden:
                hatch, brush = int(hidden * full), QBrush(colour(hue, 0.55), Qt.BrushStyle.BDiagPattern)
                painter.fillRect(left + full - bar - hatch if buying else left + bar, y, hatch, height, brush)
                text, width = _set_type("+" + formats.short_qty(round(cell.hidden, -2) or cell.hidden), px(11))
                if used + width + 5 < full:
                    x = left if buying else left + full - width
                    texts.setdefault((t.text, 11), []).append((x, y + inset + 1, text))
        for (ink, points), same in texts.items():
            painter.setPen(colour(ink))
            painter.setFont(font(points))
            for x, y, text in same:
                painter.drawStaticText(x, y, text)

    def _draw_marks(self, painter: QPainter, edges: list[float]) -> None:
        t, rows, height = theme(), self.rows, self._row_height
        hues: dict[Mark, str] = {"near": t.near, "far": t.far, "close": t.filled, "found": t.extension}
        lowest = self.top - self.count + 1
        # Notes go in the empty half of a row: left of an ask, right of a bid.
        notes: dict[tuple[int, bool], list[tuple[str, str, str]]] = {}  # in full, in short, and the colour
        between = tick_number(rows.reference) // rows.group
        if lowest <= between <= self.top:
            on_row = rows.price_of(between) == rows.reference
            y = self.y_of(between) + (height / 2 if on_row else 0)
            painter.setPen(QPen(colour(t.reference), 1, Qt.PenStyle.DashLine))
            free = [(edges[at], edges[at + 1]) for at in (0, 4) if not self._is_taken(at, between)]
            for left, right in free if on_row else ((0, edges[5]),):
                painter.drawLine(QPointF(left, round(y) + 0.5), QPointF(right, round(y) + 0.5))
            taken = not on_row and any(rows.row_of(price) == between for price in rows.marks.values())
            place = (between + 1, True) if taken else (between, False)
            text = say("ladder.mark.reference", price=rows.reference)
            notes[place] = [(text, say("ladder.mark.reference_alone"), t.reference)]
            for side, qty in rows.midpoint_pegs.items():
                place = (between + 2, True) if side == "sell" else (between - 1, False)
                notes.setdefault(place, []).append(("◆ " + formats.short_qty(qty), "◆", t.side(side)))
        edge_marks = {True: 0, False: 0}
        for mark, price in sorted(rows.marks.items(), key=lambda each: -abs(each[1] - rows.reference)):
            row, hue, name = rows.row_of(price), hues.get(mark, t.muted), say(f"ladder.mark.{mark}")
            if lowest <= row <= self.top:
                painter.setPen(QPen(colour(hue), 1.3 if mark in hues else 1))
                painter.setBrush(colour(hue, 0.16) if mark in hues else Qt.BrushStyle.NoBrush)
                if not mark.startswith("away"):
                    painter.drawRoundedRect(QRectF(edges[2], self.y_of(row) + 1, edges[3] - edges[2], height - 2), 4, 4)
                notes.setdefault(
                    (row, row > between or (row == between and mark == "last" and not self._is_taken(1, row))), []
                ).append((name, name, hue))
            elif mark in hues:
                above = row > self.top
                edge = self.top - edge_marks[above] if above else lowest + edge_marks[above]
                edge_marks[above] += 1
                short = f"{'▲' if above else '▼'} {name}"
                notes.setdefault((edge, edge > between), []).append((f"{short} {formats.price(price)}", short, hue))
        painter.setFont(font(11, bold=True))
        for (row, left), parts in notes.items():
            if lowest <= row <= self.top:
                self._draw_notes(painter, edges, row, left, parts)
        painter.setPen(QPen(colour(t.freeze), 1.3))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for side in rows.pegged_rows:
            if lowest <= (slide := self._slides.get(side, 0)) <= self.top:
                box = self.box(Spot("closing", side, self.top), edges).translated(0, (self.top - slide) * height)
                painter.drawRoundedRect(box, 4, 4)

    def _draw_notes(
        self, painter: QPainter, edges: list[float], row: int, left: bool, parts: list[tuple[str, str, str]]
    ) -> None:
        """They never cover a quantity: one that lacks room is shortened, or else left out."""
        t, metrics = theme(), painter.fontMetrics()
        inner, outer = (1, 0) if left else (3, 4)
        if self._is_taken(inner, row):
            return
        room = sum(edges[at + 1] - edges[at] for at in (inner, outer) if at == inner or not self._is_taken(at, row)) - 2
        x = edges[2] - 4 if left else edges[3] + 4
        for full, short, hue in parts:
            text = full if metrics.horizontalAdvance(full) + 4 <= room else short
            if (width := metrics.horizontalAdvance(text) + 4) <= room:
                box = QRectF(x - width if left else x, self.y_of(row) + 2, width, self._row_height - 3)
                painter.fillRect(box, colour(t.stripe if row % 2 else t.panel, 0.9))
                painter.setPen(colour(hue))
                painter.drawText(box, CENTRE, text)
                x, room = x + (-width - 2 if left else width + 2), room - width - 2

    def _is_taken(self, place: int, row: int) -> bool:
        column = COLUMNS[place]
        return column is not None and Spot(*column, row) in self.rows.cells

    def _draw_own(self, painter: QPainter, edges: list[float]) -> None:
        t, lowest = theme(), self.top - self.count + 1
        painter.setPen(QPen(colour(t.panel), 1))
        painter.setBrush(colour(t.text))
        for spot, cell in self.rows.cells.items():
            if cell.own:
                box = self.box(
                    spot if spot.row is None else spot._replace(row=max(lowest, min(self.top, spot.row))), edges
                )
                centre = QPointF(box.left() + px(3) if spot.side == "buy" else box.right() - px(3), box.center().y())
                if spot.row is None or lowest <= spot.row <= self.top:
                    painter.drawEllipse(centre, px(4.5), px(4.5))
                else:
                    way = px(5) if spot.row < lowest else -px(5)
                    painter.drawPolygon(
                        [centre + QPointF(0, way), centre + QPointF(-px(5), -way), centre + QPointF(px(5), -way)]
                    )
        if self.aim and (self.aim.row is None or lowest <= self.aim.row <= self.top):
            painter.setPen(QPen(colour(t.text), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(self.box(self.aim, edges), 4, 4)

    def _draw_legend(self, painter: QPainter) -> None:
        t, size = theme(), px(9)
        keys = [
            "displayed",
            *(["hidden"] if self.controller.trainer else []),
            "yours",
            *(["pegged"] if self.rows.pegged_rows else []),
        ]
        x, y = 2.0, self.height() - px(8)
        for key in keys:
            swatch, text = QRectF(x, y - size / 2, size, size), say(f"ladder.legend.{key}")
            painter.setPen(colour(t.freeze if key == "pegged" else t.text if key == "yours" else t.muted))
            patterns = {"hidden": Qt.BrushStyle.BDiagPattern, "pegged": Qt.BrushStyle.NoBrush}
            painter.setBrush(QBrush(painter.pen().color(), patterns.get(key, Qt.BrushStyle.SolidPattern)))
            painter.drawEllipse(swatch) if key == "yours" else painter.drawRect(swatch)
            painter.setPen(colour(t.freeze if key == "pegged" else t.muted))
            painter.drawText(QRectF(x + size + 5, y - px(8), self.width(), px(16)), LEFT, text)
            x += size + painter.fontMetrics().horizontalAdvance(text) + px(16)
