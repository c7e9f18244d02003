"""A scenario from a published imbalance list. The first message is the list's; everything else is simulated.

Scripted orders alone make that message, and the traders start only once it is out, so no seed can change it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from random import Random
from typing import NamedTuple

from engine.model.commands import MAX_QTY, OPPOSITE, SIDES, SIGN, NewOrder, OrderType, Side
from engine.model.phrases import Text
from engine.model.prices import DOLLAR, MAX_PRICE, MIN_PRICE, Price, add_ticks, nearest_tick, tick_size
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import Time
from engine.simulation.draws import Uniform, time_between
from engine.simulation.scenario import LEAD_TIME, Market, Scenario
from engine.simulation.state import BY_TIME

# The scripted orders start early enough to precede the first message of every rulebook.
_OPENING = min(rules.imbalance_from for rules in RULEBOOKS.values()) - LEAD_TIME

# The scripted quotes.
_WIDEST_SPREAD = 6  # ticks
_QUOTES_PER_SIDE = 4
_SMALLEST_QUOTE = 4_000 * DOLLAR
_QUOTE_SIZE = Uniform(least=1, width=2)  # times the smallest

# The scripted closing orders. Against the imbalance stands a ladder of LOC orders, whose first five rungs cover it.
_PAIRED = Uniform(least=0.3, width=1.2)  # times the imbalance
_RUNGS = 8
_RUNG_SIZE = Uniform(least=0.2, width=0.1)  # of the imbalance
_REACH = Uniform(least=0.3, width=1.4)  # times `_ImbalanceClass.reach`, the unit of the ladder's distances
_NEAREST_RUNG = 0.6  # the ladder starts this many reaches behind the quote; its fifth rung is one reach further
_COVERING_RUNGS = 5

# The traders.
_QUOTES_IN_IMBALANCE = 40  # the imbalance is this many times a typical quote
_THIN_SHARE = 0.02  # the share of the symbols that are given a thin market
_THINNESS = 12  # a thin market's ladder is this many times further away, and its traders this much smaller


class _ImbalanceClass(NamedTuple):
    """The market around an imbalance that is worth at least `least_value`."""

    least_value: int
    activity: Fraction
    reach: float  # the scale of the ladder's distances, as a share of the price


_IMBALANCE_CLASSES = (
    _ImbalanceClass(10_000_000 * DOLLAR, Fraction("0.32"), 0.009),
    _ImbalanceClass(1_000_000 * DOLLAR, Fraction("0.16"), 0.007),
    _ImbalanceClass(0, Fraction("0.08"), 0.005),
)
_DESCRIPTION = Text(
    "Each symbol’s first imbalance message has the published side and size, and the nearest reference price that a "
    "midpoint can take. Every order, trade and closing price is simulated: none is what happened that day.",
    "Le premier message de déséquilibre de chaque titre reprend le sens et la quantité publiés, et le cours de "
    "référence le plus proche qu’un point médian puisse prendre. Les ordres, les opérations et les cours de clôture "
    "sont tous simulés\N{NO-BREAK SPACE}: aucun n’est celui de ce jour-là.",
)


class PublishedImbalance(NamedTuple):
    symbol: str
    side: Side | None  # None with no imbalance
    qty: int
    reference: Price


def real_day_scenario(name: str, rows: Sequence[PublishedImbalance], rules: str = "2019") -> Scenario:
    """Makes a scenario whose first messages are the rows. No two rows may have the same symbol."""
    instruments = []
    markets = {}
    script: list[NewOrder] = []
    for row in rows:
        instrument = Instrument(row.symbol, min(MAX_PRICE, nearest_tick(row.reference)))
        instruments.append(instrument)
        market = _market(row, instrument, RULEBOOKS[rules].imbalance_from)
        markets[row.symbol] = market
        script += _OpeningOrders(row, instrument.lot, market).draw()
    title = Text(f"Simulated close from {name}", f"Clôture simulée d’après {name}")
    return Scenario(name, instruments, title, _DESCRIPTION, rules, script=sorted(script, key=BY_TIME), markets=markets)


def under_rules(scenario: Scenario, rules: str) -> Scenario:
    """Returns the scenario under another rulebook.

    Traders who started at the old rulebook's first message start at the new one's.
    """
    changed = replace(scenario, rules=rules)
    old_start = scenario.rulebook.imbalance_from
    new_start = changed.rulebook.imbalance_from
    markets = dict(scenario.markets)
    for symbol, market in scenario.markets.items():
        if market.starts == old_start:
            markets[symbol] = replace(market, starts=new_start)
    return replace(changed, markets=markets)


def _quote_around(reference: Price) -> tuple[Price, Price]:
    """Returns the bid and ask whose midpoint is nearest the reference. Ties go to the tightest, then the highest."""

    def preference(quote: tuple[Price, Price]) -> tuple[int, int, int]:
        bid, ask = quote
        return abs(bid + ask - 2 * reference), ask - bid, -bid

    middle = min(MAX_PRICE, nearest_tick(reference))
    nearby = (add_ticks(middle, ticks) for ticks in range(-_WIDEST_SPREAD, _WIDEST_SPREAD + 1))
    prices = [price for price in nearby if MIN_PRICE <= price <= MAX_PRICE]
    quotes = []
    for index, bid in enumerate(prices):
        higher = prices[index + 1 :]
        quotes += [(bid, ask) for ask in higher[:_WIDEST_SPREAD]]
    return min(quotes, key=preference)


def _class_of(row: PublishedImbalance) -> _ImbalanceClass:
    value = row.qty * row.reference
    return next(imbalance_class for imbalance_class in _IMBALANCE_CLASSES if value >= imbalance_class.least_value)


def _in_lots(shares: float, lot: int) -> int:
    """Returns the shares rounded down to whole board lots, and at least one lot."""
    return max(1, int(min(shares, MAX_QTY) / lot)) * lot


def _thinness(row: PublishedImbalance) -> int:
    """Returns how many times thinner than usual the symbol's market is: 1 for most symbols."""
    is_thin = Random(f"{row.symbol}/{row.qty}/thin").random() < _THIN_SHARE
    return _THINNESS if is_thin else 1


