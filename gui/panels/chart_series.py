"""The chart's lines, from the public view."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import groupby
from math import nan
from operator import attrgetter, itemgetter

import numpy as np
from numpy.typing import NDArray

from engine.exchange.public import PublicView, reference_price
from engine.model.prices import DOLLAR, FOUR_DECIMALS, Price, round_half_up
from engine.model.times import SECOND, Time
from engine.words import say

Line = tuple[NDArray[np.float64], NDArray[np.float64]]  # x and y, as a plot takes them; NaN is a gap
Points = list[tuple[Time, Price | None]]  # None is a gap

UNTIL_THE_CALL = ("near", "far", "band_low", "band_high")  # the lines that an extension does not have

_SAMPLES = 180  # across the chart, for what changes with every order


def stepped(points: Points, until: Time) -> Line:
    """Returns a stepped line in seconds and dollars. Each price holds until the next, and the last until `until`."""
    times = np.array([time for time, _ in points] + [until], dtype=float) / SECOND
    prices = np.array([nan if price is None else price for _, price in points], dtype=float) / DOLLAR
    return np.repeat(times, 2)[1:-1], np.repeat(prices, 2)


def changes(points: Points) -> Points:
    """Returns the points without those that only repeat the price before."""
    return [next(same) for _, same in groupby(points, key=itemgetter(1))]


def in_words(line: str, prices: Sequence[Price]) -> str:
    """Says where that line ends, and gives its lowest and highest prices."""
    last = round_half_up(prices[-1], FOUR_DECIMALS)
    low = round_half_up(min(prices), FOUR_DECIMALS)
    high = round_half_up(max(prices), FOUR_DECIMALS)
    return say("spoken.chart.line", name=say(f"spoken.price.{line}"), price=last, low=low, high=high)


def last_price(points: Points) -> Price | None:
    return points[-1][1] if points else None


def point_at(points: Points, time: Time) -> tuple[Time, Price | None]:
    """Returns the point whose price holds at that time. Before the first point, the price is None."""
    place = bisect_right(points, time, key=itemgetter(0))
    return points[place - 1] if place else (time, None)


def sample_times(start: Time, end: Time, now: Time) -> Sequence[Time]:
    step = max(SECOND, (end - start) // _SAMPLES)
    return [*range(start, now, step), now]


def chart_lines(view: PublicView, times: Sequence[Time], options: Collection[str]) -> dict[str, Points]:
    """Returns the reference, near and far lines, and the "last" and "vwap" lines if they are among the options."""
    lines = {"reference": references(view, times), "near": messages(view, "near"), "far": messages(view, "far")}
    if "last" in options:
        lines["last"] = last_sales(view, times)
    if "vwap" in options:
        lines["vwap"] = vwaps(view, times)
    return lines


def messages(view: PublicView, field: str) -> Points:
    return [(message.time, getattr(message, field)) for message in view.messages if message.full]


def references(view: PublicView, times: Sequence[Time]) -> Points:
    """The published reference prices; where there are none, the midpoint of the quotes."""
    published = messages(view, "reference")
    published_from = published[0][0] if published else None
    points: Points = []
    for time in times:
        if published_from is not None and time >= published_from:
            break
        place = bisect_right(view.quotes, time, key=attrgetter("time"))
        quote = view.quotes[place - 1] if place else None
        points.append((time, reference_price(quote.bid, quote.ask, 0) if quote else None))
    if not published and points:
        points[-1] = times[-1], view.reference  # the line ends at the figure that the other panels show
    return points + published


def last_sales(view: PublicView, times: Sequence[Time]) -> Points:
    """Returns the last sale's price at each of the times, leaving out the call's own trades."""
    tape = view.tape
    before_call = view.rules.call_at - 1
    points: Points = []
    for time in times:
        place = bisect_right(tape, min(time, before_call), key=attrgetter("time")) - 1
        while place >= 0 and not tape[place].sale:
            place -= 1
        points.append((time, tape[place].price if place >= 0 else view.instrument.prev_close))
    return points


def vwaps(view: PublicView, times: Sequence[Time]) -> Points:
    """The average price that the closing band uses, as it stood at each of the times."""
    tape = view.tape
    lot = view.instrument.lot
    before_call = view.rules.call_at - 1
    place = bisect_right(tape, view.rules.vwap_from - 1, key=attrgetter("time"))
    shares = 0
    value = 0
    points: Points = []
    for time in times:
        until = min(time, before_call)
        while place < len(tape) and tape[place].time <= until:
            trade = tape[place]
            if trade.counts_in_vwap(lot):
                shares += trade.qty
                value += trade.qty * trade.price
            place += 1
        points.append((time, value // shares if shares else None))
    return points
