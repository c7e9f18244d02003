"""What an incoming order would meet, in priority (3.1, 3.2, 3.6, 4.3, 4.5).

A sweep changes nothing. The book carries out its steps afterwards, or drops them if FOK or a minimum is not met.
Prices are compared as costs, so that the best is lowest: an offer's cost is its price, and a bid's is minus its price.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import chain, takewhile
from operator import attrgetter
from typing import Literal, NamedTuple

from engine.book.book import Book
from engine.book.dark import DarkPool, DarkPricing
from engine.book.ladder import Ladder
from engine.book.queue import AnyQueue
from engine.book.quotes import Quote
from engine.book.sizes import together
from engine.model.commands import OPPOSITE, PEG_TYPES, SEEKING_TYPES, SIGN
from engine.model.orders import Order
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook

Shares = Literal["displayed", "reserve", "dark"]
Prevention = Literal["cancel_newest", "cancel_oldest", "decrement"]

FILLS = frozenset({"displayed", "reserve", "dark"})
_DARK_ONLY = PEG_TYPES | SEEKING_TYPES
_BY_TIME = attrgetter("sequence")


class SweepStep(NamedTuple):
    what: Shares | Prevention
    resting: Order
    qty: int
    price: Price


def _long_life_then_time(order: Order) -> tuple[bool, int]:
    return not order.terms.long_life, order.sequence


def plan_sweep(
    book: Book, order: Order, reach: Price, quote: Quote | None, arrived_before: int | None = None
) -> "Sweep | None":
    """Plans what the order would meet at prices up to `reach`. Returns None if nothing is within reach.

    Dark orders take part if there is a `quote` to price them. `arrived_before` is a sequence number, and leaves out the
    dark orders from that number on.
    """
    other = OPPOSITE[order.side]
    sign = SIGN[order.side]
    ladder = book.ladders[other]
    pool = book.pools[other]
    if quote and pool.groups:
        best_dark = pool.best_cost(quote)
        if best_dark is not None and best_dark <= sign * reach:
            sweep = Sweep(order, reach, ladder, book.lot, book.rules)
            sweep.meet_both(pool, best_dark, quote, arrived_before)
            return sweep
    if ladder.best is None or (reach - ladder.best) * sign < 0:
        return None
    sweep = Sweep(order, reach, ladder, book.lot, book.rules)
    sweep.meet_displayed_up_to(sign * reach)
    return sweep


class Sweep:
    """One order's walk through the opposite side, from the best price on. `steps` lists what the order would do."""

    def __init__(self, order: Order, reach: Price, ladder: Ladder, lot: int, rules: Rulebook) -> None:
        self.order = order
        self.reach = reach
        self.steps: list[SweepStep] = []
        self.filled = 0
        self.left = order.open
        self.too_small_for: list[tuple[Price, AnyQueue]] = []  # the dark limits that 4.3 made it skip
        self._instruction = order.terms.stp
        self._ladder = ladder
        self._lot = lot
        self._rules = rules
        self._sign = -ladder.sign
        self._pool: DarkPool | None = None
        self._falls_short = False  # True once it is known that the order cannot get its `min_qty`
        self._displayed_costs = iter(ladder.costs)
        self._displayed_cost = next(self._displayed_costs, None)  # of the best level that it has not met

    def meet_displayed_up_to(self, cost: int) -> bool:
        """Returns False if the sweep must end, since the order is done or may not meet a displayed order in its way."""
        while self.left >= self._lot and self._displayed_cost is not None and self._displayed_cost <= cost:
            if not self._meets_displayed():
                return False
            self._meet_level(self._sign * self._displayed_cost)
            self._displayed_cost = next(self._displayed_costs, None)
        return self.left >= self._lot

    def meet_both(self, pool: DarkPool, best_dark: int, quote: Quote, arrived_before: int | None) -> None:
        """At each price, displayed shares and reserves come before dark orders (3.1)."""
        if not self.meet_displayed_up_to(best_dark):  # most sweeps end here, and never open the pool
            return
        sign = self._sign
        reach_cost = sign * self.reach
        away = quote.away_ask if sign > 0 else quote.away_bid
        self._pool = pool
        self._falls_short = pool.is_crowded and self._misses_minimum(pool, quote)
        for cost, queues in pool.levels(quote):
            if cost > reach_cost:
                break
            if not self.meet_displayed_up_to(cost):
                return
            national_cost = self._displayed_cost
            if away and (national_cost is None or sign * away < national_cost):
                national_cost = sign * away
            if not self._meet_dark(sign * cost, queues, national_cost, arrived_before):
                return
        self.meet_displayed_up_to(reach_cost)

    def next_displayed(self) -> Price | None:
        """Returns the opposite side's best price after the steps. It assumes that they fill the whole order."""
        ladder = self._ladder
        gone: Counter[Price] = Counter()
        for what, resting, qty, _ in self.steps:
            if resting.shown:
                gone[resting.limit] += resting.lots if what == "cancel_oldest" else qty
        for cost in ladder.costs:
            price = self._sign * cost
            if ladder.shown[price] + ladder.reserves.get(price, 0) > gone[price]:
                return price
        return None

    @property
    def _mis(self) -> int:
        """The order's minimum interaction size. It is 0 once fewer shares than that are left."""
        mis = self.order.terms.mis or 0
        return mis if self.left >= mis else 0

    def _meets_displayed(self) -> bool:
        return self.order.type not in _DARK_ONLY and (self._rules.mis_meets_displayed or not self._mis)

    def _meet_level(self, price: Price) -> None:
        """Meets the displayed shares at a price, then the reserves."""
        order = self.order
        ladder = self._ladder
        broker_first = self._rules.broker_before_long_life
        bypass = order.terms.bypass
        # A bypass order has broker priority only under the rules that put the broker first.
        broker = "" if bypass and not broker_first else order.broker
        icebergs = []
        for resting in ladder.in_priority(price, broker, broker_first):
            if self.left < self._lot:
                return
            traded = self._meet(resting, resting.shown, price, "displayed")
            if traded and resting.open - resting.odd > resting.shown:
                icebergs.append(resting)
        if icebergs and not bypass:
            for resting in sorted(icebergs, key=_long_life_then_time):
                if self.left < self._lot:
                    return
                self._meet(resting, resting.lots - resting.shown, price, "reserve")

    def _meet_dark(
        self,
        price: Price,
        queues: list[tuple[DarkPricing, AnyQueue]],
        national_cost: int | None,
        arrived_before: int | None,
    ) -> bool:
        """Meets the dark orders at one price, and returns whether the sweep may go on to a worse price.

        It may not if the order is done, or has skipped an order here as too small (4.5).
        """
        if self.order.type == "peg_mid":
            price = self.reach  # a trade with a midpoint peg is at the midpoint (4.2)
        improves_on_quote = national_cost is None or self._sign * price < national_cost
        if not (improves_on_quote or self._is_large(price)):
            self.too_small_for += [(price, queue) for style, queue in queues if style.type == "dark"]
            return True
        if self._pool and self._pool.is_crowded:  # the extremes of the sizes may spare a walk through the orders
            facing = together(self._pool.extremes({style for style, _ in queues}))
            if facing.most_open < self._mis:  # it would skip them all
                first_skipped = next(self._dark_in_priority(queues, arrived_before), None)
                return first_skipped is None
            if self._falls_short or self.order.size < facing.least_minimum:
                return True
        skipped: list[Order] = []
        for resting in self._dark_in_priority(queues, arrived_before):
            if resting.open < self._mis:
                skipped.append(resting)
                continue
            self._meet_conditional(resting, price)
            if not self._mis:  # the remainder is under its minimum, and trades with anything at once
                for smaller in skipped:
                    self._meet_conditional(smaller, price)
                skipped.clear()
            if self.left < self._lot:
                return False
        return not skipped

    def _misses_minimum(self, pool: DarkPool, quote: Quote) -> bool:
        """Whether all the dark shares within reach are too few for its `min_qty`, so that its fills will be dropped."""
        order = self.order
        if order.terms.mis or order.terms.stp or not order.minimum:
            return False
        reach_cost = self._sign * self.reach
        displayed_in_reach = self._displayed_cost is not None and self._displayed_cost <= reach_cost
        if displayed_in_reach and self._meets_displayed():
            return False
        dark_in_reach = together(pool.extremes(pool.styles_within(quote, reach_cost)))
        return self.filled + dark_in_reach.shares < order.minimum

    def _dark_in_priority(
        self, queues: list[tuple[DarkPricing, AnyQueue]], arrived_before: int | None
    ) -> Iterator[Order]:
        """The incoming broker's own orders come first, and then the others, each oldest first (3.2)."""
        broker = self.order.broker
        own: Iterable[Order] = merge(*(queue.of(broker) for _, queue in queues), key=_BY_TIME)
        others: Iterable[Order] = merge(*(queue.others(broker) for _, queue in queues), key=_BY_TIME)
        if arrived_before is not None:
            own = takewhile(lambda order: order.sequence < arrived_before, own)
            others = takewhile(lambda order: order.sequence < arrived_before, others)
        return chain(own, others)

    def _meet_conditional(self, resting: Order, price: Price) -> None:
        """A resting order's `mis` is judged on the whole incoming order, and its `min_qty` on this fill (4.5)."""
        left_in_board_lots = self.left - self.left % self._lot
        size = self.order.size if resting.terms.mis else min(left_in_board_lots, resting.open)
        if self.left >= self._lot and size >= resting.minimum:
            self._meet(resting, resting.open, price, "dark")

    def _is_large(self, price: Price) -> bool:
        """Whether the order is large enough to meet a dark order at the national quote (4.3)."""
        order = self.order
        rules = self._rules
        valued_at = price if order.request.price is None else order.limit
        value = order.size * valued_at
        large_by_lots = order.size > rules.large_lots * self._lot and value > rules.large_lots_value
        return large_by_lots or value > rules.large_value

    def _meet(self, resting: Order, shares: int, price: Price, what: Shares) -> bool:
        """Adds a step that trades with `resting`. Returns False if a self-trade instruction stops the trade."""
        instruction = self._instruction
        if instruction and instruction != "manage" and self.order.request.is_self_trade(resting.request):
            self._prevent_self_trade(instruction, resting, price)
            return False
        wanted = self.left - self.left % self._lot
        qty = shares if shares < wanted else wanted  # a comparison is quicker than a call of `min`
        self.steps.append(packed(SweepStep, (what, resting, qty, price)))
        self.left -= qty
        self.filled += qty
        return True

    def _prevent_self_trade(self, instruction: Prevention, resting: Order, price: Price) -> None:
        """The step's `qty` is what the incoming order loses (3.6)."""
        if instruction == "cancel_newest":
            lost = self.left
        elif instruction == "decrement":
            lost = min(self.left, resting.open)
        else:
            lost = 0
        self.steps.append(SweepStep(instruction, resting, lost, price))
        self.left -= lost
