"""One side of the displayed book, iceberg reserves included."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from engine.book.costs import Costs
from engine.book.queue import Queue
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.totals import add_to


class Ladder:
    """Every order and cancel comes through `add` or `remove`. For speed, those two inline `Queue`'s methods."""

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.best: Price | None = None
        self.costs = Costs()  # the best price comes first on both sides
        self.shown: dict[Price, int] = {}
        self.reserves: dict[Price, int] = {}
        self._plain: defaultdict[Price, Queue] = defaultdict(Queue)
        self._long_life: defaultdict[Price, Queue] = defaultdict(Queue)

    def add(self, order: Order) -> None:
        price = order.limit
        queues = self._long_life if order.terms.long_life else self._plain
        queue = queues[price]
        queue.orders[order] = None
        if queue.by_broker is not None:
            queue.by_broker[order.broker][order] = None
        if price in self.shown:
            self.shown[price] += order.shown
        else:
            self.shown[price] = order.shown
            self.costs.add(-self.sign * price)
            if self.best is None or (price - self.best) * self.sign > 0:
                self.best = price
        if order.open > order.shown and (reserve := order.lots - order.shown):
            add_to(self.reserves, price, reserve)

    def remove(self, order: Order) -> None:
        price = order.limit
        queues = self._long_life if order.terms.long_life else self._plain
        queue = queues[price]
        del queue.orders[order]
        if queue.by_broker is not None:
            del queue.by_broker[order.broker][order]
        self.shown[price] -= order.shown
        if order.open > order.shown and (reserve := order.lots - order.shown):
            add_to(self.reserves, price, -reserve)
        if not queue.orders:
            del queues[price]
            if price not in self._plain and price not in self._long_life:
                del self.shown[price]
                self.costs.remove(-self.sign * price)
                if price == self.best:
                    self.best = -self.sign * self.costs.near[0] if self.shown else None

    def resize(self, order: Order, shown: int, reserve: int) -> None:
        """Updates the totals at the order's price. Call it before the order's own fields change."""
        self.shown[order.limit] += shown - order.shown
        old_reserve = order.lots - order.shown
        if reserve != old_reserve:
            add_to(self.reserves, order.limit, reserve - old_reserve)

    def in_priority(self, price: Price, broker: str, broker_first: bool) -> Iterable[Order]:
        """Returns the orders at a price, in the order in which that broker's incoming order meets them (3.2)."""
        plain = self._plain.get(price)
        if plain and price not in self._long_life:  # the usual case
            plain.link()
            own = plain.of(broker)
            return chain(own, plain.others(broker)) if own else plain.orders
        queues = [queue for queue in (self._long_life.get(price), plain) if queue]
        for queue in queues:
            queue.link()
        in_turn: list[Iterable[Order]] = []
        if broker_first:
            in_turn += [queue.of(broker) for queue in queues]
            in_turn += [queue.others(broker) for queue in queues]
        else:
            for queue in queues:
                in_turn += [queue.of(broker), queue.others(broker)]
        return chain(*in_turn)
