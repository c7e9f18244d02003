"""The order ticket: what the period allows, what the order would do, and what became of it."""

from collections.abc import Sequence
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QMenu, QScrollArea, QWidget

from engine.analysis.preview import Preview, preview
from engine.exchange.entry import check_type, is_pegged
from engine.model.commands import (
    CLOSING_TYPES,
    ORDER_TYPES,
    PLAIN,
    PRICED_TYPES,
    SIGN,
    UNPRICED_TYPES,
    Amend,
    Away,
    Bust,
    NewOrder,
    OrderType,
    Side,
)
from engine.model.events import Event
from engine.model.participants import DEFAULT_BROKER
from engine.model.phrases import Phrase
from engine.model.prices import MIN_PRICE, Price, add_ticks, passive_tick
from engine.simulation.scenario import Shock
from engine.simulation.state import Action
from engine.words import cite_briefly, formats, say, tell
from gui.controller import Controller
from gui.controller.commands import TicketFill
from gui.controller.shown import Topic
from gui.panels.amending import Amending
from gui.panels.base import Panel
from gui.panels.order_words import outcomes_text, preview_text
from gui.panels.ticket_terms import TermFields
from gui.theme import font, px, theme
from gui.widgets.basics import Choice, Label, button, column, describe, restyle, row, tip
from gui.widgets.fields import BadField, Field, SteppingEdit, typed_price, typed_whole_number

_COMMON = ("moc", "loc", "limit")
_TRAINERS = ("away", "bust")  # no orders, but entered like them
_OUTCOME_MS = 6_000


class _Form(QScrollArea):
    """It asks for its fields' height as they come and go. Qt would keep the first answer."""

    def sizeHint(self) -> QSize:
        form = self.widget()
        return QSize(super().sizeHint().width(), form.sizeHint().height()) if form else super().sizeHint()

    def viewportEvent(self, event: QEvent, /) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().viewportEvent(event)


class TicketPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.type = "moc"
        self.amending: Amending | None = None
        self._just_amended = False
        self._previewed: object = None
        self._found: Preview | None = None
        self._setting = False
        self._together: list[tuple[str, Sequence[Event]]] = []  # sent since the last redraw
        self.side = Choice({side: say(f"term.side.{side}") for side in ("buy", "sell")}, {"buy": "buy", "sell": "sell"})
        self.types = Choice({name: say(f"term.type.{name}") for name in _COMMON} | {"more": ""})
        self.types.setStyleSheet(f"QPushButton {{ padding: {px(4)}px {px(3)}px; }}")  # they share what room there is
        for each in self.types.buttons.values():
            cast(QBoxLayout, self.types.layout()).setStretchFactor(each, 8 + max(8, len(each.text())))
        self.more = QMenu(self)
        self.more.setToolTipsVisible(True)
        self.other_types = {
            name: self.more.addAction(self._name(name)) for name in (*ORDER_TYPES, *_TRAINERS) if name not in _COMMON
        }
        for name, action in self.other_types.items():
            action.setToolTip(tip(say(f"ticket.type_tip.{name}")))
            action.triggered.connect(partial(self._pick_type, name))
        self.types.buttons["more"].setMenu(self.more)
        describe(self.types.buttons["more"], say("ticket.more"), say("ticket.more_tip"))
        self.qty = SteppingEdit()
        self.price = SteppingEdit()
        self.broker = QLineEdit(maxLength=40)
        self.fields = {
            name: Field(say(f"ticket.{name}"), say(f"ticket.tip.{name}"), edit)
            for name, edit in (("qty", self.qty), ("price", self.price), ("broker", self.broker))
        }
        self.terms = TermFields()
        self.note = Label("", 12.6, wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.note.setAccessibleDescription(say("ticket.preview"))  # a name would be read in place of its text
        self.send_button = button("", self.send, tone="buy", solid=True)
        self.send_button.setFont(font(14, bold=True))
        self.send_button.setMinimumWidth(px(100))
        self.options = button(
            say("ticket.options"), self._edited, say("ticket.options_tip"), quiet=True, checkable=True
        )
        self.leave = button(say("ticket.leave_amend"), self._stop_amending, quiet=True)
        self.tools = [self.leave, self.options]
        self._outcome = QTimer(self, singleShot=True, interval=_OUTCOME_MS)
        self._outcome.timeout.connect(self._edited)

        form = QWidget()
        inputs = row((self.fields["qty"], 5), (self.fields["price"], 5), (self.fields["broker"], 4), spacing=6)
        column(self.side, self.types, inputs, self.terms, spacing=6, into=form)
        self._scroll = _Form(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(form)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column(self._scroll, (self.note, 1), self.send_button, spacing=6, into=self)
        self.note.setMinimumHeight(self.note.fontMetrics().lineSpacing() * 3)

        self.side.chosen.connect(self._edited)
        self.types.chosen.connect(self._pick_type)
        self.terms.edited.connect(self._edited)
        for edit in (self.qty, self.price, self.broker):
            edit.textChanged.connect(self._edited)
        self.qty.stepped.connect(self._step_qty)
        self.price.stepped.connect(self._step_price)
        controller.commands.ticket_filled.connect(self._fill_in)
        controller.commands.amend_requested.connect(self._start_amending)
        controller.commands.sent.connect(self._sent)
        controller.changed.connect(self._end_batch)
        controller.commands.refused.connect(self._refused)
        controller.run_changed.connect(self._reset)
        controller.clock.jumped.connect(self._outcome.stop)
        self._symbol = ""
        self._reset()

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "own") if self.controller.shown.trainer else ("own",)

    # Filling it in

    @staticmethod
    def _name(type: str) -> str:
        return say(f"ticket.{type}" if type in _TRAINERS else f"term.type.{type}")

    def _set(self, **values: Any) -> None:
        """Sets several fields, and previews once."""
        self._setting = True
        self.side.choose(values.get("side", self.side.value))
        self.type = values.get("type", self.type)
        for name, edit, text in (
            ("qty", self.qty, formats.qty),
            ("price", self.price, formats.price),
            ("broker", self.broker, str),
        ):
            if name in values:
                edit.setText("" if values[name] is None else text(values[name]))
        if "terms" in values:
            self.terms.recall(values["terms"])
        self._setting = False
        self._edited()

    def _reset(self) -> None:
        controller = self.controller
        self._symbol = controller.shown.symbol
        self.amending = None
        instrument = controller.shown.view.instrument
        task = controller.shown.viewpoint.task
        qty = controller.shown.viewpoint.usual_qty
        self.options.setChecked(False)
        self._set(
            type="moc" if instrument.kind == "equity" else "limit",
            side=task.side if task and task.side else self.side.value,
            qty=min(qty, task.max_order or qty) if task else qty,
            price=None,
            broker=task.broker if task else self.broker.text() or DEFAULT_BROKER,
            terms=PLAIN._asdict(),
        )

    def start_afresh(self) -> None:
        self._set(side="buy", broker=None)
        self._reset()

    def take_focus(self) -> None:
        self.qty.setFocus()
        self.qty.selectAll()

    def prepare(
        self,
        *,
        side: Side | None = None,
        type: OrderType | None = None,
        qty: int | None = None,
        price: Price | None = None,
    ) -> None:
        self.amending = None
        given = {"side": side, "qty": qty, "price": price}
        self._set(**{name: value for name, value in given.items() if value})
        if type:
            self._pick_type(type)

    def _pick_type(self, type: str, _checked: bool = False) -> None:
        if type != "more":
            needs_price = type in PRICED_TYPES and not self.price.text().strip()
            self._set(type=type, **({"price": self._near_market()} if needs_price else {}))

    def _typed_price(self) -> Price | None:
        return typed_price(self.price.text(), self.controller.shown.view.reference)

    def _near_market(self) -> Price:
        return passive_tick(self.controller.shown.view.reference, SIGN[cast(Side, self.side.value)])

    def _fill_in(self, fill: TicketFill) -> None:
        if self.amending and fill.price and not fill.send:
            self._set(price=fill.price)
            return
        self.amending = None
        keeps = (
            self.type in ORDER_TYPES
            and self.type not in UNPRICED_TYPES
            and (self.type in CLOSING_TYPES) == fill.closing
        )
        type = "moc" if fill.price is None else self.type if keeps else "loc" if fill.closing else "limit"
        self._set(side=fill.side, type=type, **({"price": fill.price} if fill.price else {}))
        if fill.send:
            self.send()

    def _step_qty(self, steps: int) -> None:
        lot = self.controller.shown.view.instrument.lot
        self._set(qty=max(lot, ((typed_whole_number(self.qty.text()) or 0) // lot + steps) * lot))

    def _step_price(self, steps: int) -> None:
        self._set(price=max(MIN_PRICE, add_ticks(self._typed_price() or self._near_market(), steps)))

    def _start_amending(self, id: str) -> None:
        if order := self.controller.shown.viewpoint.order(id):
            self.amending = Amending(id, order)
            request = order.request
            self.options.setChecked(order.terms != PLAIN)
            price = None if request.type == "moc" else order.limit
            self._set(
                side=request.side,
                type=request.type,
                qty=order.open,
                price=price,
                broker=request.broker,
                terms=order.terms._asdict(),
            )
            edit = self.price if price else self.qty
            edit.setFocus()
            edit.selectAll()

    def _follow_fills(self, amending: Amending) -> None:
        order = self.controller.shown.viewpoint.order(amending.id)
        untouched = not amending.qty_typed and typed_whole_number(self.qty.text()) == amending.seen.open
        amending.qty_typed = not untouched
        if untouched and order and order.open and order.open != amending.seen.open:
            amending.seen = amending.seen._replace(open=order.open, filled=order.filled)
            selected = self.qty.hasSelectedText()
            self._setting = True
            self.qty.setText(formats.qty(order.open))
            self._setting = False
            if selected:
                self.qty.selectAll()

    def _stop_amending(self) -> None:
        self.amending = None
        self._edited()

    def remember(self) -> Any:
        values = {
            "side": self.side.value,
            "type": self.type,
            "broker": self.broker.text(),
            "terms": self.terms.remember(),
        }
        numbers = {"qty": typed_whole_number(self.qty.text()), "price": self._typed_price()}
        return values | numbers, self.options.isChecked(), self.amending

    def recall(self, memory: Any) -> None:
        values, expanded, self.amending = memory
        self.options.setChecked(expanded)
        self._set(**values)

    # Reading it

    def command(self) -> NewOrder | Amend | Away | Bust:
        """Raises BadField."""
        controller = self.controller
        side = cast(Side, self.side.value)
        priced = self.price.isEnabled()
        near = self.controller.shown.view.reference
        price = self.fields["price"].price(near, needed=self.type in PRICED_TYPES) if priced else None
        if self.type == "away":
            return Away(controller.clock.time, controller.shown.symbol, side, price)
        qty = self.fields["qty"].whole_number() or 0
        if self.type == "bust":
            return Bust(controller.clock.time, controller.shown.symbol, str(qty))
        terms = self.terms.terms()
        if self.amending:
            return self.amending.amend(controller.shown.viewpoint.order(self.amending.id), qty, price, terms)
        return controller.shown.viewpoint.new_order(
            side, cast(OrderType, self.type), qty, price, self.broker.text().strip(), terms
        )

    def send(self) -> None:
        if self._just_amended and self._outcome.isActive():
            return  # the ticket is a new order again, which a second Enter or click did not mean to send
        try:
            command = self.command()
        except BadField as fault:
            self._just_amended = False
            self._tell(str(fault), theme().error)
        else:
            self.controller.commands.send(command)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.send()
        elif event.key() == Qt.Key.Key_Escape:
            self._stop_amending()
            self.window().setFocus()
        else:
            super().keyPressEvent(event)

    # Showing it

    def _sent(self, action: Action, events: Sequence[Event]) -> None:
        if not isinstance(action, Shock) and action.symbol == self.controller.shown.symbol:
            self._together.append((action.id, events))
            text, rejected = outcomes_text(self._together, self.controller.shown.viewpoint.named)
            amending = self.amending.id if self.amending and not rejected else None
            self._just_amended = isinstance(action, Amend) and action.id == amending
            if self._just_amended:
                self._stop_amending()
            self._tell(text, theme().error if rejected else theme().filled)

    def _end_batch(self) -> None:
        self._together = []

    def _refused(self, refusal: Phrase) -> None:
        self._tell(tell(refusal), theme().error)

    def _tell(self, text: str, hue: str) -> None:
        """An outcome stays for a while, or until the next edit."""
        self._show_note(text, hue)
        self._outcome.start()
        self._set_preview(None)

    def _show_note(self, text: str, hue: str) -> None:
        self.note.show_text(text, hue)
        self.note.setToolTip(tip(text))

    def _edited(self) -> None:
        if not self._setting:
            self._outcome.stop()
            self._previewed = None
            self.refresh()

    def refresh(self) -> None:
        controller = self.controller
        if controller.shown.symbol != self._symbol:
            self._reset()
            return
        state = (
            controller.shown.viewpoint.revision,
            controller.mode,
            controller.clock.playing,
            controller.mode == "lesson" and controller.refreshes,
        )
        if state == self._previewed and controller.focus.preview is self._found:
            return
        self._previewed = state
        if self.amending:
            self._follow_fills(self.amending)
        if self.type in _TRAINERS and not controller.shown.trainer:
            self.type = "limit"
        self._show_form()
        try:
            command = self.command()
        except BadField as fault:
            gone = self.amending is not None and self.amending.id not in controller.shown.view.orders
            self.send_button.setText(say("ticket.nothing_to_amend" if gone else "ticket.send"))
            text = str(fault)
            hue = theme().error if gone else theme().muted
            found = None
        else:
            self.send_button.setText(self._summary(command).replace("&", "&&"))
            text, hue, found = self._preview(command)
        restyle(self.send_button, "solid", hue != theme().error)  # it can still be sent, to see the rejection
        self.send_button.setAccessibleName(self.send_button.text())
        if not self._outcome.isActive():
            self._show_note(text, hue)
            self._set_preview(found)

    def _set_preview(self, found: Preview | None) -> None:
        self._found = found
        self.controller.focus.show_preview(found)

    def _show_form(self) -> None:
        controller = self.controller
        type = self.type
        t = theme()
        day = controller.shown.view
        frozen = is_pegged("loc", day.period)
        self.types.choose(type if type in _COMMON else "more")
        for name in _COMMON:
            reason = check_type(day, cast(OrderType, name))
            each = self.types.buttons[name]
            each.setText(self._name(name) + (" ✕" if reason else ""))
            each.setToolTip(tip(tell(reason.phrase) if reason else say(f"ticket.type_tip.{name}")))
            restyle(each, "tone", "freeze" if frozen and name == "loc" else "")
        more = self.types.buttons["more"]
        more.setText((say("ticket.more") if type in _COMMON else self._name(type).split()[0]) + " ▾")
        for name, action in self.other_types.items():
            barred = name not in _TRAINERS and check_type(day, cast(OrderType, name))
            action.setText(self._name(name) + (" ✕" if barred else ""))
            action.setVisible(controller.shown.trainer or name not in _TRAINERS)
        if self.amending:
            self.caption.show_text(self.amending.id, t.near)
        else:
            self.caption.show_text(say("ticket.frozen") if frozen else "", t.freeze)
        self.leave.setVisible(bool(self.amending))
        self.types.setEnabled(not self.amending)
        self.broker.setEnabled(not self.amending)
        self.side.setEnabled(not self.amending and type not in ("cross", "bust"))
        self.qty.setEnabled(type != "away")
        self.price.setEnabled(
            type != "bust" and (type not in UNPRICED_TYPES or (type == "market" and bool(self.amending)))
        )
        self.price.setPlaceholderText(
            "" if type in PRICED_TYPES else say("ticket.optional" if self.price.isEnabled() else "ticket.no_price")
        )
        self.fields["qty"].title.setText(
            say("ticket.trade_number" if type == "bust" else "ticket.open_qty" if self.amending else "ticket.qty")
        )
        self.terms.show_for(None if type in _TRAINERS else type, self.side.value, expanded=self.options.isChecked())
        form = self._scroll.widget()
        assert form is not None
        needed = form.sizeHint().height()
        width = max(px(290), self.types.minimumSizeHint().width())
        if (needed, width) != (self._scroll.maximumHeight(), self.minimumWidth()):
            self.setMinimumWidth(width)  # the form does not scroll sideways, and a barred type's mark widens it
            self._scroll.setMinimumHeight(min(needed, px(200), max(px(120), self.window().height() // 5)))
            self._scroll.setMaximumHeight(needed)
            self.reshaped.emit()
        restyle(self.send_button, "tone", "near" if type in ("cross", *_TRAINERS) else self.side.value)

    def _summary(self, command: NewOrder | Amend | Away | Bust) -> str:
        if isinstance(command, NewOrder):
            verb = "cross" if command.type == "cross" else "short" if command.terms.short else command.side
            text = say(f"ticket.do.{verb}", qty=command.qty, type=command.type)
            return say("ticket.do.at", order=text, price=command.price) if command.price else text
        if isinstance(command, Away):
            return say(
                f"ticket.do.away_{command.side}" if command.price else "ticket.do.away_clear", price=command.price
            )
        text = say(f"ticket.do.{command.action}", id=command.id)
        if isinstance(command, Amend) and (command.qty or command.price):
            changes = [say("ticket.amend_qty", qty=command.qty)] * bool(command.qty)
            changes += [say("ticket.amend_price", price=command.price)] * bool(command.price)
            return say("ticket.amend_to", amend=text, changes=" ".join(changes))
        return text

    def _preview(self, command: NewOrder | Amend | Away | Bust) -> tuple[str, str, Preview | None]:
        controller = self.controller
        t = theme()
        if isinstance(command, Away | Bust):
            return say(f"ticket.type_tip.{command.action}"), t.muted, None
        if refusal := controller.commands.refusal(command):
            return tell(refusal), t.error, None
        if reason := controller.shown.viewpoint.check(command):
            return say("order.barred", reason=reason.phrase, source=cite_briefly(reason.clause)), t.error, None
        if isinstance(command, Amend):
            order = controller.shown.viewpoint.order(command.id)
            if command.qty and self.amending and order and (filled := self.amending.filled_since(order)):
                return say("ticket.amend_netted", filled=filled, qty=command.qty), t.near, None
            return say("ticket.amend_tip"), t.text, None
        if (
            controller.mode == "lesson"
        ):  # a preview would answer the question, in words that may not have been taught yet
            return say(f"ticket.type_tip.{command.type}"), t.muted, None
        exchange = controller.shown.exchange
        if exchange is None or self._outcome.isActive():  # an outcome is on show in the preview's place
            key = (
                "ticket.pegged_tip"
                if is_pegged(command.type, controller.shown.view.period)
                else f"ticket.type_tip.{command.type}"
            )
            return f"{say(key)} {say('ticket.no_preview')}", t.muted, None
        found = preview(exchange, command, controller.shown.call)
        assert isinstance(found, Preview)
        return preview_text(found, controller.shown.call), t.freeze if found.order.pegged else t.text, found
