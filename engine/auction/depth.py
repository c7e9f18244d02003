"""The shares that take part in a call, by price."""

from collections.abc import Mapping
from typing import NamedTuple

from engine.model.packing import packed
from engine.model.prices import Price


class Depth(NamedTuple):
    """One side's shares. `market` is the MOC orders', `offsets` the closing offsets', and `limits` all the rest."""

    market: int
    limits: Mapping[Price, int]
    offsets: Mapping[Price, int] = {}

    def at(self, price: Price, sign: int) -> int:
        """Returns the shares willing to trade at that price, closing offsets aside. `sign` is 1 for buys."""
        if sign > 0:
            return self.market + sum([qty for limit, qty in self.limits.items() if limit >= price])
        return self.market + sum([qty for limit, qty in self.limits.items() if limit <= price])

    def plus(self, more: Mapping[Price, int]) -> "Depth":
        limits = {**self.limits, **more}
        if len(limits) < len(self.limits) + len(more):  # some prices are in both
            for price in self.limits.keys() & more.keys():
                limits[price] += self.limits[price]
        return packed(Depth, (self.market, limits, self.offsets))
