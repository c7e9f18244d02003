"""Buyers on the left, sellers on the right, each in rank order, joined by the matches made so far."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPainterPath, QPen, QResizeEvent
from PySide6.QtWidgets import QToolTip

from engine.analysis.explaining.steps import Steps
from engine.analysis.seat_names import SeatNames
from engine.analysis.viewer import TRAINER_VIEW
from engine.auction.ranks import Entry
from engine.auction.tiers import SAME_BROKER_TIERS
from engine.model.commands import SIDES, Side
from engine.words import formats, say, tell
from gui.features.step_through.scene import FEWEST_ROWS, Link, QueueRow, StepScene, scene_of
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, describe, tip
from gui.widgets.spoken import Spoken

_HEAD = 18
_LOWEST_ROW = 19
_HIGHEST_ROW = 34
_ROOMY = 300  # a side this wide takes larger type


class Picture(Canvas):
    asked = Signal(str)  # an order's id

    def __init__(self) -> None:
        super().__init__(say("stepper.picture"), 380, _HEAD + FEWEST_ROWS * 14)
        self._viewer = TRAINER_VIEW
        self.names = SeatNames()
        self.scene: StepScene | None = None
        self._steps: Steps | None = None
        self._place = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        describe(self, say("stepper.picture"), say("stepper.keys"))
        Spoken(self, self._in_words)

    def show_step(self, steps: Steps, place: int) -> None:
        self._viewer = steps.viewer
        self._steps = steps
        self._place = place
        self._compose()

    def _compose(self) -> None:
        if self._steps:
            self.scene = scene_of(self._steps, self._place, (self.height() - px(_HEAD)) // px(_LOWEST_ROW + 2))
            self.update()

    def _in_words(self) -> Iterator[str]:
        if self.scene and self._steps:
            yield from map(tell, self._steps.words(self._place))
            for side, rows in self.scene.rows.items():
                yield say("spoken.figure", name=say(f"spoken.stepper.{side}"), value="; ".join(map(self._told, rows)))

    def _told(self, row: QueueRow) -> str:
        if len(row.entries) > 1:
            return say("spoken.stepper.fold", count=len(row.entries), filled=row.filled, qty=row.qty)
        id = self._name(row.entries[0])
        broker = self._broker(row.entries[0])
        return say("spoken.stepper.order", id=id, broker=broker, filled=row.filled, qty=row.qty)

    def box(self, side: Side, number: int) -> QRectF:
        count = max(map(len, self.scene.rows.values())) if self.scene else 1
        height = min(px(_HIGHEST_ROW), (self.height() - px(_HEAD)) / count)
        width = min(px(400), (self.width() - px(84 if self.width() > px(500) else 60)) / 2)
        left = 1 if side == "buy" else self.width() - width - 1
        return QRectF(left, px(_HEAD) + number * height + 1, width, height - 2)

    def draw(self, painter: QPainter) -> None:
        if not (self.scene and self._steps):
            return
        t = theme()
        scene = self.scene
        single = self._steps.all[self._place].match is not None
        most = max([*scene.made.values(), *scene.making.values()], default=1)
        for links, hue in ((scene.made, colour(t.muted, 0.38)), (scene.making, colour(t.filled))):
            for link, qty in links.items():
                least = 3 if single and links is scene.making else 1.2
                painter.strokePath(self._path(link), QPen(hue, px(1) * (least + 5 * (qty / most) ** 0.5)))
        for end, side in enumerate(SIDES):
            self._draw_head(painter, side)
            active = {link[end] for link in scene.making} if single else set()
            for number, row in enumerate(scene.rows[side]):
                passed = scene.passed is not None and (scene.passed[0], scene.passed[2]) == (side, number)
                self._draw_row(painter, side, self.box(side, number), row, number in active, passed)
        if scene.passed:
            self._draw_jump(painter, *scene.passed)
        if single:
            ((link, qty),) = scene.making.items()
            self._draw_tag(painter, self._path(link).pointAtPercent(0.5), formats.qty(qty))

    def _path(self, link: Link) -> QPainterPath:
        buy = self.box("buy", link[0])
        sell = self.box("sell", link[1])
        middle = self.width() / 2
        left = buy.center().y()
        right = sell.center().y()
        path = QPainterPath(QPointF(buy.right(), left))
        path.cubicTo(middle, left, middle, right, sell.left(), right)
        return path

    def _draw_head(self, painter: QPainter, side: Side) -> None:
        box = self.box(side, 0)
        head = QRectF(box.left() + px(6), 0, box.width() - px(12), px(_HEAD))
        painter.setFont(font(12, bold=True))
        painter.setPen(colour(theme().side(side)))
        title = say(f"stepper.side.{side}")
        columns = say("stepper.columns")
        painter.drawText(head, LEFT, title)
        room = head.width() - painter.fontMetrics().horizontalAdvance(title) - px(8)
        painter.setFont(font(11))
        painter.setPen(colour(theme().muted))
        if painter.fontMetrics().horizontalAdvance(columns) <= room:
            painter.drawText(head, RIGHT, columns)

    def _draw_row(self, painter: QPainter, side: Side, box: QRectF, row: QueueRow, active: bool, passed: bool) -> None:
        t = theme()
        hue = theme().side(side)
        alone = len(row.entries) == 1
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(tint(hue, 0.1) if alone else t.stripe))
        painter.drawRoundedRect(box, 4, 4)
        if row.filled:
            painter.setBrush(colour(tint(hue, 0.36 if alone else 0.16)))
            painter.drawRoundedRect(QRectF(box.x(), box.y(), box.width() * row.filled / row.qty, box.height()), 4, 4)
        if active or passed:
            style = Qt.PenStyle.DashLine if passed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(colour(t.error if passed else t.text), 1.6, style))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, 4, 4)
        painter.setFont(font(13 if box.height() >= px(24) and box.width() > px(_ROOMY) else 12))
        painter.setPen(colour(t.text if alone else t.muted))
        text = box.adjusted(px(6), -4, -px(6), 4)
        shares = f"{formats.qty(row.filled)} / {formats.qty(row.qty)}"
        painter.drawText(text, RIGHT, shares)
        metrics = painter.fontMetrics()
        text.setRight(text.right() - metrics.horizontalAdvance(shares) - px(6))
        if not alone:
            folded = say("stepper.folded", count=len(row.entries))
            fits = metrics.horizontalAdvance(folded) <= text.width()
            painter.drawText(text, LEFT, folded if fits else f"⋯ {formats.qty(len(row.entries))}")
            return
        entry = row.entries[0]
        chip = QRectF(box.left() + px(3), box.center().y() - px(7.5), px(30), px(15))
        self._draw_broker(painter, chip, entry, lit=active and self._by_broker())
        text.setLeft(chip.right() + px(5))
        # The id always shows, since the sentence below uses it; the rest gives way from the end.
        parts = [self._name(entry), say(f"why.kind.{entry.kind}", price=entry.price), formats.clock(entry.since)]
        while len(parts) > 1 and metrics.horizontalAdvance(" · ".join(parts)) > text.width():
            parts.pop()
        label = metrics.elidedText(" · ".join(parts), Qt.TextElideMode.ElideMiddle, int(text.width()) + 1)
        painter.drawText(text, LEFT, label)

    def _by_broker(self) -> bool:
        return self._steps is not None and self._steps.all[self._place].tier in SAME_BROKER_TIERS

    def _name(self, entry: Entry) -> str:
        return f"● {entry.order.id}" if self._viewer.owns(entry.order) else self.names.order(entry.order.id)

    def _broker(self, entry: Entry) -> str:
        return entry.order.priority_broker or formats.BLANK

    def _draw_broker(self, painter: QPainter, chip: QRectF, entry: Entry, *, lit: bool) -> None:
        t = theme()
        painter.save()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(t.text if lit else t.panel))
        painter.drawRoundedRect(chip, 3, 3)
        painter.setFont(font(11, bold=True))
        painter.setPen(colour(t.panel if lit else t.muted))
        name = painter.fontMetrics().elidedText(self._broker(entry), Qt.TextElideMode.ElideRight, int(chip.width()))
        painter.drawText(chip, CENTRE, name)
        painter.restore()

    def _draw_jump(self, painter: QPainter, side: Side, winner: int, loser: int) -> None:
        """An arrow from the order that fills to the one that it passed."""
        below = self.box(side, winner)
        above = self.box(side, loser)
        out = px(1) * (1 if side == "buy" else -1)
        edge = below.right() if side == "buy" else below.left()
        start = below.top() + 3
        end = above.center().y()
        path = QPainterPath(QPointF(edge, start))
        path.cubicTo(edge + 18 * out, start, edge + 22 * out, end, edge + 5 * out, end)
        painter.strokePath(path, QPen(colour(theme().error), px(2)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().error))
        painter.drawPolygon([QPointF(edge, end), *(QPointF(edge + 8 * out, end + px(4) * way) for way in (-1, 1))])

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
        for side, rows in self.scene.rows.items() if self.scene else ():
            for number, row in enumerate(rows):
                if len(row.entries) == 1 and self.box(side, number).contains(point):
                    return row.entries[0]
        return None

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent) and (entry := self._entry_at(QPointF(event.pos()))):
            kind = say(f"why.kind.{entry.kind}", price=entry.price)
            text = say("stepper.row_tip", id=self._name(entry), kind=kind, at=entry.since, broker=self._broker(entry))
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent, /) -> None:
        if entry := self._entry_at(event.position()):
            self.asked.emit(entry.order.id)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._compose()
