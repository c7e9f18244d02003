"""The closing price (7.2, 8.4). The work grows with the price levels, never with the ticks between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate, repeat
from typing import NamedTuple

from engine.auction.depth import Depth
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks, ceil_tick, floor_tick, tick_number

Band = tuple[Price, Price]
_ALL_PRICES = MIN_PRICE, 1_000 * MAX_PRICE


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
        return {min(max(tick, self.low), self.high) for tick in (floor_tick(anchor), ceil_tick(anchor))}


class Pricing(NamedTuple):
    price: Price
    volume: int
    imbalance: int
    test: int  # the one of the five that left a single price
    survivors: tuple[Sequence[Stretch], ...]  # the prices still in the running after tests 1, 2 and 3
    fills_better: bool
    gave_way: Price | None = None  # the price found beyond the acceptance limits, if there was one


def find_price(buys: Depth, sells: Depth, last_sale: Price, lot: int, limits: Band | None = None) -> Pricing | None:
    """None when there is no call. `limits` are the acceptance limits of an extension."""
    found = _search(buys, sells, last_sale, lot, _ALL_PRICES)
    if found is None or limits is None or limits[0] <= found.price <= limits[1]:
        return found
    within = _search(buys, sells, last_sale, lot, limits)
    if within and not within.fills_better:
        within = _search(buys, sells, found.price, lot, limits)
    return within and within._replace(gave_way=found.price)


def indicative_price(buys: Depth, sells: Depth, last_sale: Price, lot: int) -> Price | None:
    """`find_price`'s price alone, which spares listing the prices that test 2 puts out."""
    found = _search(buys, sells, last_sale, lot, _ALL_PRICES, brief=True)
    return found.price if found else None


def _search(buys: Depth, sells: Depth, anchor: Price, lot: int, band: Band, brief: bool = False) -> Pricing | None:
    most = _most_shares(buys, sells, lot, band, brief)
    if not most:
        return None
    least_imbalance = min(abs(stretch.imbalance) for stretch in most)
    least = [stretch for stretch in most if abs(stretch.imbalance) == least_imbalance]
    clean = [stretch for stretch in least if stretch.fills_better] or least
    choices = {price: stretch for stretch in clean for price in stretch.nearest(anchor)}
    distance = min(abs(price - anchor) for price in choices)
    nearest = [price for price in choices if abs(price - anchor) == distance]
    left = [sum(stretch.ticks for stretch in stage) for stage in (most, least, clean)] + [len(nearest), 1]
    price = max(nearest)
    chosen = choices[price]
    return Pricing(price, chosen.volume, chosen.imbalance, left.index(1) + 1, (most, least, clean), chosen.fills_better)


def _running(start: int, shares: Mapping[Price, int], prices: Sequence[Price]) -> list[int]:
    return list(accumulate(map(shares.get, prices, repeat(0)), initial=start))


def _most_shares(buys: Depth, sells: Depth, lot: int, band: Band, brief: bool) -> list[Stretch]:
    """Test 1. Empty if under a board lot trades."""
    prices = sorted({*buys.limits, *sells.limits, *buys.offsets, *sells.offsets, *band})
    downwards = prices[::-1]
    # At prices[i], demand is demand[i] and supply is supply[i + 1]. In the gap below it, they are demand[i], supply[i].
    demand = _running(buys.market, buys.limits, downwards)[::-1]
    supply = _running(sells.market, sells.limits, prices)
    if buys.offsets or sells.offsets:
        all_demand = list(map(int.__add__, demand, _running(0, buys.offsets, downwards)[::-1]))
        all_supply = list(map(int.__add__, supply, _running(0, sells.offsets, prices)))
        volumes = list(map(min, all_demand, all_supply[1:], map(max, demand, supply[1:])))
    else:
        all_demand, all_supply = demand, supply
        volumes = [bought if bought < sold else sold for bought, sold in zip(demand, supply[1:], strict=False)]
    first, last = prices.index(band[0]), prices.index(band[1])
    volume = max(volumes[first : last + 1])
    if volume < lot:
        return []

    stretches = []

    def consider(low: Price, high: Price, i: int, j: int, better_buys: int, better_sells: int) -> None:
        if low <= high and min(all_demand[i], all_supply[j], max(demand[i], supply[j])) == volume:
            clean = (better_buys == buys.market or better_buys <= volume) and (
                better_sells == sells.market or better_sells <= volume
            )
            imbalance = demand[i] - volume if demand[i] > supply[j] else volume - supply[j]
            stretches.append(Stretch(low, high, demand[i], supply[j], volume, imbalance, clean))

    # A gap never trades more than the levels on either side of it, so only gaps between two best levels can tie.
    start = volumes.index(volume, first)
    if brief and all_demand is demand:
        # Buys less sells falls as the price rises, so the least imbalance lies beside the level where it turns.
        end = start + volumes[start : last + 1].count(volume) - 1
        turn = bisect_left(range(end + 1), True, start, key=lambda i: demand[i] <= supply[i + 1])
        excess = [demand[i] - supply[i + 1] for i in (max(start, turn - 1), min(end, turn))]
        start = bisect_left(range(end + 1), -excess[0], start, key=lambda i: supply[i + 1] - demand[i])
        last = bisect_right(range(end + 1), -excess[1], start, key=lambda i: supply[i + 1] - demand[i])
        last = min(end, last)
    for i in range(start, last + 1):
        if volumes[i] == volume:
            if i > first and volumes[i - 1] == volume:
                consider(add_ticks(prices[i - 1], 1), add_ticks(prices[i], -1), i, i, demand[i], supply[i])
            consider(prices[i], prices[i], i, i + 1, demand[i + 1], supply[i])
        elif all_demand[i] < volume:
            break
    return stretches
