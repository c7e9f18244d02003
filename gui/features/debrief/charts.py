"""The debrief's charts, drawn as lines on paper in the light theme, whatever the window wears."""

from collections.abc import Callable, Sequence
from math import isnan

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen

from engine.analysis.comparison import tier_shares
from engine.auction.call import Call
from engine.model.commands import SIDES, SIGN
from engine.model.prices import DOLLAR, MIN_PRICE, add_ticks, tick_size
from engine.model.times import MINUTE, SECOND, Time
from engine.tasks.debrief import DebriefFacts
from engine.words import formats, say
from gui.panels import chart_series as series
from gui.panels.curves import staircase
from gui.panels.ladder_axis import group_for
from gui.theme import LIGHT, tint
from gui.widgets.plots import SteppedRange, price_label, round_steps
from gui.widgets.sheet import SMALL, Sheet, TextStyle

_AXIS = 38.0
_LABELS = 62.0
_MOST_BARS = 200


class Plot:
    def __init__(self, sheet: Sheet, frame: QRectF, across: tuple[float, float], up: tuple[float, float]) -> None:
        self.sheet = sheet
        self.frame = frame
        self.across = across
        self.up = up

    def at(self, x: float, y: float) -> QPointF:
        (left, right) = self.across
        (low, high) = self.up
        frame = self.frame
        return QPointF(
            frame.left() + (x - left) / (right - left) * frame.width(),
            frame.bottom() - (y - low) / (high - low) * frame.height(),
        )

    def levels(self, ticks: Sequence[float], label: Callable[[float], str]) -> None:
        for tick in ticks:
            y = self.at(0, tick).y()
            self.sheet.line(self.frame.left(), y, self.frame.right(), y, width=0.3)
            self.sheet.write(label(tick), self.frame.left() - _AXIS, y, _AXIS - 4, SMALL, "right")

    def marks(self, ticks: Sequence[float], label: Callable[[float], str]) -> None:
        for tick in ticks:
            self.sheet.write(label(tick), self.at(tick, 0).x() - 25, self.frame.bottom() + 8, 50, SMALL, "centre")

    def curve(self, line: series.Line, hue: str, width: float = 1.2) -> None:
        path = QPainterPath()
        joined = False
        for x, y in zip(*line, strict=True):
            if not isnan(y):
                (path.lineTo if joined else path.moveTo)(self.at(x, y))
            joined = not isnan(y)
        painter = self.sheet.painter
        painter.save()
        painter.setClipRect(self.frame)
        painter.strokePath(path, QPen(QColor(hue), width))
        painter.restore()

    def shade(self, start: Time, end: Time, hue: str, title: str = "") -> None:
        left, right = (max(self.frame.left(), self.at(time / SECOND, 0).x()) for time in (start, end))
        self.sheet.box(QRectF(left, self.frame.top(), right - left, self.frame.height()), tint(hue, 0.08, LIGHT.panel))
        self.sheet.write(title, left + 3, self.frame.top() + 7, right - left - 4, TextStyle(7, hue, True))

    def dot(self, x: float, y: float, hue: str) -> None:
        painter = self.sheet.painter
        painter.setPen(QPen(QColor(LIGHT.panel), 0.8))
        painter.setBrush(QColor(hue))
        painter.drawEllipse(self.at(x, y), 3.2, 3.2)


def draw_day(sheet: Sheet, facts: DebriefFacts, frame: QRectF) -> None:
    """The prices up to the close, over the imbalance if there were messages."""
    view = facts.outcome.view
    end = facts.outcome.closed_at
    rules = view.rules
    equity = view.instrument.kind == "equity"
    start = (rules.imbalance_from if equity else rules.weighting_from - 3 * MINUTE) - MINUTE
    times = series.sample_times(start, rules.call_at, rules.call_at - 1)
    lines = {"reference": series.references(view, times)}
    lines |= {name: series.messages(view, name) for name in ("far", "near")}
    if not any(each.full for each in view.messages):
        lines["last"] = series.last_sales(view, times)
    hues = {
        "reference": LIGHT.reference,
        "far": LIGHT.far,
        "near": LIGHT.near,
        "last": tint(LIGHT.muted, 0.75, LIGHT.panel),
    }
    prices = [facts.outcome.close, *(price for points in lines.values() for _, price in points if price)]
    prices += [view.delayed.price] if view.delayed else []
    tick = tick_size(max(prices)) / DOLLAR
    across = (start / SECOND, end / SECOND)
    low, high = SteppedRange(0.12).cover(min(prices) / DOLLAR, max(prices) / DOLLAR, 6 * tick)
    inner = frame.adjusted(_AXIS, 0, -_LABELS, -14)
    split = inner.height() * (0.3 if view.messages else 0)
    plot = Plot(sheet, inner.adjusted(0, 0, 0, -split), across, (low, high))
    if equity and facts.freeze_at is not None:
        plot.shade(facts.freeze_at, rules.call_at, LIGHT.freeze, say("term.period.freeze"))
    if view.delayed:
        plot.shade(rules.call_at, end, LIGHT.extension, say("term.period.extension"))
    if view.instrument.kind == "etf":
        plot.shade(rules.weighting_from, end, LIGHT.buy, say("period.weighted"))
    plot.levels(round_steps(max(low, tick), high, 6, tick), price_label)
    ends = [(facts.outcome.close, say("chart.line.close"), LIGHT.filled)]
    for name, points in lines.items():
        plot.curve(series.stepped(points, rules.call_at), hues[name], 0.5 if name == "last" else 1.2)
        if points and (last := points[-1][1]):
            ends.append((last, say(f"chart.line.{name}"), hues[name]))
    if view.delayed:
        plot.dot(rules.call_at / SECOND, view.delayed.price / DOLLAR, LIGHT.extension)
        ends.append((view.delayed.price, say("debrief.found"), LIGHT.extension))
    plot.dot(end / SECOND, facts.outcome.close / DOLLAR, LIGHT.filled)
    floor = plot.frame.bottom() + 9
    for price, title, hue in sorted(ends):
        floor = min(plot.at(0, price / DOLLAR).y(), floor - 9)
        sheet.write(f"{title} {formats.price(price)}", inner.right() + 6, floor, _LABELS - 4, TextStyle(7, hue, True))
    if view.messages:
        plot = _draw_imbalance(sheet, facts, inner.adjusted(0, inner.height() - split + 6, 0, 0), across)
    minutes = round_steps(start / MINUTE, end / MINUTE, 9, 1)
    plot.marks([60 * each for each in minutes], lambda seconds: formats.time(int(seconds) * SECOND))


