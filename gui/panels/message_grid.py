"""Where the message's headline and prices go, and how large: on one line, or in a tall panel stacked."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QGridLayout

from gui.theme import font, px
from gui.widgets.basics import Figure

# Each price's row and column. On one line, column 1 is the space after the headline.
_PLACES_IN_LINE = {"reference": (0, 2), "near": (0, 3), "far": (0, 4), "variation": (0, 5)}
_PLACES_STACKED = {"near": (1, 0), "far": (1, 1), "reference": (2, 0), "variation": (2, 1)}


class _LineSizes(NamedTuple):
    headline: int
    prices: int
    gap: int


_LINE_SIZES = (
    _LineSizes(headline=30, prices=21, gap=18),
    _LineSizes(headline=26, prices=19, gap=18),
    _LineSizes(headline=23, prices=17, gap=14),
    _LineSizes(headline=20, prices=15, gap=10),
    _LineSizes(headline=16, prices=13, gap=7),
    _LineSizes(headline=13, prices=12, gap=5),
)
_LINE_MARGIN = 8

# Stacked
_LARGEST_HEADLINE = 54
_LARGEST_PRICE = 38
_SMALLEST = 12
_HEADLINE_SHARE = 0.42  # of the height that the figures have
_HEADLINE_MARGIN = 4
_PRICE_MARGIN = 16


def _bold_metrics(size: int) -> QFontMetrics:
    return QFontMetrics(font(size, bold=True))


def _largest_size(text: str, most: int, width: float, height: float) -> int:
    for size in range(most, _SMALLEST, -2):
        metrics = _bold_metrics(size)
        if metrics.horizontalAdvance(text) <= width and metrics.height() <= height:
            return size
    return _SMALLEST


class MessageGrid(QGridLayout):
    def __init__(self, headline: Figure, prices: Mapping[str, Figure]) -> None:
        super().__init__()
        self._headline = headline
        self._prices = prices
        self.stacked = False
        self.setVerticalSpacing(0)
        self.setColumnStretch(1, 1)
        self.arrange(stacked=False)

    def arrange(self, *, stacked: bool) -> None:
        self.stacked = stacked
        for figure in (self._headline, *self._prices.values()):
            self.removeWidget(figure)
        headline_columns = 2 if stacked else 1
        self.addWidget(self._headline, 0, 0, 1, headline_columns)
        places = _PLACES_STACKED if stacked else _PLACES_IN_LINE
        for name, figure in self._prices.items():
            self.addWidget(figure, *places[name])
        self.setColumnStretch(0, 1 if stacked else 0)

    def fit_type(self, width: int, height: int) -> None:
        """Sets the figures in the largest type for which that room is enough."""
        if self.stacked:
            self._fit_stacked(width, height)
        else:
            self._fit_in_line(width)

    def _fit_stacked(self, width: int, height: int) -> None:
        height -= 2 * self._prices["reference"].title.sizeHint().height()  # each of the two rows has titles
        headline_size = _largest_size(
            self._headline.value.text(), _LARGEST_HEADLINE, width - px(_HEADLINE_MARGIN), height * _HEADLINE_SHARE
        )
        height -= _bold_metrics(headline_size).height()
        longest_price = max((figure.value.text() for figure in self._prices.values()), key=len)
        price_size = _largest_size(
            longest_price, min(headline_size, _LARGEST_PRICE), width / 2 - px(_PRICE_MARGIN), height / 2
        )
        self._set_sizes(headline_size, price_size)

    def _fit_in_line(self, width: int) -> None:
        fitting = (sizes for sizes in _LINE_SIZES if self._width_in_line(sizes) <= width)
        sizes = next(fitting, _LINE_SIZES[-1])
        self.setHorizontalSpacing(px(sizes.gap))
        self._set_sizes(sizes.headline, sizes.prices)

    def _width_in_line(self, sizes: _LineSizes) -> int:
        width = _bold_metrics(sizes.headline).horizontalAdvance(self._headline.value.text()) + px(_LINE_MARGIN)
        metrics = _bold_metrics(sizes.prices)
        for figure in self._prices.values():
            if not figure.isHidden():
                value_width = metrics.horizontalAdvance(figure.value.text())
                width += max(value_width, figure.title.sizeHint().width()) + px(sizes.gap)
        return width

    def _set_sizes(self, headline_size: int, price_size: int) -> None:
        self._headline.value.setFont(font(headline_size, bold=True))
        for figure in self._prices.values():
            figure.value.setFont(font(price_size, bold=True))
