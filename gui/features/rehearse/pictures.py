"""Charts that compare strategies. Each has a row for every strategy or pair of strategies, over one shared axis."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from math import isqrt
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from engine.strategies.account import interval_text, pair_name
from engine.strategies.contests import CostDifference
from engine.strategies.summaries import Spread, spread
from engine.tasks.attribution import CostParts
from engine.words import formats, say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas
from gui.widgets.plots import round_steps

# In pixels
_LINE = 17
_LEAST_ROW = 18
_TALLEST_ROW = 110
_HEAD = 2 * _LINE  # the axis is above the rows, so that it shows before any scrolling
_COLUMN_GAP = 12
_PADDING = 4
_TICK_PITCH = 50
_DOT_RADIUS = 4
_NARROWEST_PICTURE = 36  # with less room, the figures stand alone
_THICKEST_BAR = 14

_MOST_NAME_SHARE = 0.4  # of the width
_MARGIN_SHARE = 0.04  # of the values' range, at each end of the axis
_MARGIN_OF_ONE_VALUE = 2
_MOST_DECIMALS = 3
_FEWEST_BINS = 16
_MOST_BINS = 48


class StrategyRow(NamedTuple):
    name: str
    figures: tuple[str, ...]
    strong: bool  # the row is highlighted, as a winner or a clear difference


class _Histogram(NamedTuple):
    counts: Counter[int]  # by bin
    spread: Spread


def decimals_for(ticks: Sequence[float]) -> int:
    """Returns the fewest decimals that show every tick exactly."""
    for decimals in range(_MOST_DECIMALS):
        if all(abs(round(tick, decimals) - tick) < 1e-9 for tick in ticks):
            return decimals
    return _MOST_DECIMALS


class _RowChart(Canvas):
    """A chart with names on the left and figures on the right. A subclass draws each row's picture between them."""

    def __init__(self, name: str) -> None:
        super().__init__(name, min_width=300, min_height=90)
        self.rows: list[StrategyRow] = []
        self._heads: tuple[str, ...] = ()
        self._axis_title = ""
        self._low = 0.0
        self._high = 1.0
        self._area = QRectF()  # between the names and the figures

    def _show(self, rows: list[StrategyRow], heads: tuple[str, ...], axis_title: str, values: Sequence[float]) -> None:
        self.rows = rows
        self._heads = heads
        self._axis_title = axis_title
        low = min(values, default=0)
        high = max(values, default=0)
        margin = (high - low) * _MARGIN_SHARE if high > low else _MARGIN_OF_ONE_VALUE
        self._low = low - margin
        self._high = high + margin
        self.setMinimumHeight(px(_HEAD + _LEAST_ROW * len(rows)))
        self.setAccessibleDescription("\n".join(f"{row.name}: {', '.join(row.figures)}" for row in rows))
        self.update()

    def _x(self, value: float) -> float:
        return self._area.left() + self._area.width() * (value - self._low) / (self._high - self._low)

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        raise NotImplementedError

    def _head_hue(self, place: int) -> str:
        """The colour of a figure's heading."""
        return theme().muted

    def draw(self, painter: QPainter) -> None:
        hues = theme()
        if not self.rows:
            painter.setPen(colour(hues.muted))
            painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, say("rehearsal.nothing_to_draw"))
            return
        cells = [(row.name, *row.figures) for row in self.rows]
        name_width, *figure_widths = self._column_widths(cells)
        figures_left = self.width() - sum(figure_widths)
        name_width = min(name_width + px(6), int(self.width() * _MOST_NAME_SHARE), figures_left)
        row_height = min(px(_TALLEST_ROW), (self.height() - px(_HEAD)) / len(self.rows))
        area_width = figures_left - name_width - px(_COLUMN_GAP)
        self._area = QRectF(name_width, px(_HEAD), area_width, row_height * len(self.rows))

        def write(texts: Sequence[str], top: float, height: float, *, are_heads: bool = False) -> None:
            name, *figures = texts
            name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, name_width - px(2 * _PADDING))
            painter.drawText(QRectF(px(_PADDING), top, name_width, height), LEFT, name)
            x = figures_left
            for place, (figure, width) in enumerate(zip(figures, figure_widths, strict=True)):
                if are_heads:
                    painter.setPen(colour(self._head_hue(place)))
                painter.drawText(QRectF(x, top, width - px(_PADDING), height), RIGHT, figure)
                x += width

        for index in range(0, len(self.rows), 2):
            stripe = QRectF(0, self._area.top() + index * row_height, self.width(), row_height)
            painter.fillRect(stripe, colour(hues.stripe))
        painter.setFont(font(12))
        self._draw_title(painter)
        has_picture = area_width >= px(_NARROWEST_PICTURE)
        if has_picture:
            self._draw_axis(painter)
        painter.setPen(colour(hues.muted))
        write(self._heads, top=px(_LINE), height=px(_LINE), are_heads=True)
        for index, row in enumerate(self.rows):
            band = QRectF(name_width, self._area.top() + index * row_height, area_width, row_height)
            painter.setFont(font(13, bold=row.strong))
            painter.setPen(colour(hues.filled if row.strong else hues.text))
            write(cells[index], band.top(), row_height)
            if has_picture:
                self._draw_row(painter, index, band, hues.filled if row.strong else hues.reference)

    def _column_widths(self, cells: Sequence[Sequence[str]]) -> list[int]:
        cell_metrics = QFontMetrics(font(13, bold=True), self)
        head_metrics = QFontMetrics(font(12), self)
        widths = []
        for place, head in enumerate(self._heads):
            widest_cell = max(cell_metrics.horizontalAdvance(texts[place]) for texts in cells)
            widths.append(max(widest_cell, head_metrics.horizontalAdvance(head)) + px(_COLUMN_GAP))
        return widths

    def _draw_axis(self, painter: QPainter) -> None:
        area = self._area
        hues = theme()
        most_ticks = max(3, int(area.width() / px(_TICK_PITCH)))
        ticks = round_steps(self._low, self._high, most_ticks)
        decimals = decimals_for(ticks)
        written_to = float("-inf")
        for tick in ticks:
            x = self._x(tick)
            painter.setPen(QPen(colour(hues.muted if tick == 0 else hues.line), 1))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            text = formats.number(tick, decimals)
            width = painter.fontMetrics().horizontalAdvance(text) + px(_PADDING)
            label = QRectF(x - width / 2, px(_LINE), width, px(_LINE))
            if label.left() >= written_to:  # long names leave a narrow axis
                written_to = label.right()
                painter.setPen(colour(hues.muted))
                painter.drawText(label, CENTRE, text)

    def _draw_title(self, painter: QPainter) -> None:
        painter.setPen(colour(theme().muted))
        title = self._axis_title
        if painter.fontMetrics().horizontalAdvance(title) > self.width():
            title = title.partition(":")[0].rstrip()  # what follows only says how to read it
        title = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, self.width())
        self.setToolTip("" if title == self._axis_title else self._axis_title)
        painter.drawText(QRectF(0, 0, self.width(), px(_LINE)), CENTRE, title)


