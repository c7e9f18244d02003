"""Anybody's orders in the round that closed: pick a person, then an order, and Why answers."""

import re
import unicodedata

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.analysis.explaining import Selection
from engine.classroom.blotter import SeatOrder, Stopped, rejection_in
from engine.classroom.limits import LONGEST_NAME
from engine.classroom.roles import role_title
from engine.model.orders import OrderState
from engine.words import say
from gui.controller import Controller
from gui.features.host.live import LiveClass
from gui.panels.base import Panel
from gui.panels.order_words import side_name
from gui.theme import font, px, theme
from gui.widgets.basics import Label, column, row, tip
from gui.widgets.columns import Column
from gui.widgets.table import TableView

_SEAT = Qt.ItemDataRole.UserRole


def _as_listed(name: str) -> str:
    """Desk 2 comes before Desk 10, and Émile beside Emma."""
    return re.sub(
        r"[0-9]+", lambda digits: digits[0].zfill(LONGEST_NAME), unicodedata.normalize("NFD", name).casefold()
    )


class OrdersPanel(Panel):
    def __init__(self, controller: Controller, live: LiveClass) -> None:
        super().__init__(controller)
        self._live = live
        self._version = -1
        self.seat: str | None = None
        self.people = QListWidget()
        self.people.setAccessibleName(say("hosting.panel.people"))
        self.people.setFont(font(14))
        self.people.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.people.setStyleSheet(f"QListView::item {{ padding: {px(3)}px 0; }}")
        self.people.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.heading = Label("", 13, bold=True, elide=True)
        self.table = TableView(say("hosting.panel.orders"), self._columns())
        self.note = Label("", 13, theme().error, wrap=True)
        row(self.people, (column(self.heading, (self.table, 1), self.note, spacing=3), 1), into=self)
        self.people.itemSelectionChanged.connect(self._list_orders)
        self.table.picked.connect(self._ask)
        live.looked.connect(self._look)

    def _columns(self) -> list[Column]:
        t = theme()

        def title(name: str) -> str:
            return say(f"blotter.column.{name}")

        def hue(entry: SeatOrder) -> str:
            state = self._state(entry)
            return t.error if state is None else t.filled if state.filled else t.muted

        return [
            Column(title("time"), lambda entry: entry.order.time, "time"),
            Column(say("hosting.orders.order"), self._describe, hue=lambda entry: t.side(entry.order.side)),
            Column(title("status"), self._status, hue=hue),
        ]

    def _describe(self, entry: SeatOrder) -> str:
        order = entry.order
        state = self._state(entry)
        words = say(
            "hosting.orders.sent",
            side=side_name(order),
            qty=state.size if state else order.qty,
            type=order.type,
            price=state.limit if state and order.price else order.price,
        )
        return f"{order.symbol} · {words}" if len(self._live.classroom.round.run.symbols) > 1 else words

    def _state(self, entry: SeatOrder) -> OrderState | None:
        order = entry.order
        round = self._live.classroom.round
        return None if rejection_in(entry.answer) else round.exchange(order.symbol).order(order.id)

    def _status(self, entry: SeatOrder) -> str:
        state = self._state(entry)
        if state and state.filled and state.status != "filled":
            return say("hosting.orders.part", qty=state.filled)
        return say(f"term.status.{state.status if state else 'rejected'}")

    def remember(self) -> str | None:
        return self.seat

    def recall(self, memory: str) -> None:
        self.seat = memory

    def _look(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        classroom = self._live.classroom
        if self._version == classroom.version:
            return
        self._version = classroom.version
        seat = self.seat
        round = classroom.round
        self.people.clear()
        # Before the close this would put everybody's orders on the projector.
        seats = [classroom.room.seats[id] for id in round.parts] if round.closed else []
        for each in sorted(seats, key=lambda each: _as_listed(each.name)):
            item = QListWidgetItem(each.name, self.people)
            item.setData(_SEAT, each.id)
            item.setToolTip(tip(each.name))
        self.people.setFixedWidth(min(max(self.people.sizeHintForColumn(0) + px(20), px(90)), px(150)))
        self.caption.setText(say("hosting.orders.hint") if seats else "")
        self._select(seat)

    def choose(self, seat: str) -> None:
        self.refresh()
        self._select(seat)

    def _select(self, seat: str | None) -> None:
        for item in map(self.people.item, range(self.people.count())):
            if item.data(_SEAT) == seat:
                self.people.setCurrentItem(item)
        self._list_orders()

    def _list_orders(self) -> None:
        classroom = self._live.classroom
        round = classroom.round
        self.seat = seat = next((item.data(_SEAT) for item in self.people.selectedItems()), None)
        part = round.parts.get(seat) if seat and round.closed else None
        self.note.hide()
        self.table.empty = say(
            "hosting.orders.none" if part else "hosting.orders.pick" if round.closed else "hosting.scores.not_yet"
        )
        self.table.show_rows([])
        self.heading.setText("")
        if seat and part:
            role = role_title(part.role) if part.role else None
            name = classroom.room.seats[seat].name
            self.heading.setText(say("hosting.orders.heading", name=name, role=role, broker=part.broker))
            self.table.show_rows(list(round.blotters[seat].entries.values()))

    def _ask(self, entry: SeatOrder) -> None:
        controller = self.controller
        order = entry.order
        answer = entry.answer
        self.note.setVisible(isinstance(answer, Stopped))
        if isinstance(answer, Stopped):
            self.note.setText(say("hosting.orders.stopped", why=answer.why))
        elif self._live.on_screen:
            controller.shown.set_trainer(True)
            controller.shown.show_symbol(order.symbol)
            if controller.clock.time < order.time:
                controller.clock.seek(order.time)
            controller.focus.select(
                Selection("rejection", answer[0]) if rejection_in(answer) else Selection("order", order.id)
            )
