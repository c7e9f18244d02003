"""The latest imbalance message, all ten fields; and after the call, the close."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent

from engine.analysis.explaining import Selection
from engine.exchange.public import PublicView
from engine.model.events import Close, Imbalance
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.panels.message_balance import Balance
from gui.panels.message_grid import MessageGrid
from gui.theme import font, px, theme
from gui.widgets.basics import Figure, Label, column, row

_LEAST_WIDTH = 360
_TALL = 170  # from this height the prices go under the headline, in larger type
_NARROW = 430  # under this width they do so sooner, since on one line they would be small
_TALL_IF_NARROW = 150
_LEAST_BELOW_FIGURES = 44  # for the details and the bar
_NOTE_MARGIN = 6


class MessagePanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        hues = theme()
        self._drawn_for: object = None
        self.fields: dict[str, Figure] = {}
        headline = self._add_field("qty", hues.muted, size=30)
        headline.title.hide()
        self.headline = headline.value
        self._paired = self._add_detail("paired")
        self._market_qty = self._add_detail("market_qty")
        price_hues = {"reference": hues.reference, "near": hues.near, "far": hues.far, "variation": hues.text}
        prices = {name: self._add_field(name, hue, size=21) for name, hue in price_hues.items()}
        self._grid = MessageGrid(headline, prices)
        self.note = Label(size=12, hue=hues.muted, wrap=True)
        self.balance = Balance()
        details = row(self._paired, self._market_qty, None, spacing=14)
        column(self._grid, details, self.note, self.balance, None, spacing=2, into=self)
        self.setMinimumWidth(px(_LEAST_WIDTH))

    def _add_field(self, name: str, hue: str, *, size: int) -> Figure:
        figure = Figure(say(f"message.field.{name}"), say(f"message.tip.{name}"), size, hue, clickable=True)
        figure.clicked.connect(partial(self._ask_about, name))
        self.fields[name] = figure
        return figure

    def _add_detail(self, name: str) -> Figure:
        """A field in small plain type, whose value names itself."""
        figure = self._add_field(name, theme().text, size=12)
        figure.title.hide()
        figure.value.setFont(font(12))
        return figure

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("message",)

    def _ask_about(self, field: str) -> None:
        shows_close = field == "qty" and self.controller.shown.view.close is not None
        self.controller.focus.select(Selection("close") if shows_close else Selection("field", field))

    # The figures

    def refresh(self) -> None:
        view = self.controller.shown.view
        live_reference = None if view.message else view.reference  # it is shown only until the first message
        state = view.instrument, view.rules, view.message, view.close, view.official, live_reference
        if state == self._drawn_for:
            return
        self._drawn_for = state
        full_message = _full_message(view)
        self._show_prices(view, full_message)
        self._show_details(view, None if view.close else full_message)
        self._show_headline(view)
        self._fit()

    def _show_prices(self, view: PublicView, full: Imbalance | None) -> None:
        message = full or view.message
        self.caption.setText(say("message.sent", symbol=message.symbol, at=message.time) if message else "")
        self.fields["reference"].value.setText(formats.price(message.reference if message else view.reference))
        self.fields["near"].value.setText(formats.price(full.near if full else None))
        self.fields["far"].value.setText(formats.price(full.far if full else None))
        self.fields["variation"].value.setText(formats.percent(full.variation if full else None))
        are_published = view.instrument.kind == "equity" and view.rules.modern_close
        is_short_message = message is not None and full is None
        for name in ("near", "far", "variation"):
            self.fields[name].setVisible(are_published and not is_short_message)

    def _show_details(self, view: PublicView, message: Imbalance | None) -> None:
        """The message's smaller figures and its bar; without a message, a note in their place."""
        if message:
            self._paired.value.setText(say("message.paired", qty=message.paired))
            key = "message.moc_only" if message.market_side else "message.moc_even"
            self._market_qty.value.setText(say(key, side=message.market_side, qty=message.market_qty))
            self.balance.show_parts(message.paired, message.qty, message.side)
        for detail in (self._paired, self._market_qty, self.balance):
            detail.setVisible(message is not None)
        self.note.setVisible(message is None)
        self.note.setText("" if message else _note(view))

    def _show_headline(self, view: PublicView) -> None:
        hues = theme()
        message = view.message
        if view.close:
            self.headline.show_text(say("message.close", price=view.close.price), hues.filled)
        elif view.official:
            self.headline.show_text(say("message.close", price=view.official.close), hues.filled)
        elif message and message.side:
            side = say(f"term.side.{message.side}").upper()
            self.headline.show_text(f"{side} {formats.qty(message.qty)}", hues.side(message.side))
        elif message:
            self.headline.show_text(say("message.balanced"), hues.muted)
        elif view.instrument.kind == "equity":
            self.headline.show_text(say("message.waiting"), hues.muted)
        else:
            self.headline.show_text(say("message.no_call"), hues.muted)

    # Their size

    @property
    def _height_to_stack(self) -> int:
        return px(_TALL_IF_NARROW if self.width() < px(_NARROW) else _TALL)

    def minimumSizeHint(self) -> QSize:
        """Always too low to stack, or once stacked it could never be made low again."""
        least = super().minimumSizeHint()
        return QSize(least.width(), min(least.height(), self._height_to_stack - 1))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._fit()

    def _fit(self) -> None:
        stacked = self.height() >= self._height_to_stack
        if stacked != self._grid.stacked:
            self._grid.arrange(stacked=stacked)
            self.reshaped.emit()
        note_box = self.note.fontMetrics().boundingRect(self.rect(), Qt.TextFlag.TextWordWrap, self.note.text())
        below_figures = max(px(_LEAST_BELOW_FIGURES), note_box.height() + px(_NOTE_MARGIN))
        self._grid.fit_type(self.width(), self.height() - below_figures)
        # A dock allows for one line of a wrapped text, and would take the others from the headline.
        self.note.setMinimumHeight(note_box.height())


def _last_full_message(view: PublicView) -> Imbalance | None:
    return next((message for message in reversed(view.messages) if message.full), None)


def _full_message(view: PublicView) -> Imbalance | None:
    """The latest message if it has all ten fields; after the close, the last one that had."""
    if view.message and view.message.full:
        return view.message
    if view.close and view.rules.modern_close:
        return _last_full_message(view)
    return None


def _note(view: PublicView) -> str:
    rules = view.rules
    if view.instrument.kind != "equity":
        if official := view.official:
            return say("message.note.official", basis=official.basis, bid=official.bid, ask=official.ask)
        return say("message.note.no_call", at=rules.extension_until)
    if view.close:
        return _close_note(view.close, _last_full_message(view))
    if view.delayed:
        return say("message.note.delayed", price=view.delayed.price, vwap=view.delayed.vwap, at=rules.extension_until)
    if view.message:
        return say("message.note.single", rules=rules.name)
    return say("message.note.first" if rules.modern_close else "message.note.first_single", at=rules.imbalance_from)


def _close_note(close: Close, last_message: Imbalance | None) -> str:
    """What traded, and how far the close is from the last near price."""
    if not close.qty:
        return say("message.note.nothing_traded")
    traded = say("message.note.traded", qty=close.qty, at=close.time)
    near = last_message.near if last_message else None
    if not near or near == close.price:
        return traded
    key = "message.note.above" if close.price > near else "message.note.below"
    return f"{traded} {say(key, gap=abs(close.price - near))}"
