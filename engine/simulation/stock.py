"""A stock as its traders know it: how much it trades, how widely it is quoted, and how far demand moves it.

Floats in the simulated market use only + − × ÷ and sqrt, which give the same bits on every machine.
"""

from math import sqrt

from engine.model.prices import DOLLAR, Price, tick_size
from engine.model.rulebooks import Instrument
from engine.model.times import Time
from engine.simulation.scenario import Market, Scenario

# What stands in for a figure that the scenario leaves out.
_USUAL_SIZE = 1_000  # shares, with no `adv`
_USUAL_VOLATILITY = 0.1  # percent in 15 minutes, with no `adv`
_USUAL_SPREAD = 0.000_25  # of the price, with no `adv`
_USUAL_DAILY_VOLATILITY = 2  # percent, with an `adv`

_BPS = 10_000  # basis points in 100%
_TYPICAL_ORDERS_PER_DAY = 2_000
_QUARTER_HOURS_PER_DAY = 26
_LEAST_RISK = 0.015  # so that large orders move the price even in a scenario with a low volatility
_NOTCHES_PER_DAILY_DEVIATION = 75
_LEAST_FULLNESS = 0.1  # below this, a thinner stock's quotes spread no further apart
_MOST_NOTCHES_IN_A_QUOTE = 4.0

# The estimate of a spread.
_BUSY_DOLLARS = 100_000_000  # traded in a day
_BUSY_SPREAD_BPS = 1.6  # of such a stock, for each percent of daily volatility
_WIDEST_SPREAD_BPS = 200.0

# Demand is counted in days of volume, and its effects in daily deviations.
_MOST_DEMAND = 25  # any more demand moves the price no further
_IMPACT = 0.26
_IMPACT_BENDS_AT = 0.005  # from a straight line to a fourth root
_PREMIUM = 0.33
_PREMIUM_BENDS_AT = 0.01  # from a straight line to the power 3/4
_MOST_INDEX_DAY_PREMIUM = 3.0  # times an ordinary day's
_HASTE = 1.75
_HASTE_BENDS_AT = 0.001  # from a straight line to a square root


def estimated_spread_bps(price: Price, adv: int, daily_volatility: float) -> float:
    """Estimates the spread from the daily volatility, in percent, and the dollar volume. It is at least a tick."""
    busyness = sqrt(sqrt(adv * price / DOLLAR / _BUSY_DOLLARS))
    estimate = min(_WIDEST_SPREAD_BPS, _BUSY_SPREAD_BPS * daily_volatility / busyness)
    one_tick = _BPS * tick_size(price) / price
    return max(one_tick, estimate)


class Stock:
    lot: int
    typical_order: float  # in shares: the unit in which all traders but the funds size their orders
    adv: float
    # A typical order as a share of a board lot, at most 1. Under 1, traders act less and quote further apart.
    fullness: float
    risk: float  # the daily standard deviation, as a share of the price; it scales impact and premium
    stated_deviation: float | None  # the value's daily deviation, if the scenario sets it apart from `risk`
    spread: float  # in price units
    notch: float  # a small move, in price units: traders think in these, so it also sets how deep the book is
    step: Price  # about a notch, in whole ticks: traders quote this far apart
    quote_size: float  # the shares in a market maker's typical quote

    def __init__(self, instrument: Instrument, market: Market) -> None:
        price = instrument.prev_close
        tick = tick_size(price)
        self.lot = instrument.lot
        self.typical_order = _typical_order(market, self.lot)
        self.adv = market.adv or self.typical_order * _TYPICAL_ORDERS_PER_DAY
        self.fullness = min(1.0, self.typical_order / self.lot)
        self.risk, self.stated_deviation = _deviations(market)
        self.spread = max(float(tick), price * _relative_spread(market, price, self.risk))

        self._book_unit = self.risk * float(market.impact)
        self._impact_unit = self._book_unit * float(market.permanent)
        # On an index day the dealers carry every stock's imbalance at once, and ask more for each.
        index_day = min(_MOST_INDEX_DAY_PREMIUM, sqrt(max(1.0, float(market.closing_flow))))
        self._premium_unit = self.risk * float(market.premium) * index_day

        self.notch = price * self._book_unit / _NOTCHES_PER_DAILY_DEVIATION
        ticks_in_a_step = int(self.notch / max(_LEAST_FULLNESS, self.fullness) / tick + 0.5)
        self.step = tick * max(1, ticks_in_a_step)

        quote_size = self.typical_order
        if market.adv and market.size is None:
            # A coarse tick gathers on one price what would have been spread over several.
            quote_size *= min(_MOST_NOTCHES_IN_A_QUOTE, max(1.0, self.step / self.notch))
        self.quote_size = max(self.lot, quote_size)

    def shares(self, typical_orders: float) -> int:
        """Returns the shares in that many typical orders, to the nearest board lot, and at least one lot."""
        return max(1, int(typical_orders * self.typical_order / self.lot + 0.5)) * self.lot

    def impact(self, shares: float) -> float:
        """Returns how far net demand lifts the price, as a share of the price.

        It flattens faster than a square root, and the premium more slowly. Together they make about a square root.
        """
        demand = self._in_days(shares)
        root = sqrt(abs(demand) + _IMPACT_BENDS_AT)
        return _IMPACT * self._impact_unit * demand / (root * sqrt(root))

    def premium(self, shares: float) -> float:
        """Returns what dealers add to the price to carry that net buying overnight, as a share of the price."""
        demand = self._in_days(shares)
        return _PREMIUM * self._premium_unit * demand / sqrt(sqrt(abs(demand) + _PREMIUM_BENDS_AT))

    def haste(self, shares: float) -> float:
        """Returns how far that much recent net buying in the book lifts the ask, as a share of the price."""
        demand = self._in_days(shares)
        return _HASTE * self._book_unit * demand / sqrt(abs(demand) + _HASTE_BENDS_AT)

    def _in_days(self, shares: float) -> float:
        return max(-_MOST_DEMAND, min(_MOST_DEMAND, shares / self.adv))


def _typical_order(market: Market, lot: int) -> float:
    if market.size is not None:
        return max(market.size, lot)
    if market.adv:
        return market.adv / _TYPICAL_ORDERS_PER_DAY
    return max(_USUAL_SIZE, lot)


def _deviations(market: Market) -> tuple[float, float | None]:
    """Returns the values of `Stock.risk` and `Stock.stated_deviation`."""
    if market.volatility is None and (market.daily_volatility or market.adv):
        return float(market.daily_volatility or _USUAL_DAILY_VOLATILITY) / 100, None
    in_a_quarter_hour = _USUAL_VOLATILITY if market.volatility is None else float(market.volatility)
    in_a_day = in_a_quarter_hour / 100 * sqrt(_QUARTER_HOURS_PER_DAY)
    if market.daily_volatility:
        return float(market.daily_volatility) / 100, in_a_day
    return max(_LEAST_RISK, in_a_day), in_a_day


def _relative_spread(market: Market, price: Price, risk: float) -> float:
    if market.spread_bps is not None:
        return float(market.spread_bps) / _BPS
    if market.adv:
        return estimated_spread_bps(price, market.adv, 100 * risk) / _BPS
    return _USUAL_SPREAD


def public_size(scenario: Scenario, instrument: Instrument, now: Time) -> int | None:
    """Returns the shares in a typical order, from which the ticket suggests a size.

    It is None until the traders start, since on a real day it would hint at the imbalance before that is published.
    """
    market = scenario.markets.get(instrument.symbol)
    if market is None or now < (market.starts or 0):
        return None
    return Stock(instrument, market).shares(1)
