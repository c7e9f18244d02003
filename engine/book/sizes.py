"""The extremes of many dark orders' sizes and minimums, which can show at once that none of them may trade (4.5)."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from sortedcontainers import SortedList

from engine.model.orders import Order
from engine.model.packing import packed

Condition = Literal["mis", "min_qty", "none"]  # a minimum interaction size, a minimum quantity, or neither


class Extremes(NamedTuple):
    shares: int  # of all the orders
    most_open: int
    most_size: int
    least_minimum: int
    oldest: int  # by time priority
    newest: int


class _Figures(NamedTuple):
    open: int
    size: int
    minimum: int
    sequence: int


def _condition(order: Order) -> Condition:
    if not order.minimum:
        return "none"
    return "mis" if order.terms.mis else "min_qty"


class Sizes:
    """The sizes in one group of a pool. An order may change before it goes, so its figures are kept as added."""

    def __init__(self, orders: Iterable[Order]) -> None:
        self._added: dict[Order, tuple[Condition, _Figures]] = {}
        self._columns: dict[Condition, list[SortedList[int]]] = {}  # one for each field of `_Figures`
        self._shares: dict[Condition, int] = {}
        for order in orders:
            self.add(order)

    def add(self, order: Order) -> None:
        condition = _condition(order)
        figures = packed(_Figures, (order.open, order.size, order.minimum, order.sequence))
        self._added[order] = condition, figures
        if condition not in self._columns:
            self._columns[condition] = [SortedList() for _ in figures]
            self._shares[condition] = 0
        for column, figure in zip(self._columns[condition], figures, strict=True):
            column.add(figure)
        self._shares[condition] += order.open

    def remove(self, order: Order) -> None:
        condition, figures = self._added.pop(order)
        for column, figure in zip(self._columns[condition], figures, strict=True):
            column.remove(figure)
        self._shares[condition] -= figures.open
        if not self._shares[condition]:
            del self._columns[condition]
            del self._shares[condition]

    def extremes(self) -> list[tuple[Condition, Extremes]]:
        by_condition = []
        for condition, (opens, sizes, minimums, times) in self._columns.items():
            extremes = Extremes(self._shares[condition], opens[-1], sizes[-1], minimums[0], times[0], times[-1])
            by_condition.append((condition, extremes))
        return by_condition


def together(groups: Sequence[tuple[Condition, Extremes]]) -> Extremes:
    """Returns the extremes of all those groups' orders taken together."""
    rows = [extremes for _, extremes in groups]
    shares, opens, sizes, minimums, oldest, newest = zip(*rows, strict=True)
    return Extremes(sum(shares), max(opens), max(sizes), min(minimums), min(oldest), max(newest))


def may_act(condition: Condition, own: Extremes, facing: Extremes) -> bool:
    """Returns False if no order summed up in `own` could trade with an older order summed up in `facing`."""
    on_offer = facing.most_open if condition == "mis" else facing.shares
    faces_an_older_order = own.newest > facing.oldest
    meets_their_minimum = own.most_size >= facing.least_minimum
    own_minimum_is_met = own.least_minimum <= on_offer
    return faces_an_older_order and meets_their_minimum and own_minimum_is_met
