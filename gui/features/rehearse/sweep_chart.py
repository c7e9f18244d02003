"""Cost and risk against a varied setting, side by side, with their intervals and the best settings marked."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QHelpEvent, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip

from engine.strategies.account import interval_text
from engine.strategies.constants import SIZE
from engine.strategies.contests import Standing
from engine.strategies.curves import CurvePoint, Estimate, StrategyCurve, SweepPicture, setting_title
from engine.tasks.score import Measure
from engine.words import formats, say
from gui.features.rehearse.pictures import decimals_for
from gui.theme import colour, font, px, theme
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, tip
from gui.widgets.plots import round_steps

# The type size for a chart of at least that width and height, the largest first.
_TYPE_SIZES = ((1300, 480, 20), (900, 230, 16), (560, 170, 13))
_SMALLEST_TYPE = 12
_LEAST_HEIGHT = 92
_LINES_FOR_A_KEY = 9  # a lower chart leaves its key to the tooltip

# In lines of type
_PLOT_GAP = 0.9
_TICK_PITCH = 1.5
_DOT_RADIUS = 0.26
_PADDING = 0.3
_DODGE = 0.45  # between the strategies' marks in one column
_END_MARGIN = 1.5  # beside the outer columns, where there are several lines to name

_FEWEST_TICKS = 4
_COST_SHARE = 0.56  # of the width
_HEADROOM = 0.08  # of the values' range
_MOST_NAME_SHARE = 0.3  # of a plot's width
_LINE_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DashDotLine)  # dots are for levels
_KEYED: tuple[Standing, ...] = ("best", "alike", "dearer", "unfinished", "flagged")
_CANNOT_WIN: tuple[Standing, ...] = ("unfinished", "flagged")
_SHADES: dict[Standing | None, float] = {"best": 0.2, "alike": 0.08}


class _Figure(NamedTuple):
    """What a plot shows of each point."""

    estimate: Callable[[CurvePoint], Estimate]
    standing: Callable[[CurvePoint], Standing | None]


def _standing_in_risk(point: CurvePoint) -> Standing | None:
    """The best setting is the cheapest. Marked among the risks, it would be read as the safest."""
    return point.standing if point.standing in _CANNOT_WIN else None


def _risk(point: CurvePoint) -> Estimate:
    assert point.risk is not None  # `_with_risk` leaves out the others
    return point.risk


def _with_risk(picture: SweepPicture) -> SweepPicture:
    curves = [curve._replace(points=[point for point in curve.points if point.risk]) for curve in picture.curves]
    return picture._replace(curves=[curve for curve in curves if curve.points])


_COST = _Figure(lambda point: point.cost, lambda point: point.standing)
_RISK = _Figure(_risk, _standing_in_risk)


class _Plotted(NamedTuple):
    curve: StrategyCurve
    point: CurvePoint
    dot: QPointF


class _PlotArea(NamedTuple):
    """One of the two plots: where it is, and what it spans."""

    box: QRectF
    low: float
    high: float
    places: Sequence[float]
    widest_margin: float

    @property
    def margin(self) -> float:
        """The room at each end: half a column, unless that is too wide."""
        gap = self._narrowest_gap
        return min(self.widest_margin, self.box.width() * gap / (1 + gap) / 2)

    @property
    def column_width(self) -> float:
        """The narrowest column's."""
        if len(self.places) == 1:
            return self.box.width()
        return (self.box.width() - 2 * self.margin) * self._narrowest_gap

    @property
    def _narrowest_gap(self) -> float:
        return min((right - left for left, right in pairwise(self.places)), default=1)

    def x(self, column: int) -> float:
        return self.box.left() + self.margin + (self.box.width() - 2 * self.margin) * self.places[column]

    def y(self, bps: float) -> float:
        return self.box.bottom() - self.box.height() * (bps - self.low) / (self.high - self.low)


