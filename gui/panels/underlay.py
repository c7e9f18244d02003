"""A picture behind the chart's lines. A feature works out its pixels, and the chart alone draws them."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from engine.model.times import Time
from gui.theme import colour, theme
from gui.widgets.plots import BOTTOM_LEFT, BOTTOM_RIGHT, UNDERLAY_LAYER, add_text

_BELOW_TOP_RIGHT = (1, -0.55)  # an anchor that leaves the top line to the periods' names
_LEGEND_OPACITY = 0.8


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
        """Returns the picture, as the same object until it changes. `area` is None while the chart is out of view."""

    def in_words(self) -> str:
        """Describes the picture for a screen reader, or returns "" while it shows nothing."""

    def when_changed(self, then: Callable[[], None]) -> None:
        """Calls `then` at each change. It must be a method of a Qt object, and the calls end with that object."""


class UnderlayItems:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._shown: Shading | None = None
        self.image: Any = pg.ImageItem(axisOrder="col-major", levels=None)
        self.image.setZValue(UNDERLAY_LAYER)
        plot.addItem(self.image, ignoreBounds=True)
        self.legend = add_text(plot, theme().muted, BOTTOM_LEFT, size=11)
        self.legend.fill = pg.mkBrush(colour(theme().panel, _LEGEND_OPACITY))
        self.show(None, market=0)

    def show(self, shading: Shading | None, market: float) -> None:
        self.image.setVisible(shading is not None)
        self.legend.setVisible(bool(shading and shading.legend))
        if shading is None:
            return
        self._place_legend(market)
        if shading is not self._shown:
            self._shown = shading
            self.image.setImage(shading.pixels, autoLevels=False)
            self.image.setRect(shading.place)
            self.legend.setText(shading.legend)

    def _place_legend(self, market: float) -> None:
        """Puts the legend in the right-hand corner further from the market's price, clear of the lines' labels."""
        (_, right), (low, high) = self._plot.viewRange()
        if market < (low + high) / 2:
            self.legend.setAnchor(_BELOW_TOP_RIGHT)
            self.legend.setPos(right, high)
        else:
            self.legend.setAnchor(BOTTOM_RIGHT)
            self.legend.setPos(right, low)
