"""Rules 9.3 and 9.4."""

from fractions import Fraction
from math import ceil

from engine.model.times import SECOND, at
from tests.engine.exchange.naive.ticks import half_up, nearest

FROM, UNTIL = at("15:50"), at("16:00")


def official(kind, prev_close, quotes, fills):
    """The close, bid and ask, from the fills, and from quotes as (time, bid, ask, fills so far)."""
    sales = [sale for sale in fills if sale.is_sale and not sale.busted and (sale.time < UNTIL or sale.tier)]
    quoted_at, bid, ask, fills_before = quotes[-1] if quotes else (-1, None, None, 0)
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
    if sold_at >= FROM or not quotes or (sales and sales[-1] in fills[fills_before:]):
        return sold, bid, ask
    return nearest(Fraction(bid + ask, 2)), bid, ask
