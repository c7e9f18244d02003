"""pyqtgraph, set up once: the theme's colours, axes in the user's language, and pens that draw fast."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent, QPen

from engine.model.prices import DOLLAR, FOUR_DECIMALS
from engine.words import formats
from gui.theme import colour, font, px, theme


def price_label(dollars: float) -> str:
    return formats.price(round(dollars * DOLLAR / FOUR_DECIMALS) * FOUR_DECIMALS)


def pen(hue: str, width: float = 2, *, dashed: bool = False) -> QPen:
    """For an item of a plot."""
    made: QPen = pg.mkPen(colour(hue), width=px(width))
    if dashed:
        made.setStyle(Qt.PenStyle.DashLine)
        made.setCapStyle(Qt.PenCapStyle.FlatCap)
    return made


def recolour(curve: Any, hue: str) -> None:
    curve.opts["pen"].setColor(colour(hue))
    curve.update()


def _pens(item: Any) -> Iterator[tuple[QPen, Callable[[QPen], None]]]:
    """Each with the way to set it."""
    if isinstance(item, pg.PlotCurveItem | pg.ScatterPlotItem):
        yield item.opts["pen"], item.setPen
    elif isinstance(item, pg.InfiniteLine):
        yield item.pen, item.setPen
    elif isinstance(item, pg.AxisItem):
        yield from ((item.pen(), item.setPen), (item.tickPen(), item.setTickPen))
    elif isinstance(item, pg.TextItem):
        yield item.border, partial(setattr, item, "border")


class _Area(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """A plot's pens count the screen's own pixels, so they are widened for the screen that it is now on."""

    def __init__(self) -> None:
        self._ratio = 1.0
        self._widths: dict[tuple[Any, int], float] = {}
        super().__init__()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._ratio != (ratio := self.devicePixelRatioF()):
            self._ratio = ratio
            for item in self.scene().items():
                for place, (old, set_pen) in enumerate(_pens(item)):
                    new = QPen(old)
                    new.setWidth(max(1, round(self._widths.setdefault((item, place), old.widthF()) * ratio)))
                    set_pen(new)
        super().paintEvent(event)


def plot_area(name: str) -> Any:
    """An empty GraphicsLayoutWidget, for `add_plot`."""
    area = _Area()
    area.setBackground(theme().panel)
    area.ci.setContentsMargins(0, 0, 0, 0)
    area.ci.setSpacing(0)
    area.setAccessibleName(name)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setMinimumSize(px(120), px(70))
    return area


def add_plot(area: Any, row: int = 0, left_width: float = 52) -> Any:
    """A plot with no mouse zoom and no automatic range: give it one with `set_range`."""
    plot = area.addPlot(row=row, col=0, enableMenu=False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.disableAutoRange()
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.setPen(colour(theme().line))
        axis.setTickPen(colour(theme().line))
        axis.setTextPen(colour(theme().muted))
        axis.setStyle(tickFont=font(12), tickLength=0, tickTextOffset=5, hideOverlappingLabels=False)
        axis.setZValue(-1_000)
    plot.getAxis("left").setWidth(px(left_width))
    return plot


def add_curve(plot: Any, hue: str, width: float = 2, *, dashed: bool = False) -> Any:
    """NaN in its data leaves a gap."""
    curve = pg.PlotCurveItem(pen=pen(hue, width, dashed=dashed), connect="finite")
    if not dashed:
        curve.setSegmentedLineMode("on")  # wide pens are three times slower otherwise
    plot.addItem(curve)
    return curve


def add_text(plot: Any, hue: str, anchor: tuple[float, float], size: float = 12, *, bold: bool = False) -> Any:
    text = pg.TextItem("", colour(hue), anchor=anchor)
    text.setFont(font(size, bold=bold))
    text.setZValue(10)
    plot.addItem(text, ignoreBounds=True)
    return text


def round_steps(low: float, high: float, most: int, least_step: float = 0.0) -> list[float]:
    """At most `most` round values from low to high."""
    step = least_step or 1.0
    while not least_step and (high - low) / step < most:
        step /= 10
        if step < 1e-9:
            return [low]
    factors = (2, 2.5, 2)
    turn = 0
    while (high - low) / step >= max(2, most):
        step *= factors[turn % 3]
        turn += 1
    first = -int(-low / step // 1)
    return [index * step for index in range(first, int(high / step // 1) + 1)]


def set_range(
    plot: Any, side: str, low: float, high: float, ticks: Sequence[float], label: Callable[[float], str]
) -> None:
    """`side` is "left" or "bottom". A moving axis is the dearest thing to draw, so an unchanged one is left alone."""
    axis = plot.getAxis(side)
    if getattr(axis, "shown_range", None) != (low, high, ticks):
        axis.shown_range = low, high, ticks
        axis.setTicks([[(tick, label(tick)) for tick in ticks]])
        (plot.setYRange if side == "left" else plot.setXRange)(low, high, padding=0)


class SteppedRange:
    """A range that holds still until the data leaves it or shrinks to a corner of it."""

    def __init__(self, margin: float = 0.15) -> None:
        self.low = self.high = 0.0
        self._margin = margin

    def cover(self, low: float, high: float, least: float) -> tuple[float, float]:
        spare = max(0.0, least - (high - low)) / 2
        span = high - low + 2 * spare
        if low <= self.low or high >= self.high or self.high - self.low > 2.2 * span:
            self.low = low - spare - span * self._margin
            self.high = high + spare + span * self._margin
        return self.low, self.high
