"""One side's dark orders.

Orders that follow the quote in the same way have the same style. They form a group, sorted by limit. A group's bound
is the price at which its orders would trade if they had no limits. A new quote moves only each group's bound, so no
order is touched, however many pegs there are.

Limits and bounds are kept as costs, so that the best sorts first: an offer's cost is its price, and a bid's is minus
its price.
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
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook
from engine.model.totals import add_to

_FEW_LIMITS = 8  # with more limits than this at the bound, a group keeps one merged queue of their orders
_FEW_ORDERS = 32  # with more orders than this, keeping their `Sizes` is quicker than looking at each order
_COST = itemgetter(0)


class DarkPricing(NamedTuple):
    """How an order follows the quote. The orders of one style form a group."""

    type: str
    offset: int
    conditional: bool  # a dark limit with a size condition in force


def style_of(order: Order) -> DarkPricing:
    conditional = order.type == "dark" and order.minimum > 0
    return packed(DarkPricing, (order.type, order.terms.offset, conditional))


DarkLevel = tuple[int, list[tuple[DarkPricing, AnyQueue]]]  # a cost, as in Ladder, and the queues that trade there


class _MergedGroup(NamedTuple):
    """The orders of one group whose limits reach `bound`."""

    bound: int
    queue: MergedQueue


class DarkPool:
    def __init__(self, sign: int, rules: Rulebook) -> None:
        self.sign = sign
        self.rules = rules
        self.groups: dict[DarkPricing, SortedDict[int, Queue]] = {}  # by the cost of the limit
        self.count = 0  # of its orders
        self._shares: dict[DarkPricing, dict[Price, int]] = {}  # by limit
        self._best_limits: dict[DarkPricing, int] = {}  # each group's first cost, which every new quote asks for
        # These two are caches. A group has no entry in them until one is first needed.
        self._merged: dict[DarkPricing, _MergedGroup] = {}
        self._sizes: dict[DarkPricing, Sizes] = {}
        self._best_cost: int | None = None
        self._best_cost_quote: Quote | None = None  # the quote for which `_best_cost` holds; None after any change

    def add(self, order: Order) -> None:
        style = style_of(order)
        cost = -self.sign * order.limit
        if style not in self.groups:
            self.groups[style] = SortedDict()
            self._shares[style] = {}
            self._best_limits[style] = cost
        elif cost < self._best_limits[style]:
            self._best_limits[style] = cost
        self.groups[style].setdefault(cost, Queue()).insert(order)
        add_to(self._shares[style], order.limit, order.open)
        if style in self._merged and cost <= self._merged[style].bound:
            self._merged[style].queue.insert(order)
        if style in self._sizes:
            self._sizes[style].add(order)
        self.count += 1
        self._best_cost_quote = None

    def remove(self, order: Order) -> None:
        style = style_of(order)
        cost = -self.sign * order.limit
        group = self.groups[style]
        group[cost].remove(order)
        add_to(self._shares[style], order.limit, -order.open)
        if style in self._merged and cost <= self._merged[style].bound:
            self._merged[style].queue.remove(order)
        if style in self._sizes:
            self._sizes[style].remove(order)
        if not group[cost].orders:
            del group[cost]
            if group:
                self._best_limits[style] = next(iter(group))
            else:
                del self.groups[style]
                del self._best_limits[style]
                del self._shares[style]
                self._merged.pop(style, None)
                self._sizes.pop(style, None)
        self.count -= 1
        self._best_cost_quote = None

    def resize(self, order: Order, open: int) -> None:
        """The order keeps its time priority. It moves to another group if what is left is under its minimum."""
        style = style_of(order)
        old_open = order.open
        order.open = open
        if style_of(order) == style:
            add_to(self._shares[style], order.limit, open - old_open)
            if style in self._sizes:
                self._sizes[style].remove(order)
                self._sizes[style].add(order)
        else:
            order.open = old_open  # so that `remove` finds it in its old group
            self.remove(order)
            order.open = open
            self.add(order)

    def _bound(self, style: DarkPricing, quote: Quote) -> int | None:
        """Returns the group's bound as a cost, or None while the group cannot trade."""
        price = dark_bound(style.type, style.offset, style.conditional, self.sign, quote, self.rules)
        return None if price is None else -self.sign * price

    def best_cost(self, quote: Quote) -> int | None:
        """Returns the cost of the best price at which an order here can trade, or None if no order can."""
        if quote is self._best_cost_quote or quote == self._best_cost_quote:
            return self._best_cost
        best = None
        for style, best_limit in self._best_limits.items():
            if best is not None and best_limit >= best:
                continue
            bound = self._bound(style, quote)
            # A midpoint peg waits while the midpoint is beyond its limit.
            if bound is None or (style.type == "peg_mid" and best_limit > bound):
                continue
            cost = max(bound, best_limit)
            if best is None or cost < best:
                best = cost
        self._best_cost = best
        self._best_cost_quote = quote
        return best

    @property
    def is_crowded(self) -> bool:
        return self.count > _FEW_ORDERS

    def extremes(self, styles: Iterable[DarkPricing]) -> list[tuple[Condition, Extremes]]:
        extremes = []
        for style in styles:
            if style not in self._sizes:
                self._sizes[style] = Sizes(order for queue in self.groups[style].values() for order in queue.orders)
            extremes += self._sizes[style].extremes()
        return extremes

    def styles_within(self, quote: Quote, cost: int) -> list[DarkPricing]:
        """Returns the styles of the groups that may hold an order which can trade at that cost."""
        styles = []
        for style, best_limit in self._best_limits.items():
            bound = self._bound(style, quote)
            if bound is not None and max(bound, best_limit) <= cost:
                styles.append(style)
        return styles

    def levels(self, quote: Quote) -> Iterator[DarkLevel]:
        """Yields the orders that can trade, by executable price, best first."""
        streams = [self._group_levels(style, quote) for style in self.groups]
        best_first = merge(*streams, key=_COST)
        for cost, at_that_cost in groupby(best_first, key=_COST):
            yield cost, [(style, queue) for _, style, queue in at_that_cost]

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
        """Returns one queue of the orders whose limits reach the bound. It is updated from the last one returned."""
        group = self.groups[style]
        if style in self._merged:
            old_bound, queue = self._merged[style]
        else:
            old_bound = next(iter(group)) - 1  # a bound that no limit reaches, to match the empty queue
            queue = MergedQueue()
        limits_passed = group.irange(min(old_bound, bound) + 1, max(old_bound, bound))
        for cost in limits_passed:
            for order in group[cost].orders:
                if bound > old_bound:
                    queue.insert(order)
                else:
                    queue.remove(order)
        self._merged[style] = packed(_MergedGroup, (bound, queue))
        return queue

    def shares_within(self, quote: Quote, cost: int, enough: int) -> int:
        """Counts the shares whose bound and limit both reach that cost. Counting stops at `enough`."""
        shares = 0
        for style, group in self.groups.items():
            bound = self._bound(style, quote)
            if bound is None or bound > cost:
                continue
            for limit_cost in group.irange(maximum=cost):
                shares += self._shares[style][-self.sign * limit_cost]
                if shares >= enough:
                    return shares
        return shares

    def shares(self, quote: Quote, *, pegs: bool) -> dict[Price, int]:
        """Returns shares by executable price: those of the pegs if `pegs`, and otherwise those of the dark limits."""
        totals: dict[Price, int] = {}
        for style, by_limit in self._shares.items():
            is_peg = style.type != "dark"
            if is_peg == pegs:
                bound = dark_bound(style.type, style.offset, style.conditional, self.sign, quote, self.rules)
                for limit, qty in by_limit.items():
                    if price := within_limit(style.type, self.sign, bound, limit):
                        add_to(totals, price, qty)
        return totals