def _market(row: PublishedImbalance, instrument: Instrument, starts: Time) -> Market:
    smallest = _SMALLEST_QUOTE // instrument.prev_close
    size = max(smallest, row.qty // _QUOTES_IN_IMBALANCE // _thinness(row))
    return Market(
        side=row.side or "buy",
        size=_in_lots(size, instrument.lot),
        volatility=Fraction(1, 5),
        activity=_class_of(row).activity,
        market_makers=1,
        noise_traders=3,
        index_funds=0,
        offsetters=3,
        hidden_traders=0,
        starts=starts,
    )


class _OpeningOrders:
    """One symbol's scripted orders, which make its first message. Their draws follow from the row, not the seed."""

    def __init__(self, row: PublishedImbalance, lot: int, market: Market) -> None:
        self._row = row
        self._lot = lot
        self._market = market
        self._random = Random(f"{row.symbol}/{row.qty}").random
        self._numbers = count(1)
        bid, ask = _quote_around(row.reference)
        self._best: dict[Side, Price] = {"buy": bid, "sell": ask}
        self._heavy_side: Side = row.side or "buy"
        self._light_side = OPPOSITE[self._heavy_side]
        self._imbalance = row.qty if row.side else 0

    def draw(self) -> Iterator[NewOrder]:
        yield from self._quotes()
        yield from self._moc_orders()
        if self._imbalance:
            yield from self._ladder()

    def _quotes(self) -> Iterator[NewOrder]:
        """Yields the quotes that set the reference price.

        They are visible before the message, so their sizes do not depend on the imbalance.
        """
        size_draw = Random(self._row.symbol).random
        for side in SIDES:
            for depth in range(_QUOTES_PER_SIDE):
                shares = _SMALLEST_QUOTE / self._best[side] * _QUOTE_SIZE.at(size_draw())
                yield self._order(side, "limit", _in_lots(shares, self._lot), self._behind(side, depth))

    def _moc_orders(self) -> Iterator[NewOrder]:
        """Yields the imbalance as two MOC orders, then the paired shares on each side."""
        scale = max(self._imbalance, self._market.size or 0)
        paired = _in_lots(scale * _PAIRED.at(self._random()), self._lot)
        first_part = int(self._imbalance * self._random()) // self._lot * self._lot
        for qty in (first_part, self._imbalance - first_part, paired):
            if qty:
                yield self._order(self._heavy_side, "moc", qty, price=None)
        yield self._order(self._light_side, "moc", paired, price=None)

    def _ladder(self) -> Iterator[NewOrder]:
        """Yields LOC orders against the imbalance. They do not reach the reference price, so the message omits them."""
        side = self._light_side
        best = self._best[side]
        reach = _class_of(self._row).reach * _REACH.at(self._random()) * _thinness(self._row)
        reach_in_ticks = reach * best / tick_size(best)
        for rung in range(1, _RUNGS + 1):
            qty = _in_lots(self._imbalance * _RUNG_SIZE.at(self._random()), self._lot)
            reaches = _NEAREST_RUNG + rung**2 / _COVERING_RUNGS**2
            yield self._order(side, "loc", qty, self._behind(side, int(reach_in_ticks * reaches)))

    def _order(self, side: Side, type: OrderType, qty: int, price: Price | None) -> NewOrder:
        time = _OPENING if type == "limit" else time_between(self._random, _OPENING, _OPENING + LEAD_TIME)
        brokers = self._market.brokers
        broker = brokers[int(self._random() * len(brokers))]
        return NewOrder(time, self._row.symbol, f"S{next(self._numbers)}", side, type, qty, price, broker)

    def _behind(self, side: Side, ticks: int) -> Price:
        price = add_ticks(self._best[side], -SIGN[side] * ticks)
        return min(MAX_PRICE, max(MIN_PRICE, price))
