"""The orders at one price, in time order, and indexed by broker too."""

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Iterator

from sortedcontainers import SortedDict

from engine.model.orders import Order

_FEW_ORDERS = 16  # with more orders than this, an index by broker is quicker than looking at each order


class Queue:
    """Each dict is an ordered set of orders."""

    __slots__ = ("by_broker", "orders")

    def __init__(self) -> None:
        self.orders: dict[Order, None] = {}
        # Most queues are short, or are never traded with. So this index is made only when it is first needed.
        self.by_broker: defaultdict[str, OrderedDict[Order, None]] | None = None

    def link(self) -> None:
        """Call this before taking orders from an end of the queue.

        A plain dict is the quickest to change. But it keeps a gap for each order that has left, and so gets ever slower
        to find its first and last.
        """
        if type(self.orders) is dict:
            self.orders = OrderedDict.fromkeys(self.orders)

    def add(self, order: Order) -> None:
        self.orders[order] = None
        if self.by_broker is not None:
            self.by_broker[order.broker][order] = None

    def insert(self, order: Order) -> None:
        """Adds an order that may be older than some already here."""
        self.link()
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
        if self.by_broker is not None:
            del self.by_broker[order.broker][order]

    def of(self, broker: str) -> Iterable[Order]:
        if not broker:
            return ()
        if self.by_broker is None:
            if len(self.orders) <= _FEW_ORDERS:
                return [order for order in self.orders if order.broker == broker]
            self.by_broker = defaultdict(OrderedDict)
            for order in self.orders:
                self.by_broker[order.broker][order] = None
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
