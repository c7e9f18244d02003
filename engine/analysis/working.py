"""The worked table of a price: demand, supply, shares traded and imbalance, and the test that puts each price out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import veiled
from engine.analysis.explaining.pricing import mirror_price, tests
from engine.auction.call import Call
from engine.auction.curves import Band, Curves, Stretch
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.exchange.exchange import Exchange
from engine.exchange.snapshots import MessageBook
from engine.model.commands import Side
from engine.model.phrases import Phrase
from engine.model.prices import MIN_PRICE, Price, add_ticks, ceil_tick, floor_tick
from engine.model.times import Time

Subject = Literal["close", "near", "far"]
BEYOND_LIMITS = 0  # in place of a test: the acceptance limits of an extension bar the price before any test


class WorkedRow(NamedTuple):
    """A range of prices with the same figures. A `low` or `high` of None leaves that end of the range open."""

    low: Price | None
    high: Price | None
    demand: int
    supply: int
    volume: int
    imbalance: int  # buys less sells
    out_by: int | None  # the test that rules these prices out; None for the chosen price

    def holds(self, price: Price) -> bool:
        return (self.low is None or self.low <= price) and (self.high is None or price <= self.high)


@dataclass(frozen=True)
class Working:
    subject: Subject
    depth: dict[Side, Depth]
    pricing: Pricing | None  # None if under a board lot would trade
    last_sale: Price
    lot: int
    limits: Band | None = None
    message_at: Time | None = None  # of the message that published this price

    @property
    def price(self) -> Price:
        return self.pricing.price if self.pricing else self.last_sale

    @property
    def last_test(self) -> int:
        return self.pricing.test if self.pricing else 1

    @cached_property
    def tests(self) -> Sequence[Phrase]:
        """A sentence on the prices that each test left, in turn."""
        if self.pricing is None:
            return []
        return list(tests(self.pricing, self.depth["buy"], self.depth["sell"], self.last_sale))

    @cached_property
    def rows(self) -> Sequence[WorkedRow]:
        """The table's rows, highest price first. The open range at each end is left out if nothing trades there."""
        own_rows = self._prices_with_own_rows()
        prices = list(own_rows)
        for side in self.depth.values():
            prices += [*side.limits, *side.offsets]
        if not prices:
            prices = [floor_tick(self.last_sale)]
        # One more tick at each end stands for every price beyond. There is none under the lowest valid price.
        under_all = add_ticks(min(prices), -1)
        over_all = add_ticks(max(prices), 1)
        curves = Curves(self.depth["buy"], self.depth["sell"], (max(MIN_PRICE, under_all), over_all))
        rows = []
        for stretch in curves.stretches():
            for low, high in _split(stretch, own_rows):
                row = WorkedRow(
                    low=None if low == under_all else low,
                    high=None if high == over_all else high,
                    demand=stretch.demand,
                    supply=stretch.supply,
                    volume=stretch.volume,
                    imbalance=stretch.imbalance,
                    out_by=self._out_by(low),
                )
                if row.volume or (row.low and row.high):
                    rows.append(row)
        rows.reverse()
        return rows

    @property
    def _binding_limits(self) -> Band | None:
        """The acceptance limits, where they made a difference."""
        return self.limits if self.pricing is None or self.pricing.gave_way else None

    def _prices_with_own_rows(self) -> list[Price]:
        prices = set(self._binding_limits or ())
        if self.pricing:
            prices.add(self.pricing.price)
        if self._runner_up is not None:
            prices.add(self._runner_up)
        return sorted(prices)

    @property
    def _runner_up(self) -> Price | None:
        """The price that lost at test 5, if it came to that."""
        if self.pricing is None or self.pricing.test < 5:
            return None
        return ceil_tick(mirror_price(self.pricing, self.last_sale))

    def _out_by(self, price: Price) -> int | None:
        limits = self._binding_limits
        if limits and not limits[0] <= price <= limits[1]:
            return BEYOND_LIMITS
        if self.pricing is None:
            return 1
        if failed := self.pricing.first_test_failed(price):
            return failed
        if price == self.pricing.price:
            return None
        return 5 if price == self._runner_up else 4


def _split(stretch: Stretch, alone: Sequence[Price]) -> Iterator[Band]:
    """Splits the stretch so that each of the prices in `alone` is a piece of its own."""
    low = stretch.low
    for price in alone:
        if low <= price <= stretch.high:
            if low < price:
                yield low, add_ticks(price, -1)
            yield price, price
            low = add_ticks(price, 1)
    if low <= stretch.high:
        yield low, stretch.high


def working_of_call(call: Call) -> Working:
    auction = call.auction
    return Working("close", call.depth, call.pricing, auction.last_sale, auction.lot, auction.limits)


def working_of_message(exchange: Exchange, subject: Subject, *, public: bool = False) -> Working | None:
    """Returns the working of the latest near or far price, or before the first message, of the current book.

    It returns None if the rules publish no such price, or if the book is still hidden.
    """
    if exchange.day.instrument.kind != "equity" or not exchange.rules.modern_close or veiled(exchange, public):
        return None
    message_at, book = _behind_last_near(exchange)
    buys, sells = book.near_depth() if subject == "near" else book.closing
    lot = exchange.book.lot
    pricing = find_price(buys, sells, book.last_sale, lot)
    return Working(subject, {"buy": buys, "sell": sells}, pricing, book.last_sale, lot, message_at=message_at)


def _behind_last_near(exchange: Exchange) -> tuple[Time | None, MessageBook]:
    """Returns the time and book of the latest full message. Before the first, it returns None and the current book."""
    record = exchange.record
    for message, book in zip(reversed(record.messages), reversed(record.message_books), strict=True):
        if message.full:
            return message.time, book
    return None, exchange.message_book()
