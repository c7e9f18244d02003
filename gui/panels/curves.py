"""Demand and supply at each price, and the test that chose among them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent

from engine.analysis.explaining import Selection
from engine.analysis.preview import Preview, would_extend
from engine.analysis.working import Working
from engine.auction.call import Call
from engine.auction.depth import Depth
from engine.model.commands import SIDES, SIGN, Side
from engine.model.prices import DOLLAR, MIN_PRICE, Price, add_ticks, nearest_tick, tick_number, tick_size
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.panels.chart_series import Line
from gui.panels.ladder_axis import group_for
from gui.panels.waiting import waiting_label
from gui.panels.working_words import hue_of, is_provisional, when_worked, why_no_working
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, stack, tip
from gui.widgets.plots import (
    BOTTOM_RIGHT,
    TOP_LEFT,
    TOP_RIGHT,
    SteppedRange,
    add_curve,
    add_plot,
    add_text,
    plot_area,
    price_label,
    recolour,
    round_steps,
    set_range,
)
from gui.widgets.spoken import Spoken

_REDRAW_DELAY_MS = 30  # so that the ticket answers a key first
_SPOKEN_NEIGHBOURS = (-2, -1, 1, 2)  # in ticks from the price that was found

# The price axis
_TICKS_EACH_WAY = 8
_EDGE_DIVISOR = 5  # the window moves when a price is within a fifth of its width from an edge
_NO_PRICE_AT_EDGE = 0.07  # of the axis, where a figure would be cut off
_PIXELS_PER_PRICE_LABEL = 75

# The axis of shares
_SHARES_MARGIN = 0.12
_NO_SHARES_AT_TOP = 0.05
_PIXELS_PER_SHARES_LABEL = 45
_LABEL_HEIGHT = 22  # there is a row of labels above the curves, and one below
_NOT_FOR_CURVES = 72  # of the plot's height: those rows and the price axis
_LEAST_CURVES_HEIGHT = 20


def staircase(depth: Depth, sign: int, low: Price, high: Price) -> Line:
    """Returns the shares willing to trade at each price.

    Each step is half a tick past its price, so the price is mid-tread.
    """
    is_buy = sign > 0
    best = high if is_buy else low
    worst = low if is_buy else high
    levels = sorted((price for price in depth.limits if low <= price <= high), reverse=is_buy)
    total = depth.at(best + sign, sign)  # of the orders beyond the window
    prices = [float(best + sign * tick_size(best))]
    shares = [total]
    for price in levels:
        step_at = price + sign * tick_size(price) / 2
        prices += [step_at, step_at]
        shares.append(total)
        total += depth.limits[price]
        shares.append(total)
    prices.append(worst - sign * tick_size(worst))
    shares.append(total)
    return np.array(prices) / DOLLAR, np.array(shares, dtype=float)


class _CurvesContent(NamedTuple):
    working: Working
    preview: Preview | None  # of the order in the ticket
    marked: Price | None  # the worked table's chosen row
    call_has_run: bool

    @property
    def trial(self) -> tuple[Side, Call] | None:
        """The ticket's side and the call with its order in it, if that order could still change these curves."""
        preview = self.preview
        if self.working.subject != "close" or self.call_has_run:
            return None
        if preview is None or preview.call is None or not preview.order.open:
            return None
        return preview.order.request.side, preview.call


class CurvesPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._content: _CurvesContent | None = None  # None if the figures are out of date
        self._unplotted: _CurvesContent | None = None
        self._shares_range = SteppedRange(_SHARES_MARGIN)
        self._price_window: tuple[Price, Price] = 0, 0
        self._build_plot()
        self.verdict = Label(hue=theme().filled, bold=True, wrap=True)
        self.verdict.setToolTip(tip(say("curves.tests_tip")))
        self.waiting = waiting_label()
        self.tools = [button(say("window.why"), self._ask_why, say("curves.why_tip"), quiet=True)]
        self._pages = stack(self, self.area, self.waiting)
        column((self._pages, 1), self.verdict, spacing=2, into=self)
        self._redraw_timer = QTimer(self, singleShot=True, interval=_REDRAW_DELAY_MS)
        self._redraw_timer.timeout.connect(self.refresh)
        controller.focus.previewed.connect(self._redraw_soon)
        controller.focus.studied.connect(self._redraw_if_visible)
        Spoken(self.area, self._in_words)

    def _build_plot(self) -> None:
        hues = theme()
        self.area = plot_area(say("curves.title"))
        self.area.setToolTip(tip(say("curves.click_tip")))
        self.area.scene().sigMouseClicked.connect(self._ask_about_price)
        self.plot = add_plot(self.area, left_width=48)
        self.curves = {side: add_curve(self.plot, hues.side(side)) for side in SIDES}
        self.with_ticket = {side: add_curve(self.plot, hues.side(side), width=1, dashed=True) for side in SIDES}
        self.labels = {
            "buy": add_text(self.plot, hues.buy, TOP_LEFT, bold=True),
            "sell": add_text(self.plot, hues.sell, TOP_RIGHT, bold=True),
        }
        self.ticket_label = add_text(self.plot, hues.muted, BOTTOM_RIGHT, size=11)
        self.line = add_curve(self.plot, hues.filled, dashed=True)  # at the price that was found
        self.mark = add_curve(self.plot, hues.text, width=1)  # at the worked table's chosen row

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call",) if self.controller.focus.subject == "close" else ("message",)

    # Asking why

    def _ask_why(self) -> None:
        subject = self.controller.focus.subject
        self.controller.focus.select(Selection("close") if subject == "close" else Selection("field", subject))

    def _ask_about_price(self, click: Any) -> None:
        focus = self.controller.focus
        dollars = self.plot.vb.mapSceneToView(click.scenePos()).x()
        price = nearest_tick(int(dollars * DOLLAR))
        if focus.table_on_show:  # the table answers, and the Why panel would cover it
            focus.study(focus.subject, price)
        else:
            focus.select(Selection("price", price))

    # The figures

    def _redraw_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()

    def _redraw_soon(self) -> None:
        if self.isVisible() and not self.controller.clock.playing:
            self._redraw_timer.start()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._content = None  # how many labels an axis has depends on its length
        self._redraw_soon()

    def refresh(self) -> None:
        if draw_plot := self.refresh_figures():
            draw_plot()

    def refresh_figures(self) -> Callable[[], None] | None:
        shown = self.controller.shown
        focus = self.controller.focus
        working = shown.working
        self._pages.setCurrentWidget(self.area if working else self.waiting)
        self.verdict.setVisible(working is not None)
        if working is None:
            self.waiting.setText(why_no_working(shown.view, focus.subject, "curves.hidden"))
            self.caption.setText("")
            return None
        if not self._already_shows(working):
            call_has_run = working.subject == "close" and shown.viewpoint.call_has_run
            self._content = _CurvesContent(working, focus.preview, focus.marked, call_has_run)
            self._unplotted = self._content
            self.caption.show_text(when_worked(working, call_has_run), hue_of(working))
            self._show_verdict(working, call_has_run)
        return self._draw_plot

    def _already_shows(self, working: Working) -> bool:
        content = self._content
        focus = self.controller.focus
        if content is None:
            return False
        return content.working is working and content.preview is focus.preview and content.marked == focus.marked

    def _show_verdict(self, working: Working, call_has_run: bool) -> None:
        is_close = working.subject == "close"
        pricing = working.pricing
        if pricing is None:
            text = say("curves.no_call", price=working.price) if is_close else say("working.no_call", lot=working.lot)
            self.verdict.show_text(text, theme().muted)
            return
        text = say("curves.verdict", price=pricing.price, number=pricing.test, test=pricing.test)
        if not is_close:
            text = say(f"working.curves.{working.subject}", verdict=text)
        elif pricing.gave_way:
            text += " " + say("curves.capped", price=pricing.gave_way)
        elif not call_has_run and self._would_extend():
            text += " " + say("curves.extends")
        self.verdict.show_text(text, hue_of(working))

    def _would_extend(self) -> bool:
        shown = self.controller.shown
        if shown.exchange is None or shown.call is None:
            return False
        return would_extend(shown.exchange, shown.call)

    def _in_words(self) -> Iterator[str]:
        """Yields the verdict, and demand and supply at the price found, at its neighbours and at the marked price."""
        if self._content is None:
            return
        working, preview, marked, _ = self._content
        yield self.verdict.text()
        prices = [working.price]
        prices += [max(MIN_PRICE, add_ticks(working.price, ticks)) for ticks in _SPOKEN_NEIGHBOURS]
        if marked:
            prices.append(marked)
        for price in dict.fromkeys(prices):  # each once
            demand = working.depth["buy"].at(price, SIGN["buy"])
            supply = working.depth["sell"].at(price, SIGN["sell"])
            yield say("spoken.curves.at", price=price, demand=demand, supply=supply)
        if self.ticket_label.isVisible() and preview and preview.call:
            yield say("spoken.curves.ticket", price=preview.call.price)

    # The plot

    def _draw_plot(self) -> None:
        content = self._unplotted
        if content is None:
            return
        self._unplotted = None
        working = content.working
        marked = self.controller.focus.marked
        ticket_side, trial_call = content.trial or (None, None)
        other_price = trial_call.price if trial_call else marked
        low, high = self._move_price_window(working.price, other_price or working.price)
        fewest, most = self._draw_curves(working, ticket_side, trial_call, low, high)
        bottom, top, label_room = self._draw_shares_axis(fewest, most, working.lot)
        self._draw_price_axis(low, high)

        line_bottom = bottom + label_room if ticket_side else bottom  # clear of the ticket's label
        line_ends = [line_bottom, top - label_room]
        _set_upright(self.line, working.price, line_ends)
        is_dashed = is_provisional(working, content.call_has_run)
        self.line.opts["pen"].setStyle(Qt.PenStyle.DashLine if is_dashed else Qt.PenStyle.SolidLine)
        recolour(self.line, hue_of(working))
        self.mark.setVisible(marked is not None)
        _set_upright(self.mark, marked or working.price, line_ends)

        for side, price in (("buy", low), ("sell", high)):
            self.labels[side].setText(say(f"curves.{side}"))
            self.labels[side].setPos(price / DOLLAR, top)
        self.ticket_label.setVisible(ticket_side is not None)
        self.ticket_label.setText("┄ " + say("curves.with_ticket"), theme().side(ticket_side))
        self.ticket_label.setPos(high / DOLLAR, bottom)

    def _draw_curves(
        self, working: Working, ticket_side: Side | None, trial_call: Call | None, low: Price, high: Price
    ) -> tuple[float, float]:
        """Draws the curves, and returns the fewest and the most shares on any of them."""
        drawn = []
        for side in SIDES:
            prices, shares = staircase(working.depth[side], SIGN[side], low, high)
            self.curves[side].setData(prices, shares)
            self.with_ticket[side].setVisible(side == ticket_side)
            drawn.append(shares)
        if ticket_side and trial_call:
            prices, shares = staircase(trial_call.depth[ticket_side], SIGN[ticket_side], low, high)
            self.with_ticket[ticket_side].setData(prices, shares)
            drawn.append(shares)
        return min(shares.min() for shares in drawn), max(shares.max() for shares in drawn)

    def _draw_shares_axis(self, fewest: float, most: float, lot: int) -> tuple[float, float, float]:
        """Draws the axis, and returns its bottom, its top and the height of a row of labels, all in shares."""
        bottom, top = self._shares_range.cover(fewest, most, least=max(most / 10, lot))
        curves_height = max(px(_LEAST_CURVES_HEIGHT), self.area.height() - px(_NOT_FOR_CURVES))
        label_room = (top - bottom) * px(_LABEL_HEIGHT) / curves_height
        bottom -= label_room
        top += label_room
        highest_figure = top - (top - bottom) * _NO_SHARES_AT_TOP
        most_figures = max(3, self.height() // px(_PIXELS_PER_SHARES_LABEL))
        figures = [y for y in round_steps(bottom, highest_figure, most_figures, least_step=1) if y >= 0]
        set_range(self.plot, "left", bottom, top, figures, formats.short_qty)
        return bottom, top, label_room

    def _draw_price_axis(self, low: Price, high: Price) -> None:
        left = low / DOLLAR
        right = high / DOLLAR
        edge = (right - left) * _NO_PRICE_AT_EDGE
        most_figures = max(2, self.width() // px(_PIXELS_PER_PRICE_LABEL))
        figures = round_steps(left + edge, right - edge, most_figures, least_step=tick_size(high) / DOLLAR)
        set_range(self.plot, "bottom", left, right, figures, price_label)

    def _move_price_window(self, price: Price, other_price: Price) -> tuple[Price, Price]:
        """Returns the range of prices to show. It moves only if a price nears an edge or it is far too wide."""
        lower, higher = sorted((price, other_price))
        ticks_apart = tick_number(higher) - tick_number(lower)
        reach = _TICKS_EACH_WAY * group_for(price) + ticks_apart // 3
        wanted_low = max(MIN_PRICE, add_ticks(lower, -reach))
        wanted_high = add_ticks(higher, reach)
        low, high = self._price_window
        margin = (high - low) // _EDGE_DIVISOR
        nears_edge = lower < low + margin or higher > high - margin
        is_too_wide = high - low > 2 * (wanted_high - wanted_low)
        if nears_edge or is_too_wide:
            self._price_window = wanted_low, wanted_high
        return self._price_window


def _set_upright(line: Any, price: Price, ends: list[float]) -> None:
    x = price / DOLLAR
    line.setData([x, x], ends)
