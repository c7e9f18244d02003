"""Rules 9.3 and 9.4."""

from fractions import Fraction
from itertools import pairwise
from math import ceil

from engine.model.times import SECOND, at
from tests.engine.exchange.naive.ticks import half_up, nearest

FROM = at("15:50")
UNTIL = at("16:00")


def weighted(prices, weights):
    total = sum(price * weight for price, weight in zip(prices, weights, strict=True))
    return half_up(Fraction(total, sum(weights)), 100)


def official(kind, prev_close, quotes, fills):
    """The close, bid and ask, from the fills, and from quotes as (time, bid, ask, fills so far)."""
    sales = [sale for sale in fills if sale.is_sale and not sale.busted and (sale.time < UNTIL or sale.tier)]
    quoted_at, bid, ask, fills_before = quotes[-1] if quotes else (-1, None, None, 0)
    sold_at, sold = (sales[-1].time, sales[-1].price) if sales else (-1, prev_close)
    if kind != "etf":
        return sold, bid, ask
    if quoted_at >= FROM:
        times = [max(FROM, quote[0]) for quote in quotes] + [UNTIL]
        weights = [ceil(Fraction(end - start, SECOND)) for start, end in pairwise(times)]
        bid = weighted([bid for _, bid, _, _ in quotes], weights)
        ask = weighted([ask for _, _, ask, _ in quotes], weights)
    if sold_at >= FROM or not quotes or (sales and sales[-1] in fills[fills_before:]):
        return sold, bid, ask
    return nearest(Fraction(bid + ask, 2)), bid, ask
