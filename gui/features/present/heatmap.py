"""Where shares have rested, by price and time, behind the chart's lines."""

from collections.abc import Sequence
from math import ceil, floor
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QRectF, QTimer
from PySide6.QtGui import QColor

from engine.analysis.liquidity import Levels, Sounder
from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.times import SECOND, Time
from engine.words import say
from gui.theme import colour, theme
from gui.widgets.plots import add_text

if TYPE_CHECKING:
    from gui.shell.window import Window

_FINEST = 4 * SECOND
_MOST_COLUMNS = 240
_LEAST_BAND = 5  # pixels
_SLICE = 0.008  # seconds of catching up between two frames
_REDRAW = 0.2  # seconds between redraws meanwhile, since one costs more than a slice
_STRONGEST = 0.5  # opacity, which must leave the lines legible


class Rows(NamedTuple):
    """Bands of price. The lowest is centred on `first` when it is one tick high."""

    first: Price
    height: Price
    bands: int

    @classmethod
    def over(cls, low: float, high: float, most: int) -> "Rows":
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
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self._window = window
        self._controller = window.controller
        self.times: Sequence[Time] = ()  # of the columns drawn
        self.rows = Rows(0, 1, 0)
        self.shares: NDArray[np.float64] = np.zeros((0, 0, 2))  # by column, band and side
        self._sounder: Sounder | None = None
        self._cells: dict[Time, tuple[Levels, NDArray[np.float64]]] = {}
        self._drawn: object = None
        self._on: bool = window.interactive and window.settings.get("heatmap", False)
        self._drawn_at = 0.0
        self.catching_up = QTimer(self, interval=4)
        self.catching_up.timeout.connect(self._catch_up)
        self._attach()
        window.rebuilt.connect(self._attach)
        self._controller.changed.connect(self.refresh)

    def _attach(self) -> None:
        self._chart = chart = self._window.panel("chart")
        self.action = chart.menu.addAction(say("present.heatmap.show"))
        self.action.setCheckable(True)
        self.action.setChecked(self._on)
        self.action.toggled.connect(self._switch)
        self.image: Any = pg.ImageItem(axisOrder="col-major", levels=None)
        self.image.setZValue(-5)
        chart.prices.addItem(self.image, ignoreBounds=True)
        self.legend = add_text(chart.prices, theme().muted, (0, 1), 11)
        self.legend.fill = pg.mkBrush(colour(theme().panel, 0.8))
        self.legend.hide()
        self._drawn = None
        chart.drawn.connect(self.refresh)
        if chart.isVisible():  # a rebuilt chart has drawn itself already
            chart.redraw()

    def _switch(self, on: bool) -> None:
        self._on = on
        self._window.remember("heatmap", on)
        self.refresh()

    def _catch_up(self) -> None:
        self.refresh(patient=perf_counter() < self._drawn_at + _REDRAW)

    def refresh(self, *, patient: bool = False) -> None:
        if not (self._on and self._chart.isVisible()):
            self._clear()
            self._sounder = self._sounder if self._on else None
            return
        c, (start, _) = self._controller, self._chart.span
        if not (self._sounder and self._sounder.run is c.run and self._sounder.symbol == c.symbol):
            self._sounder, self._cells = Sounder(c.run, c.symbol), {}
        sounder, end = self._sounder, c.run.rules.call_at
        sounder.follow()
        step = _FINEST * max(1, ceil((end - start) / _FINEST / _MOST_COLUMNS))
        times = range(start + -start % step, min(c.time + 1, end), step)
        deadline, known = perf_counter() + _SLICE, 0
        while known < len(times):
            if times[known] in sounder.soundings:
                known += 1
            elif perf_counter() < deadline:
                sounder.work_towards(times[known])
            else:
                break
        if patient and known < len(times):
            return
        self._drawn_at = perf_counter()
        if known:
            self._draw(sounder, times[:known])
        else:
            self._clear()
        self.catching_up.start() if known < len(times) else self.catching_up.stop()

    def _clear(self) -> None:
        self.catching_up.stop()
        self.image.hide()
        self.legend.hide()
        self.times, self._drawn = (), None

    def _draw(self, sounder: Sounder, times: range) -> None:
        (_, right), (low, high) = self._chart.prices.viewRange()
        trainer, rows = self._controller.trainer, Rows.over(low, high, max(10, self._chart.height() // _LEAST_BAND))
        # In the corner away from the lines' labels, and clear of the periods' own at the top.
        above = self._controller.view.reference / DOLLAR < (low + high) / 2
        self.legend.setAnchor((1, -0.55) if above else (1, 1))
        self.legend.setPos(right, high if above else low)
        drawn = sounder, sounder.run.commands, times, rows, trainer
        if drawn == self._drawn:
            return
        if rows != self.rows:
            self._cells = {}
        for time in times:
            sounding = sounder.soundings[time]
            levels = sounding.everything if trainer else sounding.displayed
            if time not in self._cells or self._cells[time][0] is not levels:
                self._cells[time] = levels, rows.shares(levels)
        self._drawn, self.times, self.rows = drawn, times, rows
        self.shares = np.array([self._cells[time][1] for time in times])
        totals = self.shares[..., 0] + self.shares[..., 1]
        # One block must not wash out all the rest.
        full = float(f"{np.quantile(totals[totals > 0], 0.95):.1g}") if totals.any() else 0.0
        self.image.setImage(paint(self.shares, full or 1.0), autoLevels=False)
        bottom, height = (rows.first - rows.height / 2) / DOLLAR, rows.bands * rows.height / DOLLAR
        self.image.setRect(QRectF(times[0] / SECOND, bottom, len(times) * times.step / SECOND, height))
        self.legend.setText(say("present.heatmap.all" if trainer else "present.heatmap.displayed", qty=int(full)))
        self.image.show()
        self.legend.setVisible(full > 0)
