"""Demand and supply at each price, and the prices at which the most shares trade: test 1 of 7.2."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate, repeat
from operator import add
from typing import NamedTuple

from engine.auction.depth import Depth
from engine.model.prices import Price, add_ticks, ceil_tick, floor_tick, tick_number

Band = tuple[Price, Price]


class Stretch(NamedTuple):
    """Ticks from `low` to `high` at which the call would be the same."""

    low: Price
    high: Price
    demand: int  # closing offsets aside
    supply: int
    volume: int
    imbalance: int  # buys less sells, after the closing offsets that count
    fills_better: bool  # every limit order priced better fills in full

    @property
    def ticks(self) -> int:
        return tick_number(self.high) - tick_number(self.low) + 1

    def nearest(self, anchor: Price) -> set[Price]:
        """Returns the stretch's tick nearest to the anchor, or its two ticks around an anchor that is between ticks."""
        around_anchor = floor_tick(anchor), ceil_tick(anchor)
        return {min(max(tick, self.low), self.high) for tick in around_anchor}


def count_ticks(stretches: Sequence[Stretch]) -> int:
    return sum(stretch.ticks for stretch in stretches)


class Curves:
    """A level is a price at which some order has its limit, or an edge of the band. A gap lies between two levels.

    Nothing changes within a gap, so the shares are counted once for each. Gap `n` lies just under level `n`, and the
    last gap lies above every level.
    A level has the demand of the gap under it, and the supply of the gap above it.
    """

    def __init__(self, buys: Depth, sells: Depth, band: Band) -> None:
        levels = sorted({*buys.limits, *sells.limits, *buys.offsets, *sells.offsets, *band})
        self._buys = buys
        self._sells = sells
        self._levels = levels
        self._first = levels.index(band[0])
        self._last = levels.index(band[1])
        self._demand = _demand_by_gap(buys.market, buys.limits, levels)
        self._supply = _supply_by_gap(sells.market, sells.limits, levels)
        self._has_offsets = bool(buys.offsets or sells.offsets)
        if self._has_offsets:  # `_all_demand` and `_all_supply` include the closing offsets
            self._all_demand: list[int] = list(map(add, self._demand, _demand_by_gap(0, buys.offsets, levels)))
            self._all_supply: list[int] = list(map(add, self._supply, _supply_by_gap(0, sells.offsets, levels)))
            self._volumes = [self._volume(level, level + 1) for level in range(len(levels))]
        else:
            self._all_demand = self._demand
            self._all_supply = self._supply
            # Every message comes this way, and a comparison is quicker than a call of `min`.
            at_levels = zip(self._demand, self._supply[1:], strict=False)
            self._volumes = [demand if demand < supply else supply for demand, supply in at_levels]

    def most_shares(self, lot: int, *, near_balance: bool = False) -> list[Stretch]:
        """Returns the prices at which the most shares trade, or none if that is under a board lot.

        With `near_balance` it may leave out prices whose imbalance cannot be the least, and so fail test 2.
        """
        volumes = self._volumes
        most = max(volumes[self._first : self._last + 1])
        if most < lot:
            return []
        lowest = volumes.index(most, self._first)
        highest = self._last
        if near_balance and not self._has_offsets:
            tied_levels = volumes[lowest : highest + 1].count(most)  # with no offsets, they lie side by side
            lowest, highest = self._around_balance(lowest, lowest + tied_levels - 1)
        stretches = []
        for level in range(lowest, highest + 1):
            if volumes[level] == most:
                # A gap never trades more than the levels beside it, so only one between two of the best can tie.
                gap_ties = level > self._first and volumes[level - 1] == most and self._volume(level, level) == most
                gap = self._gap_under(level, most) if gap_ties else None
                if gap:
                    stretches.append(gap)
                price = self._levels[level]
                stretches.append(self._stretch(price, price, level, level + 1, most))
            elif self._all_demand[level] < most:  # demand only falls from here up
                break
        return stretches

    def stretches(self) -> list[Stretch]:
        """Returns every price of the band, lowest first: each level, and each gap that holds a tick."""
        stretches = []
        for level in range(self._first, self._last + 1):
            gap = self._gap_under(level, self._volume(level, level)) if level > self._first else None
            if gap:
                stretches.append(gap)
            price = self._levels[level]
            stretches.append(self._stretch(price, price, level, level + 1, self._volumes[level]))
        return stretches

    def _gap_under(self, level: int, volume: int) -> Stretch | None:
        """Returns None if no tick lies between that level and the one under it."""
        low = add_ticks(self._levels[level - 1], 1)
        high = add_ticks(self._levels[level], -1)
        return self._stretch(low, high, level, level, volume) if low <= high else None

    def _volume(self, under: int, above: int) -> int:
        """Returns the shares that trade between the demand of gap `under` and the supply of gap `above`.

        Closing offsets count only on the side that is short without them, and only up to the shortfall.
        """
        return min(self._all_demand[under], self._all_supply[above], max(self._demand[under], self._supply[above]))

    def _stretch(self, low: Price, high: Price, under: int, above: int, volume: int) -> Stretch:
        """For a level, `under` and `above` are the gaps beside it. For a gap, both are that gap."""
        demand = self._demand[under]
        supply = self._supply[above]
        # Both include the MOC orders, which rank first.
        better_buys = self._demand[above]
        better_sells = self._supply[under]
        fills_better = better_buys <= max(volume, self._buys.market) and better_sells <= max(volume, self._sells.market)
        imbalance = demand - volume if demand > supply else volume - supply
        return Stretch(low, high, demand, supply, volume, imbalance, fills_better)

    def _around_balance(self, lowest: int, highest: int) -> tuple[int, int]:
        """Narrows a range of levels to those that may have the least imbalance.

        The surplus of sells over buys grows with the price, so those levels lie beside the one where it reaches zero.
        """
        demand = self._demand
        supply = self._supply
        levels = range(highest + 1)

        def surplus(level: int) -> int:
            return supply[level + 1] - demand[level]

        balance = bisect_left(levels, 0, lo=lowest, key=surplus)
        surplus_before = surplus(max(lowest, balance - 1))
        surplus_after = surplus(min(highest, balance))
        first = bisect_left(levels, surplus_before, lo=lowest, key=surplus)
        beyond_last = bisect_right(levels, surplus_after, lo=first, key=surplus)
        return first, min(highest, beyond_last)


def _supply_by_gap(market: int, limits: Mapping[Price, int], levels: Sequence[Price]) -> list[int]:
    """Returns a running total from the lowest level up."""
    shares_by_level = map(limits.get, levels, repeat(0))
    return list(accumulate(shares_by_level, initial=market))


def _demand_by_gap(market: int, limits: Mapping[Price, int], levels: Sequence[Price]) -> list[int]:
    """Returns a running total from the highest level down, listed from the lowest gap up."""
    shares_by_level = map(limits.get, reversed(levels), repeat(0))
    totals = list(accumulate(shares_by_level, initial=market))
    totals.reverse()
    return totals
