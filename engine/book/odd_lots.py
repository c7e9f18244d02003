"""The odd-lot parts that wait for the dealer (3.7), on one side."""

from sortedcontainers import SortedList

from engine.model.orders import Order
from engine.model.prices import Price

_SortKey = tuple[int, int, Order]  # the limit (negated for a buy, so the best is first), then time priority


class OddLots:
    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.places: dict[Order, _SortKey] = {}
        self._by_limit: SortedList[_SortKey] = SortedList()

    def add(self, order: Order) -> None:
        if order not in self.places:
            self.places[order] = -self.sign * order.limit, order.sequence, order
            self._by_limit.add(self.places[order])

    def discard(self, order: Order) -> None:
        if place := self.places.pop(order, None):
            self._by_limit.remove(place)

    def reaching(self, price: Price) -> list[Order]:
        """Returns the orders whose limits let them trade at that price."""
        orders = []
        for cost, _, order in self._by_limit:
            if cost > -self.sign * price:
                break
            orders.append(order)
        return orders
