"""pyqtgraph, set up once: the theme's colours, axes in the user's language, and pens that draw fast."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from math import ceil, floor
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent, QPen

from engine.model.prices import DOLLAR, FOUR_DECIMALS
from engine.words import formats
from gui.theme import colour, font, px, theme

# A text's anchor: the point of its box that is put at its position
TOP_LEFT = (0, 0)
TOP_RIGHT = (1, 0)
MIDDLE_LEFT = (0, 0.5)
BOTTOM_LEFT = (0, 1)
BOTTOM_RIGHT = (1, 1)

# What is drawn over what. Curves are at 0.
_AXIS_LAYER = -1_000
REGION_LAYER = -10
UNDERLAY_LAYER = -5
_TEXT_LAYER = 10
READOUT_LAYER = 20

_ROUND_FACTORS = (2, 2.5, 2)  # multiplying by each in turn gives 1, 2, 5, 10, 20, 50…
_FINEST_STEP = 1e-9
_MOST_SLACK = 2.2  # a range is narrowed once it is this many times as wide as its data


def price_label(dollars: float) -> str:
    """Returns an axis's label for a price in dollars, rounded to four decimals."""
    ten_thousandths = round(dollars * DOLLAR / FOUR_DECIMALS)
    return formats.price(ten_thousandths * FOUR_DECIMALS)


def pen(hue: str, width: float = 2, *, dashed: bool = False) -> QPen:
    """Returns a pen for a curve or a line of a plot."""
    line_pen: QPen = pg.mkPen(colour(hue), width=px(width))
    if dashed:
        line_pen.setStyle(Qt.PenStyle.DashLine)
        line_pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    return line_pen


def recolour(curve: Any, hue: str) -> None:
    curve.opts["pen"].setColor(colour(hue))
    curve.update()


def _pens(item: Any) -> Iterator[tuple[QPen, Callable[[QPen], None]]]:
    """Yields each of the item's pens, with the function that replaces it."""
    if isinstance(item, pg.PlotCurveItem | pg.ScatterPlotItem):
        yield item.opts["pen"], item.setPen
    elif isinstance(item, pg.InfiniteLine):
        yield item.pen, item.setPen
    elif isinstance(item, pg.AxisItem):
        yield item.pen(), item.setPen
        yield item.tickPen(), item.setTickPen
    elif isinstance(item, pg.TextItem):

        def set_border(border: QPen) -> None:
            item.border = border

        yield item.border, set_border


class _Area(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Holds plots. pyqtgraph measures pens in physical pixels, so this widens them on a high-density screen."""

    def __init__(self) -> None:
        self._pixel_ratio = 1.0
        self._first_widths: dict[tuple[Any, int], float] = {}  # by item, and by the pen's place among the item's
        super().__init__()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if ratio != self._pixel_ratio:
            self._pixel_ratio = ratio
            self._widen_pens()
        super().paintEvent(event)

    def _widen_pens(self) -> None:
        for item in self.scene().items():
            for place, (old, set_pen) in enumerate(_pens(item)):
                first_width = self._first_widths.setdefault((item, place), old.widthF())
                new = QPen(old)
                new.setWidth(max(1, round(first_width * self._pixel_ratio)))
                set_pen(new)


def plot_area(name: str) -> Any:
    """Returns an empty GraphicsLayoutWidget, for `add_plot`."""
    area = _Area()
    area.setBackground(theme().panel)
    area.ci.setContentsMargins(0, 0, 0, 0)
    area.ci.setSpacing(0)
    area.setAccessibleName(name)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setMinimumSize(px(120), px(70))
    return area


def add_plot(area: Any, row: int = 0, left_width: float = 52) -> Any:
    """Adds a plot with no mouse zoom and no automatic range. Give it a range with `set_range`."""
    plot = area.addPlot(row=row, col=0, enableMenu=False)
    plot.setMouseEnabled(x=False, y=False)
    plot.hideButtons()
    plot.disableAutoRange()
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.setPen(colour(theme().line))
        axis.setTickPen(colour(theme().line))
        axis.setTextPen(colour(theme().muted))
        axis.setStyle(tickFont=font(12), tickLength=0, tickTextOffset=5, hideOverlappingLabels=False)
        axis.setZValue(_AXIS_LAYER)
    plot.getAxis("left").setWidth(px(left_width))
    return plot


def add_curve(plot: Any, hue: str, width: float = 2, *, dashed: bool = False) -> Any:
    """Adds an empty curve to the plot. A NaN in the curve's data leaves a gap."""
    curve = pg.PlotCurveItem(pen=pen(hue, width, dashed=dashed), connect="finite")
    if not dashed:
        curve.setSegmentedLineMode("on")  # wide pens are three times slower otherwise
    plot.addItem(curve)
    return curve


def add_text(plot: Any, hue: str, anchor: tuple[float, float], size: float = 12, *, bold: bool = False) -> Any:
    text = pg.TextItem("", colour(hue), anchor=anchor)
    text.setFont(font(size, bold=bold))
    text.setZValue(_TEXT_LAYER)
    plot.addItem(text, ignoreBounds=True)
    return text


def round_steps(low: float, high: float, most: int, least_step: float = 0.0) -> list[float]:
    """Returns at most `most` evenly spaced round values from low to high, for an axis's ticks."""
    span = high - low
    step = least_step
    if not step:
        step = _too_fine_a_step(span, most)
    if step < _FINEST_STEP:
        return [low]
    factors = cycle(_ROUND_FACTORS)
    while span / step >= max(2, most):
        step *= next(factors)
    return [multiple * step for multiple in range(ceil(low / step), floor(high / step) + 1)]


def _too_fine_a_step(span: float, most: int) -> float:
    """Returns a power of ten that cuts the span into at least `most` steps. The caller works upwards from it."""
    step = 1.0
    while span / step < most and step >= _FINEST_STEP:
        step /= 10
    return step


def set_range(
    plot: Any, side: str, low: float, high: float, ticks: Sequence[float], label: Callable[[float], str]
) -> None:
    """Sets the range and ticks of the "left" or "bottom" axis. Axes draw slowly, so an unchanged one is skipped."""
    axis = plot.getAxis(side)
    # `shown_range` is not pyqtgraph's: this function keeps it on the axis, to compare with the next time.
    if getattr(axis, "shown_range", None) == (low, high, ticks):
        return
    axis.shown_range = low, high, ticks
    axis.setTicks([[(tick, label(tick)) for tick in ticks]])
    if side == "left":
        plot.setYRange(low, high, padding=0)
    else:
        plot.setXRange(low, high, padding=0)


class SteppedRange:
    """A range that holds still until the data leaves it or shrinks to a corner of it."""

    def __init__(self, margin: float = 0.15) -> None:
        self.low = 0.0
        self.high = 0.0
        self._margin = margin

    def cover(self, low: float, high: float, least: float) -> tuple[float, float]:
        """Returns the range to show for data from low to high. Data that spans less than `least` is padded to that."""
        spare = max(0.0, least - (high - low)) / 2  # the padding at each end
        span = high - low + 2 * spare
        has_left = low <= self.low or high >= self.high
        has_shrunk = self.high - self.low > _MOST_SLACK * span
        if has_left or has_shrunk:
            self.low = low - spare - span * self._margin
            self.high = high + spare + span * self._margin
        return self.low, self.high
