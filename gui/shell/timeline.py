"""The periods of the day, with a handle that drags both ways."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap

from engine.exchange.public import PublicView
from engine.model.participants import TRAINER, is_guest
from engine.model.times import MINUTE, SECOND, Time
from engine.tasks.session import Session
from engine.words import formats, say
from gui.controller import Controller
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import LEFT, Canvas, describe, fitting_font
from gui.widgets.spoken import Spoken

_LONGEST_DRAWN = 10 * MINUTE  # a longer stretch is squeezed to this, so that the close keeps its room
_MARGIN = 4  # pixels at each end

# How strongly a stretch is tinted.
_FAINT = 0.1
_USUAL = 0.26
_PRESENT = 0.6


class TimelineSegment(NamedTuple):
    """One stretch of the day, drawn as a labelled box."""

    start: Time
    end: Time
    label: str
    brief: str  # for when the label lacks room
    hue: str
    strength: float  # of its tint


class _Knot(NamedTuple):
    """A time that is pinned to a place on the timeline. Between two knots, time is drawn to one scale."""

    time: Time
    along: float  # from 0 at the left end to 1 at the right


def _closing_starts(view: PublicView) -> Time:
    return view.rules.imbalance_from if view.instrument.kind == "equity" else view.rules.weighting_from


def _knots(view: PublicView, begins: Time) -> list[_Knot]:
    """Returns the timeline's knots. The freeze has none, since its place would give its secret time away."""
    rules = view.rules
    closing_starts = _closing_starts(view)
    lead_in_starts = closing_starts - 5 * MINUTE
    times = sorted({begins, max(begins, lead_in_starts), max(begins, closing_starts), rules.call_at})
    # A width is in units of time. The two stretches after the call have set widths, however long they last.
    widths = [min(later - time, _LONGEST_DRAWN) for time, later in pairwise(times)]
    times.append(rules.extension_until)
    widths.append(390 * SECOND if view.delayed else 210 * SECOND)
    times.append(rules.session_until)
    widths.append(3 * MINUTE)
    return [_Knot(time, sum(widths[:place]) / sum(widths)) for place, time in enumerate(times)]


def _stretches(view: PublicView, begins: Time, freeze_at: Time | None) -> list[TimelineSegment]:
    hues = theme()
    rules = view.rules
    is_equity = view.instrument.kind == "equity"
    closing_starts = _closing_starts(view)
    stretches: list[TimelineSegment] = []

    def add(start: Time, end: Time, key: str, hue: str, strength: float = _USUAL) -> None:
        if start <= view.time < end and hue != hues.muted:
            strength = _PRESENT
        start = max(start, begins)
        if start < end:
            period_name = key.rpartition(".")[2]
            brief = say(f"period.brief.{period_name}")
            stretches.append(TimelineSegment(start, end, say(key), brief, hue, strength))

    add(begins, closing_starts, "term.period.free_entry" if is_equity else "period.continuous", hues.muted)
    if not is_equity:
        key = "period.weighted" if view.instrument.kind == "etf" else "period.continuous"
        add(closing_starts, rules.call_at, key, hues.buy)
    elif rules.modern_close:
        freeze_starts = freeze_at or rules.freeze_until
        add(closing_starts, freeze_starts, "term.period.imbalance", hues.buy)
        add(freeze_starts, rules.call_at, "term.period.freeze", hues.freeze)
    else:
        add(closing_starts, rules.call_at, "term.period.imbalance", hues.buy)
    if view.delayed:
        add(rules.call_at, rules.extension_until, "term.period.extension", hues.extension)
    else:
        key = "period.if_needed" if is_equity and not view.close else "term.period.closed"
        add(rules.call_at, rules.extension_until, key, hues.muted, _FAINT)
    add(rules.extension_until, rules.session_until, "period.after", hues.muted, _FAINT)
    return stretches


def _label_for(stretch: TimelineSegment, room: float) -> str:
    """Returns the stretch's fullest name that fits the room in small type, or "" if none does."""
    metrics = QFontMetrics(font(11))
    before_comma = stretch.label.partition(",")[0]
    for text in (stretch.label, before_comma, stretch.brief):
        if metrics.horizontalAdvance(text) <= room:
            return text
    return ""


