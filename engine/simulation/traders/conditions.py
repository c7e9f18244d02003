"""What all of a symbol's traders know besides the market: a value that wanders, the news, and the mood.

Floats here use only + − × ÷, which give the same bits on every machine; logarithms and powers do not.
"""

from random import Random

from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, floor_tick, tick_size
from engine.model.rulebooks import Instrument
from engine.model.times import SECOND, Time
from engine.simulation.scenario import Market, Scenario, Shock

_STRIDE = 10 * SECOND
_NOISE_PER_STRIDE = 0.211  # three uniform draws, scaled so that 90 strides have a deviation of 1
_STEP_SHARE = 4_000  # traders place orders on a grid of about 2.5 basis points, or one tick
_NOTCH_SHARE = 1_600  # and think in those steps, or in about 6 basis points where a tick is more than that


class Conditions:
    def __init__(self, scenario: Scenario, instrument: Instrument, market: Market) -> None:
        self.stream = f"{scenario.seed}/{instrument.symbol}"
        self.symbol = instrument.symbol
        self.lot = instrument.lot
        self.market = market
        self.rules = scenario.rulebook
        self.start: Time = scenario.begins if market.starts is None else market.starts
        self.trading_from = max(self.start, self.rules.continuous_from)
        price = instrument.prev_close
        self.step: Price = tick_size(price) * max(1, price // _STEP_SHARE // tick_size(price))
        self.notch = min(self.step, price / _NOTCH_SHARE)
        self.size = max(market.size, self.lot)
        self._news = 1.0
        self._withdrawn = 0.0
        self._withdrawn_until: Time = 0

        random = Random(f"{self.stream}/value").random
        strides = max(1, (self.rules.call_at - self.start) // _STRIDE)
        drift, noise = float(market.drift) / 100 / strides, float(market.volatility) / 100 * _NOISE_PER_STRIDE
        self._path = [float(price)]
        for _ in range(strides):
            change = price * (drift + noise * (random() + random() + random() - 1.5))
            self._path.append(max(price / 100, self._path[-1] + change))

    def value(self, time: Time) -> float:
        index, part = divmod(time - self.start, _STRIDE)
        path = self._path
        if index + 1 >= len(path):
            return path[-1] * self._news
        return (path[index] + (path[index + 1] - path[index]) * part / _STRIDE) * self._news

    def appetite(self, time: Time) -> float:
        """The share of their usual liquidity that traders offer."""
        return 1.0 - self._withdrawn if time < self._withdrawn_until else 1.0

    def take(self, shock: Shock) -> None:
        if shock.kind == "news":
            self._news = min(100.0, max(0.01, self._news * (1 + float(shock.percent) / 100)))
        elif shock.kind == "withdrawal":
            self._withdrawn = min(1.0, max(0.0, float(shock.percent) / 100))
            self._withdrawn_until = shock.time + shock.seconds * SECOND

    def shares(self, sizes: float) -> int:
        """That many typical quotes, in board lots, and at least one."""
        return max(1, int(sizes * self.size / self.lot + 0.5)) * self.lot


def valid_price(price: float) -> Price:
    """The nearest tick that the exchange takes."""
    whole = min(MAX_PRICE, max(MIN_PRICE, int(price)))
    return floor_tick(whole + tick_size(whole) // 2)
