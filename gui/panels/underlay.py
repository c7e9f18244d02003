"""A picture behind the chart's lines. A feature works out its pixels, and the chart alone draws them."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from engine.model.times import Time
from gui.theme import colour, theme
from gui.widgets.plots import add_text


class Area(NamedTuple):
    """What the chart shows now."""

    start: Time
    low: float  # dollars
    high: float
    pixels_high: int


class Shading(NamedTuple):
    pixels: NDArray[np.uint8]  # by column, row and RGBA
    place: QRectF  # in seconds and dollars
    legend: str


class Underlay(Protocol):
    title_key: str  # of its entry in the chart's menu

    @property
    def on(self) -> bool: ...

    def switch(self, on: bool) -> None: ...

    def shade(self, area: Area | None) -> Shading | None:
        """The same object for as long as nothing changes. With no area the chart is out of view, and work can stop."""

    def in_words(self) -> str:
        """For a screen reader. Blank while it shows nothing."""

    def when_changed(self, then: Callable[[], None]) -> None:
        """`then` is a method of a Qt object, and is called for as long as that lives."""


class UnderlayItems:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._shown: Shading | None = None
        self.image: Any = pg.ImageItem(axisOrder="col-major", levels=None)
        self.image.setZValue(-5)
        plot.addItem(self.image, ignoreBounds=True)
        self.legend = add_text(plot, theme().muted, (0, 1), 11)
        self.legend.fill = pg.mkBrush(colour(theme().panel, 0.8))
        self.show(None, 0)

    def show(self, shading: Shading | None, market: float) -> None:
        self.image.setVisible(shading is not None)
        self.legend.setVisible(bool(shading and shading.legend))
        if shading is None:
            return
        # In the corner away from the lines' labels, and clear of the periods' own at the top.
        (_, right), (low, high) = self._plot.viewRange()
        above = market < (low + high) / 2
        self.legend.setAnchor((1, -0.55) if above else (1, 1))
        self.legend.setPos(right, high if above else low)
        if shading is not self._shown:
            self._shown = shading
            self.image.setImage(shading.pixels, autoLevels=False)
            self.image.setRect(shading.place)
            self.legend.setText(shading.legend)
