"""The latest imbalance message, all ten fields; and after the call, the close."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import QGridLayout

from engine.analysis.explaining import Selection
from engine.exchange.public import PublicView
from engine.model.commands import Side
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, Canvas, Figure, Label, column, row
from gui.widgets.spoken import Spoken

_TALL = 170  # from this height the prices go under the headline, in larger type
_NARROW, _TALL_IF_NARROW = 430, 150  # on one line they would be small


class Balance(Canvas):
    """Paired shares against those left unmatched."""

    def __init__(self) -> None:
        super().__init__(say("message.balance"), 100, 18)
        self.parts: tuple[int, int, Side | None] = 0, 0, None
        self.setFixedHeight(px(19))
        Spoken(self, self._in_words)

    def show_parts(self, paired: int, unmatched: int, side: Side | None) -> None:
        if self.parts != (paired, unmatched, side):
            self.parts = paired, unmatched, side
            self.update()

    def _in_words(self) -> Iterator[str]:
        yield say("spoken.balance", paired=self.parts[0], unmatched=self.parts[1])

    def draw(self, painter: QPainter) -> None:
        t = theme()
        (paired, unmatched, side) = self.parts
        split = self.width() * paired / ((paired + unmatched) or 1)
        for left, right, hue, ink, text in (
            (0.0, split - 1, tint(t.text, 0.2), t.text, say("message.paired_bar")),
            (
                split + 1,
                float(self.width()),
                t.side(side),
                t.on_colour,
                say(f"message.unmatched.{side}") if side else "",
            ),
        ):
            if text and right > left:
                box = QRectF(left, 0, right - left, self.height())
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colour(hue))
                painter.drawRoundedRect(box, 4, 4)
                painter.setFont(font(12, bold=ink != t.text))
                painter.setPen(colour(ink))
                if painter.fontMetrics().horizontalAdvance(text) < box.width() - 4:
                    painter.drawText(box, CENTRE, text)


class MessagePanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        t = theme()
        self._shown: object = None
        self.fields: dict[str, Figure] = {}
        for name, size, hue in (
            ("qty", 30, t.muted), ("paired", 13, t.text), ("market_qty", 13, t.text),
            ("reference", 21, t.reference), ("near", 21, t.near), ("far", 21, t.far), ("variation", 21, t.text),
        ):  # fmt: skip
            figure = Figure(say(f"message.field.{name}"), say(f"message.tip.{name}"), size, hue, clickable=True)
            figure.clicked.connect(partial(self._ask, name))
            self.fields[name] = figure
        for name in ("qty", "paired", "market_qty"):
            self.fields[name].title.hide()
        for name in ("paired", "market_qty"):
            self.fields[name].value.setFont(font(12))
        self.headline = self.fields["qty"].value
        self.note = Label("", 12, t.muted, wrap=True)
        self.balance = Balance()
        prices = [self.fields[name] for name in ("reference", "near", "far", "variation")]
        details = row(self.fields["paired"], self.fields["market_qty"], None, spacing=14)
        self._prices = prices
        self._stacked = False
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(0)
        self._arrange(stacked=False)
        column(
            self._grid,
            details,
            self.note,
            self.balance,
            None,
            spacing=2,
            into=self,
        )
        self.setMinimumWidth(px(360))

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("message",)

    def _ask(self, name: str) -> None:
        closed = name == "qty" and self.controller.shown.view.close
        self.controller.focus.select(Selection("close") if closed else Selection("field", name))

    def refresh(self) -> None:
        view = self.controller.shown.view
        t = theme()
        message = view.message
        shown = view.instrument, view.rules, message, view.close, view.official, None if message else view.reference
        if shown == self._shown:
            return
        self._shown = shown
        full = message if message and message.full else None
        if view.close and not full and view.rules.modern_close:
            full = next((each for each in reversed(view.messages) if each.full), None)
        priced = full or message
        self.fields["reference"].value.setText(formats.price(priced.reference if priced else view.reference))
        self.fields["near"].value.setText(formats.price(full.near if full else None))
        self.fields["far"].value.setText(formats.price(full.far if full else None))
        self.fields["variation"].value.setText(formats.percent(full.variation if full else None))
        for name in ("near", "far", "variation"):
            self.fields[name].setVisible(
                view.instrument.kind == "equity" and view.rules.modern_close and bool(full or not message)
            )
        self.caption.setText(say("message.sent", symbol=priced.symbol, at=priced.time) if priced else "")

        live = None if view.close else full
        if live:
            self.fields["paired"].value.setText(say("message.paired", qty=live.paired))
            key = "message.moc_only" if live.market_side else "message.moc_even"
            self.fields["market_qty"].value.setText(say(key, side=live.market_side, qty=live.market_qty))
            self.balance.show_parts(live.paired, live.qty, live.side)
        for each in (self.fields["paired"], self.fields["market_qty"], self.balance):
            each.setVisible(bool(live))
        self.note.setVisible(not live)
        self.note.setText("" if live else _note(view))
        if view.close:
            self.headline.show_text(say("message.close", price=view.close.price), t.filled)
        elif view.official:
            self.headline.show_text(say("message.close", price=view.official.close), t.filled)
        elif message and message.side:
            self.headline.show_text(
                f"{say(f'term.side.{message.side}').upper()} {formats.qty(message.qty)}", t.side(message.side)
            )
        else:
            waiting = "message.waiting" if view.instrument.kind == "equity" else "message.no_call"
            self.headline.show_text(say("message.balanced" if message else waiting), t.muted)
        self._fit()

    def _arrange(self, *, stacked: bool) -> None:
        self._stacked = stacked
        grid = self._grid
        for each in (self.fields["qty"], *self._prices):
            grid.removeWidget(each)
        grid.addWidget(self.fields["qty"], 0, 0, 1, 2 if stacked else 1)
        places = ((2, 0), (1, 0), (1, 1), (2, 1)) if stacked else ((0, 2), (0, 3), (0, 4), (0, 5))
        for each, place in zip(self._prices, places, strict=True):
            grid.addWidget(each, *place)
        grid.setColumnStretch(0, int(stacked))
        grid.setColumnStretch(1, 1)

    @property
    def _tall(self) -> int:
        return px(_TALL_IF_NARROW if self.width() < px(_NARROW) else _TALL)

    def minimumSizeHint(self) -> QSize:
        least = super().minimumSizeHint()
        return QSize(least.width(), min(least.height(), self._tall - 1))  # or it could never be made low again

    def _fit(self) -> None:
        if self._stacked != (self.height() >= self._tall):
            self._arrange(stacked=not self._stacked)
            self.reshaped.emit()
        large, small = self._stacked_sizes() if self._stacked else self._sizes_in_line()
        self.headline.setFont(font(large, bold=True))
        for each in self._prices:
            each.value.setFont(font(small, bold=True))
        # A dock allows for one line of a wrapped text, and would take the others from the headline.
        self.note.setMinimumHeight(self._note_height())

    def _note_height(self) -> int:
        return self.note.fontMetrics().boundingRect(self.rect(), Qt.TextFlag.TextWordWrap, self.note.text()).height()

    def _stacked_sizes(self) -> tuple[int, int]:
        room = self.height() - 2 * self._prices[0].title.sizeHint().height() - max(px(44), self._note_height() + px(6))
        widest = max((each.value.text() for each in self._prices), key=len)

        def largest(most: int, text: str, width: float, height: float) -> int:
            sizes = ((size, QFontMetrics(font(size, bold=True))) for size in range(most, 12, -2))
            fit = (size for size, each in sizes if each.horizontalAdvance(text) <= width and each.height() <= height)
            return next(fit, 12)

        large = largest(54, self.headline.text(), self.width() - px(4), room * 0.42)
        room -= QFontMetrics(font(large, bold=True)).height()
        return large, largest(min(large, 38), widest, self.width() / 2 - px(16), room / 2)

    def _sizes_in_line(self) -> tuple[int, int]:
        """The largest type at which the figures share one line."""
        prices = [each for each in self._prices if not each.isHidden()]
        for large, small, gap in ((30, 21, 18), (26, 19, 18), (23, 17, 14), (20, 15, 10), (16, 13, 7), (13, 12, 5)):
            metrics = QFontMetrics(font(small, bold=True))
            width = QFontMetrics(font(large, bold=True)).horizontalAdvance(self.headline.text()) + px(8)
            width += sum(
                max(metrics.horizontalAdvance(each.value.text()), each.title.sizeHint().width()) + px(gap)
                for each in prices
            )
            if width <= self.width():
                break
        self._grid.setHorizontalSpacing(px(gap))
        return large, small

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._fit()


def _note(view: PublicView) -> str:
    rules = view.rules
    close = view.close
    if view.instrument.kind != "equity":
        if view.official:
            return say("message.note.official", basis=view.official.basis, bid=view.official.bid, ask=view.official.ask)
        return say("message.note.no_call", at=rules.extension_until)
    if close:
        if not close.qty:
            return say("message.note.nothing_traded")
        near = next((each.near for each in reversed(view.messages) if each.full), None)
        text = say("message.note.traded", qty=close.qty, at=close.time)
        if near and near != close.price:
            text += " " + say(
                "message.note.above" if close.price > near else "message.note.below", gap=abs(close.price - near)
            )
        return text
    if view.delayed:
        return say("message.note.delayed", price=view.delayed.price, vwap=view.delayed.vwap, at=rules.extension_until)
    if view.message:
        return say("message.note.single", rules=rules.name)
    return say("message.note.first" if rules.modern_close else "message.note.first_single", at=rules.imbalance_from)
