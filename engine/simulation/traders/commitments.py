"""The dealers' own closing orders. They must tell these apart from others' in a message, and not send them twice."""

from engine.auction.imbalance import counts_in_message, pegged_price
from engine.model.commands import SIDES, SIGN, Side
from engine.model.prices import Price
from engine.model.totals import add_to


class Commitments:
    def __init__(self) -> None:
        # Shares by side and limit.
        self._locs: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self._pegged: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self.capacity_used: dict[Side, int] = dict.fromkeys(SIDES, 0)

    def note(self, side: Side, limit: Price, qty: int, *, pegged: bool, standing: bool) -> None:
        """Notes an order; a negative quantity takes it back. One that stands all day uses none of their capacity."""
        orders = self._pegged if pegged else self._locs
        add_to(orders[side], limit, qty)
        if not standing:
            self.capacity_used[side] += qty

    def net_buying(self, price: Price, reference: Price) -> int:
        """Returns the net shares that the orders would buy at that price."""
        net = sum([qty for limit, qty in self._locs["buy"].items() if limit >= price])
        net -= sum([qty for limit, qty in self._locs["sell"].items() if limit <= price])
        for side, totals in self._pegged.items():
            sign = SIGN[side]
            for limit, qty in totals.items():
                if counts_in_message(pegged_price(limit, sign, reference), sign, price):
                    net += sign * qty
        return net
