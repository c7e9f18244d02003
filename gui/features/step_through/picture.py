"""Buyers on the left, sellers on the right, each in rank order, joined by the matches made so far."""

from collections.abc import Iterator, Mapping

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QMouseEvent, QPainter, QPainterPath, QPen, QResizeEvent
from PySide6.QtWidgets import QToolTip

from engine.analysis.explaining.steps import Steps
from engine.analysis.order_names import OrderNames
from engine.analysis.viewer import TRAINER_VIEW
from engine.auction.ranks import Entry
from engine.auction.tiers import SAME_BROKER_TIERS
from engine.model.commands import Side
from engine.words import formats, say, tell
from gui.features.step_through.scene import FEWEST_ROWS, PassedRows, QueueRow, RowPair, StepScene, scene_of
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, describe, tip
from gui.widgets.spoken import Spoken

# In pixels
_HEAD_HEIGHT = 18
_SQUEEZED_ROW = 14  # when even the fewest rows lack room
_LEAST_ROW = 21
_TALLEST_ROW = 34
_WIDEST_SIDE = 400
_PADDING = 6
_ROW_RADIUS = 4
_CHIP_WIDTH = 30
_CHIP_HEIGHT = 15
_ROOMY_ROW_WIDTH = 300  # a row of this size takes larger type
_ROOMY_ROW_HEIGHT = 24

# The links cross a gap between the sides, which is wider in a wide picture.
_WIDE_PICTURE = 500
_WIDE_GAP = 84
_NARROW_GAP = 60
_THINNEST_LINK = 1.2
_THINNEST_CURRENT_LINK = 3
_LARGEST_LINK_ADDS = 5


def _broker(entry: Entry) -> str:
    return entry.order.priority_broker or formats.BLANK


def _kind(entry: Entry) -> str:
    return say(f"why.kind.{entry.kind}", price=entry.price)


