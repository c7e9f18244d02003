"""The chart's upper plot: the price lines with a label at each end, and the mark of the close."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from statistics import fmean
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF

from engine.exchange.public import PublicView
from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.times import SECOND, Time
from engine.words import formats, say
from gui.panels.chart_series import UNTIL_THE_CALL, Line, Points, changes, last_price, stepped
from gui.panels.chart_tags import Lines, Scale, Tag, text_size
from gui.theme import colour, px, theme
from gui.widgets.plots import MIDDLE_LEFT, SteppedRange, add_curve, add_text, pen, price_label, round_steps, set_range

_BAND = ("band_low", "band_high")
_LIMITS = ("limit_low", "limit_high")
_EDGES = (*_BAND, *_LIMITS)
_DIAMOND_SIZE = 15
_LABEL_GAP = 5  # between a line's end and its label

# The price axis
_MARGIN = 0.1  # of the prices' span, above and below
_LEAST_TICKS_SHOWN = 8
_LEAST_SPAN_DIVISOR = 400  # the axis spans at least the price divided by this
_NO_FIGURE_AT_TOP = 0.03  # of the axis, where a figure would be cut off
_PIXELS_PER_FIGURE = 44
_LEAST_FIGURES = 4
_HEADROOM = 10  # besides the margin, for the periods' names
_LEAST_PLOT_HEIGHT = 40


class EndLabel(NamedTuple):
    price: Price  # where its line ends
    text_item: Any


def closing_price(view: PublicView) -> Price | None:
    """Returns the closing price, or None until it is known. A symbol with no call has only its official close."""
    if view.close:
        return view.close.price
    return view.official.close if view.official else None


def end_labels_width(view: PublicView) -> float:
    """Returns the width that the widest end label could need. It is the same in both views, and all day."""
    price = view.instrument.prev_close
    texts = say("chart.end.would_close", price=price), say("chart.end.close", price=price), say("chart.end.limit")
    return max(text_size(text).width() for text in texts)


def labels_that_fit(labels: Sequence[EndLabel], scale: Scale) -> list[EndLabel]:
    """Returns the labels for which the plot is tall enough, and hides the rest. The first are dropped first."""
    kept = list(labels)
    while sum(scale.box_of(label.text_item).height() for label in kept) > scale.bounds.height():
        kept.pop(0).text_item.hide()
    return kept


def place_end_labels(labels: Iterable[EndLabel], time: Time, scale: Scale, top: float) -> None:
    """Places each label at its line's end, and moves apart any that overlap. None goes above the pixel `top`."""
    downwards = sorted(labels, key=lambda label: -label.price)
    heights = [scale.box_of(label.text_item).height() for label in downwards]
    wanted = [scale.y(label.price / DOLLAR) - height / 2 for label, height in zip(downwards, heights, strict=True)]
    tops = _spread(wanted, heights, top, scale.bounds.bottom())
    x = scale.x(time / SECOND) + px(_LABEL_GAP)
    for label, label_top, height in zip(downwards, tops, heights, strict=True):
        label.text_item.setPos(scale.on_plot(QPointF(x, label_top + height / 2)))


def _spread(wanted: Sequence[float], heights: Sequence[float], top: float, bottom: float) -> list[float]:
    """Returns the labels' tops. Labels that would overlap form a stack, centred on their wanted places."""
    offsets = list(accumulate(heights, initial=0.0))  # each label's offset, if all were in one stack
    stacks: list[list[float]] = []  # for each of a stack's labels, where it wants that one stack to begin
    for wanted_top, offset in zip(wanted, offsets, strict=False):
        stack = [wanted_top - offset]
        while stacks and fmean(stacks[-1]) > fmean(stack):
            stack += stacks.pop()
        stacks.append(stack)
    lowest_start = bottom - offsets[-1]
    starts = [min(max(fmean(stack), top), lowest_start) for stack in stacks for _ in stack]
    return [start + offset for start, offset in zip(starts, offsets, strict=False)]


