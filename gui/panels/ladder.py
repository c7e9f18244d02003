"""The book ladder, and trading from it: a click fills in the ticket, or once armed, sends it."""

from collections.abc import Iterator, Sequence
from math import ceil, floor
from typing import Any

from PySide6.QtCore import QEvent, Qt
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
from gui.panels.ladder_axis import GROUPS
from gui.panels.ladder_rows import COLUMNS, Cell, Spot
from gui.panels.ladder_view import LadderView
from gui.panels.ladder_words import in_words
from gui.theme import font
from gui.widgets.basics import Picker, button, column, tip
from gui.widgets.spoken import Spoken

_WHEEL_NOTCH = 60  # of Qt's 120 a notch, so two rows


class TradingLadder(LadderView):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.armed = False
        self._pressed: Spot | None = None
        self._wheel = 0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleDescription(say("ladder.tip"))
        Spoken(self, self._in_words)

    def _in_words(self) -> Iterator[str]:
        controller = self.controller
        return in_words(
            self.rows, self.aim, sees_closing_book=controller.shown.trainer or controller.shown.view.close is not None
        )

    def _own(self, spot: Spot | None) -> list[str]:
        return list(self.rows.cells.get(spot, Cell()).own_ids) if spot else []

    def _aim_at(self, spot: Spot | None) -> None:
        if spot != self.aim:
            self.aim = spot
            self.setCursor(Qt.CursorShape.SizeVerCursor if self._own(spot) else Qt.CursorShape.PointingHandCursor)
            self.update()

    def choose(self, spot: Spot) -> None:
        if own := self._own(spot):
            self.controller.focus.select(Selection("order", own[-1]))
        price = None if spot.row is None else self.rows.price_of(spot.row)
        if price is None or on_tick(price):  # no limit can be set at a half-tick midpoint
            self.controller.commands.fill_ticket(TicketFill(spot.side, spot.book == "closing", price, self.armed))

    def _cancel(self, spot: Spot | None) -> None:
        self.controller.commands.cancel(self._own(spot))

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        spot = self.spot_at(event.position())
        if event.button() == Qt.MouseButton.RightButton and self.armed:
            self._cancel(spot)
        self._pressed = spot if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        spot = self.spot_at(event.position())
        pressed = self._pressed
        self._aim_at(pressed._replace(row=spot.row) if spot and pressed and self._own(pressed) else spot)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        pressed = self._pressed
        self._pressed = None
        spot = self.spot_at(event.position())
        if pressed is None or spot is None:
            return
        if spot == pressed:
            self.choose(spot)
        elif spot.row is not None and pressed.row not in (None, spot.row) and on_tick(self.rows.price_of(spot.row)):
            for id in self._own(pressed):
                self.controller.commands.send(
                    Amend(0, self.controller.shown.symbol, id, price=self.rows.price_of(spot.row))
                )

    def wheelEvent(self, event: QWheelEvent, /) -> None:
        self._wheel += event.angleDelta().y()
        rows = int(self._wheel / _WHEEL_NOTCH)
        self._wheel -= rows * _WHEEL_NOTCH
        self.scroll_by(rows)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        key = Qt.Key(event.key())
        aim = self.aim or Spot("continuous", "buy", self.rows.row_of(self.rows.reference))
        rise = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}.get(key, 0)
        across = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}.get(key, 0)
        if rise or across:
            columns = [each for each in COLUMNS if each]
            book, side = columns[min(3, max(0, columns.index((aim.book, aim.side)) + across))]
            start = self.top if aim.row is None else aim.row
            row = max(1, (floor(start) if rise > 0 else ceil(start)) + rise) if rise else start
            self.bring_into_view(row)
            self._aim_at(Spot(book, side, row))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.choose(aim)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):  # a Mac's delete key sends Backspace
            self._cancel(aim)
        else:
            super().keyPressEvent(event)

    def enterEvent(self, event: QEnterEvent, /) -> None:
        self.held = True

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
        cell = self.rows.cells.get(spot, Cell())
        shown = "displayed" if spot.book == "continuous" else "moc" if spot.row is None else "loc"
        parts = {shown: cell.shown, "reserves": cell.reserves, "dark": cell.dark, "pegs": cell.pegs}
        parts |= {"pegged_loc": cell.pegged_loc, "offsets": cell.offsets, "own": cell.own}
        lines = [say(f"ladder.shares.{key}", qty=formats.qty(qty)) for key, qty in parts.items() if qty]
        return "\n".join([*lines, say("ladder.armed_tip" if self.armed else "ladder.tip")])

    def event(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            spot = self.spot_at(event.pos().toPointF())
            QToolTip.showText(event.globalPos(), tip(self.describe(spot) if spot else say("ladder.columns_tip")), self)
            return True
        return super().event(event)


class LadderPanel(Panel):
    slow = False

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.view = TradingLadder(controller)
        groups: dict[object, str] = {group: f"×{formats.qty(group)}" for group in GROUPS[:7]}
        self.grouping = Picker(say("ladder.grouping"), {None: say("ladder.auto"), **groups}, say("ladder.grouping_tip"))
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

    def remember(self) -> Any:
        return self.view.group, self.view.armed

    def recall(self, memory: Any) -> None:
        self.view.group = memory[0]
        self.grouping.choose(memory[0])
        self.arm.setChecked(memory[1])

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