class Picture(Canvas):
    asked = Signal(str)  # an order's id

    def __init__(self) -> None:
        super().__init__(say("stepper.picture"), min_width=380, min_height=_HEAD_HEIGHT + FEWEST_ROWS * _SQUEEZED_ROW)
        self._viewer = TRAINER_VIEW
        self._names = OrderNames()
        self.scene: StepScene | None = None
        self._steps: Steps | None = None
        self._place = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        describe(self, say("stepper.picture"), say("stepper.keys"))
        Spoken(self, self._in_words)

    def show_step(self, steps: Steps, place: int, names: OrderNames) -> None:
        self._viewer = steps.viewer
        self._names = names
        self._steps = steps
        self._place = place
        self._compose()

    def _compose(self) -> None:
        if self._steps:
            room = (self.height() - px(_HEAD_HEIGHT)) // px(_LEAST_ROW)
            self.scene = scene_of(self._steps, self._place, room)
            self.update()

    def _in_words(self) -> Iterator[str]:
        if self.scene and self._steps:
            yield from map(tell, self._steps.words(self._place))
            for side, rows in self.scene.rows.items():
                queue = "; ".join(self._row_in_words(row) for row in rows)
                yield say("spoken.figure", name=say(f"spoken.stepper.{side}"), value=queue)

    def _row_in_words(self, row: QueueRow) -> str:
        if row.is_fold:
            return say("spoken.stepper.fold", count=len(row.entries), filled=row.filled, qty=row.qty)
        entry = row.entries[0]
        return say("spoken.stepper.order", id=self._name(entry), broker=_broker(entry), filled=row.filled, qty=row.qty)

    def box(self, side: Side, number: int) -> QRectF:
        """Returns the rectangle of that side's row."""
        count = max(map(len, self.scene.rows.values())) if self.scene else 1
        height = min(px(_TALLEST_ROW), (self.height() - px(_HEAD_HEIGHT)) / count)
        gap = _WIDE_GAP if self.width() > px(_WIDE_PICTURE) else _NARROW_GAP
        width = min(px(_WIDEST_SIDE), (self.width() - px(gap)) / 2)
        left = 1 if side == "buy" else self.width() - width - 1
        return QRectF(left, px(_HEAD_HEIGHT) + number * height + 1, width, height - 2)

    def draw(self, painter: QPainter) -> None:
        if not (self.scene and self._steps):
            return
        scene = self.scene
        match = self._steps.all[self._place].match
        current = next(iter(scene.making)) if match else None
        self._draw_links(painter, scene, at_a_match=match is not None)
        self._draw_side(painter, scene, "buy", active_row=current.buy if current else None)
        self._draw_side(painter, scene, "sell", active_row=current.sell if current else None)
        if scene.passed:
            self._draw_jump(painter, scene.passed)
        if current:
            self._draw_tag(painter, self._path(current).pointAtPercent(0.5), formats.qty(scene.making[current]))

    def _draw_links(self, painter: QPainter, scene: StepScene, *, at_a_match: bool) -> None:
        most = max([*scene.made.values(), *scene.making.values()], default=1)

        def draw_all(links: Mapping[RowPair, int], hue: QColor, thinnest: float) -> None:
            for pair, qty in links.items():
                width = thinnest + _LARGEST_LINK_ADDS * (qty / most) ** 0.5
                painter.strokePath(self._path(pair), QPen(hue, px(1) * width))

        draw_all(scene.made, colour(theme().muted, 0.38), _THINNEST_LINK)
        draw_all(scene.making, colour(theme().filled), _THINNEST_CURRENT_LINK if at_a_match else _THINNEST_LINK)

    def _path(self, pair: RowPair) -> QPainterPath:
        buy = self.box("buy", pair.buy)
        sell = self.box("sell", pair.sell)
        middle = self.width() / 2
        buy_y = buy.center().y()
        sell_y = sell.center().y()
        path = QPainterPath(QPointF(buy.right(), buy_y))
        path.cubicTo(middle, buy_y, middle, sell_y, sell.left(), sell_y)
        return path

    def _draw_side(self, painter: QPainter, scene: StepScene, side: Side, active_row: int | None) -> None:
        passed_row = scene.passed.loser if scene.passed and scene.passed.side == side else None
        self._draw_head(painter, side)
        for number, row in enumerate(scene.rows[side]):
            box = self.box(side, number)
            self._draw_fill(painter, box, row, theme().side(side))
            if number == passed_row:
                self._draw_outline(painter, box, theme().error, Qt.PenStyle.DashLine)
            elif number == active_row:
                self._draw_outline(painter, box, theme().text, Qt.PenStyle.SolidLine)
            self._draw_words(painter, box, row, active=number == active_row)

    def _draw_head(self, painter: QPainter, side: Side) -> None:
        box = self.box(side, 0)
        head = QRectF(box.left() + px(_PADDING), 0, box.width() - px(2 * _PADDING), px(_HEAD_HEIGHT))
        title = say(f"stepper.side.{side}")
        painter.setFont(font(12, bold=True))
        painter.setPen(colour(theme().side(side)))
        painter.drawText(head, LEFT, title)
        room = head.width() - painter.fontMetrics().horizontalAdvance(title) - px(8)
        columns = say("stepper.columns")
        painter.setFont(font(11))
        painter.setPen(colour(theme().muted))
        if painter.fontMetrics().horizontalAdvance(columns) <= room:
            painter.drawText(head, RIGHT, columns)

    def _draw_fill(self, painter: QPainter, box: QRectF, row: QueueRow, hue: str) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().stripe if row.is_fold else tint(hue, 0.1)))
        painter.drawRoundedRect(box, _ROW_RADIUS, _ROW_RADIUS)
        if row.filled:
            filled = QRectF(box.x(), box.y(), box.width() * row.filled / row.qty, box.height())
            painter.setBrush(colour(tint(hue, 0.16 if row.is_fold else 0.36)))
            painter.drawRoundedRect(filled, _ROW_RADIUS, _ROW_RADIUS)

    def _draw_outline(self, painter: QPainter, box: QRectF, hue: str, style: Qt.PenStyle) -> None:
        painter.setPen(QPen(colour(hue), 1.6, style))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box, _ROW_RADIUS, _ROW_RADIUS)

    def _draw_words(self, painter: QPainter, box: QRectF, row: QueueRow, *, active: bool) -> None:
        is_roomy = box.height() >= px(_ROOMY_ROW_HEIGHT) and box.width() > px(_ROOMY_ROW_WIDTH)
        painter.setFont(font(13 if is_roomy else 12))
        painter.setPen(colour(theme().muted if row.is_fold else theme().text))
        metrics = painter.fontMetrics()
        room = box.adjusted(px(_PADDING), -4, -px(_PADDING), 4)  # taller than the row, which may be lower than its type
        shares = f"{formats.qty(row.filled)} / {formats.qty(row.qty)}"
        painter.drawText(room, RIGHT, shares)
        room.setRight(room.right() - metrics.horizontalAdvance(shares) - px(_PADDING))
        if row.is_fold:
            label = say("stepper.folded", count=len(row.entries))
            if metrics.horizontalAdvance(label) > room.width():
                label = f"⋯ {formats.qty(len(row.entries))}"
        else:
            entry = row.entries[0]
            chip_top = box.center().y() - px(_CHIP_HEIGHT / 2)
            chip = QRectF(box.left() + px(3), chip_top, px(_CHIP_WIDTH), px(_CHIP_HEIGHT))
            self._draw_broker(painter, chip, entry, lit=active and self._by_broker())
            room.setLeft(chip.right() + px(5))
            label = self._order_label(entry, metrics, room.width())
        painter.drawText(room, LEFT, label)

    def _order_label(self, entry: Entry, metrics: QFontMetrics, width: float) -> str:
        """Returns the order's id, kind and time, dropping the last of them until they fit. The id always stays."""
        parts = [self._name(entry), _kind(entry), formats.clock(entry.since)]
        while len(parts) > 1 and metrics.horizontalAdvance(" · ".join(parts)) > width:
            parts.pop()
        label = " · ".join(parts)
        if metrics.horizontalAdvance(label) > width and not self._viewer.owns(entry.order):
            label = self._names.seats.order(entry.order.id)  # without the words for a simulated sender
        return metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, int(width) + 1)

    def _by_broker(self) -> bool:
        return self._steps is not None and self._steps.all[self._place].tier in SAME_BROKER_TIERS

    def _name(self, entry: Entry) -> str:
        return f"● {entry.order.id}" if self._viewer.owns(entry.order) else self._names.order(entry.order.id)

    def _draw_broker(self, painter: QPainter, chip: QRectF, entry: Entry, *, lit: bool) -> None:
        hues = theme()
        painter.save()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(hues.text if lit else hues.panel))
        painter.drawRoundedRect(chip, 3, 3)
        painter.setFont(font(11, bold=True))
        painter.setPen(colour(hues.panel if lit else hues.muted))
        name = painter.fontMetrics().elidedText(_broker(entry), Qt.TextElideMode.ElideRight, int(chip.width()))
        painter.drawText(chip, CENTRE, name)
        painter.restore()

    def _draw_jump(self, painter: QPainter, passed: PassedRows) -> None:
        """Draws a curved arrow from the order that fills to the order that it passed."""
        winner = self.box(passed.side, passed.winner)
        loser = self.box(passed.side, passed.loser)
        if passed.side == "buy":
            edge = winner.right()
            outward = px(1)
        else:
            edge = winner.left()
            outward = -px(1)
        start_y = winner.top() + 3
        end_y = loser.center().y()
        shaft = QPainterPath(QPointF(edge, start_y))
        shaft.cubicTo(edge + 18 * outward, start_y, edge + 22 * outward, end_y, edge + 5 * outward, end_y)
        painter.strokePath(shaft, QPen(colour(theme().error), px(2)))
        barb_x = edge + 8 * outward
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().error))
        painter.drawPolygon([QPointF(edge, end_y), QPointF(barb_x, end_y - px(4)), QPointF(barb_x, end_y + px(4))])

    def _draw_tag(self, painter: QPainter, centre: QPointF, text: str) -> None:
        painter.setFont(font(12, bold=True))
        tag = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + px(10), px(18))
        tag.moveCenter(centre)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().filled))
        painter.drawRoundedRect(tag, 5, 5)
        painter.setPen(colour(theme().on_colour))
        painter.drawText(tag, CENTRE, text)

    def _entry_at(self, point: QPointF) -> Entry | None:
        if self.scene is None:
            return None
        for side, rows in self.scene.rows.items():
            for number, row in enumerate(rows):
                if not row.is_fold and self.box(side, number).contains(point):
                    return row.entries[0]
        return None

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent):
            entry = self._entry_at(QPointF(event.pos()))
            if entry:
                QToolTip.showText(event.globalPos(), self._tip(entry), self)
                return True
        return super().event(event)

    def _tip(self, entry: Entry) -> str:
        name = self._name(entry)
        return tip(say("stepper.row_tip", id=name, kind=_kind(entry), at=entry.since, broker=_broker(entry)))

    def mouseDoubleClickEvent(self, event: QMouseEvent, /) -> None:
        if entry := self._entry_at(event.position()):
            self.asked.emit(entry.order.id)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._compose()
