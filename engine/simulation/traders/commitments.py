"""The dealers' own closing orders. They must tell these apart from others' in a message, and not send them twice."""

from bisect import bisect_left, bisect_right

from engine.auction.imbalance import counts_in_message, pegged_bound
from engine.model.commands import SIDES, SIGN, Side
from engine.model.prices import Price


class _ByLimit:
    """One side's shares, with the most aggressive limit last, so that those which reach a price are a slice."""

    def __init__(self, sign: int) -> None:
        self._sign = sign
        self._signed_limits: list[int] = []
        self._shares: list[int] = []

    def add(self, limit: Price, qty: int) -> None:
        place = bisect_right(self._signed_limits, self._sign * limit)
        self._signed_limits.insert(place, self._sign * limit)
        self._shares.insert(place, qty)

    def reaching(self, price: Price) -> int:
        first = bisect_left(self._signed_limits, self._sign * price)
        return sum(self._shares[first:])


class Commitments:
    def __init__(self) -> None:
        self._locs = {side: _ByLimit(sign) for side, sign in SIGN.items()}
        self._pegged = {side: _ByLimit(sign) for side, sign in SIGN.items()}
        self.capacity_used: dict[Side, int] = dict.fromkeys(SIDES, 0)

    def note(self, side: Side, limit: Price, qty: int, *, pegged: bool, standing: bool) -> None:
        """Notes an order; a negative quantity takes it back. One that stands all day uses none of their capacity."""
        orders = self._pegged if pegged else self._locs
        orders[side].add(limit, qty)
        if not standing:
            self.capacity_used[side] += qty

    def net_buying(self, price: Price, reference: Price) -> int:
        """Returns the net shares that the orders would buy at that price."""
        net = 0
        for side, sign in SIGN.items():
            net += sign * self._locs[side].reaching(price)
            if counts_in_message(pegged_bound(sign, reference), sign, price):
                net += sign * self._pegged[side].reaching(price)
        return net