class SweepChart(Canvas):
    def __init__(self) -> None:
        super().__init__(say("rehearsal.page.sweep"), min_width=300, min_height=_LEAST_HEIGHT)
        self.picture: SweepPicture | None = None
        self._against: Measure = "arrival"
        self._areas: list[_PlotArea] = []

    def show_picture(self, picture: SweepPicture | None, against: Measure) -> None:
        self.picture = picture
        self._against = against
        columns = range(len(picture.columns)) if picture else ()
        self.setAccessibleDescription("\n".join(map(self.column_text, columns)))
        self.update()

    def column_text(self, column: int) -> str:
        """Returns a column's figures in words, for its tooltip and for screen readers."""
        assert self.picture is not None
        lines = [f"{setting_title(self.picture.varied)} = {self.picture.columns[column]}"]
        for curve in self.picture.curves:
            lines += [_point_text(curve, point) for point in curve.points if point.column in (column, None)]
        return "\n".join(lines)

    def event(self, event: QEvent, /) -> bool:
        if not (isinstance(event, QHelpEvent) and self.picture and self._areas):
            return super().event(event)
        x = event.pos().x()
        columns = range(len(self.picture.columns))
        _, nearest = min((abs(area.x(column) - x), column) for area in self._areas for column in columns)
        text = self.column_text(nearest) + "\n\n" + say("rehearsal.sweep.tip")
        QToolTip.showText(event.globalPos(), tip(text), self)
        return True

    def draw(self, painter: QPainter) -> None:
        picture = self.picture
        self._areas = []
        if picture is None or not picture.curves:
            painter.setPen(colour(theme().muted))
            painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, say("rehearsal.sweep.nothing"))
            return
        size = next((size for width, height, size in _TYPE_SIZES if self._holds(width, height)), _SMALLEST_TYPE)
        drawing = _SweepDrawing(painter, picture, size)
        room = QRectF(self.rect())
        room.setTop(drawing.line * _PADDING)
        if room.height() >= _LINES_FOR_A_KEY * drawing.line:
            room.setBottom(room.bottom() - drawing.line * (1 + _PADDING))
            drawing.key(QRectF(0, self.height() - drawing.line, self.width(), drawing.line))
        cost_room = QRectF(0, room.top(), room.width() * _COST_SHARE, room.height())
        risk_room = room.adjusted(cost_room.width() + drawing.line * _PLOT_GAP, 0, 0, 0)
        cost_title = say("rehearsal.sweep.tracking" if self._against == "tracking" else "rehearsal.sweep.cost")
        self._areas = [drawing.plot(cost_room, cost_title, _COST)]
        risks = _with_risk(picture)
        if risks.curves:
            self._areas.append(_SweepDrawing(painter, risks, size).plot(risk_room, say("rehearsal.sweep.risk"), _RISK))
        else:
            painter.setPen(colour(theme().muted))
            painter.drawText(risk_room, CENTRE | Qt.TextFlag.TextWordWrap, say("rehearsal.sweep.no_risk"))

    def _holds(self, width: int, height: int) -> bool:
        return self.width() >= px(width) and self.height() >= px(height)


def _point_text(curve: StrategyCurve, point: CurvePoint) -> str:
    return say(
        "rehearsal.sweep.point",
        name=curve.name,
        cost=point.cost.bps,
        cost_interval=interval_text(point.cost.interval),
        risk=formats.number(point.risk.bps if point.risk else None),
        risk_interval=interval_text(point.risk.interval if point.risk else None),
        standing=point.standing,
    )


def _hue(standing: Standing | None, otherwise: str) -> str:
    if standing in ("best", "alike"):
        return theme().filled
    if standing in _CANNOT_WIN:
        return theme().error
    return otherwise


def _line_hues() -> tuple[str, ...]:
    """Neither green nor red, which mark the standings."""
    hues = theme()
    return hues.buy, hues.near, hues.far, hues.freeze, hues.extension, hues.reference


def _apart(wanted: Sequence[float], gap: float, top: float, bottom: float) -> list[float]:
    """Moves ascending heights as little as it takes for them to be `gap` apart, within those bounds."""
    placed: list[float] = []
    for y in wanted:
        placed.append(max(y, placed[-1] + gap if placed else top))
    floor = bottom
    for place in reversed(range(len(placed))):
        placed[place] = min(placed[place], floor)
        floor = placed[place] - gap
    return placed


