"""The ticket's fields, and which of them the period and the chosen type allow."""

from functools import partial
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QMenu, QScrollArea, QWidget

from engine.exchange.entry import check_type, is_pegged
from engine.exchange.public import PublicView
from engine.model.commands import ORDER_TYPES, PRICED_TYPES, SIDES, UNPRICED_TYPES, OrderType, Side
from engine.model.prices import Price
from engine.words import formats, say, tell
from gui.panels.ticket_terms import TermFields
from gui.theme import px
from gui.widgets.basics import Choice, column, describe, restyle, row, tip
from gui.widgets.fields import Field, SteppingEdit

TRAINER_TYPES = ("away", "bust")  # these are not orders, but are entered like them
_COMMON_TYPES: tuple[OrderType, ...] = ("moc", "loc", "limit")  # each has a button; the rest are in a menu
_BARRED_MARK = " ✕"
_LONGEST_BROKER = 40
_LEAST_WIDTH = 290

# A type's button takes a share of the row in proportion to the letters of its name.
_LEAST_LETTERS = 8
_PADDING_LETTERS = 8

# Fields that lack room scroll. They take at least a fifth of the window's height, within these bounds.
_PARTS_OF_WINDOW = 5
_LOWEST_SCROLLING = 120
_HIGHEST_SCROLLING = 200


def _type_name(type: str) -> str:
    return say(f"ticket.{type}" if type in TRAINER_TYPES else f"term.type.{type}")


def _field(name: str, edit: QLineEdit) -> Field:
    return Field(say(f"ticket.{name}"), say(f"ticket.tip.{name}"), edit)


class TicketForm(QScrollArea):
    edited = Signal()
    type_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.type = "moc"  # an order type, or one of TRAINER_TYPES
        self.side = Choice({side: say(f"term.side.{side}") for side in SIDES}, tones={side: side for side in SIDES})
        self._build_types()
        self.qty = SteppingEdit()
        self.price = SteppingEdit()
        self.broker = QLineEdit(maxLength=_LONGEST_BROKER)
        self.qty_field = _field("qty", self.qty)
        self.price_field = _field("price", self.price)
        self.terms = TermFields()
        self._fields = QWidget()
        inputs = row((self.qty_field, 5), (self.price_field, 5), (_field("broker", self.broker), 4), spacing=6)
        column(self.side, self.types, inputs, self.terms, spacing=6, into=self._fields)
        self.setWidget(self._fields)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.side.chosen.connect(self.edited)
        self.terms.edited.connect(self.edited)
        for edit in (self.qty, self.price, self.broker):
            edit.textChanged.connect(self.edited)

    def _build_types(self) -> None:
        labels: dict[str, str] = {type: _type_name(type) for type in _COMMON_TYPES}
        self.types = Choice(labels | {"more": ""})
        self.types.chosen.connect(self._pick_type)
        self.types.setStyleSheet(f"QPushButton {{ padding: {px(4)}px {px(3)}px; }}")  # they share what room there is
        layout = cast(QBoxLayout, self.types.layout())
        for type_button in self.types.buttons.values():
            layout.setStretchFactor(type_button, _PADDING_LETTERS + max(_LEAST_LETTERS, len(type_button.text())))
        menu = QMenu(self)
        menu.setToolTipsVisible(True)
        rarer_types = [type for type in (*ORDER_TYPES, *TRAINER_TYPES) if type not in _COMMON_TYPES]
        self.other_types = {type: menu.addAction(_type_name(type)) for type in rarer_types}
        for type, action in self.other_types.items():
            action.setToolTip(tip(say(f"ticket.type_tip.{type}")))
            action.triggered.connect(partial(self._pick_type, type))
        self._more = self.types.buttons["more"]
        self._more.setMenu(menu)
        describe(self._more, say("ticket.more"), say("ticket.more_tip"))

    def _pick_type(self, type: str, _checked: bool = False) -> None:
        if type != "more":
            self.type_picked.emit(type)

    # Its values

    @property
    def chosen_side(self) -> Side:
        return cast(Side, self.side.value)

    def set_qty(self, qty: int | None) -> None:
        self.qty.setText("" if qty is None else formats.qty(qty))

    def set_price(self, price: Price | None) -> None:
        self.price.setText("" if price is None else formats.price(price))

    # What is allowed

    def show_for(self, view: PublicView, *, trainer: bool, amending: bool, expanded: bool) -> None:
        self._show_common_types(view)
        self._show_other_types(view, trainer=trainer)
        self.types.setEnabled(not amending)
        self.broker.setEnabled(not amending)
        self.side.setEnabled(not amending and self.type not in ("cross", "bust"))
        self._show_qty(amending=amending)
        self._show_price(amending=amending)
        order_type = None if self.type in TRAINER_TYPES else self.type
        self.terms.show_for(order_type, self.chosen_side, expanded=expanded)

    def _show_common_types(self, view: PublicView) -> None:
        for type in _COMMON_TYPES:
            type_button = self.types.buttons[type]
            if barred := check_type(view, type):
                type_button.setText(_type_name(type) + _BARRED_MARK)
                type_button.setToolTip(tip(tell(barred.phrase)))
            else:
                type_button.setText(_type_name(type))
                type_button.setToolTip(tip(say(f"ticket.type_tip.{type}")))
            restyle(type_button, "tone", "freeze" if is_pegged(type, view.period) else "")
        if self.type in _COMMON_TYPES:
            self.types.choose(self.type)
            self._more.setText(f"{say('ticket.more')} ▾")
        else:
            first_word = _type_name(self.type).split()[0]
            self.types.choose("more")
            self._more.setText(f"{first_word} ▾")

    def _show_other_types(self, view: PublicView, *, trainer: bool) -> None:
        for type, action in self.other_types.items():
            if type in TRAINER_TYPES:
                action.setVisible(trainer)
            elif check_type(view, cast(OrderType, type)):
                action.setText(_type_name(type) + _BARRED_MARK)
            else:
                action.setText(_type_name(type))

    def _show_qty(self, *, amending: bool) -> None:
        self.qty.setEnabled(self.type != "away")
        if self.type == "bust":
            title = "ticket.trade_number"
        elif amending:
            title = "ticket.open_qty"
        else:
            title = "ticket.qty"
        self.qty_field.title.setText(say(title))

    def _show_price(self, *, amending: bool) -> None:
        rests_at_a_price = amending and self.type == "market"  # what is left of a market order is booked at a limit
        has_no_price = self.type == "bust" or self.type in UNPRICED_TYPES
        self.price.setEnabled(rests_at_a_price or not has_no_price)
        if self.type in PRICED_TYPES:
            self.price.setPlaceholderText("")
        else:
            self.price.setPlaceholderText(say("ticket.optional" if self.price.isEnabled() else "ticket.no_price"))

    # Its size

    @property
    def width_needed(self) -> int:
        """The form's least width. It never scrolls sideways, and the mark on a barred type widens it."""
        return max(px(_LEAST_WIDTH), self.types.minimumSizeHint().width())

    @property
    def height_needed(self) -> int:
        """The height of the fields that are now on show."""
        return self._fields.sizeHint().height()

    def fit_height(self) -> None:
        """Lets the form grow to its fields' height and no further. With less room than that, it scrolls."""
        least = self.window().height() // _PARTS_OF_WINDOW
        least = max(px(_LOWEST_SCROLLING), min(least, px(_HIGHEST_SCROLLING)))
        needed = self.height_needed
        self.setMinimumHeight(min(needed, least))
        self.setMaximumHeight(needed)
