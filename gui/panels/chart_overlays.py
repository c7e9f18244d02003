"""What lies across both of the chart's plots: the shaded periods, and the crosshair with its readout."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF

from engine.exchange.public import PublicView
from engine.model.events import Imbalance
from engine.model.prices import FOUR_DECIMALS, round_half_up
from engine.model.times import SECOND, Time
from engine.words import formats, say
from gui.panels.chart_series import UNTIL_THE_CALL, Points, point_at
from gui.theme import colour, theme
from gui.widgets.plots import READOUT_LAYER, REGION_LAYER, TOP_LEFT, add_text, pen

_FROM_MESSAGES = ("reference", "near", "far")

# The readout's anchors, which keep it a little clear of the crosshair
_LEFT_OF_LINE = (1.05, -0.05)
_RIGHT_OF_LINE = (-0.05, -0.05)
_UPRIGHT = 90  # degrees
_LEVEL = 0
_PERIOD_OPACITY = 0.13
_READOUT_OPACITY = 0.92


class ShadedPeriod:
    """The freeze or the extension, with its name at the top."""

    def __init__(self, name: str, hue: str, prices_plot: Any, imbalance_plot: Any) -> None:
        self._name = name
        self.regions = [_add_region(plot, hue) for plot in (prices_plot, imbalance_plot)]
        self.label = add_text(prices_plot, hue, TOP_LEFT, bold=True)

    def show(self, start: Time, end: Time, top: float) -> None:
        for region in self.regions:
            region.setVisible(True)
            region.setRegion([start / SECOND, end / SECOND])
        self.label.setVisible(True)
        self.label.setText(say(f"chart.{self._name}"))
        self.label.setPos(start / SECOND, top)

    def hide(self) -> None:
        for item in (*self.regions, self.label):
            item.hide()


def _add_region(plot: Any, hue: str) -> Any:
    region = pg.LinearRegionItem(movable=False, brush=colour(hue, _PERIOD_OPACITY), pen=pg.mkPen(None))
    region.setZValue(REGION_LAYER)
    plot.addItem(region, ignoreBounds=True)
    return region


class Crosshair:
    def __init__(self, prices_plot: Any, imbalance_plot: Any) -> None:
        self._lines = [
            _add_line(prices_plot, _UPRIGHT),
            _add_line(prices_plot, _LEVEL),
            _add_line(imbalance_plot, _UPRIGHT),
        ]
        self.readout = add_text(prices_plot, theme().text, TOP_LEFT)
        self.readout.fill = pg.mkBrush(colour(theme().window, _READOUT_OPACITY))
        self.readout.border = pen(theme().line, 1)
        self.readout.setZValue(READOUT_LAYER)
        self.hide()

    def show(self, point: QPointF, text: str, top: float, *, text_on_left: bool) -> None:
        """`point` is in seconds and dollars."""
        for line in self._lines:
            line.setVisible(True)
            line.setPos(point)
        self.readout.setVisible(True)
        self.readout.setText(text)
        self.readout.setAnchor(_LEFT_OF_LINE if text_on_left else _RIGHT_OF_LINE)
        self.readout.setPos(point.x(), top)

    def hide(self) -> None:
        for item in (*self._lines, self.readout):
            item.hide()


def _add_line(plot: Any, angle: int) -> Any:
    line = pg.InfiniteLine(angle=angle, pen=pen(theme().muted, 1, dashed=True))
    plot.addItem(line, ignoreBounds=True)
    return line


def readout_text(view: PublicView, lines: dict[str, Points], time: Time) -> str:
    """Returns each line's price at that time and the last imbalance, each listed under the time that it dates from."""
    message = next((message for message in reversed(view.messages) if message.time <= time), None)
    prices_are_published = message is not None and view.rules.modern_close
    rows: dict[int, list[str]] = {}  # by second
    for name, points in lines.items():
        since, price = point_at(points, time)
        if price and _is_drawn_at(name, time, view):
            is_dated = name == "would_close" or (name in _FROM_MESSAGES and prices_are_published)
            title = say(f"chart.line.{name}")
            row = f"{title}  {formats.price(round_half_up(price, FOUR_DECIMALS))}"
            rows.setdefault((since if is_dated else time) // SECOND, []).append(row)
    if message:
        rows.setdefault(message.time // SECOND, []).append(_imbalance_row(message))
    text = []
    for second in sorted(rows):
        text += [formats.clock(second * SECOND), *rows[second]]
    return "\n".join(text) or formats.clock(time)


def _is_drawn_at(line: str, time: Time, view: PublicView) -> bool:
    return time <= view.rules.call_at or line not in UNTIL_THE_CALL


def _imbalance_row(message: Imbalance) -> str:
    if message.side is None:
        return say("message.balanced")
    side = say(f"term.side.{message.side}")
    return f"{side}  {formats.qty(message.qty)}"
