"""What an incoming order would meet, in priority (3.1, 3.2, 3.6, 4.3, 4.5).

A sweep changes nothing. The book carries out its steps afterwards, or drops them if FOK or a minimum is not met.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import chain, takewhile
from operator import attrgetter
from typing import Literal, NamedTuple

from engine.book.dark import DarkLevel, DarkPool, Style
from engine.book.ladder import Ladder
from engine.book.queue import AnyQueue
from engine.book.quotes import Quote
from engine.model.commands import PEG_TYPES, SEEKING_TYPES
from engine.model.orders import Order
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook

Shares = Literal["displayed", "reserve", "dark"]
Prevention = Literal["cancel_newest", "cancel_oldest", "decrement"]

FILLS = frozenset({"displayed", "reserve", "dark"})
_DARK_ONLY = PEG_TYPES | SEEKING_TYPES
_BY_TIME = attrgetter("sequence")


class Step(NamedTuple):
    what: Shares | Prevention
    resting: Order
    qty: int
    price: Price


class Sweep:
    def __init__(self, order: Order, reach: Price, ladder: Ladder, lot: int, rules: Rulebook) -> None:
        self.order = order
        self.reach = reach
        self.steps: list[Step] = []
        self.filled = 0
        self.left = order.open
        self.too_small_for: list[tuple[Price, AnyQueue]] = []  # the dark limits that 4.3 made it skip
        self._ladder, self._lot, self._rules = ladder, lot, rules
        self._sign = -ladder.sign
        self._blocked = False

    def run(self, pool: DarkPool | None, quote: Quote | None, newer_than: int | None = None) -> "Sweep":
        """Dark orders take part if `pool` is given, but not those that arrived after `newer_than`."""
        sign, reach = self._sign, self._sign * self.reach
        lit_costs = iter(self._ladder.costs)
        lit = next(lit_costs, None)
        dark_levels: Iterator[DarkLevel] = iter(())
        # Most sweeps end before they come to a dark order, so the pool is opened only then.
        first_dark = pool.best_cost(quote) if pool and quote else None
        dark: DarkLevel | None = None if first_dark is None else (first_dark, [])
        while self.left >= self._lot and not self._blocked:
            if lit is not None and (dark is None or lit <= dark[0]):
                if lit > reach or not self._meets_displayed():
                    break
                self._meet_level(sign * lit)
                lit = next(lit_costs, None)
            elif dark is not None and pool and quote and dark[0] <= reach:
                if not dark[1]:
                    dark = next(dark_levels := pool.levels(quote))
                away = quote.away_ask if sign > 0 else quote.away_bid
                national = min((cost for cost in (lit, away and sign * away) if cost is not None), default=None)
                self._meet_dark(sign * dark[0], dark[1], national, newer_than)
                dark = next(dark_levels, None) if self.left >= self._lot else None
            else:
                break
        return self

    def next_displayed(self) -> Price | None:
        """The opposite side's best price once the steps, which fill the whole order, are done."""
        ladder = self._ladder
        gone: Counter[Price] = Counter()
        for what, resting, qty, _ in self.steps:
            if resting.shown:
                gone[resting.limit] += resting.lots if what == "cancel_oldest" else qty
        prices = (self._sign * cost for cost in ladder.costs)
        return next((at for at in prices if ladder.shown[at] + ladder.reserves.get(at, 0) > gone[at]), None)

    @property
    def _mis(self) -> int:
        mis = self.order.terms.mis or 0
        return mis if self.left >= mis else 0

    def _meets_displayed(self) -> bool:
        return self.order.type not in _DARK_ONLY and (self._rules.mis_meets_displayed or not self._mis)

    def _meet_level(self, price: Price) -> None:
        """Meets the displayed shares at a price, then the reserves."""
        order, ladder, broker_first = self.order, self._ladder, self._rules.broker_before_long_life
        bypass = order.terms.bypass
        icebergs = []
        for resting in ladder.in_priority(price, "" if bypass and not broker_first else order.broker, broker_first):
            if self.left < self._lot:
                return
            if self._meet(resting, resting.shown, price, "displayed") and resting.lots > resting.shown:
                icebergs.append(resting)
        if icebergs and not bypass:
            for resting in sorted(icebergs, key=lambda iceberg: (not iceberg.terms.long_life, iceberg.sequence)):
                if self.left < self._lot:
                    return
                self._meet(resting, resting.lots - resting.shown, price, "reserve")

    def _meet_dark(
        self, price: Price, queues: list[tuple[Style, AnyQueue]], national: int | None, newer_than: int | None
    ) -> None:
        order = self.order
        if order.type == "peg_mid":
            price = self.reach
        if national is not None and self._sign * price >= national and not self._is_large(price):
            self.too_small_for += [(price, queue) for style, queue in queues if style.type == "dark"]
            return
        own: Iterable[Order] = merge(*(queue.of(order.broker) for _, queue in queues), key=_BY_TIME)
        others: Iterable[Order] = merge(*(queue.others(order.broker) for _, queue in queues), key=_BY_TIME)
        if newer_than is not None:
            own, others = (takewhile(lambda each: each.sequence < newer_than, part) for part in (own, others))
        skipped: list[Order] = []
        for resting in chain(own, others):
            if self.left < self._lot:
                return
            if resting.open < self._mis:
                skipped.append(resting)
                continue
            self._meet_conditional(resting, price)
            if not self._mis:  # the remainder is under its minimum, and trades with anything at once
                for smaller in skipped:
                    self._meet_conditional(smaller, price)
                skipped.clear()
        self._blocked = bool(skipped)

    def _meet_conditional(self, resting: Order, price: Price) -> None:
        size = self.order.size if resting.terms.mis else min(self.left - self.left % self._lot, resting.open)
        if self.left >= self._lot and size >= resting.minimum:
            self._meet(resting, resting.open, price, "dark")

    def _is_large(self, price: Price) -> bool:
        order, rules = self.order, self._rules
        value = order.size * (price if order.request.price is None else order.limit)
        return value > rules.large_value or (
            order.size > rules.large_lots * self._lot and value > rules.large_lots_value
        )

    def _meet(self, resting: Order, shares: int, price: Price, what: Shares) -> bool:
        """False if a self-trade instruction stops the trade."""
        instruction = self.order.terms.stp
        if instruction and instruction != "manage" and self.order.request.is_self_trade(resting.request):
            lost = {"cancel_newest": self.left, "cancel_oldest": 0, "decrement": min(self.left, resting.open)}
            self.steps.append(Step(instruction, resting, lost[instruction], price))
            self.left -= lost[instruction]
            return False
        qty = min(shares, self.left - self.left % self._lot)
        self.steps.append(packed(Step, (what, resting, qty, price)))
        self.left -= qty
        self.filled += qty
        return True
