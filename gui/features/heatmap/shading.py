"""The heatmap behind the chart's lines, which shows where shares have rested in the book, by price and time.

Each column is one sounding: a snapshot of the book at that time, which a `Sounder` works out.
"""

from collections.abc import Callable, Sequence
from math import ceil, floor
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QColor

from engine.analysis.liquidity import Levels, Sounder
from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.times import SECOND, Time
from engine.words import language, say
from gui.panels.underlay import Area, Shading
from gui.shell.window import Window
from gui.theme import theme

_NARROWEST_COLUMN = 4 * SECOND
_MOST_COLUMNS = 240
_LEAST_BAND_PIXELS = 5
_BANDS_ALWAYS_ALLOWED = 10
_SLICE_SECONDS = 0.008  # the longest that soundings are worked on between two frames
_PAUSE_MS = 4  # between slices
_REDRAW_SECONDS = 0.2  # between redraws while catching up, since a redraw costs more than a slice
_STRONGEST = 0.5  # opacity, which must leave the lines legible
_STRENGTH_POWER = 0.75  # under 1, so that a few shares still show
_FULL_QUANTILE = 0.95

# Indexes on the last axis of the array of shares, and of the array of pixels
_BUYS = 0
_SELLS = 1
_ALPHA = 3


class PriceBands(NamedTuple):
    """The heatmap's rows: a number of `bands` of price, each `height` high. The lowest is centred on `first`."""

    first: Price
    height: Price
    bands: int

    @classmethod
    def over(cls, low: float, high: float, most: int) -> "PriceBands":
        """Returns bands that cover `low` to `high` dollars. Each is a whole number of ticks; there are about `most`."""
        tick = tick_size(round(low * DOLLAR))
        ticks = (high - low) * DOLLAR / tick
        height = tick * max(1, ceil(ticks / most))
        first = floor(low * DOLLAR / height) * height
        bands = ceil((high * DOLLAR - first) / height) + 1
        return cls(first, height, bands)

    def shares(self, levels: Levels) -> NDArray[np.float64]:
        """Returns the shares at those levels, indexed by band and then by side."""
        cells = np.zeros((self.bands, 2))
        bottom = self.first - self.height // 2
        for side, totals in enumerate(levels):
            for price, qty in totals.items():
                band = (price - bottom) // self.height
                if 0 <= band < self.bands:
                    cells[band, side] += qty
        return cells


class _ShadedColumn(NamedTuple):
    levels: Levels  # the book that `shares` was worked out from
    shares: NDArray[np.float64]


def paint(shares: NDArray[np.float64], full: float) -> NDArray[np.uint8]:
    """Returns an RGBA pixel for each cell. The larger side gives the colour, and the total gives the opacity."""
    buys = shares[..., _BUYS]
    sells = shares[..., _SELLS]
    side_hues = np.array([QColor(theme().buy).getRgb(), QColor(theme().sell).getRgb()], dtype=np.uint8)
    larger_side = np.where(sells > buys, _SELLS, _BUYS)
    pixels: NDArray[np.uint8] = side_hues[larger_side]
    strength = np.minimum(1.0, (buys + sells) / full) ** _STRENGTH_POWER
    pixels[..., _ALPHA] = 255 * _STRONGEST * strength
    return pixels


def _full_strength(shares: NDArray[np.float64]) -> float:
    """Returns the shares that shade a cell fully, rounded to one significant figure.

    It is a high quantile and not the maximum, since one block would wash out all the other cells.
    """
    totals = shares[..., _BUYS] + shares[..., _SELLS]
    if not totals.any():
        return 0.0
    quantile = np.quantile(totals[totals > 0], _FULL_QUANTILE)
    return float(f"{quantile:.1g}")


