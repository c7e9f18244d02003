"""Two runs' prices and imbalances, one laid over the other: the first solid, the second dashed."""

from collections.abc import Iterator, Sequence

import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from engine.analysis.comparison import DayOutcome
from engine.model.prices import DOLLAR, tick_size
from engine.model.times import MINUTE, SECOND
from engine.words import formats, say
from gui.panels import chart_series as series
from gui.theme import colour, px, theme
from gui.widgets.basics import Label, column, row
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

_ROOM_FOR_LABELS = 84  # pixels
_FOR_BOTH_PLOTS = 170  # in less height, the prices take it all


class Paths(QWidget):
    def __init__(self) -> None:
        super().__init__()
        t = theme()
        self._outcomes: Sequence[DayOutcome] = ()
        self.area = plot_area(say("compare.page.paths"))
        self.prices = add_plot(self.area, 0, 58)
        self.sizes = add_plot(self.area, 1, 58)
        self.area.ci.layout.setRowStretchFactor(0, 5)
        self.area.ci.layout.setRowStretchFactor(1, 2)
        self.prices.hideAxis("bottom")
        for plot in (self.prices, self.sizes):
            plot.showGrid(y=True, alpha=0.5)
        hues = {"reference": t.reference, "near": t.near}
        self.curves = [
            {name: add_curve(self.prices, hue, 1 if dashed else 2, dashed=dashed) for name, hue in hues.items()}
            | {"imbalance": add_curve(self.sizes, t.text, 1 if dashed else 2, dashed=dashed)}
            for dashed in (False, True)
        ]
        self.marks = [
            pg.ScatterPlotItem(size=px(size), symbol="d", brush=colour(t.filled, fill), pen=pen(t.filled, 1))
            for size, fill in ((12, 1.0), (18, 0.0))
        ]
        for mark in self.marks:
            self.prices.addItem(mark)
        self.closes = [add_text(self.prices, t.filled, (0, 0.5), bold=first) for first in (True, False)]
        self.size_label = add_text(self.sizes, t.muted, (0, 0))
        self.names = [Label("", 12, bold=first) for first in (True, False)]
        self.keys = {name: Label(say(f"compare.line.{name}"), 12, hue, bold=True) for name, hue in hues.items()}
        column(row(*self.names, None, *self.keys.values(), spacing=12), (self.area, 1), into=self)
        Spoken(self.area, self._in_words)

    def show_runs(self, outcomes: Sequence[DayOutcome], names: Sequence[str]) -> None:
        self._outcomes = outcomes
        for label, sign, name in zip(self.names, ("◆ ━", "◇ ┅"), names, strict=True):
            label.setText(f"{sign} {name}")
        self._draw()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._draw()

    def _in_words(self) -> Iterator[str]:
        for label, outcome in zip(self.names, self._outcomes, strict=False):
            yield label.text().split(" ", 2)[-1]
            yield say("spoken.figure", name=say("spoken.price.close"), value=formats.price(outcome.close))
            for line in ("reference", "near"):
                if prices := [price for _, price in series.messages(outcome.view, line) if price]:
                    yield series.in_words(line, prices)
            for message in outcome.view.messages[-1:]:
                yield say("spoken.chart.imbalance", at=message.time, qty=message.qty, side=message.side)

    def _draw(self) -> None:
        if not self._outcomes:
            return
        if (both := self.height() >= px(_FOR_BOTH_PLOTS)) != self.sizes.isVisible():
            if both:
                self.area.ci.addItem(self.sizes, 1, 0)
            else:
                self.area.ci.removeItem(self.sizes)
            self.area.ci.layout.setRowStretchFactor(1, 2 * both)
            self.sizes.setVisible(both)
            self.prices.showAxis("bottom", not both)
        start = min(each.view.rules.imbalance_from for each in self._outcomes) - MINUTE
        end = max(each.closed_at for each in self._outcomes)
        prices = [each.close for each in self._outcomes]
        sizes = [0]
        for outcome, curves in zip(self._outcomes, self.curves, strict=True):
            view = outcome.view
            call_at = outcome.view.rules.call_at
            lines = {
                "reference": series.references(view, series.sample_times(start, call_at, call_at - 1)),
                "near": series.messages(view, "near"),
            }
            for name, points in lines.items():
                curves[name].setData(*series.stepped(points, call_at))
                prices += [price for _, price in points if price]
            shares = [(each.time, each.qty * (-1 if each.side == "sell" else 1)) for each in view.messages]
            times, steps = series.stepped(list(shares), outcome.closed_at)
            curves["imbalance"].setData(times, steps * DOLLAR)
            sizes += [qty for _, qty in shares]
        self.keys["near"].setVisible(any(each.near for outcome in self._outcomes for each in outcome.view.messages))
        labels = px(_ROOM_FOR_LABELS) / max(px(100), self.width() - px(58 + _ROOM_FOR_LABELS))
        left = start / SECOND
        right = (end + (end - start) * max(0.2, labels)) / SECOND
        minutes = round_steps(left / 60 + 0.5, end / MINUTE, max(2, self.width() // px(95)), 1)
        for plot in (self.prices, self.sizes):
            ticks = [each * 60 for each in minutes]
            set_range(plot, "bottom", left, right, ticks, lambda seconds: formats.time(int(seconds) * SECOND))
        tick = tick_size(max(prices)) / DOLLAR
        low, high = SteppedRange(0.12).cover(min(prices) / DOLLAR, max(prices) / DOLLAR, 8 * tick)
        ticks = round_steps(max(low, tick), high - (high - low) * 0.04, max(2, self.height() // px(60)), tick)
        set_range(self.prices, "left", low, high, ticks, price_label)
        self._draw_closes((high - low) * px(9) / max(60.0, self.height() * 0.6), (right - left) * 0.018)
        self._draw_sizes(min(sizes), max(sizes), left)

    def _draw_closes(self, gap: float, indent: float) -> None:
        """The two labels part, by at least `gap` each from the middle."""
        first, second = (each.close / DOLLAR for each in self._outcomes)
        middle = (first + second) / 2
        spread = max(gap, abs(first - second) / 2) * (1 if first >= second else -1)
        for outcome, mark, label, sign, y in zip(
            self._outcomes, self.marks, self.closes, "◆◇", (middle + spread, middle - spread), strict=True
        ):
            mark.setData([outcome.closed_at / SECOND], [outcome.close / DOLLAR])
            label.setText(f"{sign} {formats.price(outcome.close)}")
            label.setPos(outcome.closed_at / SECOND + indent, y)

    def _draw_sizes(self, low: int, high: int, left: float) -> None:
        span = high - low or 1_000
        mark = round_steps(0, max(high, -low), 4, 1)[-1]
        ticks = [0.0] + [tick for tick in (mark, -mark) if tick and low <= tick <= high]
        labelled = min(0.6, px(22) / max(1.0, self.height() * 0.2))  # the share of the plot that its label takes
        top = low + span * max(1.45, 1.05 / (1 - labelled))
        set_range(self.sizes, "left", low - span * 0.1, top, ticks, formats.short_qty)
        self.size_label.setText(say("chart.sides" if self._outcomes[0].view.messages else "chart.no_messages"))
        self.size_label.setPos(left, top)