def _draw_imbalance(sheet: Sheet, facts: DebriefFacts, frame: QRectF, across: tuple[float, float]) -> Plot:
    view = facts.outcome.view
    messages = [each for each in view.messages[:: 1 + len(view.messages) // _MOST_BARS] if each.side]
    buys, sells = (max((each.qty for each in messages if each.side == side), default=0) for side in SIDES)
    most = max(buys, sells) or 1_000
    plot = Plot(sheet, frame, across, (-sells, buys + most * 0.35))
    mark = round_steps(0, most, 4, 1)[-1]
    ticks = [0.0] + [tick for tick, size in ((mark, buys), (-mark, sells)) if size >= mark]
    plot.levels(ticks, lambda shares: formats.short_qty(abs(shares)))
    width = view.rules.message_interval / SECOND * 0.8 if view.rules.modern_close else (across[1] - across[0]) / 40
    for each in messages:
        corner = plot.at(each.time / SECOND + width, each.qty * (1 if each.side == "buy" else -1))
        sheet.box(QRectF(plot.at(each.time / SECOND, 0), corner).normalized(), LIGHT.side(each.side))
    key = (
        "message.balanced"
        if not messages
        else "chart.sides"
        if buys and sells
        else "chart.sells"
        if sells
        else "chart.buys"
    )
    sheet.write(say(key), frame.left() + 2, frame.top() + 5, frame.width(), SMALL)
    return plot


def draw_curves(sheet: Sheet, call: Call, frame: QRectF) -> None:
    reach = 8 * group_for(call.price)
    low = max(MIN_PRICE, add_ticks(call.price, -reach))
    high = add_ticks(call.price, reach)
    lines = {side: staircase(call.depth[side], SIGN[side], low, high) for side in SIDES}
    least = min(line[1].min() for line in lines.values())
    most = max(line[1].max() for line in lines.values())
    bottom, top = SteppedRange(0.16).cover(least, most, max(most / 10, call.auction.lot))
    left = low / DOLLAR
    right = high / DOLLAR
    plot = Plot(sheet, frame.adjusted(_AXIS, 0, 0, -14), (left, right), (bottom, top))
    plot.levels(round_steps(max(0, bottom), top - (top - bottom) * 0.1, 5, 1), formats.short_qty)
    edge = (right - left) * 0.06
    plot.marks(round_steps(left + edge, right - edge, 5, tick_size(high) / DOLLAR), price_label)
    x = plot.at(call.price / DOLLAR, 0).x()
    inner = plot.frame
    sheet.painter.setPen(QPen(QColor(LIGHT.filled), 0.8, Qt.PenStyle.DashLine))
    sheet.painter.drawLine(QPointF(x, inner.top() + 10), QPointF(x, inner.bottom()))
    sheet.write(formats.price(call.price), x - 25, inner.top() + 4, 50, TextStyle(7, LIGHT.filled, True), "centre")
    for side, align in zip(SIDES, ("left", "right"), strict=True):
        plot.curve(lines[side], LIGHT.side(side))
        style = TextStyle(7, LIGHT.side(side), True)
        sheet.write(say(f"curves.{side}"), inner.left(), inner.top() + 4, inner.width(), style, align)


def draw_tiers(sheet: Sheet, call: Call, participant: str, frame: QRectF) -> None:
    shares = tier_shares(call)
    own = [match for match in call.matches if participant in (match.buy.order.owner, match.sell.order.owner)]
    most = max(shares.values()) or 1
    pitch = frame.height() / len(shares)
    for place, (tier, qty) in enumerate(shares.items()):
        top = frame.top() + place * pitch
        yours = sum(match.qty for match in own if match.tier == tier)
        figure = f"{formats.qty(qty)} ({say('tiers.yours', qty=yours)})" if yours else formats.qty(qty)
        taken = min(sheet.width_of(figure, TextStyle(8, bold=True)) + 2, frame.width() / 2)
        sheet.write(
            say("compare.figure.tier", tier=tier), frame.left(), top + 5, frame.width() - taken - 4, TextStyle(8)
        )
        sheet.write(figure, frame.right() - taken, top + 5, taken, TextStyle(8, bold=True), "right")
        for size, hue in ((most, LIGHT.window), (qty, LIGHT.filled), (yours, LIGHT.text)):
            if size:
                sheet.box(QRectF(frame.left(), top + 12, max(1.5, frame.width() * size / most), 7), hue, 1.5)
