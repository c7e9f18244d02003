"""The chart's lower plot: a bar for each imbalance message, upwards for buys and downwards for sells."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Side
from engine.model.times import SECOND, Time
from engine.words import formats, say
from gui.theme import colour, px, theme
from gui.widgets.plots import TOP_LEFT, add_text, round_steps, set_range

# The plot's height, with the time axis
_SHARE_OF_PANEL = 0.33
_LEAST_HEIGHT = 68

_BAR_SHARE_OF_INTERVAL = 0.8
_SINGLE_BARS_ACROSS = 30  # where the rules publish one message, its bar is the chart's width divided by this
_EMPTY_SCALE = 1_000  # shares
_MARGIN_BELOW = 0.1  # of the largest bar

# The room for the caption over the bars
_CAPTION_HEIGHT = 22
_TIME_AXIS_HEIGHT = 22

_BAR_OPACITY = 0.85


def imbalance_height(panel_height: int) -> int:
    return max(px(_LEAST_HEIGHT), round(panel_height * _SHARE_OF_PANEL))


class ImbalanceBars:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._caption = add_text(plot, theme().muted, TOP_LEFT)
        self._bars: dict[Side, Any] = {}
        for side in SIDES:
            brush = colour(theme().side(side), _BAR_OPACITY)
            self._bars[side] = pg.BarGraphItem(x0=[], x1=[], height=[], brush=brush, pen=pg.mkPen(None))
            plot.addItem(self._bars[side])

    def draw(self, view: PublicView, start: Time, end: Time, panel_height: int) -> None:
        if view.rules.modern_close:
            bar_seconds = view.rules.message_interval / SECOND * _BAR_SHARE_OF_INTERVAL
        else:
            bar_seconds = (end - start) / SECOND / _SINGLE_BARS_ACROSS
        largest: dict[Side, int] = {}
        for side, bars in self._bars.items():
            messages = [message for message in view.messages if message.side == side]
            times = np.array([message.time / SECOND for message in messages])
            sizes = [message.qty for message in messages]
            bars.setOpts(x0=times, x1=times + bar_seconds, height=np.array(sizes, dtype=float) * SIGN[side])
            bars.setVisible(bool(messages))
            largest[side] = max(sizes, default=0)
        top = self._scale_to(largest["buy"], largest["sell"], panel_height)
        self._caption.setText(_caption_text(view, has_buys=largest["buy"] > 0, has_sells=largest["sell"] > 0))
        self._caption.setPos(start / SECOND, top)

    def _scale_to(self, largest_buy: int, largest_sell: int, panel_height: int) -> float:
        """Sets the axis to hold the largest bars and the caption, and returns its top."""
        largest = max(largest_buy, largest_sell) or _EMPTY_SCALE
        round_size = round_steps(0, largest, most=4, least_step=1)[-1]
        figures = [0.0]
        if largest_buy > largest / 2:
            figures.append(round_size)
        if largest_sell > largest / 2:
            figures.append(-round_size)
        bars_top = largest_buy if largest_buy or largest_sell else _EMPTY_SCALE
        bars_span = max(largest, largest_buy + largest_sell)
        top = bars_top + bars_span * _caption_share(panel_height)
        bottom = -largest_sell - largest * _MARGIN_BELOW
        set_range(self._plot, "left", bottom, top, figures, lambda size: formats.short_qty(abs(size)))
        return top


def _caption_share(panel_height: int) -> float:
    """The caption's height, as a share of that of the bars."""
    bars_height = imbalance_height(panel_height) - px(_TIME_AXIS_HEIGHT + _CAPTION_HEIGHT)
    return px(_CAPTION_HEIGHT) / bars_height


def _caption_text(view: PublicView, *, has_buys: bool, has_sells: bool) -> str:
    if view.instrument.kind != "equity":
        return say("chart.no_messages")
    if not view.messages:
        return say("chart.waiting", at=view.rules.imbalance_from)
    if has_buys and has_sells:
        return say("chart.sides")
    return say("chart.sells" if has_sells else "chart.buys")
