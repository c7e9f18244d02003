"""The MOC book: MOC, LOC and closing offset orders. It is not public."""

from engine.auction.depth import Depth
from engine.auction.imbalance import pegged_bound
from engine.model.commands import SIDES, SIGN, Side
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.totals import add_to


class ClosingBook:
    def __init__(self) -> None:
        self.market: dict[Side, int] = dict.fromkeys(SIDES, 0)
        # These three hold shares by side, and then by the order's own limit.
        self.limits: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self.pegged: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self.offsets: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}

    def add(self, order: Order) -> None:
        self._count(order, order.open)

    def remove(self, order: Order) -> None:
        self._count(order, -order.open)

    def _count(self, order: Order, qty: int) -> None:
        if order.type == "moc":
            self.market[order.side] += qty
        elif order.type == "closing_offset":
            add_to(self.offsets[order.side], order.limit, qty)
        elif order.pegged:
            add_to(self.pegged[order.side], order.limit, qty)
        else:
            add_to(self.limits[order.side], order.limit, qty)

    def pegged_at(self, side: Side, reference: Price) -> dict[Price, int]:
        """Returns the pegged LOC orders' shares by the price at which they count: their limit, or else the bound."""
        sign = SIGN[side]
        bound = pegged_bound(sign, reference)
        by_limit = self.pegged[side]
        totals = {limit: qty for limit, qty in by_limit.items() if (bound - limit) * sign > 0}
        add_to(totals, bound, sum(by_limit.values()) - sum(totals.values()))
        return totals

    def depth(self, reference: Price) -> tuple[Depth, Depth]:
        """Returns the buys and the sells among the MOC and LOC orders, as a message counts them."""
        return self._side_depth("buy", reference), self._side_depth("sell", reference)

    def _side_depth(self, side: Side, reference: Price) -> Depth:
        unpegged = Depth(self.market[side], self.limits[side])
        return unpegged.plus(self.pegged_at(side, reference))
