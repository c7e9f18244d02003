"""The shares that take part in a call, by price."""

from collections.abc import Mapping
from typing import NamedTuple

from engine.model.prices import Price


class Depth(NamedTuple):
    """One side. `limits` holds every priced share but the closing offsets."""

    market: int
    limits: Mapping[Price, int]
    offsets: Mapping[Price, int] = {}

    def at(self, price: Price, sign: int) -> int:
        """The shares that would trade at that price, closing offsets aside."""
        if sign > 0:
            return self.market + sum([qty for limit, qty in self.limits.items() if limit >= price])
        return self.market + sum([qty for limit, qty in self.limits.items() if limit <= price])

    def plus(self, more: Mapping[Price, int]) -> "Depth":
        limits = {**self.limits, **more}
        for price in self.limits.keys() & more.keys():
            limits[price] += self.limits[price]
        return Depth(self.market, limits, self.offsets)