class _SweepDrawing:
    """One painting of the chart, in one type size."""

    def __init__(self, painter: QPainter, picture: SweepPicture, size: int) -> None:
        self._painter = painter
        self._picture = picture
        self._font = font(size)
        self._bold = font(size, bold=True)
        self._metrics = QFontMetricsF(self._font)
        self._bold_metrics = QFontMetricsF(self._bold)
        self.line = self._metrics.height()
        self._pad = self.line * _PADDING
        self._radius = self.line * _DOT_RADIUS
        self._stroke = max(2.0, self.line / 8)
        self._varied = [curve for curve in picture.curves if not curve.is_level]
        # A lone curve is named by the verdict.
        self._named = [curve for curve in picture.curves if curve.is_level or len(self._varied) > 1]

    def plot(self, room: QRectF, title: str, figure: _Figure) -> _PlotArea:
        low, high = self._span(figure)
        box = room.adjusted(0, self.line + self._pad, 0, -self.line)
        ticks = round_steps(low, high, most=max(_FEWEST_TICKS, int(box.height() / (self.line * _TICK_PITCH))))
        decimals = decimals_for(ticks)
        tick_texts = {tick: formats.number(tick, decimals) for tick in ticks}
        ticks_width = max(map(self._metrics.horizontalAdvance, tick_texts.values()), default=0)
        names_width = self._names_width(room)
        box.adjust(ticks_width + self._pad, 0, -names_width, 0)
        widest_margin = self.line * _END_MARGIN if len(self._varied) > 1 else box.width()
        area = _PlotArea(box, low, high, self._picture.places, widest_margin)

        self._title(room, title)
        self._shades(area, figure)
        self._grid(area, tick_texts, room.left())
        self._columns(area, room)
        for curve in self._picture.curves:
            if curve.is_level:
                self._level(area, curve, figure)
        for place, curve in enumerate(self._varied):
            self._curve(area, curve, figure, place)
        self._figures(area, figure)
        if names_width:
            self._names(area, figure, names_width)
        return area

    def key(self, room: QRectF) -> None:
        """Names the marks that are on show, and then the intervals if there is room."""
        shown = {point.standing for curve in self._varied for point in curve.points}
        x = room.left() + self._pad
        for standing in _KEYED:
            text = say(f"rehearsal.standing.{standing}")
            if standing in shown and self._key_fits(text, x, room):
                self._mark(QPointF(x + self._radius, room.center().y()), standing, theme().reference)
                x = self._key_text(text, x, room)
        text = say("rehearsal.sweep.interval")
        if self._key_fits(text, x, room):
            self._bar(x + self._radius, room.top() + 1, room.bottom() - 1, theme().reference)
            self._key_text(text, x, room)

    def _key_fits(self, text: str, x: float, room: QRectF) -> bool:
        return x + self.line + self._metrics.horizontalAdvance(text) <= room.right()

    def _key_text(self, text: str, x: float, room: QRectF) -> float:
        """Writes the text after its mark, and returns where the next mark goes."""
        width = self._metrics.horizontalAdvance(text)
        self._write(QRectF(x + self.line, room.top(), width + 1, self.line), LEFT, text, theme().muted)
        return x + width + 2 * self.line

    # The frame

    def _span(self, figure: _Figure) -> tuple[float, float]:
        values: list[float] = []
        for curve in self._picture.curves:
            for estimate in map(figure.estimate, curve.points):
                values.append(estimate.bps)
                if estimate.interval and not curve.is_level:
                    values += estimate.interval
        headroom = (max(values) - min(values)) * _HEADROOM or 1.0
        low = min(values) - headroom
        if figure is _RISK:
            low = max(0, low)
        return low, max(values) + headroom

    def _title(self, room: QRectF, title: str) -> None:
        box = QRectF(room.left(), room.top(), room.width(), self.line)
        self._write(box, LEFT, title, theme().text, bold=True)
        varied = self._picture.varied
        by = say("rehearsal.sweep.by_size") if varied == SIZE else say("rehearsal.sweep.by", name=varied)
        box.setLeft(box.left() + self._bold_metrics.horizontalAdvance(title) + self._pad)
        if self._metrics.horizontalAdvance(by) <= box.width():
            self._write(box, LEFT, by, theme().muted)

    def _shades(self, area: _PlotArea, figure: _Figure) -> None:
        """Tints the best setting's column, and more faintly those that cannot be told from it."""
        if len(self._varied) != 1:
            return
        for point in self._varied[0].points:
            shade = _SHADES.get(figure.standing(point))
            if shade and point.column is not None:
                left = area.x(point.column) - area.column_width / 2
                column = QRectF(left + 1, area.box.top(), area.column_width - 2, area.box.height() + self.line)
                self._painter.setPen(Qt.PenStyle.NoPen)
                self._painter.setBrush(colour(theme().filled, shade))
                self._painter.drawRoundedRect(column, self._pad, self._pad)

    def _grid(self, area: _PlotArea, tick_texts: dict[float, str], left: float) -> None:
        for tick, text in tick_texts.items():
            y = round(area.y(tick)) + 0.5
            self._painter.setPen(QPen(colour(theme().muted if tick == 0 else theme().line), 1))
            self._painter.drawLine(QPointF(area.box.left(), y), QPointF(area.box.right(), y))
            label = QRectF(left, y - self.line / 2, area.box.left() - left - self._pad + 1, self.line)
            self._write(label, RIGHT, text, theme().muted)

    def _columns(self, area: _PlotArea, room: QRectF) -> None:
        """Writes the values under their columns. Where they do not all fit, the best is written first."""
        points = self._varied[0].points if len(self._varied) == 1 else ()
        best = next((point.column for point in points if point.standing == "best"), None)
        texts = self._picture.columns
        if max(map(self._metrics.horizontalAdvance, texts)) + self._pad > area.column_width:
            texts = self._picture.short_columns
        taken: list[QRectF] = []
        for column in sorted(range(len(texts)), key=lambda column: column != best):
            is_best = column == best
            metrics = self._bold_metrics if is_best else self._metrics
            text = metrics.elidedText(texts[column], Qt.TextElideMode.ElideRight, room.width() / 2)
            width = metrics.horizontalAdvance(text) + self._pad
            left = min(max(room.left(), area.x(column) - width / 2), room.right() - width)
            box = QRectF(left, area.box.bottom(), width, self.line)
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                self._write(box, CENTRE, text, theme().filled if is_best else theme().text, bold=is_best)

    # The strategies

    def _line_hue(self, curve: StrategyCurve) -> str:
        if len(self._varied) > 1:
            hues = _line_hues()
            return hues[curve.hue % len(hues)]
        return theme().muted if curve.is_level else theme().reference

    def _level(self, area: _PlotArea, curve: StrategyCurve, figure: _Figure) -> None:
        y = area.y(figure.estimate(curve.points[0]).bps)
        self._painter.setPen(QPen(colour(self._line_hue(curve)), self._stroke / 1.5, Qt.PenStyle.DotLine))
        self._painter.drawLine(QPointF(area.box.left(), y), QPointF(area.box.right(), y))

    def _dots(self, area: _PlotArea, figure: _Figure, place: int) -> list[QPointF]:
        """Returns where that curve's points go. Each curve is set a little aside, so that its bars show."""
        count = len(self._varied)
        step = min(self.line * _DODGE, min(area.column_width, 2 * area.margin) / (count + 1))
        dodge = step * (place - (count - 1) / 2)
        points = self._varied[place].points
        return [QPointF(area.x(point.column or 0) + dodge, area.y(figure.estimate(point).bps)) for point in points]

    def _curve(self, area: _PlotArea, curve: StrategyCurve, figure: _Figure, place: int) -> None:
        dots = self._dots(area, figure, place)
        hue = self._line_hue(curve)
        is_alone = len(self._varied) == 1
        for point, dot in zip(curve.points, dots, strict=True):
            if interval := figure.estimate(point).interval:
                low, high = interval
                self._bar(dot.x(), area.y(high), area.y(low), _hue(figure.standing(point), hue) if is_alone else hue)
        if self._picture.is_numeric or not is_alone:
            self._painter.setPen(QPen(colour(hue), self._stroke, _LINE_STYLES[curve.style % len(_LINE_STYLES)]))
            self._painter.drawPolyline(QPolygonF(dots))
        for point, dot in zip(curve.points, dots, strict=True):
            self._mark(dot, figure.standing(point), hue)

    def _bar(self, x: float, top: float, bottom: float, hue: str) -> None:
        half = self._radius * 0.7
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour(hue, 0.33))
        self._painter.drawRoundedRect(QRectF(x - half, top, 2 * half, bottom - top), half, half)

    def _mark(self, at: QPointF, standing: Standing | None, line_hue: str) -> None:
        """Each standing has its own shape as well as its colour: a large dot, a ring, a small dot or a cross."""
        painter = self._painter
        hue = colour(_hue(standing, line_hue))
        radius = self._radius
        painter.setPen(QPen(hue, self._stroke))
        if standing in _CANNOT_WIN:
            painter.drawLine(at + QPointF(-radius, -radius), at + QPointF(radius, radius))
            painter.drawLine(at + QPointF(-radius, radius), at + QPointF(radius, -radius))
        elif standing == "alike":
            painter.setBrush(colour(theme().panel))
            painter.drawEllipse(at, radius, radius)
        else:
            radius *= 1.2 if standing == "best" else 0.6
            painter.setBrush(hue)
            painter.drawEllipse(at, radius, radius)

    def _figures(self, area: _PlotArea, figure: _Figure) -> None:
        """Writes each figure over or under its dot, the best first. One with no clear place is left to the tooltip."""
        plotted = [
            _Plotted(curve, point, dot)
            for place, curve in enumerate(self._varied)
            for point, dot in zip(curve.points, self._dots(area, figure, place), strict=True)
        ]
        reach = QPointF(self._radius, self._radius)
        taken = [QRectF(each.dot - reach, each.dot + reach) for each in plotted]
        for curve, point, dot in sorted(plotted, key=lambda each: figure.standing(each.point) != "best"):
            text = formats.number(figure.estimate(point).bps)
            is_best = figure.standing(point) == "best"
            width = self._bold_metrics.horizontalAdvance(text) + 2
            if width + self._pad > area.column_width and not is_best:
                continue
            in_column = [each.dot.y() for each in plotted if each.point.column == point.column]
            places = self._places_for_figure(area, dot, width)
            if len(in_column) > 1 and dot.y() == max(in_column):
                places.reverse()  # the lowest line's figures go under it
            box = next((box for box in places if not any(box.intersects(other) for other in taken)), None)
            if box is None:
                continue
            taken.append(box)
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(colour(theme().panel, 0.8))
            self._painter.drawRoundedRect(box.adjusted(0, 1, 0, -1), self._pad, self._pad)
            plain_hue = theme().filled if is_best else theme().text
            self._write(box, CENTRE, text, self._line_hue(curve) if len(self._varied) > 1 else plain_hue, bold=is_best)

    def _places_for_figure(self, area: _PlotArea, dot: QPointF, width: float) -> list[QRectF]:
        """Returns the place over the dot and the one under it, as far as they are within the plot."""
        clearance = self._radius * 1.6
        over = QRectF(dot.x() - width / 2, dot.y() - clearance - self.line, width, self.line)
        under = QRectF(over.left(), dot.y() + clearance, width, self.line)
        top = area.box.top() - self._pad
        return [box for box in (over, under) if top <= box.top() and box.bottom() <= area.box.bottom()]

    def _names_width(self, room: QRectF) -> float:
        if not self._named:
            return 0
        widest = max(self._metrics.horizontalAdvance(curve.name) for curve in self._named)
        return min(widest + self._pad + 1, room.width() * _MOST_NAME_SHARE)

    def _names(self, area: _PlotArea, figure: _Figure, width: float) -> None:
        """Writes each strategy's name at the end of its line."""

        def end_of(curve: StrategyCurve) -> float:
            return area.y(figure.estimate(curve.points[-1]).bps)

        most = int(area.box.height() / self._metrics.ascent()) + 1
        lines_first = sorted(self._named, key=lambda curve: curve.is_level)
        curves = sorted(lines_first[:most], key=end_of)
        heights = _apart(list(map(end_of, curves)), self._metrics.ascent(), area.box.top(), area.box.bottom())
        for y, curve in zip(heights, curves, strict=True):
            box = QRectF(area.box.right() + self._pad, y - self.line / 2, width - self._pad, self.line)
            text = self._metrics.elidedText(curve.name, Qt.TextElideMode.ElideMiddle, box.width())
            self._write(box, LEFT, text, self._line_hue(curve))

    def _write(self, box: QRectF, alignment: Qt.AlignmentFlag, text: str, hue: str, *, bold: bool = False) -> None:
        self._painter.setFont(self._bold if bold else self._font)
        self._painter.setPen(colour(hue))
        self._painter.drawText(box, alignment, text)
