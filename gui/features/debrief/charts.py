"""The debrief's charts: the day, the call's curves and its tiers. Sizes are in points."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from engine.analysis.comparison import DayOutcome, tier_shares
from engine.auction.call import Call
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN
from engine.model.prices import DOLLAR, MIN_PRICE, Price, add_ticks, tick_size
from engine.model.times import MINUTE, SECOND, Time
from engine.tasks.debrief import DebriefFacts
from engine.words import formats, say
from gui.features.debrief.plot import CURVE_WIDTH, X_AXIS_HEIGHT, Y_AXIS_WIDTH, Extent, PaperPlot, label_style
from gui.panels import chart_series as series
from gui.panels.curves import staircase
from gui.panels.ladder_axis import group_for
from gui.theme import LIGHT, tint
from gui.widgets.plots import SteppedRange, price_label, round_steps
from gui.widgets.sheet import SMALL, Sheet, TextStyle

# The day
_LINE_HUES = {
    "reference": LIGHT.reference,
    "far": LIGHT.far,
    "near": LIGHT.near,
    "last": tint(LIGHT.muted, 0.75, LIGHT.panel),
}
_LAST_SALE_WIDTH = 0.5
_LEAST_TICKS_SHOWN = 6
_END_LABEL_WIDTH = 62.0
_END_LABEL_HEIGHT = 9

# The imbalance under it
_IMBALANCE_SHARE = 0.3  # of the chart's height
_PLOT_GAP = 6
_MOST_BARS = 200
_BAR_SHARE = 0.8  # of the time between two messages
_LONE_BARS_ACROSS = 40  # with rules that publish one message, its bar is a fortieth of the plot wide
_HEADROOM = 0.35  # of the longest bar, for the legend
_EMPTY_SCALE = 1_000  # shares

# The curves
_GROUPS_EACH_WAY = 8  # of the ladder's price groups, from the close
_BARE_TOP = 0.1  # the share of the plot with no tick, where the titles stand
_BARE_SIDES = 0.06

# The tiers
_TIER_NAME = TextStyle(8)
_TIER_SHARES = TextStyle(8, bold=True)
_TIER_BAR_TOP = 12
_TIER_BAR_HEIGHT = 7
_TIER_BAR_RADIUS = 1.5


class _PriceLabel(NamedTuple):
    price: Price
    title: str
    hue: str


def draw_day(sheet: Sheet, facts: DebriefFacts, frame: QRectF) -> None:
    """Draws the prices up to the close, and under them the imbalance if there were messages."""
    view = facts.outcome.view
    start = _day_starts(view)
    end = facts.outcome.closed_at
    seconds = start / SECOND, end / SECOND
    inner = frame.adjusted(Y_AXIS_WIDTH, 0, -_END_LABEL_WIDTH, -X_AXIS_HEIGHT)
    if view.messages:
        imbalance_height = inner.height() * _IMBALANCE_SHARE
        _draw_prices(sheet, facts, inner.adjusted(0, 0, 0, -imbalance_height), seconds)
        below = inner.adjusted(0, inner.height() - imbalance_height + _PLOT_GAP, 0, 0)
        lowest_plot = _draw_imbalance(sheet, view, below, seconds)
    else:
        lowest_plot = _draw_prices(sheet, facts, inner, seconds)
    minutes = round_steps(start / MINUTE, end / MINUTE, most=9, least_step=1)
    lowest_plot.x_axis([60 * minute for minute in minutes], lambda second: formats.time(int(second) * SECOND))


def _day_starts(view: PublicView) -> Time:
    if view.instrument.kind == "equity":
        return view.rules.imbalance_from - MINUTE
    return view.rules.weighting_from - 4 * MINUTE


def _price_lines(view: PublicView) -> dict[str, series.Points]:
    call_at = view.rules.call_at
    times = series.sample_times(_day_starts(view), call_at, call_at - 1)
    lines = {
        "reference": series.references(view, times),
        "far": series.messages(view, "far"),
        "near": series.messages(view, "near"),
    }
    if not any(message.full for message in view.messages):
        lines["last"] = series.last_sales(view, times)
    return lines


def _prices_shown(outcome: DayOutcome, lines: Mapping[str, series.Points]) -> list[Price]:
    prices = [outcome.close]
    for points in lines.values():
        prices += [price for _, price in points if price]
    if outcome.view.delayed:
        prices.append(outcome.view.delayed.price)
    return prices


def _draw_prices(sheet: Sheet, facts: DebriefFacts, frame: QRectF, seconds: Extent) -> PaperPlot:
    outcome = facts.outcome
    view = outcome.view
    call_at = view.rules.call_at
    lines = _price_lines(view)
    prices = _prices_shown(outcome, lines)
    tick = tick_size(max(prices)) / DOLLAR
    low, high = SteppedRange(margin=0.12).cover(min(prices) / DOLLAR, max(prices) / DOLLAR, _LEAST_TICKS_SHOWN * tick)
    plot = PaperPlot(sheet, frame, seconds, (low, high))
    _shade_periods(plot, facts)
    plot.y_axis(round_steps(max(low, tick), high, most=6, least_step=tick), price_label)

    labels = [_PriceLabel(outcome.close, say("chart.line.close"), LIGHT.filled)]
    for name, points in lines.items():
        hue = _LINE_HUES[name]
        plot.curve(series.stepped(points, call_at), hue, _LAST_SALE_WIDTH if name == "last" else CURVE_WIDTH)
        if last_price := series.last_price(points):
            labels.append(_PriceLabel(last_price, say(f"chart.line.{name}"), hue))
    if view.delayed:
        plot.dot(call_at / SECOND, view.delayed.price / DOLLAR, LIGHT.extension)
        labels.append(_PriceLabel(view.delayed.price, say("debrief.found"), LIGHT.extension))
    plot.dot(outcome.closed_at / SECOND, outcome.close / DOLLAR, LIGHT.filled)
    _write_end_labels(sheet, plot, labels)
    return plot


def _shade_periods(plot: PaperPlot, facts: DebriefFacts) -> None:
    view = facts.outcome.view
    rules = view.rules
    end = facts.outcome.closed_at
    if view.instrument.kind == "equity" and facts.freeze_at is not None:
        plot.shade(facts.freeze_at, rules.call_at, LIGHT.freeze, say("term.period.freeze"))
    if view.delayed:
        plot.shade(rules.call_at, end, LIGHT.extension, say("term.period.extension"))
    if view.instrument.kind == "etf":
        plot.shade(rules.weighting_from, end, LIGHT.buy, say("period.weighted"))


def _write_end_labels(sheet: Sheet, plot: PaperPlot, labels: list[_PriceLabel]) -> None:
    """Writes the labels from the lowest price up. A label that would overlap the one under it moves up."""
    x = plot.frame.right() + 6
    lowest_free = plot.frame.bottom()
    for label in sorted(labels):
        y = min(plot.at(0, label.price / DOLLAR).y(), lowest_free)
        sheet.write(f"{label.title} {formats.price(label.price)}", x, y, _END_LABEL_WIDTH - 4, label_style(label.hue))
        lowest_free = y - _END_LABEL_HEIGHT


def _draw_imbalance(sheet: Sheet, view: PublicView, frame: QRectF, seconds: Extent) -> PaperPlot:
    stride = 1 + len(view.messages) // _MOST_BARS
    messages = [message for message in view.messages[::stride] if message.side]
    most_to_buy = max((message.qty for message in messages if message.side == "buy"), default=0)
    most_to_sell = max((message.qty for message in messages if message.side == "sell"), default=0)
    most = max(most_to_buy, most_to_sell) or _EMPTY_SCALE
    plot = PaperPlot(sheet, frame, seconds, (-most_to_sell, most_to_buy + most * _HEADROOM))

    round_size = round_steps(0, most, most=4, least_step=1)[-1]
    ticks = [0.0]
    if most_to_buy >= round_size:
        ticks.append(round_size)
    if most_to_sell >= round_size:
        ticks.append(-round_size)
    plot.y_axis(ticks, lambda shares: formats.short_qty(abs(shares)))

    if view.rules.modern_close:
        bar_seconds = view.rules.message_interval / SECOND * _BAR_SHARE
    else:
        first_second, last_second = seconds
        bar_seconds = (last_second - first_second) / _LONE_BARS_ACROSS
    for message in messages:
        second = message.time / SECOND
        shares = message.qty if message.side == "buy" else -message.qty
        bar = QRectF(plot.at(second, 0), plot.at(second + bar_seconds, shares))
        sheet.box(bar.normalized(), LIGHT.side(message.side))

    if not messages:
        legend = say("message.balanced")
    elif most_to_buy and most_to_sell:
        legend = say("chart.sides")
    elif most_to_sell:
        legend = say("chart.sells")
    else:
        legend = say("chart.buys")
    sheet.write(legend, frame.left() + 2, frame.top() + 5, frame.width(), SMALL)
    return plot


def draw_curves(sheet: Sheet, call: Call, frame: QRectF) -> None:
    reach = _GROUPS_EACH_WAY * group_for(call.price)
    low = max(MIN_PRICE, add_ticks(call.price, -reach))
    high = add_ticks(call.price, reach)
    lines = {side: staircase(call.depth[side], SIGN[side], low, high) for side in SIDES}
    fewest = min(shares.min() for _, shares in lines.values())
    most = max(shares.max() for _, shares in lines.values())
    bottom, top = SteppedRange(margin=0.16).cover(fewest, most, least=max(most / 10, call.auction.lot))
    left = low / DOLLAR
    right = high / DOLLAR
    inner = frame.adjusted(Y_AXIS_WIDTH, 0, 0, -X_AXIS_HEIGHT)
    plot = PaperPlot(sheet, inner, (left, right), (bottom, top))

    highest_tick = top - (top - bottom) * _BARE_TOP
    plot.y_axis(round_steps(max(0, bottom), highest_tick, most=5, least_step=1), formats.short_qty)
    edge = (right - left) * _BARE_SIDES
    plot.x_axis(round_steps(left + edge, right - edge, most=5, least_step=tick_size(high) / DOLLAR), price_label)

    title_y = inner.top() + 4
    close_x = plot.at(call.price / DOLLAR, 0).x()
    sheet.painter.setPen(QPen(QColor(LIGHT.filled), 0.8, Qt.PenStyle.DashLine))
    sheet.painter.drawLine(QPointF(close_x, inner.top() + 10), QPointF(close_x, inner.bottom()))
    plot.write_centred(formats.price(call.price), close_x, title_y, label_style(LIGHT.filled))
    for side in SIDES:
        hue = LIGHT.side(side)
        align = "left" if side == "buy" else "right"
        plot.curve(lines[side], hue)
        sheet.write(say(f"curves.{side}"), inner.left(), title_y, inner.width(), label_style(hue), align)


def draw_tiers(sheet: Sheet, call: Call, participant: str, frame: QRectF) -> None:
    """A bar for each tier, with the participant's own shares drawn over it."""
    shares = tier_shares(call)
    own = [match for match in call.matches if participant in (match.buy.order.owner, match.sell.order.owner)]
    most = max(shares.values()) or 1
    row_height = frame.height() / len(shares)
    for place, (tier, qty) in enumerate(shares.items()):
        top = frame.top() + place * row_height
        yours = sum(match.qty for match in own if match.tier == tier)
        figure = formats.qty(qty)
        if yours:
            figure += f" ({say('tiers.yours', qty=yours)})"
        figure_width = min(sheet.width_of(figure, _TIER_SHARES) + 2, frame.width() / 2)
        name_width = frame.width() - figure_width - 4
        sheet.write(say("compare.figure.tier", tier=tier), frame.left(), top + 5, name_width, _TIER_NAME)
        sheet.write(figure, frame.right() - figure_width, top + 5, figure_width, _TIER_SHARES, "right")
        for size, hue in ((most, LIGHT.window), (qty, LIGHT.filled), (yours, LIGHT.text)):
            if size:
                width = max(_TIER_BAR_RADIUS, frame.width() * size / most)
                sheet.box(QRectF(frame.left(), top + _TIER_BAR_TOP, width, _TIER_BAR_HEIGHT), hue, _TIER_BAR_RADIUS)
