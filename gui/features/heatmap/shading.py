"""Where shares have rested, by price and time, behind the chart's lines."""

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

_FINEST = 4 * SECOND
_MOST_COLUMNS = 240
_LEAST_BAND = 5  # pixels
_SLICE = 0.008  # seconds of catching up between two frames
_REDRAW = 0.2  # seconds between redraws meanwhile, since one costs more than a slice
_STRONGEST = 0.5  # opacity, which must leave the lines legible


class PriceBands(NamedTuple):
    """Bands of price. The lowest is centred on `first` when it is one tick high."""

    first: Price
    height: Price
    bands: int

    @classmethod
    def over(cls, low: float, high: float, most: int) -> "PriceBands":
        tick = tick_size(round(low * DOLLAR))
        height = tick * max(1, ceil((high - low) * DOLLAR / tick / most))
        first = floor(low * DOLLAR / height) * height
        return cls(first, height, ceil((high * DOLLAR - first) / height) + 1)

    def shares(self, levels: Levels) -> NDArray[np.float64]:
        """By band, then by side."""
        cells = np.zeros((self.bands, 2))
        for side, totals in enumerate(levels):
            for price, qty in totals.items():
                if 0 <= (band := (price - self.first + self.height // 2) // self.height) < self.bands:
                    cells[band, side] += qty
        return cells


def paint(shares: NDArray[np.float64], full: float) -> NDArray[np.uint8]:
    """The larger side gives a cell its colour, and both together its strength."""
    hues = np.array([QColor(hue).getRgb() for hue in (theme().buy, theme().sell)], dtype=np.uint8)
    pixels: NDArray[np.uint8] = hues[(shares[..., 1] > shares[..., 0]).astype(np.intp)]
    pixels[..., 3] = 255 * _STRONGEST * np.minimum(1.0, (shares[..., 0] + shares[..., 1]) / full) ** 0.75
    return pixels


class Heatmap(QObject):
    title_key = "present.heatmap.show"
    _changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._controller = window.controller
        self.on: bool = window.interactive and window.settings.get("heatmap", False)
        self.times: Sequence[Time] = ()  # of the columns drawn
        self.rows = PriceBands(0, 1, 0)
        self.shares: NDArray[np.float64] = np.zeros((0, 0, 2))  # by column, band and side
        self._sounder: Sounder | None = None
        self._cells: dict[Time, tuple[Levels, NDArray[np.float64]]] = {}
        self._drawn: tuple[object, Shading] | None = None
        self._drawn_at = 0.0
        self._wanted = range(0)
        self.catching_up = QTimer(self, interval=4)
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
            return None
        controller = self._controller
        run = self._window.session.run
        if not (self._sounder and self._sounder.run is run and self._sounder.symbol == controller.shown.symbol):
            self._sounder = Sounder(run, controller.shown.symbol)
            self._cells = {}
        self._sounder.follow()
        start = area.start
        end = run.rules.call_at
        step = _FINEST * max(1, ceil((end - start) / _FINEST / _MOST_COLUMNS))
        self._wanted = range(start + -start % step, min(controller.clock.time + 1, end), step)
        known = self._sound(self._sounder)
        if known < len(self._wanted):
            self.catching_up.start()
        else:
            self.catching_up.stop()
        self._drawn_at = perf_counter()
        self.times = self._wanted[:known]
        return self._shading(self._sounder, self._wanted[:known], area) if known else None

    def in_words(self) -> str:
        if not (self.times and self.shares[-1].any()):
            return ""
        totals = self.shares[-1].sum(axis=1)
        price = self.rows.first + int(totals.argmax()) * self.rows.height
        return say("spoken.heatmap", at=self.times[-1], price=price, qty=int(totals.max()))

    def _follow(self) -> None:
        if self.on:
            self._changed.emit()

    def _catch_up(self) -> None:
        done = self._sounder is None or self._sound(self._sounder) == len(self._wanted)
        if done or perf_counter() > self._drawn_at + _REDRAW:
            self._changed.emit()

    def _sound(self, sounder: Sounder) -> int:
        """Works for one slice, and says how many of the columns are known."""
        deadline = perf_counter() + _SLICE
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
        rows = PriceBands.over(area.low, area.high, max(10, area.pixels_high // _LEAST_BAND))
        drawn = sounder, sounder.run.commands, times, rows, trainer, theme(), language()
        if self._drawn and drawn == self._drawn[0]:
            return self._drawn[1]
        if rows != self.rows:
            self._cells = {}
            self.rows = rows
        for time in times:
            sounding = sounder.soundings[time]
            levels = sounding.everything if trainer else sounding.displayed
            if time not in self._cells or self._cells[time][0] is not levels:
                self._cells[time] = levels, rows.shares(levels)
        self.shares = np.array([self._cells[time][1] for time in times])

        totals = self.shares[..., 0] + self.shares[..., 1]
        # One block must not wash out all the rest.
        full = float(f"{np.quantile(totals[totals > 0], 0.95):.1g}") if totals.any() else 0.0
        bottom = (rows.first - rows.height / 2) / DOLLAR
        height = rows.bands * rows.height / DOLLAR
        place = QRectF(times[0] / SECOND, bottom, len(times) * times.step / SECOND, height)
        legend = say("chart.shading.all" if trainer else "chart.shading.displayed", qty=int(full)) if full else ""
        self._drawn = drawn, Shading(paint(self.shares, full or 1.0), place, legend)
        return self._drawn[1]