class PriceAxis:
    """The axis of prices, in dollars. Its range moves in occasional steps."""

    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._range = SteppedRange(_MARGIN)
        self.top = 0.0

    def forget(self) -> None:
        """Resets the range, which must tell nothing of the prices that another view showed."""
        self._range = SteppedRange(_MARGIN)

    def cover(self, lowest: Price, highest: Price, panel_height: int) -> None:
        tick = tick_size(highest) / DOLLAR
        least_span = max(_LEAST_TICKS_SHOWN * tick, highest / DOLLAR / _LEAST_SPAN_DIVISOR)
        bottom, top = self._range.cover(lowest / DOLLAR, highest / DOLLAR, least_span)
        plot_height = max(px(_LEAST_PLOT_HEIGHT), self._plot.vb.height())
        top += (top - bottom) * px(_HEADROOM) / plot_height
        self.top = top
        highest_figure = top - (top - bottom) * _NO_FIGURE_AT_TOP
        most_figures = max(_LEAST_FIGURES, panel_height // px(_PIXELS_PER_FIGURE))
        figures = [y for y in round_steps(bottom, highest_figure, most_figures, tick) if y > 0]
        set_range(self._plot, "left", bottom, top, figures, price_label)


class PriceLines:
    def __init__(self, plot: Any) -> None:
        hues = theme()
        self._plot = plot
        self._hues: dict[str, str] = {}
        self.curves: dict[str, Any] = {}
        self.labels: dict[str, Any] = {}
        self._drawn: dict[str, Line] = {}
        for edge in _EDGES:
            self._add(edge, hues.extension, width=1, dashed=True)
        self._add("reference", hues.reference, width=2)
        self._add("far", hues.far, width=2)
        self._add("near", hues.near, width=2)
        self._add("last", hues.muted, width=1)
        self._add("vwap", hues.freeze, width=1)
        self._add("would_close", hues.filled, width=3, dashed=True)

    def _add(self, name: str, hue: str, *, width: int, dashed: bool = False) -> None:
        self._hues[name] = hue
        self.curves[name] = add_curve(self._plot, hue, width, dashed=dashed)
        self.curves[name].setData([], [])
        self.labels[name] = add_text(self._plot, hue, MIDDLE_LEFT, bold=True)

    def draw(self, view: PublicView, lines: dict[str, Points], now: Time) -> list[EndLabel]:
        """Returns the labels that are on show, which have yet to be placed."""
        end_labels = []
        for name in self.curves:
            points = lines.get(name, [])
            until = min(now, view.rules.call_at) if name in UNTIL_THE_CALL else now
            self._set_curve(name, points, until)
            end_price = last_price(points) if _is_named_at_its_end(name, view) else None
            label = self.labels[name]
            label.setVisible(bool(end_price))
            if end_price:
                label.setText(_end_text(name, end_price))
                end_labels.append(EndLabel(end_price, label))
        return end_labels

    def _set_curve(self, name: str, points: Points, until: Time) -> None:
        """Gives the curve its points. Most curves are empty most of the time, and an empty one is cleared only once."""
        if points:
            self._drawn[name] = stepped(changes(points), until)
            self.curves[name].setData(*self._drawn[name])
        elif self._drawn.pop(name, None):
            self.curves[name].setData([], [])

    @property
    def drawn(self) -> Lines:
        prices = [line for name, line in self._drawn.items() if name not in _EDGES]
        edges = [line for name, line in self._drawn.items() if name in _EDGES]
        return Lines(prices, edges)

    def tags(self, view: PublicView, lines: dict[str, Points]) -> list[Tag]:
        """Returns tags for the lines that an extension stopped. Near and far get none if "would close" is drawn."""
        names = _BAND if "would_close" in lines else (*_BAND, "near", "far")
        tags = []
        for name in names:
            end_price = last_price(lines.get(name, []))
            if view.delayed and end_price:
                texts = [say(f"chart.line.{name}")]
                tags.append(Tag(view.rules.call_at, end_price, texts, self._hues[name]))
        return tags


def _is_named_at_its_end(line: str, view: PublicView) -> bool:
    if line == "would_close":
        return view.close is None  # it ends in the close, which has its own name
    return not (view.delayed and line in UNTIL_THE_CALL)


def _end_text(line: str, price: Price) -> str:
    if line == "would_close":
        return say("chart.end.would_close", price=price)
    if line in _LIMITS:
        return say("chart.end.limit")
    return say(f"chart.line.{line}")


class CloseMark:
    """A diamond at the closing price; and with an extension, one at the price that the call first found."""

    def __init__(self, plot: Any) -> None:
        hues = theme()
        self.label = add_text(plot, hues.filled, MIDDLE_LEFT, bold=True)
        self._found = _add_diamond(plot, hues.extension)
        self._close = _add_diamond(plot, hues.filled)

    def draw(self, view: PublicView, end: Time) -> list[EndLabel]:
        """Places the diamonds, and returns the close's label, to be placed among those of the lines."""
        self._found.setVisible(view.delayed is not None)
        if view.delayed:
            self._found.setPos(view.delayed.time / SECOND, view.delayed.price / DOLLAR)
        price = closing_price(view)
        self._close.setVisible(price is not None)
        self.label.setVisible(price is not None)
        if price is None:
            return []
        self._close.setPos(end / SECOND, price / DOLLAR)
        self.label.setText(say("chart.end.close", price=price))
        return [EndLabel(price, self.label)]

    def tags(self, view: PublicView) -> list[Tag]:
        if not view.delayed:
            return []
        text = f"{say('chart.line.found')} {formats.price(view.delayed.price)}"
        return [Tag(view.delayed.time, view.delayed.price, [f" {text} "], theme().extension)]


def _add_diamond(plot: Any, hue: str) -> Any:
    outline = pen(theme().panel, 1)
    diamond = pg.ScatterPlotItem([0], [0], size=px(_DIAMOND_SIZE), symbol="d", brush=colour(hue), pen=outline)
    plot.addItem(diamond, ignoreBounds=True)
    return diamond
