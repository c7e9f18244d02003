"""The book ladder, and trading from it: a click fills in the ticket, or once armed, sends it."""

from collections.abc import Iterator, Sequence
from math import ceil, floor
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QEnterEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from engine.analysis.explaining import Selection
from engine.model.commands import Amend, NewOrder
from engine.model.events import Event
from engine.model.prices import on_tick
from engine.simulation.state import Action
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.commands import TicketFill
from gui.panels.base import Panel
from gui.panels.ladder_axis import GROUPS, Row
from gui.panels.ladder_rows import COLUMNS, BookColumn, Spot
from gui.panels.ladder_view import LadderView
from gui.panels.ladder_words import in_words, mark_tip
from gui.theme import font
from gui.widgets.basics import Picker, button, column, tip
from gui.widgets.keys import ENTER_KEYS, STEPS_UP
from gui.widgets.spoken import Spoken

_WHEEL_PER_ROW = 60  # Qt counts 120 for each notch of the wheel
_STEPS_RIGHT = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}
_CANCEL_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)  # a Mac's delete key sends Backspace
_BOOK_COLUMNS = [column for column in COLUMNS if column]
_LARGEST_GROUP_OFFERED = 500
# A dialog or another window has taken the pointer, which then leaves without the ladder being told.
_POINTER_LOST = (QEvent.Type.WindowBlocked, QEvent.Type.WindowDeactivate)


class _LadderMemory(NamedTuple):
    group: int | None
    armed: bool


class TradingLadder(LadderView):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.armed = False
        self._pressed: Spot | None = None
        self._entered_at: QPointF | None = None
        self._wheel = 0  # turned, but not yet by a whole row
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleDescription(say("ladder.tip"))
        Spoken(self, self._in_words)

    def _in_words(self) -> Iterator[str]:
        shown = self.controller.shown
        return in_words(self.rows, self.aim, sees_closing_book=shown.trainer or shown.view.close is not None)

    def _own_ids(self, spot: Spot | None) -> list[str]:
        return list(self.rows.cell_at(spot).own_ids) if spot else []

    def _aim_at(self, spot: Spot | None) -> None:
        if spot != self.aim:
            self.aim = spot
            can_drag = bool(self._own_ids(spot))
            self.setCursor(Qt.CursorShape.SizeVerCursor if can_drag else Qt.CursorShape.PointingHandCursor)
            self.update()

    def choose(self, spot: Spot) -> None:
        if own := self._own_ids(spot):
            self.controller.focus.select(Selection("order", own[-1]))
        price = None if spot.row is None else self.rows.price_of(spot.row)
        if price is None or on_tick(price):  # no limit can be set at a half-tick midpoint
            fill = TicketFill(spot.side, closing=spot.book == "closing", price=price, send=self.armed)
            self.controller.commands.fill_ticket(fill)

    def _cancel(self, spot: Spot | None) -> None:
        self.controller.commands.cancel(self._own_ids(spot))

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        spot = self.spot_at(event.position())
        if event.button() == Qt.MouseButton.RightButton and self.armed:
            self._cancel(spot)
        self._pressed = spot if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        if event.position() != self._entered_at:
            self.held = True
        spot = self.spot_at(event.position())
        pressed = self._pressed
        if spot and pressed and self._own_ids(pressed):  # an order that is being dragged stays in its column
            spot = pressed._replace(row=spot.row)
        self._aim_at(spot)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        pressed = self._pressed
        self._pressed = None
        spot = self.spot_at(event.position())
        if pressed is None or spot is None:
            return
        if spot == pressed:
            self.choose(spot)
        elif spot.row is not None and pressed.row is not None and spot.row != pressed.row:
            self._drag_orders(pressed, spot.row)

    def _drag_orders(self, start: Spot, to_row: Row) -> None:
        price = self.rows.price_of(to_row)
        if on_tick(price):
            for id in self._own_ids(start):
                self.controller.commands.send(Amend(0, self.controller.shown.symbol, id, price=price))

    def wheelEvent(self, event: QWheelEvent, /) -> None:
        self._wheel += event.angleDelta().y()
        rows = int(self._wheel / _WHEEL_PER_ROW)
        self._wheel -= rows * _WHEEL_PER_ROW
        self.scroll_by(rows)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        key = Qt.Key(event.key())
        aim = self.aim or Spot("continuous", "buy", self.rows.row_of(self.rows.reference))
        if key in STEPS_UP:
            self._move_cursor(aim, rows_up=STEPS_UP[key])
        elif key in _STEPS_RIGHT:
            self._move_cursor(aim, columns_right=_STEPS_RIGHT[key])
        elif key in ENTER_KEYS:
            self.choose(aim)
        elif key in _CANCEL_KEYS:
            self._cancel(aim)
        else:
            super().keyPressEvent(event)

    def _move_cursor(self, start: Spot, *, rows_up: int = 0, columns_right: int = 0) -> None:
        """From between two ticks, one step up or down reaches the next tick."""
        place = _BOOK_COLUMNS.index(BookColumn(start.book, start.side)) + columns_right
        book, side = _BOOK_COLUMNS[max(0, min(place, len(_BOOK_COLUMNS) - 1))]
        row = self.top if start.row is None else start.row
        if rows_up > 0:
            row = floor(row) + rows_up
        elif rows_up < 0:
            row = max(1, ceil(row) + rows_up)
        self.bring_into_view(row)
        self._aim_at(Spot(book, side, row))

    def enterEvent(self, event: QEnterEvent, /) -> None:
        """Only a pointer that moves holds the ladder, and not one that a closing menu or dialog has left there."""
        self._entered_at = event.position()

    def leaveEvent(self, event: QEvent, /) -> None:
        self.held = False
        self._aim_at(None)
        self.refresh()

    def focusOutEvent(self, event: QFocusEvent, /) -> None:
        if not self.underMouse():
            self.leaveEvent(event)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self.refresh()

    def describe(self, spot: Spot) -> str:
        cell = self.rows.cell_at(spot)
        if spot.book == "continuous":
            shown_as = "displayed"
        elif spot.row is None:
            shown_as = "moc"
        else:
            shown_as = "loc"
        shares = {
            shown_as: cell.shown,
            "reserves": cell.reserves,
            "dark": cell.dark,
            "pegs": cell.pegs,
            "pegged_loc": cell.pegged_loc,
            "offsets": cell.offsets,
            "own": cell.own,
        }
        lines = list(self._marks_on(spot.row))
        lines += [say(f"ladder.shares.{kind}", qty=formats.qty(qty)) for kind, qty in shares.items() if qty]
        lines.append(say("ladder.armed_tip" if self.armed else "ladder.tip"))
        return "\n".join(lines)

    def _marks_on(self, row: Row | None) -> Iterator[str]:
        rows = self.rows
        if rows.row_of(rows.reference) == row:
            yield say("ladder.mark_tip.reference", price=rows.reference)
        for mark, price in rows.marks.items():
            if rows.row_of(price) == row:
                yield mark_tip(mark, price, self.controller.shown.view)

    def _tip_at(self, point: QPointF) -> str:
        marks = self.rows.marks
        for tag in self.tags:
            if tag.mark in marks and self.tag_box(tag).contains(point):
                return mark_tip(tag.mark, marks[tag.mark], self.controller.shown.view)
        spot = self.spot_at(point)
        return self.describe(spot) if spot else say("ladder.columns_tip")

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self._tip_at(event.pos().toPointF())), self)
            return True
        if event.type() in _POINTER_LOST and self.held:
            self.leaveEvent(event)
        return super().event(event)


