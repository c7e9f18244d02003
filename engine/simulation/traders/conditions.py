"""The day that one symbol's traders are in: the stock, its value, the funds' orders, the news and the mood."""

from random import Random

from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, floor_tick, tick_size
from engine.model.rulebooks import Instrument
from engine.model.times import SECOND, Time
from engine.simulation.scenario import Market, Scenario, Shock
from engine.simulation.stock import Stock
from engine.simulation.traders.flow import Flow, draw_flow
from engine.simulation.traders.value import STRIDE, draw_path

_MOST_REVALUED = 100  # times the previous close, up or down


class Conditions:
    def __init__(self, scenario: Scenario, instrument: Instrument, market: Market) -> None:
        self.stream = f"{scenario.seed}/{instrument.symbol}"  # what the names of its random streams begin with
        self.symbol = instrument.symbol
        self.market = market
        self.stock = Stock(instrument, market)
        self.rules = scenario.rulebook
        self.start: Time = scenario.begins if market.starts is None else market.starts
        self.trading_from = max(self.start, self.rules.continuous_from)
        self._prev_close = float(instrument.prev_close)
        self._level = self._prev_close  # what the path multiplies, and news moves
        self._withdrawn = 0.0
        self._withdrawn_until: Time = 0
        whole_strides, rest = divmod(self.rules.call_at - self.start, STRIDE)
        strides = max(1, whole_strides + 1 if rest else whole_strides)
        self._path = draw_path(scenario.seed, f"{self.stream}/value", self.stock, market, strides)
        self._path_from = self.rules.call_at - strides * STRIDE

    def draw_flow(self) -> Flow:
        random = Random(f"{self.stream}/flow").random
        return draw_flow(random, self.market, self.stock.lot, self.rules, self.start)

    def value(self, time: Time) -> float:
        """It holds still through each stride: a value that glided would show where it is going."""
        stride = (time - self._path_from) // STRIDE
        last_stride = len(self._path) - 1
        return self._level * self._path[max(0, min(last_stride, stride))]

    def appetite(self, time: Time) -> float:
        """The share of their usual liquidity that traders offer."""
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
    """The nearest tick that the exchange takes."""
    whole = min(MAX_PRICE, max(MIN_PRICE, int(price)))
    return floor_tick(whole + tick_size(whole) // 2)
