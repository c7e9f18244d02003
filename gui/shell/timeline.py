"""The periods of the day, with a handle that drags both ways."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap

from engine.model.participants import TRAINER, is_guest
from engine.model.times import MINUTE, SECOND, Time
from engine.tasks.session import Session
from engine.words import formats, say
from gui.controller import Controller
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import LEFT, Canvas, describe, fitting_font
from gui.widgets.spoken import Spoken


class TimelineSegment(NamedTuple):
    start: Time
    end: Time
    label: str
    brief: str
    hue: str
    strength: float


class Timeline(Canvas):
    def __init__(self, controller: Controller, session: Session) -> None:
        super().__init__(say("window.timeline"), 300, 44)
        self.background = theme().window
        self.dragging = False
        self._resume = False
        self.stretches: list[TimelineSegment] = []
        self.freeze_note = ""
        self._controller = controller
        self._session = session
        self._knots: list[tuple[Time, float]] = []  # times, and how far along they are drawn
        self._shown: object = None
        self._picture: QPixmap | None = None
        self._handle = 0
        self.setFixedHeight(px(44))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("window.timeline"), say("window.timeline_tip"))
        Spoken(self, self._in_words)

    def refresh(self) -> None:
        controller = self._controller
        view = self._controller.shown.view
        freeze_at = self._controller.shown.viewpoint.freeze_at
        shown = controller.shown.viewpoint, freeze_at, view.period, bool(view.delayed), self._session.run.commands
        if shown != self._shown:
            self._shown = shown
            self._lay_out(freeze_at)
            self._picture = None
        handle = round(self.x_of(controller.clock.time))
        if self._picture is None:
            self.update()
        elif handle != self._handle:
            left, right = sorted((handle, self._handle))
            self.update(left - px(8), 0, right - left + px(16), self.height())
        self._handle = handle

    def _lay_out(self, freeze_at: Time | None) -> None:
        view = self._controller.shown.view
        t = theme()
        rules = view.rules
        begins = self._session.run.scenario.begins
        equity = view.instrument.kind == "equity"
        middle = rules.imbalance_from if equity else rules.weighting_from
        # Long quiet stretches are squeezed, so that the close keeps its room. The freeze is no knot: it may be secret.
        knots = sorted({begins, max(begins, middle - 5 * MINUTE), max(begins, middle), rules.call_at})
        weights = [min(later - time, 10 * MINUTE) for time, later in pairwise(knots)]
        knots += [rules.extension_until, rules.session_until]
        weights += [(6 if view.delayed else 3) * MINUTE + MINUTE // 2, 3 * MINUTE]
        self._knots = [(time, sum(weights[:place]) / sum(weights)) for place, time in enumerate(knots)]

        def stretch(start: Time, end: Time, key: str, hue: str, strength: float = 0.26) -> TimelineSegment:
            strength = 0.6 if start <= view.time < end and hue != t.muted else strength
            brief = say(f"period.brief.{key.rpartition('.')[2]}")
            return TimelineSegment(max(start, begins), end, say(key), brief, hue, strength)

        stretches = [stretch(begins, middle, "term.period.free_entry" if equity else "period.continuous", t.muted)]
        self.freeze_note = ""
        if not equity:
            key = "period.weighted" if view.instrument.kind == "etf" else "period.continuous"
            stretches.append(stretch(middle, rules.call_at, key, t.buy))
        elif rules.modern_close:
            stretches.append(stretch(middle, freeze_at or rules.freeze_until, "term.period.imbalance", t.buy))
            stretches.append(stretch(freeze_at or rules.freeze_until, rules.call_at, "term.period.freeze", t.freeze))
            drawn = "period.freeze_drawn" if self._session.run.scenario.freeze_at is None else "period.freeze_set"
            self.freeze_note = say(
                drawn if freeze_at else "period.freeze_window",
                at=freeze_at,
                start=rules.freeze_from,
                end=rules.freeze_until,
            )
        else:
            stretches.append(stretch(middle, rules.call_at, "term.period.imbalance", t.buy))
        if view.delayed:
            stretches.append(stretch(rules.call_at, rules.extension_until, "term.period.extension", t.extension))
        else:
            key = "period.if_needed" if equity and not view.close else "term.period.closed"
            stretches.append(stretch(rules.call_at, rules.extension_until, key, t.muted, 0.1))
        stretches.append(stretch(rules.extension_until, rules.session_until, "period.after", t.muted, 0.1))
        self.stretches = [each for each in stretches if each.end > each.start]

    def _in_words(self) -> Iterator[str]:
        yield say("spoken.timeline.now", at=self._controller.clock.time)
        for each in self.stretches:
            if not (
                self.freeze_note and self._controller.shown.viewpoint.freeze_at is None and each.hue == theme().freeze
            ):
                yield say("spoken.timeline.stretch", name=each.label, start=each.start, end=each.end)
        if self.freeze_note:
            yield say("spoken.timeline.freeze", note=self.freeze_note)

    def x_of(self, time: Time) -> float:
        place = min(max(1, bisect_right(self._knots, (time, 2.0))), len(self._knots) - 1)
        (start, left) = self._knots[place - 1]
        (end, right) = self._knots[place]
        along = left + (right - left) * (time - start) / max(1, end - start)
        return px(4) + min(1.0, max(0.0, along)) * (self.width() - px(8))

    def time_at(self, x: float) -> Time:
        along = min(1.0, max(0.0, (x - px(4)) / (self.width() - px(8))))
        place = next(place for place, knot in enumerate(self._knots) if place and knot[1] >= along)
        (start, left) = self._knots[place - 1]
        (end, right) = self._knots[place]
        return round((start + (end - start) * (along - left) / ((right - left) or 1)) / SECOND) * SECOND

    def draw(self, painter: QPainter) -> None:
        if not self._knots:
            return
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(colour(self.background))
            with QPainter(self._picture) as still:
                self._draw_periods(still)
        painter.drawPixmap(0, 0, self._picture)
        x = round(self.x_of(self._controller.clock.time))
        painter.setPen(QPen(colour(theme().text), px(2)))
        painter.drawLine(x, 2, x, px(28))
        painter.setBrush(colour(theme().near if self.hasFocus() else theme().text))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawPolygon([QPointF(x - px(6), 0), QPointF(x + px(6), 0), QPointF(x, px(7))])

    def _draw_periods(self, painter: QPainter) -> None:
        t = theme()
        rules = self._session.run.rules
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for each in self.stretches:
            box = QRectF(self.x_of(each.start), px(4), self.x_of(each.end) - self.x_of(each.start) - 2, px(21))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour(tint(each.hue, each.strength, t.window)))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(colour(t.text if each.strength > 0.1 else t.muted))
            room = box.width() - px(10)
            forms = each.label, each.label.partition(",")[0], each.brief
            text = next((text for text in forms if QFontMetrics(font(11)).horizontalAdvance(text) <= room), "")
            painter.setFont(fitting_font(text, room, 12))
            painter.drawText(box.adjusted(px(8), 0, 0, 0), LEFT, text)
        painter.setFont(font(11))
        labels = [(each.start, formats.time(each.start), t.muted) for each in self.stretches if each.hue != t.freeze]
        labels.append((rules.session_until, formats.time(rules.session_until), t.muted))
        if self.freeze_note:
            left = self.x_of(rules.freeze_from)
            right = self.x_of(rules.freeze_until)
            painter.fillRect(
                QRectF(left, px(26), right - left, px(4)), QBrush(colour(t.freeze), Qt.BrushStyle.BDiagPattern)
            )
            labels.append(((rules.freeze_from + rules.freeze_until) // 2, self.freeze_note, t.freeze))
        taken: list[QRectF] = []
        for time, text, hue in labels:
            width = painter.fontMetrics().horizontalAdvance(text) + 2
            box = QRectF(min(max(0.0, self.x_of(time) - width / 2), self.width() - width), px(29), width, px(15))
            if hue == t.freeze:  # it is long, and steps aside for the time of the call
                box.moveRight(min([box.right(), *(each.left() - px(10) for each in taken if each.left() > box.left())]))
            if not any(box.adjusted(-px(4), 0, px(4), 0).intersects(other) for other in taken):
                taken.append(box)
                painter.setPen(colour(hue))
                painter.drawText(box, LEFT, text)
        painter.setPen(QPen(colour(t.window), 1))
        painter.setBrush(colour(t.text))
        # A dot for each of a class's commands would tell the room when somebody sent a hidden order.
        own = (each for each in self._session.run.commands if not is_guest(getattr(each, "owner", TRAINER)))
        for x in {round(self.x_of(command.time)) for command in own}:
            painter.drawEllipse(QPointF(x, px(25)), px(3.5), px(3.5))

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._controller.may("rewind"):
            self.dragging = True
            self._resume = self._controller.clock.playing
            self._controller.clock.pause_quietly()
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        if self.dragging:
            self._controller.clock.seek(self.time_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        if self.dragging:
            self.dragging = False
            if self._resume:
                self._controller.clock.play()
            else:
                self._controller.clock.pause()

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        controller = self._controller
        key = Qt.Key
        moves = {
            key.Key_Left: controller.clock.time - 10 * SECOND,
            key.Key_Right: controller.clock.time + 10 * SECOND,
            key.Key_PageUp: controller.clock.time - MINUTE,
            key.Key_PageDown: controller.clock.time + MINUTE,
            key.Key_Home: 0,
            key.Key_End: self._session.run.rules.call_at,
        }
        if event.key() in moves and controller.mode != "class":  # a clicker would take the whole room with it
            controller.clock.seek(moves[key(event.key())])
        else:
            super().keyPressEvent(event)
