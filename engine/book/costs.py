"""One side's price levels in order, as costs: an offer's cost is its price, and a bid's is minus its price."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import chain

from sortedcontainers import SortedList

_MOST_NEAR = 1_000


class Costs:
    """The lowest costs are in a plain list, which is the quickest to change while it is short.

    Only a very wide book has others. Those are in a `SortedList`, which stays quick at any length.
    """

    def __init__(self) -> None:
        self.near: list[int] = []  # empty only if there are no costs at all
        self._far: SortedList[int] | None = None

    def __iter__(self) -> Iterator[int]:
        return iter(self.near) if self._far is None else chain(self.near, self._far)

    def add(self, cost: int) -> None:
        near = self.near
        if self._far is not None and cost > near[-1]:
            self._far.add(cost)
            return
        insort(near, cost)
        if len(near) > _MOST_NEAR:
            if self._far is None:
                self._far = SortedList()
            self._far.add(near.pop())

    def remove(self, cost: int) -> None:
        near = self.near
        far = self._far
        if far is None:
            del near[bisect_left(near, cost)]
            return
        if cost > near[-1]:
            far.remove(cost)
        else:
            del near[bisect_left(near, cost)]
            near.append(far.pop(0))
        if not far:
            self._far = None
