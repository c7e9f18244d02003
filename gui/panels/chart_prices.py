"""The chart's upper plot: the price lines with a label at each end, and the mark of the close."""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

import pyqtgraph as pg

from engine.exchange.public import PublicView
from engine.model.events import Close
from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.times import SECOND, Time
from engine.words import formats, say
from gui.panels.chart_series import Points, last_price, stepped
from gui.theme import colour, px, theme
from gui.widgets.plots import MIDDLE_LEFT, SteppedRange, add_curve, add_text, pen, price_label, round_steps, set_range

_INDICATIVE_LINES = ("near", "far")  # they end at the call: an extension has no such prices

# The price axis
_MARGIN = 0.1  # of the prices' span, above and below
_LEAST_TICKS_SHOWN = 8
_LEAST_PART_OF_PRICE = 400  # it spans at least one part in so many of the price
_NO_FIGURE_AT_TOP = 0.03  # of the axis, where a figure would be cut off
_PIXELS_A_FIGURE = 50
_LEAST_FIGURES = 4

# The labels at the lines' ends
_LABEL_HEIGHT = 15
_PLOT_SHARE_OF_PANEL = 0.64
_LEAST_PLOT_HEIGHT = 60.0


class EndLabel(NamedTuple):
    dollars: float  # where its line ends
    text_item: Any


def traded_close(view: PublicView) -> Close | None:
    return view.close if view.close and view.close.qty else None


class PriceAxis:
    """In dollars. It moves in occasional steps."""

    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._range = SteppedRange(_MARGIN)

    @property
    def top(self) -> float:
        return self._range.high

    def cover(self, lowest: Price, highest: Price, panel_height: int) -> None:
        tick = tick_size(highest) / DOLLAR
        least_span = max(_LEAST_TICKS_SHOWN * tick, highest / DOLLAR / _LEAST_PART_OF_PRICE)
        bottom, top = self._range.cover(lowest / DOLLAR, highest / DOLLAR, least_span)
        highest_figure = top - (top - bottom) * _NO_FIGURE_AT_TOP
        most_figures = max(_LEAST_FIGURES, panel_height // px(_PIXELS_A_FIGURE))
        figures = [y for y in round_steps(bottom, highest_figure, most_figures, tick) if y > 0]
        set_range(self._plot, "left", bottom, top, figures, price_label)

    def place_labels(self, labels: Iterable[EndLabel], x: float, panel_height: int) -> None:
        """They keep their order, and move apart where their lines meet."""
        plot_height = max(_LEAST_PLOT_HEIGHT, panel_height * _PLOT_SHARE_OF_PANEL)
        gap = (self.top - self._range.low) * px(_LABEL_HEIGHT) / plot_height
        upwards = sorted(labels, key=lambda label: label.dollars)
        y = -inf
        for place, label in enumerate(upwards):
            labels_above = len(upwards) - place - 1
            lowest = y + gap  # clear of the label below
            highest = self.top - gap * (labels_above + 0.5)
            y = min(max(label.dollars, lowest), highest)
            label.text_item.setPos(x, y)


class PriceLines:
    def __init__(self, plot: Any) -> None:
        hues = theme()
        self._plot = plot
        self.curves: dict[str, Any] = {}
        self.labels: dict[str, Any] = {}
        self._add("reference", hues.reference, width=2)
        self._add("far", hues.far, width=2)
        self._add("near", hues.near, width=2)
        self._add("last", hues.muted, width=1)
        self._add("vwap", hues.filled, width=1)
        self._add("band_low", hues.extension, width=1, dashed=True)
        self._add("band_high", hues.extension, width=1, dashed=True)

    def _add(self, name: str, hue: str, *, width: int, dashed: bool = False) -> None:
        self.curves[name] = add_curve(self._plot, hue, width, dashed=dashed)
        self.labels[name] = add_text(self._plot, hue, MIDDLE_LEFT, bold=True)

    def draw(self, view: PublicView, lines: dict[str, Points], now: Time) -> list[EndLabel]:
        """Returns the labels that are on show, which have yet to be placed."""
        end_labels = []
        for name, curve in self.curves.items():
            points = lines.get(name, [])
            end_price = last_price(points)
            until = now
            if name in _INDICATIVE_LINES:
                until = min(now, view.rules.call_at)
                if view.delayed:
                    end_price = None
            curve.setData(*stepped(points, until))
            label = self.labels[name]
            label.setVisible(bool(end_price))
            if end_price:
                label.setText(say(f"chart.line.{name}"))
                end_labels.append(EndLabel(end_price / DOLLAR, label))
        return end_labels


class CloseMark:
    """A diamond at the closing price; in an extension, at the price that the call first found."""

    def __init__(self, plot: Any) -> None:
        hues = theme()
        self._label = add_text(plot, hues.filled, MIDDLE_LEFT, bold=True)
        self._diamond = pg.ScatterPlotItem(size=px(13), symbol="d", brush=colour(hues.filled), pen=pen(hues.panel, 1))
        plot.addItem(self._diamond)

    def draw(self, view: PublicView) -> list[EndLabel]:
        """Returns its label if that is to be placed among those of the lines."""
        close = traded_close(view)
        marked = close or view.delayed
        self._label.setVisible(marked is not None)
        if marked is None:
            self._diamond.setData([], [])
            return []
        x = marked.time / SECOND
        y = marked.price / DOLLAR
        self._diamond.setData([x], [y])
        if close:
            self._label.setText(say("chart.line.close"))
            return [EndLabel(y, self._label)]
        self._label.setText(f" {say('chart.line.found')} {formats.price(marked.price)}")
        self._label.setPos(x, y)
        return []
