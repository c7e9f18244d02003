"""Small labels beside points of the chart. Each goes where it covers no other words and no price line."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF

from engine.analysis.jumps import Jump
from engine.model.prices import DOLLAR, Price
from engine.model.times import SECOND, Time
from engine.words import say
from gui.panels.chart_series import Line
from gui.theme import colour, font, px, theme
from gui.widgets.plots import add_curve, add_text, pen

_CENTRE = (0.5, 0.5)  # an anchor
_TEXT_SIZE = 12
_PADDING = 4  # across a tag, besides its words
_DISTANCES = (5, 20, 38)  # from a tag's point, the nearest first
_DOT_SIZE = 7

_LEAST_JUMP_HEIGHT = 6  # a smaller one would not be seen, unless it is the user's own
_PIXELS_PER_CAUSE = 170  # of the plot's width
_MOST_CAUSES = 4
_MOST_TAGS_PER_CAUSE = 2
_BACKING_OPACITY = 0.8  # behind a tag that covers a band's edge


class Tag(NamedTuple):
    time: Time
    price: Price
    texts: Sequence[str]  # the fullest first
    hue: str
    marked: bool = False  # with a dot, and a line to the words


class Lines(NamedTuple):
    prices: Sequence[Line]
    edges: Sequence[Line]  # of bands, which a tag may cover if it must


class Scale:
    """Converts between a plot's seconds and dollars, and pixels from its top left corner."""

    def __init__(self, plot: Any) -> None:
        (self._left, right), (low, self._top) = plot.viewRange()
        self.bounds = QRectF(0, 0, max(1.0, plot.vb.width()), max(1.0, plot.vb.height()))
        self._pixels_per_second = self.bounds.width() / (right - self._left)
        self._pixels_per_dollar = self.bounds.height() / (self._top - low)

    def x(self, seconds: Any) -> Any:
        return (seconds - self._left) * self._pixels_per_second

    def y(self, dollars: Any) -> Any:
        return (self._top - dollars) * self._pixels_per_dollar

    def pixel(self, time: Time, price: Price) -> QPointF:
        return QPointF(self.x(time / SECOND), self.y(price / DOLLAR))

    def on_plot(self, pixel: QPointF) -> QPointF:
        return QPointF(
            self._left + pixel.x() / self._pixels_per_second, self._top - pixel.y() / self._pixels_per_dollar
        )

    def box_of(self, text_item: Any) -> QRectF:
        """Returns the box, in pixels, that the item's words cover."""
        size = text_item.textItem.boundingRect().size()
        left = self.x(text_item.pos().x()) - size.width() * text_item.anchor.x()
        top = self.y(text_item.pos().y()) - size.height() * text_item.anchor.y()
        margin = text_item.textItem.document().documentMargin()
        return QRectF(QPointF(left, top), size).adjusted(margin, margin, -margin, -margin)


def text_size(text: str) -> QSizeF:
    return QFontMetricsF(font(_TEXT_SIZE, bold=True)).size(Qt.AlignmentFlag.AlignLeft, text)


def cause_words(jump: Jump) -> str:
    return say(f"chart.cause.{jump.cause}.{jump.side}", qty=jump.qty)


