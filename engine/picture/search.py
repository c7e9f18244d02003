"""A few prices on the way to the close, to show why the call stops where it does."""

from typing import NamedTuple

from engine.auction.call import Call
from engine.auction.curves import Band, Curves
from engine.model.commands import Side
from engine.model.prices import MIN_PRICE, Price, add_ticks, nearest_tick, tick_number, tick_price

_MOST_ON_THE_WAY = 5  # before the price that is found


class TriedPrice(NamedTuple):
    price: Price
    demand: int  # the shares to buy at this price, not counting closing offsets
    supply: int
    volume: int
    left_side: Side | None  # the side that has `left` shares over
    left: int
    allowed: bool  # it is within the band that binds this call

    def shares(self, side: Side) -> int:
        return self.demand if side == "buy" else self.supply


def search(call: Call, start: Price, band: Band | None) -> list[TriedPrice]:
    """Returns prices from `start` to the call's price and one tick past it, with the figures that the call compares."""
    return [try_price(call, price, band) for price in _path(nearest_tick(start), call.price)]


def try_price(call: Call, price: Price, band: Band | None) -> TriedPrice:
    (stretch,) = Curves(call.depth["buy"], call.depth["sell"], (price, price)).stretches()
    left_side: Side | None = None
    if stretch.imbalance:
        left_side = "buy" if stretch.imbalance > 0 else "sell"
    allowed = band is None or band[0] <= price <= band[1]
    return TriedPrice(price, stretch.demand, stretch.supply, stretch.volume, left_side, abs(stretch.imbalance), allowed)


def _path(start: Price, found: Price) -> list[Price]:
    """Returns the prices to try.

    If `start` is already `found`, they begin a tick lower, so that both neighbours are seen.
    """
    if start == found:
        start = max(MIN_PRICE, add_ticks(found, -1))
    first = tick_number(start)
    distance = tick_number(found) - first
    steps = min(abs(distance), _MOST_ON_THE_WAY)
    prices = [tick_price(first + round(distance * step / steps)) for step in range(steps)]
    prices.append(found)
    beyond = add_ticks(found, -1 if distance < 0 else 1)
    if beyond >= MIN_PRICE:
        prices.append(beyond)
    return prices
