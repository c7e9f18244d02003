"""Demand and supply at each price, and the test that chose among them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent

from engine.analysis.explaining import Selection
from engine.analysis.preview import Preview, would_extend
from engine.analysis.working import Working
from engine.auction.depth import Depth
from engine.model.commands import SIDES, SIGN
from engine.model.prices import DOLLAR, MIN_PRICE, Price, add_ticks, nearest_tick, tick_number, tick_size
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.panels.chart_series import Line
from gui.panels.ladder_axis import group_for
from gui.panels.working_words import hue_of, when_worked, why_no_working
from gui.theme import px, theme
from gui.widgets.basics import CENTRE, Label, button, column, stack, tip
from gui.widgets.plots import (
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

_TICKS_EACH_WAY = 8


def staircase(depth: Depth, sign: int, low: Price, high: Price) -> Line:
    """The shares willing to trade at each price. A step is half a tick beyond its level, so a tick is a tread."""
    levels = sorted((price for price in depth.limits if low <= price <= high), reverse=sign > 0)
    start, end = (high, low) if sign > 0 else (low, high)
    prices = [float(start + sign * tick_size(start))]
    shares = [depth.at(start + sign, sign)]
    for price in levels:
        prices += [price + sign * tick_size(price) / 2] * 2
        shares += [shares[-1], shares[-1] + depth.limits[price]]
    return np.array([*prices, end - sign * tick_size(end)]) / DOLLAR, np.array([*shares, shares[-1]], dtype=float)


class CurvesPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        t = theme()
        self.area = plot_area(say("curves.title"))
        self.plot = add_plot(self.area, left_width=48)
        self.curves = {side: add_curve(self.plot, t.side(side)) for side in SIDES}
        self.with_ticket = {side: add_curve(self.plot, t.side(side), 1, dashed=True) for side in SIDES}
        self.labels = {side: add_text(self.plot, t.side(side), (0, 1), bold=True) for side in SIDES}
        self.ticket_label = add_text(self.plot, t.muted, (1, 1), 11)
        self.line = add_curve(self.plot, t.near, 1, dashed=True)
        self.mark = add_curve(self.plot, t.text, 1)  # the worked table's chosen row
        self.verdict = Label("", 13, t.near, bold=True, wrap=True)
        self.verdict.setToolTip(tip(say("curves.tests_tip")))
        self.waiting = Label("", 13, t.muted, wrap=True)
        self.waiting.setAlignment(CENTRE)
        self.tools = [button(say("window.why"), self._ask, say("curves.why_tip"), quiet=True)]
        self._soon = QTimer(self, singleShot=True, interval=30)  # so that the ticket answers a key first
        self._soon.timeout.connect(self.refresh)
        self._pages = stack(self, self.area, self.waiting)
        self._sizes = SteppedRange(0.12)
        self._window: tuple[Price, Price] = 0, 0
        self._shown: tuple[Working, Preview | None, Price | None] | None = None
        self._undrawn: tuple[Working, Preview | None, bool] | None = None
        column((self._pages, 1), self.verdict, spacing=2, into=self)
        controller.focus.previewed.connect(self._redraw_soon)
        controller.focus.studied.connect(self._studied)
        self.area.scene().sigMouseClicked.connect(self._ask_about_price)
        self.area.setToolTip(tip(say("curves.click_tip")))
        Spoken(self.area, self._in_words)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call",) if self.controller.focus.subject == "close" else ("message",)

    def _ask(self) -> None:
        subject = self.controller.focus.subject
        self.controller.focus.select(Selection("close") if subject == "close" else Selection("field", subject))

    def _ask_about_price(self, click: Any) -> None:
        dollars = self.plot.vb.mapSceneToView(click.scenePos()).x()
        controller = self.controller
        price = nearest_tick(int(dollars * DOLLAR))
        if controller.focus.table_on_show:
            controller.focus.study(
                controller.focus.subject, price
            )  # the table answers, and the Why panel would cover it
        else:
            controller.focus.select(Selection("price", price))

    def _studied(self) -> None:
        if self.isVisible():
            self.refresh()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._shown = None  # how many labels an axis has depends on its length
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        if self.isVisible() and not self.controller.clock.playing:
            self._soon.start()

    def refresh(self) -> None:
        if plot := self.refresh_figures():
            plot()

    def refresh_figures(self) -> Callable[[], None] | None:
        controller = self.controller
        working = self.controller.shown.working
        self._pages.setCurrentWidget(self.area if working else self.waiting)
        self.verdict.setVisible(working is not None)
        if working is None:
            self.waiting.setText(why_no_working(controller.shown.view, controller.focus.subject, "curves.hidden"))
            self.caption.setText("")
            return None
        if (
            self._shown
            and self._shown[0] is working
            and self._shown[1] is controller.focus.preview
            and self._shown[2] == controller.focus.marked
        ):
            return self._draw
        self._shown = working, controller.focus.preview, controller.focus.marked
        closing = working.subject == "close"
        exchange = controller.shown.exchange
        ran = closing and controller.shown.viewpoint.call_has_run
        self.caption.setText(when_worked(working, ran))
        self._undrawn = (
            working,
            controller.focus.preview
            if closing and controller.focus.preview and controller.focus.preview.order.open and not ran
            else None,
            ran,
        )
        pricing = working.pricing
        if pricing is None:
            text = say("curves.no_call", price=working.price) if closing else say("working.no_call", lot=working.lot)
            self.verdict.show_text(text, theme().muted)
            return self._draw
        text = say("curves.verdict", price=pricing.price, number=pricing.test, test=pricing.test)
        if not closing:
            text = say(f"working.curves.{working.subject}", verdict=text)
        elif pricing.gave_way:
            text += " " + say("curves.capped", price=pricing.gave_way)
        elif not ran and exchange and controller.shown.call and would_extend(exchange, controller.shown.call):
            text += " " + say("curves.extends")
        self.verdict.show_text(text, hue_of(working, ran))
        return self._draw

    def _draw(self) -> None:
        if self._undrawn is None:
            return
        (working, preview, ran) = self._undrawn
        self._undrawn = None
        trial = preview.call if preview else None
        marked = self.controller.focus.marked
        low, high = self._price_window(working.price, trial.price if trial else marked or working.price)
        lines = {side: staircase(working.depth[side], SIGN[side], low, high) for side in SIDES}
        shares = [line[1] for line in lines.values()]
        ticket_side = preview.order.request.side if trial and preview else None
        for side in SIDES:
            self.curves[side].setData(*lines[side])
            self.with_ticket[side].setVisible(side == ticket_side)
            if trial and side == ticket_side:
                line = staircase(trial.depth[side], SIGN[side], low, high)
                self.with_ticket[side].setData(*line)
                shares.append(line[1])
        most = max(each.max() for each in shares)
        bottom, top = self._sizes.cover(min(each.min() for each in shares), most, max(most / 10, working.lot))
        room = (top - bottom) * px(22) / max(px(20), self.area.height() - px(72))  # for the labels above and below
        bottom = bottom - room
        top = top + room
        ticks = [
            y for y in round_steps(bottom, top - (top - bottom) * 0.05, max(3, self.height() // px(45)), 1) if y >= 0
        ]
        set_range(self.plot, "left", bottom, top, ticks, formats.short_qty)
        left = low / DOLLAR
        right = high / DOLLAR
        edge = (right - left) * 0.07
        across = round_steps(left + edge, right - edge, max(2, self.width() // px(75)), tick_size(high) / DOLLAR)
        set_range(self.plot, "bottom", left, right, across, price_label)
        height = [bottom + room * (ticket_side is not None), top - room]
        self.line.setData([working.price / DOLLAR] * 2, height)
        recolour(self.line, hue_of(working, ran))
        self.mark.setVisible(marked is not None)
        self.mark.setData([(marked or working.price) / DOLLAR] * 2, height)
        for side, label in self.labels.items():
            label.setText(say(f"curves.{side}"))
            label.setAnchor((0, 0) if side == "buy" else (1, 0))
            label.setPos(left if side == "buy" else right, top)
        self.ticket_label.setVisible(ticket_side is not None)
        self.ticket_label.setText("┄ " + say("curves.with_ticket"), theme().side(ticket_side))
        self.ticket_label.setPos(right, bottom)

    def _in_words(self) -> Iterator[str]:
        """The price that it found, between its neighbours, and the one that is marked."""
        if self._shown is None:
            return
        working, preview, marked = self._shown
        yield self.verdict.text()
        around = (max(MIN_PRICE, add_ticks(working.price, ticks)) for ticks in (-2, -1, 1, 2))
        for price in dict.fromkeys((working.price, *around, marked or working.price)):
            demand, supply = (working.depth[side].at(price, SIGN[side]) for side in SIDES)
            yield say("spoken.curves.at", price=price, demand=demand, supply=supply)
        if self.ticket_label.isVisible() and preview and preview.call:
            yield say("spoken.curves.ticket", price=preview.call.price)

    def _price_window(self, *prices: Price) -> tuple[Price, Price]:
        """Moves only when a price nears its edge, or it has become far wider than they need."""
        reach = _TICKS_EACH_WAY * group_for(prices[0]) + (tick_number(max(prices)) - tick_number(min(prices))) // 3
        wanted = max(MIN_PRICE, add_ticks(min(prices), -reach)), add_ticks(max(prices), reach)
        low, high = self._window
        margin = (high - low) // 5
        if min(prices) < low + margin or max(prices) > high - margin or high - low > 2 * (wanted[1] - wanted[0]):
            self._window = wanted
        return self._window