def cause_tags(jumps: Iterable[Jump], scale: Scale) -> list[Tag]:
    """Returns tags that give the causes of the jumps in view, as many as the plot has room for."""
    tags = []
    told: Counter[str] = Counter()
    for jump in jumps:
        end = scale.pixel(jump.time, jump.after)
        height = abs(end.y() - scale.y(jump.before / DOLLAR))
        is_own = jump.cause == "own"
        stands_out = height >= px(_LEAST_JUMP_HEIGHT) and told[jump.cause] < _MOST_TAGS_PER_CAUSE
        if end.x() > 0 and (is_own or stands_out):
            told[jump.cause] += 1
            texts = cause_words(jump), say(f"chart.cause.{jump.cause}.short")
            hue = theme().text if is_own else theme().side(jump.side)
            tags.append(Tag(jump.time, (jump.before + jump.after) // 2, texts, hue, marked=True))
    room_for = int(scale.bounds.width() // px(_PIXELS_PER_CAUSE)) + 1
    return tags[: min(room_for, _MOST_CAUSES)]


class _Strokes:
    """The lines' level and upright strokes, in pixels."""

    def __init__(self, lines: Iterable[Line], scale: Scale) -> None:
        gap = np.array([np.nan])
        xs = [gap]
        ys = [gap]
        for seconds, dollars in lines:
            xs += [seconds, gap]
            ys += [dollars, gap]
        x = scale.x(np.concatenate(xs))
        y = scale.y(np.concatenate(ys))
        self._left = x[:-1]
        self._right = x[1:]
        self._top = np.minimum(y[:-1], y[1:])
        self._bottom = np.maximum(y[:-1], y[1:])

    def cross(self, box: QRectF) -> bool:
        across = (self._right >= box.left()) & (self._left <= box.right())
        down = (self._bottom >= box.top()) & (self._top <= box.bottom())
        return bool((across & down).any())


class _Spot(NamedTuple):
    text: str
    box: QRectF


class Tags:
    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._items: list[Any] = []
        self._hues: dict[Any, str] = {}
        self._leaders = add_curve(plot, theme().muted, width=1)
        self._dots = pg.ScatterPlotItem(size=px(_DOT_SIZE), brush=colour(theme().text), pen=pen(theme().panel, 1))
        self._dotted: list[QPointF] = []
        plot.addItem(self._dots)

    @property
    def shown(self) -> list[Any]:
        return [item for item in self._items if item.isVisible()]

    def draw(self, tags: Sequence[Tag], scale: Scale, lines: Lines, words: Iterable[QRectF]) -> None:
        """The first tags get the best places, and one that finds no place is left out."""
        prices = _Strokes(lines.prices, scale)
        edges = _Strokes(lines.edges, scale)
        taken = [*words, *(_dot_box(scale.pixel(tag.time, tag.price)) for tag in tags)]
        placed: list[tuple[Tag, _Spot]] = []
        for tag in tags:
            free = (spot for spot in _spots(tag, scale) if _is_free(spot.box, taken, prices))
            if spot := _best_of(free, edges):
                placed.append((tag, spot))
                taken.append(spot.box)
        while len(self._items) < len(placed):
            self._add_item()
        for item, (tag, spot) in zip(self._items, placed, strict=False):
            self._show(item, tag, spot, scale, covers_edge=edges.cross(spot.box))
        for item in self._items[len(placed) :]:
            item.hide()
        self._mark([(tag, spot) for tag, spot in placed if tag.marked], scale)

    def _add_item(self) -> None:
        item = add_text(self._plot, theme().text, _CENTRE, _TEXT_SIZE, bold=True)
        item.textItem.document().setDocumentMargin(0)  # a margin's background would dim the words beside it
        self._items.append(item)

    def _show(self, item: Any, tag: Tag, spot: _Spot, scale: Scale, *, covers_edge: bool) -> None:
        if self._hues.get(item) != tag.hue:
            self._hues[item] = tag.hue
            item.setColor(colour(tag.hue))
        item.fill = pg.mkBrush(colour(theme().panel, _BACKING_OPACITY) if covers_edge else None)
        item.setText(spot.text)
        item.setPos(scale.on_plot(spot.box.center()))
        item.show()

    def _mark(self, placed: Sequence[tuple[Tag, _Spot]], scale: Scale) -> None:
        dots = []
        xs: list[float] = []
        ys: list[float] = []
        for tag, spot in placed:
            dot = QPointF(tag.time / SECOND, tag.price / DOLLAR)
            end = scale.on_plot(_nearest_in(spot.box, scale.pixel(tag.time, tag.price)))
            dots.append(dot)
            xs += [dot.x(), end.x(), np.nan]
            ys += [dot.y(), end.y(), np.nan]
        self._leaders.setData(np.array(xs), np.array(ys))
        if dots != self._dotted:
            self._dotted = dots
            self._dots.setData([dot.x() for dot in dots], [dot.y() for dot in dots])


def _dot_box(point: QPointF) -> QRectF:
    radius = px(_DOT_SIZE) / 2
    return QRectF(point, point).adjusted(-radius, -radius, radius, radius)


def _spots(tag: Tag, scale: Scale) -> Iterator[_Spot]:
    """Yields the places within the plot where the tag could go, the best first."""
    point = scale.pixel(tag.time, tag.price)
    distances = _DISTANCES if tag.marked else _DISTANCES[:1]  # with no line to them, the words must be close by
    for text in tag.texts:
        size = text_size(text) + QSizeF(_PADDING, 0)
        for box in _boxes_around(point, size, distances):
            if scale.bounds.contains(box):
                yield _Spot(text, box)


def _is_free(box: QRectF, taken: Iterable[QRectF], prices: _Strokes) -> bool:
    return not any(box.intersects(other) for other in taken) and not prices.cross(box)


def _best_of(spots: Iterable[_Spot], edges: _Strokes) -> _Spot | None:
    """Returns the first spot that is clear of the bands' edges, or else the first of all."""
    first = None
    for spot in spots:
        if not edges.cross(spot.box):
            return spot
        first = first or spot
    return first


def _boxes_around(point: QPointF, size: QSizeF, distances: Sequence[int]) -> Iterator[QRectF]:
    """Yields boxes of that size around the point. The left comes first, since the lines grow to the right."""
    beside = px(_DISTANCES[0])
    left = point.x() - beside - size.width()
    centre = point.x() - size.width() / 2
    right = point.x() + beside
    level = point.y() - size.height() / 2
    yield QRectF(QPointF(left, level), size)
    yield QRectF(QPointF(right, level), size)
    for distance in distances:
        above = point.y() - px(distance) - size.height()
        below = point.y() + px(distance)
        for x in (left, centre, right):
            yield QRectF(QPointF(x, above), size)
            yield QRectF(QPointF(x, below), size)


def _nearest_in(box: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), box.left()), box.right())
    y = min(max(point.y(), box.top()), box.bottom())
    return QPointF(x, y)