class Timeline(Canvas):
    def __init__(self, controller: Controller, session: Session) -> None:
        super().__init__(say("window.timeline"), min_width=300, min_height=44)
        self.background = theme().window
        self.dragging = False
        self._was_playing = False  # when the drag began
        self.stretches: list[TimelineSegment] = []
        self.freeze_note = ""
        self._controller = controller
        self._session = session
        self._knots: list[_Knot] = []
        self._shown: object = None  # the state that the stretches were laid out for
        self._picture: QPixmap | None = None  # everything but the handle, drawn once and reused
        self._handle_x = 0
        self._names_drawn: list[QRectF] = []  # where the stretches' names are
        self.setFixedHeight(px(44))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("window.timeline"), say("window.timeline_tip"))
        Spoken(self, self._in_words)

    def refresh(self) -> None:
        viewpoint = self._controller.shown.viewpoint
        view = viewpoint.view
        freeze_at = viewpoint.freeze_at
        shown = viewpoint, freeze_at, view.period, bool(view.delayed), self._session.run.commands
        if shown != self._shown:
            self._shown = shown
            self._lay_out(view, freeze_at)
        handle_x = round(self.x_of(self._controller.clock.time))
        if self._picture is None:
            self.update()
        elif handle_x != self._handle_x:
            left, right = sorted((handle_x, self._handle_x))
            self.update(left - px(8), 0, right - left + px(16), self.height())
        self._handle_x = handle_x

    def _lay_out(self, view: PublicView, freeze_at: Time | None) -> None:
        begins = self._session.run.scenario.begins
        self._knots = _knots(view, begins)
        self.stretches = _stretches(view, begins, freeze_at)
        self.freeze_note = self._note_on_freeze(view, freeze_at)
        self._picture = None

    def _note_on_freeze(self, view: PublicView, freeze_at: Time | None) -> str:
        rules = view.rules
        if view.instrument.kind != "equity" or not rules.modern_close:
            return ""
        if not freeze_at:
            key = "period.freeze_window"
        elif self._session.run.scenario.freeze_at is None:
            key = "period.freeze_drawn"
        else:
            key = "period.freeze_set"
        return say(key, at=freeze_at, start=rules.freeze_from, end=rules.freeze_until)

    def _in_words(self) -> Iterator[str]:
        yield say("spoken.timeline.now", at=self._controller.clock.time)
        freeze_is_secret = bool(self.freeze_note) and self._controller.shown.viewpoint.freeze_at is None
        for stretch in self.stretches:
            if freeze_is_secret and stretch.hue == theme().freeze:
                continue
            yield say("spoken.timeline.stretch", name=stretch.label, start=stretch.start, end=stretch.end)
        if self.freeze_note:
            yield say("spoken.timeline.freeze", note=self.freeze_note)

    # Times and places

    def x_of(self, time: Time) -> float:
        knots_passed = bisect_right(self._knots, (time, inf))
        # A time beyond either end uses the nearest pair of knots.
        place = min(max(1, knots_passed), len(self._knots) - 1)
        start, left = self._knots[place - 1]
        end, right = self._knots[place]
        along = left + (right - left) * (time - start) / max(1, end - start)
        return px(_MARGIN) + min(1.0, max(0.0, along)) * (self.width() - px(2 * _MARGIN))

    def time_at(self, x: float) -> Time:
        """Returns the time drawn at `x`, to the nearest second."""
        along = (x - px(_MARGIN)) / (self.width() - px(2 * _MARGIN))
        along = min(1.0, max(0.0, along))
        place = bisect_left(self._knots, along, lo=1, key=lambda knot: knot.along)
        start, left = self._knots[place - 1]
        end, right = self._knots[place]
        span = (right - left) or 1  # two knots may be at one place
        time = start + (end - start) * (along - left) / span
        return round(time / SECOND) * SECOND

    # Drawing

    def draw(self, painter: QPainter) -> None:
        if not self._knots:
            return
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(colour(self.background))
            with QPainter(self._picture) as picture_painter:
                picture_painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_stretches(picture_painter)
                self._draw_times(picture_painter)
                self._draw_commands(picture_painter)
        painter.drawPixmap(0, 0, self._picture)
        x = round(self.x_of(self._controller.clock.time))
        painter.setPen(QPen(colour(theme().text), px(2)))
        if any(name.left() - px(3) <= x <= name.right() + px(3) for name in self._names_drawn):
            painter.drawLine(x, px(23), x, px(28))  # the handle passes behind a name, which stays whole
        else:
            painter.drawLine(x, 2, x, px(28))
        painter.setBrush(colour(theme().near if self.hasFocus() else theme().text))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawPolygon([QPointF(x - px(6), 0), QPointF(x + px(6), 0), QPointF(x, px(7))])

    def _draw_stretches(self, painter: QPainter) -> None:
        hues = theme()
        self._names_drawn = []
        for stretch in self.stretches:
            left = self.x_of(stretch.start)
            box = QRectF(left, px(4), self.x_of(stretch.end) - left - 2, px(21))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour(tint(stretch.hue, stretch.strength, hues.window)))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(colour(hues.text if stretch.strength > _FAINT else hues.muted))
            room = box.width() - px(10)
            text = _label_for(stretch, room)
            painter.setFont(fitting_font(text, room, 12))
            text_box = box.adjusted(px(8), 0, 0, 0)
            painter.drawText(text_box, LEFT, text)
            self._names_drawn.append(painter.boundingRect(text_box, LEFT, text))

    def _draw_times(self, painter: QPainter) -> None:
        """Writes each stretch's starting time under it, and hatches the span in which the freeze may start."""
        hues = theme()
        rules = self._session.run.rules
        painter.setFont(font(11))
        if self.freeze_note:
            left = self.x_of(rules.freeze_from)
            freeze_window = QRectF(left, px(26), self.x_of(rules.freeze_until) - left, px(4))
            painter.fillRect(freeze_window, QBrush(colour(hues.freeze), Qt.BrushStyle.BDiagPattern))
        taken: list[QRectF] = []

        def box_at(time: Time, text: str) -> QRectF:
            width = painter.fontMetrics().horizontalAdvance(text) + 2
            centred = self.x_of(time) - width / 2
            within_edges = min(max(0.0, centred), self.width() - width)
            return QRectF(within_edges, px(29), width, px(15))

        def write_if_clear(box: QRectF, text: str, hue: str) -> None:
            padded = box.adjusted(-px(4), 0, px(4), 0)
            if not any(padded.intersects(other) for other in taken):
                taken.append(box)
                painter.setPen(colour(hue))
                painter.drawText(box, LEFT, text)

        starts = [stretch.start for stretch in self.stretches if stretch.hue != hues.freeze]
        for time in (*starts, rules.session_until):
            text = formats.time(time)
            write_if_clear(box_at(time, text), text, hues.muted)
        if self.freeze_note:
            # The note is long, so it moves left to clear the time of the call.
            box = box_at((rules.freeze_from + rules.freeze_until) // 2, self.freeze_note)
            limits = [other.left() - px(10) for other in taken if other.left() > box.left()]
            box.moveRight(min([box.right(), *limits]))
            write_if_clear(box, self.freeze_note, hues.freeze)

    def _draw_commands(self, painter: QPainter) -> None:
        """Draws a dot for each of the user's commands. A class's get none, or dots would reveal hidden orders."""
        painter.setPen(QPen(colour(theme().window), 1))
        painter.setBrush(colour(theme().text))
        own = (command for command in self._session.run.commands if not is_guest(getattr(command, "owner", TRAINER)))
        for x in {round(self.x_of(command.time)) for command in own}:
            painter.drawEllipse(QPointF(x, px(25)), px(3.5), px(3.5))

    # The mouse and the keys

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._controller.may("rewind"):
            self.dragging = True
            self._was_playing = self._controller.clock.playing
            self._controller.clock.pause_quietly()
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        if self.dragging:
            self._controller.clock.seek(self.time_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        if self.dragging:
            self.dragging = False
            if self._was_playing:
                self._controller.clock.play()
            else:
                self._controller.clock.pause()

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        clock = self._controller.clock
        destinations: dict[int, Time] = {
            Qt.Key.Key_Left: clock.time - 10 * SECOND,
            Qt.Key.Key_Right: clock.time + 10 * SECOND,
            Qt.Key.Key_PageUp: clock.time - MINUTE,
            Qt.Key.Key_PageDown: clock.time + MINUTE,
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: self._session.run.rules.call_at,
        }
        # In a class, a clicker's Page Up or Page Down would move everybody's clock.
        in_class = self._controller.mode == "class"
        if event.key() in destinations and not in_class:
            clock.seek(destinations[event.key()])
        else:
            super().keyPressEvent(event)
