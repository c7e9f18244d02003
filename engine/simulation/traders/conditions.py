"""What one symbol's traders share: the stock, its value through the day, the funds' orders, and any shocks."""

from random import Random

from engine.exchange.public import PublicView
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, floor_tick, tick_size
from engine.model.rulebooks import Instrument
from engine.model.times import SECOND, Time
from engine.simulation.scenario import Market, Scenario, Shock
from engine.simulation.stock import Stock
from engine.simulation.traders.flow import Flow, draw_flow
from engine.simulation.traders.value import VALUE_INTERVAL, draw_path

_MOST_REVALUED = 100  # news can multiply or divide the previous close by this much at most


class Conditions:
    def __init__(self, scenario: Scenario, instrument: Instrument, market: Market) -> None:
        self.stream = f"{scenario.seed}/{instrument.symbol}"  # the seed of each of its random streams starts with this
        self.symbol = instrument.symbol
        self.market = market
        self.stock = Stock(instrument, market)
        self.rules = scenario.rulebook
        self.start: Time = scenario.begins if market.starts is None else market.starts
        self.trading_from = max(self.start, self.rules.continuous_from)
        self._prev_close = float(instrument.prev_close)
        self._level = self._prev_close  # the value is this times the random path; news moves it
        self.makers_quote: tuple[Price, Price] | None = None  # the bid and the ask that they last wanted
        self._withdrawn = 0.0  # the share of liquidity that a shock has taken away
        self._withdrawn_until: Time = 0
        intervals, remainder = divmod(self.rules.call_at - self.start, VALUE_INTERVAL)
        if remainder:
            intervals += 1
        intervals = max(1, intervals)
        self._path = draw_path(scenario.seed, f"{self.stream}/value", self.stock, market, intervals)
        self._path_from = self.rules.call_at - intervals * VALUE_INTERVAL

    def draw_flow(self) -> Flow:
        random = Random(f"{self.stream}/flow").random
        return draw_flow(random, self.market, self.stock.lot, self.rules, self.start)

    def value(self, time: Time) -> float:
        """Returns the stock's value at that time.

        It moves in steps, since a value that moved smoothly would show where it is going.
        """
        interval = (time - self._path_from) // VALUE_INTERVAL
        last_interval = len(self._path) - 1
        return self._level * self._path[max(0, min(last_interval, interval))]

    def anchor(self, view: PublicView) -> Price:
        """Returns the price that traders set their limits from: the reference price, held within the makers' quote.

        Whoever empties a side of the book can put the reference price anywhere, with one board lot.
        """
        reference = view.reference
        if self.makers_quote is None:
            return reference
        bid, ask = self.makers_quote
        return min(ask, max(bid, reference))

    def appetite(self, time: Time) -> float:
        """Returns the share of their usual liquidity that traders offer at that time."""
        return 1.0 - self._withdrawn if time < self._withdrawn_until else 1.0

    def revalue(self, factor: float) -> None:
        least = self._prev_close / _MOST_REVALUED
        most = self._prev_close * _MOST_REVALUED
        self._level = min(most, max(least, self._level * factor))

    def take(self, shock: Shock) -> None:
        if shock.kind == "news":
            self.revalue(1 + float(shock.percent) / 100)
        elif shock.kind == "withdrawal":
            self._withdrawn = min(1.0, max(0.0, float(shock.percent) / 100))
            self._withdrawn_until = shock.time + shock.seconds * SECOND


def valid_price(price: float) -> Price:
    """Returns the nearest price that the exchange takes: on a tick, and within its range."""
    whole = min(MAX_PRICE, max(MIN_PRICE, int(price)))
    return floor_tick(whole + tick_size(whole) // 2)
