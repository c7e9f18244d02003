"""Rules 9.3 and 9.4."""

from fractions import Fraction
from math import ceil

from engine.model.times import SECOND, at
from tests.engine.exchange.naive.ticks import half_up, nearest

FROM, UNTIL = at("15:50"), at("16:00")


def official(kind, prev_close, quotes, sales):
    """The close, bid and ask, from (time, bid, ask) quotes and the sales that stand."""
    sales = [sale for sale in sales if sale.time < UNTIL or sale.tier]
    quoted_at, bid, ask = quotes[-1] if quotes else (-1, None, None)
    sold_at, sold = (sales[-1].time, sales[-1].price) if sales else (-1, prev_close)
    if kind != "etf":
        return sold, bid, ask
    if quoted_at >= FROM:
        times = [max(FROM, quote[0]) for quote in quotes] + [UNTIL]
        weights = [ceil(Fraction(times[n + 1] - times[n], SECOND)) for n in range(len(quotes))]
        bid, ask = (
            half_up(Fraction(sum(w * quote[side] for w, quote in zip(weights, quotes, strict=True)), sum(weights)), 100)
            for side in (1, 2)
        )
    if sold_at >= FROM or sold_at >= quoted_at:
        return sold, bid, ask
    return nearest(Fraction(bid + ask, 2)), bid, ask
