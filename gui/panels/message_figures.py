"""The latest imbalance message, all ten fields, under the time at which it went out."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from engine.exchange.public import PublicView
from engine.model.events import Imbalance
from engine.words import formats, say
from gui.panels.message_age import MessageAge
from gui.theme import font, px, theme
from gui.widgets.basics import Figure, Label, row

_PRICES = ("reference", "near", "far", "variation")
_DETAILS = ("paired", "market_qty")
_EXPLAINED = (*_PRICES, "paired")
_PLAIN_SIZE = 11  # of the few plain words that go with a term
_PLAIN_GAP = 5
_LINE_MARGIN = 8
_DETAILS_GAP = 14


class _Sizes(NamedTuple):
    headline: int
    prices: int
    gap: int


_LINE_SIZES = (
    _Sizes(headline=28, prices=21, gap=20),
    _Sizes(headline=24, prices=19, gap=16),
    _Sizes(headline=20, prices=16, gap=12),
    _Sizes(headline=16, prices=13, gap=7),
    _Sizes(headline=13, prices=12, gap=5),
)
_STACKED_SIZES = (
    _Sizes(headline=46, prices=30, gap=20),
    _Sizes(headline=36, prices=25, gap=10),
    _Sizes(headline=30, prices=21, gap=12),
    *_LINE_SIZES[1:],
)
_LEAST_BESIDE_DETAILS = 20  # the smallest headline size at which the details stay beside it


class _Plan(NamedTuple):
    stacked: bool  # the prices go under the headline, in larger type
    details_beside: bool  # or else they go under it
    sizes: _Sizes


def _line_plans() -> list[_Plan]:
    beside = [
        _Plan(stacked=False, details_beside=True, sizes=sizes)
        for sizes in _LINE_SIZES
        if sizes.headline >= _LEAST_BESIDE_DETAILS
    ]
    under = [_Plan(stacked=False, details_beside=False, sizes=sizes) for sizes in _LINE_SIZES]
    too_narrow_for_a_line = _Plan(stacked=True, details_beside=False, sizes=_LINE_SIZES[-1])
    return [*beside, *under, too_narrow_for_a_line]


def _tight_grid(widget: QWidget) -> QGridLayout:
    grid = QGridLayout(widget)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(0)
    return grid


class MessageFigures(QWidget):
    asked = Signal(str)  # a field's name

    def __init__(self) -> None:
        super().__init__()
        hues = theme()
        self.fields: dict[str, Figure] = {}
        self.age = MessageAge()
        self._add_field("qty", hues.muted, titled=False)
        self.headline = self.fields["qty"].value
        for name in _DETAILS:
            self._add_field(name, hues.text, titled=False).value.setFont(font(12))
        for name, hue in zip(_PRICES, (hues.reference, hues.near, hues.far, hues.text), strict=True):
            self._add_field(name, hue, titled=True)
        self.plain_words = {name: Label(say(f"message.plain.{name}"), _PLAIN_SIZE, hues.muted) for name in _EXPLAINED}
        for name in _PRICES:
            self.fields[name].add_note(self.plain_words[name])
        paired = QWidget()
        row(self.fields["paired"], self.plain_words["paired"], None, spacing=_PLAIN_GAP, into=paired)
        self._detail_parts = paired, self.fields["market_qty"]
        self._lead = QWidget()  # the message's time, over its headline and its details
        self._lead_grid = _tight_grid(self._lead)
        self._lead_grid.setHorizontalSpacing(0)
        self._lead_grid.addWidget(self.age, 0, 0, 1, 3)
        self._lead_grid.addWidget(self.fields["qty"], 1, 0)
        self._lead_grid.setColumnStretch(2, 1)
        self._details = QWidget()
        self._has_details = False  # Qt cannot say, since it hides a widget for a moment when it changes parent
        self._details_grid = _tight_grid(self._details)
        self._details_grid.setHorizontalSpacing(px(_DETAILS_GAP))
        self._grid = _tight_grid(self)
        self._plan: _Plan | None = None
        # These are placed now, since a part that is shown before it has a parent opens as a window of its own.
        self._place_details(beside=True)
        self._place_prices(stacked=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def _add_field(self, name: str, hue: str, *, titled: bool) -> Figure:
        figure = Figure(say(f"message.field.{name}"), say(f"message.tip.{name}"), size=21, hue=hue, clickable=True)
        figure.clicked.connect(partial(self.asked.emit, name))
        if not titled:
            figure.title.hide()
        self.fields[name] = figure
        return figure

    # The figures

    def show_message(self, view: PublicView) -> None:
        message = view.message
        full = message if message and message.full else None
        self._show_headline(view)
        self._show_details(full)
        self.fields["reference"].value.setText(formats.price(message.reference if message else None))
        self.fields["near"].value.setText(formats.price(full.near if full else None))
        self.fields["far"].value.setText(formats.price(full.far if full else None))
        self.fields["variation"].value.setText(formats.percent(full.variation if full else None))
        has_messages = view.instrument.kind == "equity"
        has_ten_fields = view.rules.modern_close and (full is not None or message is None)
        self.age.setVisible(has_messages)
        self.fields["reference"].setVisible(has_messages)
        for name in ("near", "far", "variation"):
            self.fields[name].setVisible(has_messages and has_ten_fields)

    def _show_details(self, message: Imbalance | None) -> None:
        if message:
            self.fields["paired"].value.setText(say("message.paired", qty=message.paired))
            key = "message.moc_only" if message.market_side else "message.moc_even"
            self.fields["market_qty"].value.setText(say(key, side=message.market_side, qty=message.market_qty))
        self._has_details = message is not None
        self._details.setVisible(self._has_details)

    def _show_headline(self, view: PublicView) -> None:
        hues = theme()
        message = view.message
        if view.official:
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

    # Their places and sizes

    def fit(self, width: int, stacked_height: int | None, line_height: int) -> None:
        """Sets the figures in the largest type that fits: on one line, or stacked if `stacked_height` is given.

        A line takes somewhat smaller type if that keeps it within `line_height`.
        """
        plans = _line_plans() if stacked_height is None else self._stacked_plans(stacked_height)
        narrow_enough = [plan for plan in plans if self._width_of(plan) <= width] or plans[-1:]
        low_lines = (plan for plan in narrow_enough if self._is_low_line(plan, line_height))
        plan = next(low_lines, narrow_enough[0])
        if plan == self._plan:
            return
        self._plan = plan
        self.headline.setFont(font(plan.sizes.headline, bold=True))
        for name in _PRICES:
            self.fields[name].value.setFont(font(plan.sizes.prices, bold=True))
        self._grid.setHorizontalSpacing(px(plan.sizes.gap))
        self._place_details(beside=plan.details_beside)
        self._place_prices(stacked=plan.stacked)

    def _stacked_plans(self, height: int) -> list[_Plan]:
        plans = [
            _Plan(stacked=True, details_beside=beside, sizes=sizes)
            for sizes in _STACKED_SIZES
            for beside in (True, False)
        ]
        return [plan for plan in plans if self._height_of(plan) <= height] or plans[-1:]

    def _is_low_line(self, plan: _Plan, height: int) -> bool:
        if plan.stacked or plan.sizes.headline < _LEAST_BESIDE_DETAILS:
            return False
        sizes = [12, plan.sizes.prices, _PLAIN_SIZE]  # a price, with its title and its plain words
        if not plan.details_beside:
            sizes.append(12)
        return sum(QFontMetrics(font(size)).height() for size in sizes) <= height

    def _height_of(self, plan: _Plan) -> int:
        small_lines = 2 if plan.details_beside else 3  # the time, the prices' titles, and perhaps the details
        large = sum(QFontMetrics(font(size)).height() for size in (plan.sizes.headline, plan.sizes.prices))
        return large + small_lines * QFontMetrics(font(12)).height() + QFontMetrics(font(_PLAIN_SIZE)).height()

    def _width_of(self, plan: _Plan) -> int:
        gap = px(plan.sizes.gap)
        headline = QFontMetrics(font(plan.sizes.headline, bold=True)).horizontalAdvance(self.headline.text())
        lead = headline + px(_LINE_MARGIN)
        if plan.details_beside and self._has_details:
            lead += px(_DETAILS_GAP) + self._details_width()
        metrics = QFontMetrics(font(plan.sizes.prices, bold=True))
        prices = 0
        for name in _PRICES:
            figure = self.fields[name]
            if not figure.isHidden():
                words = max(label.sizeHint().width() for label in (figure.title, self.plain_words[name]))
                prices += gap + max(metrics.horizontalAdvance(figure.value.text()), words)
        return max(lead, prices) if plan.stacked else lead + gap + prices

    def _details_width(self) -> int:
        paired, market = (self.fields[name].value.sizeHint().width() for name in _DETAILS)
        return max(market, paired + px(_PLAIN_GAP) + self.plain_words["paired"].sizeHint().width())

    def _place_details(self, *, beside: bool) -> None:
        """Places the details one over the other beside the headline, or else on a line of their own at the bottom."""
        for place, part in enumerate(self._detail_parts):
            self._details_grid.removeWidget(part)
            if beside:
                self._details_grid.addWidget(part, place, 0)
            else:
                self._details_grid.addWidget(part, 0, place)
        self._details_grid.setColumnStretch(len(_DETAILS), 0 if beside else 1)
        self._details_grid.setContentsMargins(px(_DETAILS_GAP) if beside else 0, 0, 0, 0)
        self._lead_grid.removeWidget(self._details)
        self._grid.removeWidget(self._details)
        if beside:
            self._lead_grid.addWidget(self._details, 1, 1, Qt.AlignmentFlag.AlignVCenter)
        else:
            self._grid.addWidget(self._details, 2, 0, 1, 1 + len(_PRICES))

    def _place_prices(self, *, stacked: bool) -> None:
        grid = self._grid
        grid.removeWidget(self._lead)
        grid.addWidget(self._lead, 0, 0, 1, len(_PRICES) if stacked else 1)
        for place, name in enumerate(_PRICES):
            grid.removeWidget(self.fields[name])
            if stacked:
                grid.addWidget(self.fields[name], 1, place)
            else:
                grid.addWidget(self.fields[name], 0, 1 + place, Qt.AlignmentFlag.AlignTop)
            grid.setColumnStretch(place, 1 if stacked or place == 0 else 0)
