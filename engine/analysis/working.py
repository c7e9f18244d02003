"""The worked table of a price: demand, supply, shares traded and imbalance, and the test that puts each price out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import veiled
from engine.analysis.explaining.pricing import anchor_of, tests
from engine.auction.call import Call
from engine.auction.curves import Band, Curves, Stretch
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.exchange.exchange import Exchange
from engine.model.commands import Side
from engine.model.phrases import Phrase
from engine.model.prices import MIN_PRICE, Price, add_ticks, ceil_tick, floor_tick
from engine.model.times import Time

Subject = Literal["close", "near", "far"]
BEYOND_LIMITS = 0  # in place of a test: the acceptance limits of an extension bar the price before any test


class WorkedRow(NamedTuple):
    """Ticks that fare alike. With no `low` it holds every price up to `high`, and with no `high` all from `low` up."""

    low: Price | None
    high: Price | None
    demand: int
    supply: int
    volume: int
    imbalance: int  # buys less sells
    out_by: int | None  # None for the price that is left

    def holds(self, price: Price) -> bool:
        return (self.low or 0) <= price and (self.high is None or price <= self.high)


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
        """What each test left, in turn."""
        return list(tests(self.pricing, self.depth["buy"], self.depth["sell"], self.last_sale)) if self.pricing else []

    @cached_property
    def rows(self) -> Sequence[WorkedRow]:
        """Highest price first, as on the ladder. The two open ends are left out if nothing trades there."""
        alone = self._named_prices()
        sides = self.depth.values()
        prices = [*alone, *(price for side in sides for price in (*side.limits, *side.offsets))]
        prices = prices or [floor_tick(self.last_sale)]
        bottom = max(MIN_PRICE, add_ticks(min(prices), -1))
        top = add_ticks(max(prices), 1)
        rows = [
            WorkedRow(
                None if low == bottom < min(prices) else low, None if high == top else high,
                each.demand, each.supply, each.volume, each.imbalance, self._out_by(low),
            )
            for each in Curves(self.depth["buy"], self.depth["sell"], (bottom, top)).stretches()
            for low, high in _split(each, alone)
        ]  # fmt: skip
        return [row for row in reversed(rows) if row.volume or (row.low and row.high)]

    @property
    def _barring(self) -> Band | None:
        return self.limits if self.pricing is None or self.pricing.gave_way else None

    def _named_prices(self) -> list[Price]:
        """Each needs a row to itself."""
        named = set(self._barring or ())
        if self.pricing:
            named |= {self.pricing.price, *self._runners_up()}
        return sorted(named)

    def _runners_up(self) -> list[Price]:
        if self.pricing is None or self.pricing.test < 5:
            return []
        return [ceil_tick(2 * anchor_of(self.pricing, self.last_sale) - self.pricing.price)]

    def _out_by(self, price: Price) -> int | None:
        if (limits := self._barring) and not limits[0] <= price <= limits[1]:
            return BEYOND_LIMITS
        if self.pricing is None:
            return 1
        for test, left in enumerate(self.pricing.survivors, 1):
            if not any(each.low <= price <= each.high for each in left):
                return test
        return None if price == self.pricing.price else 5 if price in self._runners_up() else 4


def _split(stretch: Stretch, alone: Sequence[Price]) -> Iterator[Band]:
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
    """Of the latest near or far price; before the first message, of the book as it stands.

    None where no such price is published, or its book is still hidden.
    """
    if exchange.day.instrument.kind != "equity" or not exchange.rules.modern_close or veiled(exchange, public):
        return None
    record = exchange.record
    lot = exchange.book.lot
    place = next((n for n in reversed(range(len(record.messages))) if record.messages[n].full), None)
    if place is None:
        displayed = exchange.book.bids.shown, exchange.book.asks.shown
        (buys, sells) = exchange.closing.depth(exchange.reference)
        last_sale = exchange.ledger.last_sale
        at = None
    else:
        book = record.message_books[place]
        (buys, sells) = book.closing
        displayed = book.displayed
        last_sale = book.last_sale
        at = record.messages[place].time
    more = displayed if subject == "near" else ({}, {})
    buys, sells = buys.plus(more[0]), sells.plus(more[1])  # copies, so that the live book cannot change them
    pricing = find_price(buys, sells, last_sale, lot)
    return Working(subject, {"buy": buys, "sell": sells}, pricing, last_sale, lot, message_at=at)