def _spread_figures(figures: Spread) -> tuple[str, ...]:
    middle = say("rehearsal.span", low=figures.low, high=figures.high)
    return formats.number(figures.mean), formats.number(figures.risk), middle


class Distributions(_RowChart):
    """Draws a histogram for each strategy, with its mean marked and a line under its middle 90%."""

    def show_values(self, by_strategy: Mapping[str, Sequence[float]], axis_title: str, winner: str | None) -> None:
        samples = {name: values for name, values in by_strategy.items() if values}
        spreads = {name: spread(values) for name, values in samples.items()}
        rows = [StrategyRow(name, _spread_figures(spreads[name]), strong=name == winner) for name in samples]
        heads = tuple(say(f"rehearsal.column.{name}") for name in ("strategy", "mean", "risk", "middle"))
        extremes = []
        for values in samples.values():
            extremes += [min(values), max(values)]
        self._show(rows, heads, axis_title, extremes)

        largest_sample = max(map(len, samples.values()), default=0)
        bins_for_sample = 3 * isqrt(largest_sample)
        bins = min(_MOST_BINS, max(_FEWEST_BINS, bins_for_sample))
        self._bin_width = (self._high - self._low) / bins
        self._histograms = [_Histogram(self._counts(values), spreads[name]) for name, values in samples.items()]

    def _counts(self, values: Sequence[float]) -> Counter[int]:
        return Counter(int((value - self._low) / self._bin_width) for value in values)

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        histogram = self._histograms[index]
        base = band.bottom() - px(5)
        room = band.height() - px(8)
        fullest = max(histogram.counts.values())
        for place, count in histogram.counts.items():
            left = self._x(self._low + place * self._bin_width)
            right = self._x(self._low + (place + 1) * self._bin_width)
            height = max(2.0, room * count / fullest)
            painter.fillRect(QRectF(left + 0.5, base - height, right - left - 1, height), colour(hue, 0.55))

        figures = histogram.spread
        under_bars = base + px(2)
        painter.setPen(QPen(colour(hue), px(2)))
        painter.drawLine(QPointF(self._x(figures.low), under_bars), QPointF(self._x(figures.high), under_bars))
        mean_x = self._x(figures.mean)
        painter.setPen(QPen(colour(theme().text), px(2)))
        painter.drawLine(QPointF(mean_x, band.top() + 2), QPointF(mean_x, band.bottom() - 2))


