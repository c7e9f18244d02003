"""The extremes of many dark orders' sizes and minimums, which can show at once that none of them may trade (4.5)."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from sortedcontainers import SortedList

from engine.model.orders import Order

Condition = Literal["mis", "min_qty", "none"]


class Extremes(NamedTuple):
    shares: int
    most_open: int
    most_size: int
    least_minimum: int
    oldest: int
    newest: int


def _condition(order: Order) -> Condition:
    return "none" if not order.minimum else "mis" if order.terms.mis else "min_qty"


class Sizes:
    """Of one group of a pool. An order's figures are kept as they were added, since it may change before it goes."""

    def __init__(self, orders: Iterable[Order]) -> None:
        self._added: dict[Order, tuple[Condition, tuple[int, int, int, int]]] = {}
        self._sorted: dict[Condition, list[SortedList[int]]] = {}
        self._shares: dict[Condition, int] = {}
        for order in orders:
            self.add(order)

    def add(self, order: Order) -> None:
        condition, figures = self._added[order] = (
            _condition(order),
            (order.open, order.size, order.minimum, order.sequence),
        )
        if condition not in self._sorted:
            self._sorted[condition] = [SortedList() for _ in figures]
            self._shares[condition] = 0
        for each, figure in zip(self._sorted[condition], figures, strict=True):
            each.add(figure)
        self._shares[condition] += order.open

    def remove(self, order: Order) -> None:
        condition, figures = self._added.pop(order)
        for each, figure in zip(self._sorted[condition], figures, strict=True):
            each.remove(figure)
        self._shares[condition] -= figures[0]
        if not self._shares[condition]:
            del self._sorted[condition], self._shares[condition]

    def extremes(self) -> list[tuple[Condition, Extremes]]:
        return [
            (condition, Extremes(self._shares[condition], opens[-1], sizes[-1], minimums[0], times[0], times[-1]))
            for condition, (opens, sizes, minimums, times) in self._sorted.items()
        ]


def together(groups: Sequence[tuple[Condition, Extremes]]) -> Extremes:
    shares, opens, sizes, minimums, oldest, newest = zip(*(each for _, each in groups), strict=True)
    return Extremes(sum(shares), max(opens), max(sizes), min(minimums), min(oldest), max(newest))


def may_act(condition: Condition, own: Extremes, facing: Extremes) -> bool:
    """False if none of these orders, acting as incoming, could trade with an older one of those."""
    enough = facing.most_open if condition == "mis" else facing.shares
    return own.newest > facing.oldest and own.most_size >= facing.least_minimum and own.least_minimum <= enough
