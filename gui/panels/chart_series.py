"""The chart's lines, from the public view. Times are in seconds and prices in dollars; NaN is a gap."""

from bisect import bisect_right
from collections.abc import Sequence
from math import nan
from operator import attrgetter, itemgetter

import numpy as np
from numpy.typing import NDArray

from engine.exchange.public import PublicView, reference_price
from engine.model.prices import DOLLAR, FOUR_DECIMALS, Price, round_half_up
from engine.model.times import SECOND, Time
from engine.words import say

Line = tuple[NDArray[np.float64], NDArray[np.float64]]
Points = list[tuple[Time, Price | None]]
_SAMPLES = 180  # across the chart, for what changes with every order


def stepped(points: Points, until: Time) -> Line:
    """Each price holds until the next, and the last until `until`."""
    times = np.array([time for time, _ in points] + [until], dtype=float) / SECOND
    prices = np.array([nan if price is None else price for _, price in points], dtype=float) / DOLLAR
    return np.repeat(times, 2)[1:-1], np.repeat(prices, 2)


def in_words(line: str, prices: Sequence[Price]) -> str:
    """Where that line ends, and how far it has been."""
    last, low, high = (round_half_up(each, FOUR_DECIMALS) for each in (prices[-1], min(prices), max(prices)))
    return say("spoken.chart.line", name=say(f"spoken.price.{line}"), price=last, low=low, high=high)


def value_at(points: Points, time: Time) -> Price | None:
    place = bisect_right(points, time, key=itemgetter(0))
    return points[place - 1][1] if place else None


def sample_times(start: Time, end: Time, now: Time) -> Sequence[Time]:
    return [*range(start, now, max(SECOND, (end - start) // _SAMPLES)), now]


def messages(view: PublicView, field: str) -> Points:
    return [(message.time, getattr(message, field)) for message in view.messages if message.full]


def references(view: PublicView, times: Sequence[Time]) -> Points:
    """The published reference prices; where there are none, the midpoint of the quotes."""
    published = messages(view, "reference")
    points: Points = []
    for time in times:
        if published and time >= published[0][0]:
            break
        place = bisect_right(view.quotes, time, key=attrgetter("time"))
        quote = view.quotes[place - 1] if place else None
        points.append((time, reference_price(quote.bid, quote.ask, 0) if quote else None))
    if not published and points:
        points[-1] = points[-1][0], view.reference
    return points + published


def last_sales(view: PublicView, times: Sequence[Time]) -> Points:
    points: Points = []
    for time in times:
        place = bisect_right(view.tape, min(time, view.rules.call_at - 1), key=attrgetter("time"))
        sale = next((view.tape[index] for index in range(place - 1, -1, -1) if view.tape[index].sale), None)
        points.append((time, sale.price if sale else view.instrument.prev_close))
    return points


def vwaps(view: PublicView, times: Sequence[Time]) -> Points:
    place = bisect_right(view.tape, view.rules.vwap_from - 1, key=attrgetter("time"))
    shares = 0
    value = 0
    points: Points = []
    for time in times:
        while place < len(view.tape) and (line := view.tape[place]).time <= min(time, view.rules.call_at - 1):
            if line.counts_in_vwap(view.instrument.lot):
                shares = shares + line.qty
                value = value + line.qty * line.price
            place += 1
        points.append((time, value // shares if shares else None))
    return points
