"""The day's MOC orders: what the scenario states, and what the seed draws in place of the rest."""

from collections.abc import Iterator
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from engine.model.commands import MAX_QTY, OPPOSITE, SIGN, Side
from engine.model.rulebooks import Rulebook
from engine.model.times import SECOND, Time
from engine.simulation.draws import Draw, Uniform, time_between
from engine.simulation.scenario import Market

# Median sizes, as shares of the daily volume. A lump is one of the orders that come after the first message.
_FIRST_IMBALANCE = 0.011
_FIRST_PAIRED = 0.036
_LUMP = 0.001_2

_PAIRED_SIZE = Uniform(least=0.6, width=0.8)  # times its median
_PAIRED_GROWTH = 2  # the paired volume grows this many times from the first message to the call
_LUMPS = 28  # how many come, if the scenario states neither an imbalance nor a paired volume
_SLICES = 5  # each fund cuts its shares on each side into this many orders
_LONGEST_ODDS = 50.0  # caps the draws of `_fat_tailed`
_MOST_DRAWN = MAX_QTY // 100  # shares

# The block is one large MOC order that comes just before MOC entry ends.
_BLOCK_SIZE = Uniform(least=0.5, width=1)  # times the scenario's `block`
_BLOCK_FROM = 50 * SECOND  # before MOC entry ends
_BLOCK_UNTIL = 5 * SECOND

_Interval = tuple[Time, Time]


class ClientOrder(NamedTuple):
    time: Time
    side: Side
    qty: int


class Flow(NamedTuple):
    side: Side  # of the imbalance that the funds start with
    orders: list[ClientOrder]


def draw_flow(random: Draw, market: Market, lot: int, rules: Rulebook, start: Time) -> Flow:
    """Draws the day's MOC orders.

    An imbalance or a paired volume that the scenario states is met exactly. If it states neither, orders keep coming on
    both sides until the freeze.
    """
    # The side, the imbalance and the paired volume are always drawn, so that stating one does not change the others.
    volume = (market.adv or 0) * float(market.closing_flow)
    side_draw = random()
    imbalance = _in_lots(volume * _FIRST_IMBALANCE * _fat_tailed(random()), lot)
    paired = _in_lots(volume * _FIRST_PAIRED * _PAIRED_SIZE.at(random()), lot)

    drawn_side: Side = "sell" if market.adv and side_draw >= 0.5 else "buy"
    side = market.side or drawn_side
    keeps_coming = market.imbalance is None and market.paired is None
    if market.imbalance is not None:
        imbalance = market.imbalance
    if market.paired is not None:
        paired = market.paired
    elif not keeps_coming:
        paired *= _PAIRED_GROWTH  # no lumps will add to it

    first = max(start, rules.entry_from)
    early = (first, rules.imbalance_from)
    late = (max(first, rules.imbalance_from), rules.freeze_from) if rules.modern_close else early
    block = _draw_block(random, market, lot, first, rules.moc_until)

    last_slices = early if keeps_coming else late
    orders: list[ClientOrder] = []
    orders += _draw_slices(random, side, paired + imbalance, market.index_funds, lot, early, last_slices)
    orders += _draw_slices(random, OPPOSITE[side], paired, market.index_funds, lot, early, last_slices)
    if keeps_coming:
        lumps = [_draw_lump(random, volume, lot, late) for _ in range(_LUMPS)]
        side_flips = imbalance + SIGN[side] * net_buying(lumps) < 0
        if market.side and side_flips:  # the imbalance must end on the side that the scenario states
            lumps = [lump._replace(side=OPPOSITE[lump.side]) for lump in lumps]
        orders += lumps
    orders.append(block)
    return Flow(side, [order for order in orders if order.qty and order.time < rules.moc_until])


def net_buying(orders: list[ClientOrder]) -> int:
    return sum(SIGN[order.side] * order.qty for order in orders)


def _draw_slices(
    random: Draw, side: Side, total: int, funds: int, lot: int, early: _Interval, late: _Interval
) -> Iterator[ClientOrder]:
    """Yields one side's orders. The funds share the total equally, and each cuts its share into slices at random.

    A fund's first slice comes at the start, and the others `early`. Its last comes `late` if it is at most average.
    """
    start, _ = early
    # Where each fund's share of the total begins and ends. The last one takes any odd lot.
    bounds = [_lots_within(total * fund / funds, lot) for fund in range(funds)]
    for share_from, share_until in pairwise([*bounds, total]):
        share = share_until - share_from
        cuts = sorted(_lots_within(share * random(), lot) for _ in range(_SLICES - 1))
        for number, (cut, next_cut) in enumerate(pairwise([0, *cuts, share]), start=1):
            qty = next_cut - cut
            is_small_and_last = number == _SLICES and qty * _SLICES <= share
            interval = late if is_small_and_last else early
            drawn_time = time_between(random, *interval)
            yield ClientOrder(start if number == 1 else drawn_time, side, qty)


def _draw_lump(random: Draw, volume: float, lot: int, interval: _Interval) -> ClientOrder:
    time = time_between(random, *interval)
    side: Side = "sell" if random() < 0.5 else "buy"
    qty = _in_lots(volume * _LUMP * _fat_tailed(random()), lot)
    return ClientOrder(time, side, qty)


def _draw_block(random: Draw, market: Market, lot: int, first: Time, moc_until: Time) -> ClientOrder:
    time = time_between(random, max(first, moc_until - _BLOCK_FROM), moc_until - _BLOCK_UNTIL)
    side: Side = "buy" if 100 * random() < market.block_buys else "sell"
    qty = _in_lots(market.block * _BLOCK_SIZE.at(random()), lot)
    return ClientOrder(time, side, qty)


def _fat_tailed(draw: float) -> float:
    """Turns a draw from 0 to 1 into a factor whose median is 1. One in ten is over 4, and none is over 12."""
    odds = min(_LONGEST_ODDS, draw / (1 - draw))
    root = sqrt(odds)
    return root * sqrt(sqrt(root))  # odds ** (5 / 8), but `sqrt` gives the same bits on every machine


def _lots_within(shares: float, lot: int) -> int:
    """Returns the shares rounded down to whole board lots."""
    return int(shares) // lot * lot


def _in_lots(shares: float, lot: int) -> int:
    """Returns the shares rounded to the nearest board lot, which may give 0."""
    return int(min(shares, _MOST_DRAWN) / lot + 0.5) * lot