class Causes(_RowChart):
    """Draws each strategy's mean cost as thin bars from zero, one for each part, in the order of the figures."""

    def show_parts(self, by_strategy: Mapping[str, CostParts]) -> None:
        is_charged = any(parts.charge for parts in by_strategy.values())
        names = CostParts._fields if is_charged else CostParts._fields[:-1]
        self._parts = [parts[: len(names)] for parts in by_strategy.values()]
        rows = []
        on_axis = [0.0]
        for name, parts in zip(by_strategy, self._parts, strict=True):
            rows.append(StrategyRow(name, tuple(map(formats.number, (*parts, sum(parts)))), strong=False))
            on_axis += parts
        heads = tuple(say(f"rehearsal.column.{name}") for name in ("strategy", *names, "total"))
        self._show(rows, heads, say("rehearsal.axis.parts"), on_axis)

    def _head_hue(self, place: int) -> str:
        hues = _part_hues()[: len(self._heads) - 2]
        return hues[place] if place < len(hues) else theme().muted

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        parts = self._parts[index]
        pitch = min(px(_THICKEST_BAR), (band.height() - px(_PADDING)) / len(parts))
        top = band.center().y() - pitch * len(parts) / 2
        for place, bps in enumerate(parts):
            bar = QRectF(QPointF(self._x(0), top + place * pitch), QPointF(self._x(bps), top + (place + 1) * pitch - 1))
            painter.fillRect(bar.normalized(), colour(_part_hues()[place]))


def _part_hues() -> tuple[str, ...]:
    """In the order of `CostParts`. Luck, which says nothing of a strategy, is the faintest."""
    hues = theme()
    return hues.text, hues.extension, hues.muted, hues.error


class Differences(_RowChart):
    """Draws each pair's mean difference as a dot on its interval. The dot is hollow unless the difference is clear."""

    def show_differences(
        self, differences: Sequence[CostDifference], names: Mapping[str, str], unfinished: Collection[str]
    ) -> None:
        """A saving made by leaving the task undone is no win, so it is not highlighted."""
        self._differences = differences
        rows = []
        on_axis = [0.0]
        for difference in differences:
            figures = formats.number(difference.mean), interval_text(difference.interval)
            is_win = difference.clear and difference.first not in unfinished
            rows.append(StrategyRow(pair_name(difference, names), figures, strong=is_win))
            on_axis += difference.interval or [difference.mean]
        heads = say("rehearsal.column.pair"), say("rehearsal.column.saving"), say("rehearsal.column.interval")
        self._show(rows, heads, say("rehearsal.axis.difference"), on_axis)

    def _draw_row(self, painter: QPainter, index: int, band: QRectF, hue: str) -> None:
        difference = self._differences[index]
        y = band.center().y()
        radius = px(_DOT_RADIUS)
        painter.setPen(QPen(colour(hue), px(2)))
        if difference.interval:
            low, high = map(self._x, difference.interval)
            painter.drawLine(QPointF(low, y), QPointF(high, y))
            for x in (low, high):
                painter.drawLine(QPointF(x, y - radius), QPointF(x, y + radius))
        painter.setBrush(colour(hue if difference.clear else theme().panel))
        painter.drawEllipse(QPointF(self._x(difference.mean), y), radius, radius)
