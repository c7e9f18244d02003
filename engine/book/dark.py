"""One side's dark orders.

Orders that follow the quote in the same way form a group, sorted by limit. A new quote then moves one price a group,
and no order is touched, however many pegs there are.
"""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from sortedcontainers import SortedDict

from engine.book.queue import AnyQueue, MergedQueue, Queue
from engine.book.quotes import Quote, dark_bound, within_limit
from engine.book.sizes import Condition, Extremes, Sizes
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook
from engine.model.totals import add_to

_FEW_LIMITS = 8  # up to so many queues are merged afresh for each incoming order
_FEW_ORDERS = 32  # up to so many are quicker to walk than to keep sizes of


class DarkPricing(NamedTuple):
    type: str
    offset: int
    conditional: bool  # a dark limit with a size condition in force


def style_of(order: Order) -> DarkPricing:
    return DarkPricing(order.type, order.terms.offset, order.type == "dark" and order.minimum > 0)


DarkLevel = tuple[int, list[tuple[DarkPricing, AnyQueue]]]  # a cost, as in Ladder, and the queues that trade there


class DarkPool:
    def __init__(self, sign: int, rules: Rulebook) -> None:
        self.sign = sign
        self.rules = rules
        self.groups: dict[DarkPricing, SortedDict[int, Queue]] = {}  # by the cost of the limit
        self._shares: dict[DarkPricing, dict[Price, int]] = {}
        self._merged: dict[DarkPricing, tuple[int, MergedQueue]] = {}  # with the bound that each is up to date for
        self._best: tuple[Quote, int | None] | None = None
        self._sizes: dict[DarkPricing, Sizes] = {}  # of a group, from when it is first asked for
        self.count = self.changes = 0

    def add(self, order: Order) -> None:
        style = style_of(order)
        if style not in self.groups:
            self.groups[style] = SortedDict()
            self._shares[style] = {}
        self.groups[style].setdefault(-self.sign * order.limit, Queue()).insert(order)
        add_to(self._shares[style], order.limit, order.open)
        if style in self._merged and -self.sign * order.limit <= self._merged[style][0]:
            self._merged[style][1].insert(order)
        if style in self._sizes:
            self._sizes[style].add(order)
        self.count = self.count + 1
        self.changes = self.changes + 1
        self._best = None

    def remove(self, order: Order) -> None:
        style = style_of(order)
        cost = -self.sign * order.limit
        group = self.groups[style]
        group[cost].remove(order)
        add_to(self._shares[style], order.limit, -order.open)
        if style in self._merged and cost <= self._merged[style][0]:
            self._merged[style][1].remove(order)
        if style in self._sizes:
            self._sizes[style].remove(order)
        self.count = self.count - 1
        self.changes = self.changes + 1
        if not group[cost].orders:
            del group[cost]
            if not group:
                del self.groups[style], self._shares[style]
                self._merged.pop(style, None)
                self._sizes.pop(style, None)
        self._best = None

    def resize(self, order: Order, open: int) -> None:
        """The order keeps its time, though a remainder under its minimum changes its group."""
        style = style_of(order)
        before = order.open
        order.open = open
        if style_of(order) == style:
            add_to(self._shares[style], order.limit, open - before)
            self.changes += 1
            if style in self._sizes:
                self._sizes[style].remove(order)
                self._sizes[style].add(order)
        else:
            order.open = before
            self.remove(order)
            order.open = open
            self.add(order)

    def _bound(self, style: DarkPricing, quote: Quote) -> int | None:
        price = dark_bound(*style, self.sign, quote, self.rules)
        return None if price is None else -self.sign * price

    def best_cost(self, quote: Quote) -> int | None:
        if self._best is None or (self._best[0] is not quote and self._best[0] != quote):
            best = None
            for style, group in self.groups.items():
                bound = self._bound(style, quote)
                first = next(iter(group))
                if bound is not None and (first <= bound or style.type != "peg_mid"):
                    cost = max(bound, first)
                    best = cost if best is None or cost < best else best
            self._best = quote, best
        return self._best[1]

    @property
    def is_crowded(self) -> bool:
        return self.count > _FEW_ORDERS

    def extremes(self, styles: Iterable[DarkPricing]) -> list[tuple[Condition, Extremes]]:
        found = []
        for style in styles:
            if style not in self._sizes:
                self._sizes[style] = Sizes(order for queue in self.groups[style].values() for order in queue.orders)
            found += self._sizes[style].extremes()
        return found

    def styles_within(self, quote: Quote, cost: int) -> list[DarkPricing]:
        """The groups that may hold an order which can trade at that cost."""
        bounds = ((style, self._bound(style, quote), next(iter(group))) for style, group in self.groups.items())
        return [style for style, bound, first in bounds if bound is not None and max(bound, first) <= cost]

    def levels(self, quote: Quote) -> Iterator[DarkLevel]:
        """The orders that can trade, by executable price, best first."""
        streams = [self._group_levels(style, quote) for style in self.groups]
        for cost, same in groupby(merge(*streams, key=itemgetter(0)), key=itemgetter(0)):
            yield cost, [(style, queue) for _, style, queue in same]

    def _group_levels(self, style: DarkPricing, quote: Quote) -> Iterator[tuple[int, DarkPricing, AnyQueue]]:
        bound = self._bound(style, quote)
        if bound is None:
            return
        group = self.groups[style]
        costs: Iterable[int] = group
        if len(group) > _FEW_LIMITS and group.bisect_right(bound) > _FEW_LIMITS:
            yield bound, style, self._merged_at(style, bound)
            costs = group.irange(bound + 1)
        for cost in costs:
            if cost > bound and style.type == "peg_mid":
                return
            yield max(cost, bound), style, group[cost]

    def _merged_at(self, style: DarkPricing, bound: int) -> MergedQueue:
        """The orders whose limits reach the bound. When it moves, only the limits that it passed come or go."""
        group = self.groups[style]
        was, merged = self._merged.get(style) or (next(iter(group)) - 1, MergedQueue())
        for cost in group.irange(min(was, bound) + 1, max(was, bound)):
            for order in group[cost].orders:
                if bound > was:
                    merged.insert(order)
                else:
                    merged.remove(order)
        self._merged[style] = bound, merged
        return merged

    def shares_within(self, quote: Quote, cost: int, enough: int) -> int:
        """The shares of every group that reaches that cost, with a limit that does. Counting stops at `enough`."""
        shares = 0
        for style, group in self.groups.items():
            bound = self._bound(style, quote)
            for limit in group.irange(maximum=cost) if bound is not None and bound <= cost else ():
                shares += self._shares[style][-self.sign * limit]
                if shares >= enough:
                    return shares
        return shares

    def shares(self, quote: Quote, *, pegs: bool) -> dict[Price, int]:
        """The pegs' or the dark limits' shares, by executable price."""
        totals: dict[Price, int] = {}
        for style, by_limit in self._shares.items():
            if (style.type != "dark") == pegs:
                bound = dark_bound(*style, self.sign, quote, self.rules)
                for limit, qty in by_limit.items():
                    if price := within_limit(style.type, self.sign, bound, limit):
                        add_to(totals, price, qty)
        return totals
