"""A stock as its traders know it: how much it trades, how widely it is quoted, and how far demand moves it.

Floats in the simulated market use only + − × ÷ and sqrt, which give the same bits on every machine.
"""

from math import sqrt

from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.rulebooks import Instrument
from engine.model.times import Time
from engine.simulation.scenario import Market, Scenario

USUAL_SIZE = 1_000
USUAL_VOLATILITY = 0.1  # percent in 15 minutes, with no `adv`
USUAL_DAILY_VOLATILITY = 2  # percent, with it

_SIZES_IN_A_DAY = 2_000
_QUARTER_HOURS_IN_A_DAY = 26
_LEAST_RISK = 0.015  # a stated calm quarter of an hour does not make size free
_NOTCHES_IN_A_DAY = 75
_NARROW_SPREAD = 0.000_25
_MOST_DAYS = 25  # of volume: more demand than that moves nothing further


def estimated_spread_bps(price: Price, adv: int, daily_volatility: float) -> float:
    """Wider with risk, narrower with dollar volume, and never under a tick."""
    busy = sqrt(sqrt(adv * price / DOLLAR / 100_000_000))
    return max(10_000 * tick_size(price) / price, min(200.0, 1.6 * daily_volatility / busy))


class Stock:
    def __init__(self, instrument: Instrument, market: Market) -> None:
        price = instrument.prev_close
        tick = tick_size(instrument.prev_close)
        self.lot = lot = instrument.lot
        size = market.size if market.size is not None or market.adv else USUAL_SIZE
        self.size: float = (market.adv or 0) / _SIZES_IN_A_DAY if size is None else max(size, lot)  # a typical order
        self.adv: float = market.adv or self.size * _SIZES_IN_A_DAY
        # Where a typical order is under a board lot, traders act less often and quote further apart.
        self.fullness = min(1.0, self.size / lot)

        daily = market.daily_volatility or (USUAL_DAILY_VOLATILITY if market.adv and market.volatility is None else 0)
        quarter = USUAL_VOLATILITY if market.volatility is None else float(market.volatility)
        stated = quarter / 100 * sqrt(_QUARTER_HOURS_IN_A_DAY)
        self.risk = float(daily) / 100 or max(_LEAST_RISK, stated)  # a day's deviation, which prices size
        self.wander = stated if market.volatility is not None or not daily else None  # the value's own, if stated

        if market.spread_bps is not None:
            spread = float(market.spread_bps) / 10_000
        else:
            spread = estimated_spread_bps(price, market.adv, 100 * self.risk) / 10_000 if market.adv else _NARROW_SPREAD
        self.spread = max(float(tick), price * spread)
        self.notch = price * self.risk / _NOTCHES_IN_A_DAY  # traders think in these
        self.step: Price = tick * max(1, int(self.notch / max(0.1, self.fullness) / tick + 0.5))  # and quote on these
        # A coarse tick gathers on one price what would have been spread over several.
        self.quote = max(lot, self.size * (min(4.0, max(1.0, self.step / self.notch)) if size is None else 1))

    def shares(self, sizes: float) -> int:
        """That many typical orders, in board lots, and at least one."""
        return max(1, int(sizes * self.size / self.lot + 0.5)) * self.lot

    def impact(self, shares: float) -> float:
        """How far net demand lifts the price, as a share of it: in line at first, then by the square root."""
        demand = self._in_days(shares)
        return 0.65 * self.risk * demand / sqrt(abs(demand) + 0.005)

    def premium(self, shares: float) -> float:
        """What dealers ask for carrying that imbalance overnight, as a share of the price. A small one is free."""
        demand = abs(self._in_days(shares))
        return 2.3 * self.risk * demand * demand / (demand + 0.012) / sqrt(1 + demand / 0.08)

    def _in_days(self, shares: float) -> float:
        return max(-_MOST_DAYS, min(_MOST_DAYS, shares / self.adv))


def public_size(scenario: Scenario, instrument: Instrument, now: Time) -> int | None:
    """A typical order, for sizing what a user is offered. None until traders show it: it may follow from a secret."""
    market = scenario.markets.get(instrument.symbol)
    return Stock(instrument, market).shares(1) if market and now >= (market.starts or 0) else None
