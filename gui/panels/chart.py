"""The near, far and reference prices over the imbalance's side and size."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu

from engine.auction.imbalance import closing_band
from engine.exchange.public import PublicView
from engine.model.prices import DOLLAR, FOUR_DECIMALS, round_half_up, tick_size
from engine.model.times import MINUTE, SECOND, Time
from engine.words import formats, say
from gui.controller import Controller
from gui.panels import chart_series as series
from gui.panels.base import Panel
from gui.panels.underlay import Area, Underlay, UnderlayItems
from gui.theme import colour, font, px, theme
from gui.widgets.basics import button, column
from gui.widgets.plots import (
    SteppedRange,
    add_curve,
    add_plot,
    add_text,
    pen,
    plot_area,
    price_label,
    round_steps,
    set_range,
)
from gui.widgets.spoken import Spoken

_LEAD = 5 * MINUTE
_ROOM_FOR_LABELS = 66  # pixels, right of the last moment
_TIME_STEPS = (60, 120, 300, 600, 1_800, 3_600, 7_200, 14_400, 86_400)


class ChartPanel(Panel):
    def __init__(self, controller: Controller, underlay: Underlay | None = None) -> None:
        super().__init__(controller)
        t = theme()
        self.area = plot_area(say("chart.title"))
        self.prices = add_plot(self.area, 0, 58)
        self.sizes = add_plot(self.area, 1, 58)
        self.area.ci.layout.setRowStretchFactor(0, 5)
        self.area.ci.layout.setRowStretchFactor(1, 2)
        self.prices.hideAxis("bottom")
        self.prices.showGrid(y=True, alpha=0.5)
        self.span: tuple[Time, Time] = 0, 1
        self.points: dict[str, series.Points] = {}
        self._hues = {"reference": t.reference, "far": t.far, "near": t.near, "last": t.muted, "vwap": t.filled}
        self._hues |= {"band_low": t.extension, "band_high": t.extension}
        self.curves = {
            name: add_curve(self.prices, hue, 2 if name in ("reference", "far", "near") else 1, dashed="band" in name)
            for name, hue in self._hues.items()
        }
        self.labels = {name: add_text(self.prices, hue, (0, 0.5), bold=True) for name, hue in self._hues.items()}
        self.bars = {
            side: pg.BarGraphItem(x0=[], x1=[], height=[], brush=colour(t.side(side), 0.85), pen=pg.mkPen(None))
            for side in ("buy", "sell")
        }
        self.regions = {
            name: [self._region(plot, hue) for plot in (self.prices, self.sizes)]
            for name, hue in (("freeze", t.freeze), ("extension", t.extension))
        }
        self.region_labels = {
            name: add_text(self.prices, hue, (0, 0), bold=True)
            for name, hue in (("freeze", t.freeze), ("extension", t.extension))
        }
        self.close_mark = pg.ScatterPlotItem(size=px(13), symbol="d", brush=colour(t.filled), pen=pen(t.panel, 1))
        self.close_label = add_text(self.prices, t.filled, (0, 0.5), bold=True)
        self.size_label = add_text(self.sizes, t.muted, (0, 0))
        self.crosshair = [pg.InfiniteLine(angle=angle, pen=pen(t.muted, 1, dashed=True)) for angle in (90, 0, 90)]
        for plot, item in (*((self.sizes, bar) for bar in self.bars.values()), (self.prices, self.close_mark)):
            plot.addItem(item)
        for plot, line in zip((self.prices, self.prices, self.sizes), self.crosshair, strict=True):
            plot.addItem(line, ignoreBounds=True)
            line.hide()
        self.readout = add_text(self.prices, t.text, (0, 0))
        self.readout.fill = pg.mkBrush(colour(t.window, 0.92))
        self.readout.border = pen(t.line, 1)
        self.readout.setZValue(20)
        self.readout.hide()
        self._price_range = SteppedRange(0.1)
        self._shown: object = None

        self.menu = QMenu(self)
        self.menu.setFont(font())
        self.options = {name: self.menu.addAction(say(f"chart.show.{name}")) for name in ("last", "vwap", "band")}
        for action in self.options.values():
            action.setCheckable(True)
            action.toggled.connect(self.redraw)
        self._underlay = underlay
        self.shading = UnderlayItems(self.prices)
        if underlay:
            self.underlay_action = self.menu.addAction(say(underlay.title_key))
            self.underlay_action.setCheckable(True)
            self.underlay_action.setChecked(underlay.on)
            self.underlay_action.toggled.connect(underlay.switch)
            underlay.when_changed(self._shade)
        self.more = button(say("chart.more") + " ▾", tooltip=say("chart.more_tip"), quiet=True)
        self.more.setMenu(self.menu)
        self.tools = [self.more]
        column(self.area, into=self)
        self.area.scene().sigMouseMoved.connect(self._point)
        Spoken(self.area, self._in_words)

    @staticmethod
    def _region(plot: Any, hue: str) -> Any:
        region = pg.LinearRegionItem(movable=False, brush=colour(hue, 0.13), pen=pg.mkPen(None))
        region.setZValue(-10)
        plot.addItem(region, ignoreBounds=True)
        return region

    def remember(self) -> Any:
        return [name for name, action in self.options.items() if action.isChecked()]

    def recall(self, memory: Any) -> None:
        for name in memory:
            self.options[name].setChecked(True)

    def redraw(self) -> None:
        self._shown = None
        self.refresh()

    def showEvent(self, event: QShowEvent, /) -> None:
        self.redraw()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self.redraw()

    def refresh(self) -> None:
        controller = self.controller
        view = self.controller.shown.view
        rules = view.rules
        begins = controller.shown.viewpoint.begins
        end = rules.extension_until if view.delayed else rules.call_at
        now = min(view.time, end)
        shown = controller.shown.viewpoint, now // SECOND, controller.shown.versions()["own"], view.period
        if shown == self._shown:
            return
        self._shown = shown
        closing_from = max(begins, rules.imbalance_from - (MINUTE if now >= rules.imbalance_from else _LEAD))
        start = begins if now < closing_from else closing_from
        self.span = start, end
        self._collect(view, series.sample_times(start, end, now))
        labels = max(0.1, px(_ROOM_FOR_LABELS) / max(px(100), self.width() - px(58 + _ROOM_FOR_LABELS)))
        left = start / SECOND
        right = (end + (end - start) * labels) / SECOND
        step = next(
            step for step in _TIME_STEPS if (right - left) / step * px(75) < self.width() or step == _TIME_STEPS[-1]
        )
        ticks = [
            float(each) for each in range(-(-start // SECOND // step) * step, end // SECOND + 1, step) if each >= left
        ]
        for plot in (self.prices, self.sizes):
            set_range(plot, "bottom", left, right, ticks, lambda seconds: formats.time(int(seconds) * SECOND))
        self._draw_prices(view, now)
        self._draw_sizes(view, left)
        self._draw_periods(view)
        self._shade()

    def _in_words(self) -> Iterator[str]:
        view = self.controller.shown.view
        yield say("spoken.chart.span", start=self.span[0], end=min(view.time, self.span[1]))
        if marked := view.close or view.delayed:
            name = say("spoken.price.close" if view.close else "spoken.price.found")
            yield say("spoken.figure", name=name, value=formats.price(marked.price))
        for line, points in self.points.items():
            if points and points[-1][1]:
                yield series.in_words(line, [price for _, price in points if price])
        for message in (*view.messages[:1], *view.messages[1:][-1:]):
            yield say("spoken.chart.imbalance", at=message.time, qty=message.qty, side=message.side)
        if self._underlay:
            yield self._underlay.in_words()

    def _shade(self) -> None:
        if self._underlay:
            low, high = self.prices.viewRange()[1]
            area = Area(self.span[0], low, high, self.height()) if self.isVisible() and self._shown else None
            self.underlay_action.setChecked(self._underlay.on)
            self.shading.show(self._underlay.shade(area), self.controller.shown.view.reference / DOLLAR)

    def _collect(self, view: PublicView, times: Any) -> None:
        wanted = self.remember()
        points = {
            "reference": series.references(view, times),
            "near": series.messages(view, "near"),
            "far": series.messages(view, "far"),
        }
        if wanted:
            sales = series.last_sales(view, times)
            vwaps = series.vwaps(view, times)
            points |= {name: line for name, line in (("last", sales), ("vwap", vwaps)) if name in wanted}
            if "band" in wanted:
                bands = [
                    (time, closing_band(sale or 0, None if vwap is None else Fraction(vwap), view.rules))
                    for (time, sale), (_, vwap) in list(zip(sales, vwaps, strict=True))[::-4][::-1]
                ]
                points["band_low"] = [(time, low) for time, (low, _) in bands]
                points["band_high"] = [(time, high) for time, (_, high) in bands]
        self.points = points

    def _draw_prices(self, view: PublicView, now: Time) -> None:
        close = view.close if view.close and view.close.qty else None
        prices = [price for points in self.points.values() for _, price in points if price]
        prices += [each.price for each in (close, view.delayed) if each]
        low = min(prices, default=view.reference)
        high = max(prices, default=view.reference)
        tick = tick_size(high) / DOLLAR
        low_y, high_y = self._price_range.cover(low / DOLLAR, high / DOLLAR, max(8 * tick, high / DOLLAR / 400))
        ticks = [
            y
            for y in round_steps(low_y, high_y - (high_y - low_y) * 0.03, max(4, self.height() // px(50)), tick)
            if y > 0
        ]
        set_range(self.prices, "left", low_y, high_y, ticks, price_label)
        ends = []
        for name, curve in self.curves.items():
            points = self.points.get(name, [])
            curve.setData(*series.stepped(points, now if name not in ("near", "far") else min(now, view.rules.call_at)))
            last = points[-1][1] if points else None
            last = None if view.delayed and name in ("near", "far") else last  # an extension has no such prices
            self.labels[name].setVisible(bool(last))
            if last:
                self.labels[name].setText(say(f"chart.line.{name}"))
                ends.append((last / DOLLAR, self.labels[name]))
        marked = close or view.delayed
        self.close_mark.setData(*(([marked.time / SECOND], [marked.price / DOLLAR]) if marked else ([], [])))
        self.close_label.setVisible(bool(marked))
        if close:
            self.close_label.setText(say("chart.line.close"))
            ends.append((close.price / DOLLAR, self.close_label))
        elif marked:
            self.close_label.setText(f" {say('chart.line.found')} {formats.price(marked.price)}")
            self.close_label.setPos(marked.time / SECOND, marked.price / DOLLAR)
        # Labels keep their order, and move apart where their lines meet.
        gap = (high_y - low_y) * px(15) / max(60.0, self.height() * 0.64)
        floor = low_y - 1e9
        x = (now + (self.span[1] - self.span[0]) * 0.008) / SECOND
        for place, (y, label) in enumerate(sorted(ends, key=lambda end: end[0])):
            floor = min(max(y, floor + gap), high_y - gap * (len(ends) - place - 0.5))
            label.setPos(x, floor)

    def _draw_sizes(self, view: PublicView, left: float) -> None:
        rules = view.rules
        messages = view.messages
        width = (
            rules.message_interval / SECOND * 0.8 if rules.modern_close else (self.span[1] - self.span[0]) / SECOND / 30
        )
        for side, bars in self.bars.items():
            times = np.array([each.time / SECOND for each in messages if each.side == side])
            sizes = np.array([each.qty * (1.0 if side == "buy" else -1.0) for each in messages if each.side == side])
            bars.setOpts(x0=times, x1=times + width, height=sizes)
            bars.setVisible(len(times) > 0)
        buys, sells = (max((each.qty for each in messages if each.side == side), default=0) for side in ("buy", "sell"))
        most = max(buys, sells, 1_000 * (not buys and not sells))
        mark = round_steps(0, most, 4, 1)[-1]
        ticks = [0.0] + [tick for tick, size in ((mark, buys), (-mark, sells)) if size > most / 2]
        label = max(0.45, px(22) / max(px(14), (self.height() - px(24)) * 2 / 7 - px(32)))  # its room, over the bars
        top = (buys or most * (not sells)) + max(most, buys + sells) * label
        set_range(self.sizes, "left", -sells - most * 0.1, top, ticks, lambda size: formats.short_qty(abs(size)))
        if view.instrument.kind != "equity":
            text = say("chart.no_messages")
        elif not messages:
            text = say("chart.waiting", at=rules.imbalance_from)
        else:
            text = say("chart.sides" if buys and sells else "chart.sells" if sells else "chart.buys")
        self.size_label.setText(text)
        self.size_label.setPos(left, top)

    def _draw_periods(self, view: PublicView) -> None:
        freeze_at = self.controller.shown.viewpoint.freeze_at
        rules = view.rules
        begun = view.instrument.kind == "equity" and freeze_at is not None and freeze_at <= view.time
        spans = {
            "freeze": (freeze_at, rules.call_at) if begun and freeze_at else None,
            "extension": (rules.call_at, rules.extension_until) if view.delayed else None,
        }
        for name, span in spans.items():
            label = self.region_labels[name]
            for item in (*self.regions[name], label):
                item.setVisible(span is not None)
            if span:
                for region in self.regions[name]:
                    region.setRegion([time / SECOND for time in span])
                label.setText(say(f"chart.{name}"))
                label.setPos(span[0] / SECOND, self._price_range.high)

    def _point(self, where: QPointF) -> None:
        spot = self.prices.vb.mapSceneToView(where)
        view = self.controller.shown.view
        time = int(spot.x() * SECOND)
        inside = self.span[0] <= time <= min(view.time, self.span[1])
        for item in (*self.crosshair, self.readout):
            item.setVisible(inside)
        if not inside:
            return
        for line in self.crosshair:
            line.setPos(spot)
        lines = [formats.clock(time)]
        for name, points in self.points.items():
            if price := series.value_at(points, time):
                lines.append(f"{say(f'chart.line.{name}')}  {formats.price(round_half_up(price, FOUR_DECIMALS))}")
        if message := next((each for each in reversed(view.messages) if each.time <= time), None):
            lines.append(
                f"{say(f'term.side.{message.side}')}  {formats.qty(message.qty)}"
                if message.side
                else say("message.balanced")
            )
        self.readout.setText("\n".join(lines))
        self.readout.setAnchor((1.05 if time > sum(self.span) / 2 else -0.05, -0.05))
        self.readout.setPos(spot.x(), self._price_range.high)

    def leaveEvent(self, event: QEvent, /) -> None:
        for item in (*self.crosshair, self.readout):
            item.hide()