class Heatmap(QObject):
    title_key = "present.heatmap.show"
    _changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._controller = window.controller
        self.on: bool = window.interactive and window.settings.get("heatmap", False)
        self.times: Sequence[Time] = ()  # of the columns drawn
        self._bands = PriceBands(first=0, height=1, bands=0)
        self.shares: NDArray[np.float64] = np.zeros((0, 0, 2))  # by column, band and side
        self._sounder: Sounder | None = None
        self._columns: dict[Time, _ShadedColumn] = {}
        self._drawn: Shading | None = None
        self._drawn_from: object = None
        self._drawn_at = 0.0
        self._wanted = range(0)  # the times of the columns to draw
        self.catching_up = QTimer(self, interval=_PAUSE_MS)
        self.catching_up.timeout.connect(self._catch_up)
        self._controller.changed.connect(self._follow)

    def when_changed(self, then: Callable[[], None]) -> None:
        self._changed.connect(then)

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.on = on
            self._sounder = None
            self._window.remember("heatmap", on)
            self._changed.emit()

    def shade(self, area: Area | None) -> Shading | None:
        if not (self.on and area):
            self.catching_up.stop()
            self.times = ()
            self._drawn = None
            self._drawn_from = None
            return None
        sounder = self._current_sounder()
        sounder.follow()
        self._wanted = self._column_times(area.start)
        known = self._sound(sounder)
        if known < len(self._wanted):
            self.catching_up.start()
        else:
            self.catching_up.stop()
        self._drawn_at = perf_counter()
        times = self._wanted[:known]
        self.times = times
        return self._shading(sounder, times, area) if times else None

    def _current_sounder(self) -> Sounder:
        run = self._window.session.run
        symbol = self._controller.shown.symbol
        if self._sounder is None or self._sounder.run is not run or self._sounder.symbol != symbol:
            self._sounder = Sounder(run, symbol)
            self._columns = {}
        return self._sounder

    def _column_times(self, start: Time) -> range:
        """Returns the columns' times: multiples of one step, from `start` up to now or the call."""
        call_at = self._window.session.run.rules.call_at
        narrowest_count = (call_at - start) / _NARROWEST_COLUMN
        step = _NARROWEST_COLUMN * max(1, ceil(narrowest_count / _MOST_COLUMNS))
        to_round_time = -start % step
        return range(start + to_round_time, min(self._controller.clock.time + 1, call_at), step)

    def in_words(self) -> str:
        if not (self.times and self.shares[-1].any()):
            return ""
        totals = self.shares[-1].sum(axis=1)
        price = self._bands.first + int(totals.argmax()) * self._bands.height
        return say("spoken.heatmap", at=self.times[-1], price=price, qty=int(totals.max()))

    def _follow(self) -> None:
        if self.on:
            self._changed.emit()

    def _catch_up(self) -> None:
        done = self._sounder is None or self._sound(self._sounder) == len(self._wanted)
        if done or perf_counter() > self._drawn_at + _REDRAW_SECONDS:
            self._changed.emit()

    def _sound(self, sounder: Sounder) -> int:
        """Works on the missing soundings for one slice of time, and returns how many columns are now known."""
        deadline = perf_counter() + _SLICE_SECONDS
        known = 0
        while known < len(self._wanted):
            if self._wanted[known] in sounder.soundings:
                known += 1
            elif perf_counter() < deadline:
                sounder.work_towards(self._wanted[known])
            else:
                break
        return known

    def _shading(self, sounder: Sounder, times: range, area: Area) -> Shading:
        trainer = self._controller.shown.trainer
        most_bands = max(_BANDS_ALWAYS_ALLOWED, area.pixels_high // _LEAST_BAND_PIXELS)
        bands = PriceBands.over(area.low, area.high, most_bands)
        drawn_from = sounder, sounder.run.commands, times, bands, trainer, theme(), language()
        if self._drawn is not None and drawn_from == self._drawn_from:
            return self._drawn
        if bands != self._bands:
            self._columns = {}
            self._bands = bands
        for time in times:
            sounding = sounder.soundings[time]
            levels = sounding.everything if trainer else sounding.displayed
            if time not in self._columns or self._columns[time].levels is not levels:
                self._columns[time] = _ShadedColumn(levels, bands.shares(levels))
        self.shares = np.array([self._columns[time].shares for time in times])

        full = _full_strength(self.shares)
        bottom = (bands.first - bands.height / 2) / DOLLAR
        height = bands.bands * bands.height / DOLLAR
        width = len(times) * times.step / SECOND
        place = QRectF(times[0] / SECOND, bottom, width, height)
        legend_key = "chart.shading.all" if trainer else "chart.shading.displayed"
        legend = say(legend_key, qty=int(full)) if full else ""
        self._drawn = Shading(paint(self.shares, full or 1.0), place, legend)
        self._drawn_from = drawn_from
        return self._drawn
