"""The closing price (7.2, 8.4). The work grows with the price levels, never with the ticks between them."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.auction.curves import Band, Curves, Stretch, count_ticks
from engine.auction.depth import Depth
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price

_ALL_PRICES = MIN_PRICE, 1_000 * MAX_PRICE


class Pricing(NamedTuple):
    price: Price
    volume: int
    imbalance: int
    test: int  # which of the five tests left a single price
    survivors: tuple[Sequence[Stretch], ...]  # the prices still in the running after tests 1, 2 and 3
    fills_better: bool
    gave_way: Price | None = None  # the price found beyond the acceptance limits, if there was one

    def first_test_failed(self, price: Price) -> int | None:
        """Returns the first of tests 1 to 3 that the price fails, or None if it passes all three."""
        for test, stretches in enumerate(self.survivors, start=1):
            if not any(stretch.low <= price <= stretch.high for stretch in stretches):
                return test
        return None


def find_price(buys: Depth, sells: Depth, last_sale: Price, lot: int, limits: Band | None = None) -> Pricing | None:
    """Returns None when there is no call. `limits` are the acceptance limits of an extension."""
    unlimited = _search(buys, sells, last_sale, lot, _ALL_PRICES)
    if unlimited is None or limits is None:
        return unlimited
    low, high = limits
    if low <= unlimited.price <= high:
        return unlimited
    within = _search(buys, sells, last_sale, lot, limits)
    if within and not within.fills_better:  # ties then go to the price nearest the one beyond the limits (8.4)
        within = _search(buys, sells, unlimited.price, lot, limits)
    return within._replace(gave_way=unlimited.price) if within else None


def indicative_price(buys: Depth, sells: Depth, last_sale: Price, lot: int) -> Price | None:
    """Returns the same price as `find_price`. It is quicker, since it does not list the prices that lose."""
    if not buys.offsets and not sells.offsets:
        most_shares, partly_filled = _pair_off(buys, sells)
        if most_shares < lot:
            return None
        if partly_filled:
            return partly_filled
    most = Curves(buys, sells, _ALL_PRICES).most_shares(lot, near_balance=True)
    return _choose(most, last_sale).price if most else None


def _pair_off(buys: Depth, sells: Depth) -> tuple[int, Price | None]:
    """Pairs off the best buys and sells. Returns the shares paired, and the limit that is left partly filled, if any.

    One nearly always is, and then the tests can leave no other price. Beyond that limit fewer shares trade. Short of
    it the imbalance is no less, and its orders would be better-priced ones that do not fill.
    """
    demand, buy_limits, _ = buys
    supply, sell_limits, _ = sells
    bids = sorted(buy_limits)  # in both lists the best comes last
    asks = sorted(sell_limits, reverse=True)
    # The worst limits taken so far. MOC orders come first, as if their limits were beyond every price.
    bid = _ALL_PRICES[1] + 1
    ask = 0
    while True:
        if demand <= supply:
            if not bids or bids[-1] < ask:
                break
            bid = bids.pop()
            demand += buy_limits[bid]
        else:
            if not asks or asks[-1] > bid:
                break
            ask = asks.pop()
            supply += sell_limits[ask]
    if 0 < demand - supply < buy_limits.get(bid, 0):
        return supply, bid
    if 0 < supply - demand < sell_limits.get(ask, 0):
        return demand, ask
    return min(demand, supply), None


def _search(buys: Depth, sells: Depth, anchor: Price, lot: int, band: Band) -> Pricing | None:
    most = Curves(buys, sells, band).most_shares(lot)
    return _choose(most, anchor) if most else None


def _choose(most: Sequence[Stretch], anchor: Price) -> Pricing:
    """Applies tests 2 to 5 to the prices that trade the most shares."""
    # Test 2: the least imbalance.
    least_imbalance = min(abs(stretch.imbalance) for stretch in most)
    least = [stretch for stretch in most if abs(stretch.imbalance) == least_imbalance]

    # Test 3: every better-priced order fills. The test is skipped if no price passes it.
    clean = [stretch for stretch in least if stretch.fills_better] or least

    # Test 4: the nearest to the anchor, which is usually the last sale.
    choices = {price: stretch for stretch in clean for price in stretch.nearest(anchor)}
    distance = min(abs(price - anchor) for price in choices)
    nearest = [price for price in choices if abs(price - anchor) == distance]

    # Test 5: the higher price.
    price = max(nearest)

    survivors = (most, least, clean)
    left_after_each_test = [*map(count_ticks, survivors), len(nearest), 1]
    deciding_test = left_after_each_test.index(1) + 1
    chosen = choices[price]
    return Pricing(price, chosen.volume, chosen.imbalance, deciding_test, survivors, chosen.fills_better)
