"""The orders at one price, in time order, and indexed by broker too."""

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Iterator

from sortedcontainers import SortedDict

from engine.model.orders import Order


class Queue:
    # Each OrderedDict is an ordered set. A plain dict, emptied from its front, gets ever slower to find its first key.
    __slots__ = ("by_broker", "orders")

    def __init__(self) -> None:
        self.orders: OrderedDict[Order, None] = OrderedDict()
        self.by_broker: defaultdict[str, OrderedDict[Order, None]] = defaultdict(OrderedDict)

    def add(self, order: Order) -> None:
        self.orders[order] = None
        if order.broker:
            self.by_broker[order.broker][order] = None

    def insert(self, order: Order) -> None:
        """Adds an order that may be older than some already here."""
        newer = []
        while self.orders:
            last = next(reversed(self.orders))
            if last.sequence <= order.sequence:
                break
            self.remove(last)
            newer.append(last)
        self.add(order)
        while newer:
            self.add(newer.pop())

    def remove(self, order: Order) -> None:
        del self.orders[order]
        if order.broker:
            del self.by_broker[order.broker][order]

    def of(self, broker: str) -> Iterable[Order]:
        return self.by_broker.get(broker, ())

    def others(self, broker: str) -> Iterator[Order]:
        if not broker:
            return iter(self.orders)
        return (order for order in self.orders if order.broker != broker)


class MergedQueue:
    """The orders of many limits as one queue, in time order. Inserting an old order is as quick as a new one."""

    def __init__(self) -> None:
        self._all: SortedDict[int, Order] = SortedDict()
        self._by_broker: defaultdict[str, SortedDict[int, Order]] = defaultdict(SortedDict)

    @property
    def orders(self) -> Iterator[Order]:
        return map(self._all.__getitem__, self._all)

    def insert(self, order: Order) -> None:
        self._all[order.sequence] = order
        if order.broker:
            self._by_broker[order.broker][order.sequence] = order

    def remove(self, order: Order) -> None:
        del self._all[order.sequence]
        if order.broker:
            del self._by_broker[order.broker][order.sequence]

    def of(self, broker: str) -> Iterable[Order]:
        return map(self._all.__getitem__, self._by_broker.get(broker, ()))

    def others(self, broker: str) -> Iterator[Order]:
        return (order for order in self.orders if not broker or order.broker != broker)


AnyQueue = Queue | MergedQueue