class LadderPanel(Panel):
    slow = False

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.view = TradingLadder(controller)
        groups: dict[object, str] = {None: say("ladder.auto")}
        groups |= {group: f"×{formats.qty(group)}" for group in GROUPS if group <= _LARGEST_GROUP_OFFERED}
        self.grouping = Picker(say("ladder.grouping"), groups, say("ladder.grouping_tip"))
        self.grouping.setFont(font(11))
        self.grouping.picked.connect(self._group)
        self.arm = button(say("ladder.arm"), tooltip=say("ladder.arm_tip"), tone="near", quiet=True, checkable=True)
        self.arm.toggled.connect(self._arm)
        self.tools = [self.arm, self.grouping]
        column(self.view, into=self)
        controller.commands.sent.connect(self._sent)
        controller.run_changed.connect(self._disarm)

    def refresh(self) -> None:
        self.view.refresh()

    def remember(self) -> _LadderMemory:
        return _LadderMemory(self.view.group, self.view.armed)

    def recall(self, memory: _LadderMemory) -> None:
        self.view.group = memory.group
        self.grouping.choose(memory.group)
        self.arm.setChecked(memory.armed)

    def toggle_arming(self) -> None:
        self.arm.click()

    def _group(self, group: int | None) -> None:
        self.view.group = group
        self.refresh()

    def _arm(self, armed: bool) -> None:
        self.view.armed = armed
        self.arm.setText(say("ladder.armed" if armed else "ladder.arm"))

    def _disarm(self) -> None:
        self.arm.setChecked(False)

    def _sent(self, action: Action, _events: Sequence[Event]) -> None:
        if isinstance(action, NewOrder) and action.price and action.symbol == self.controller.shown.symbol:
            order = self.controller.shown.viewpoint.order(action.id)
            if order and order.pegged:
                self.view.slide_from(action.side, self.view.rows.row_of(action.price, action.side))
