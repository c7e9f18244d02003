"""Turns a desk's basket into a scenario with one task, and estimates the figures that the desk left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from engine.model.commands import Side
from engine.model.phrases import Text
from engine.model.prices import DOLLAR, Price
from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Benchmark, Leg, Market, Scenario, Task
from engine.simulation.stock import estimated_spread_bps

PROFILE = ("adv", "spread_bps", "daily_volatility", "beta")


class _PriceClass(NamedTuple):
    """What is usual for a stock that costs at least `least_price`."""

    least_price: Price
    daily_value: int  # the value traded in a day, in price units
    daily_volatility: Fraction  # percent


_PRICE_CLASSES = (
    _PriceClass(20 * DOLLAR, 40_000_000 * DOLLAR, Fraction("1.5")),
    _PriceClass(5 * DOLLAR, 10_000_000 * DOLLAR, Fraction("2.2")),
    _PriceClass(1 * DOLLAR, 1_500_000 * DOLLAR, Fraction("3.5")),
    _PriceClass(0, 200_000 * DOLLAR, Fraction(5)),
)
# A stock's daily volume, as a multiple of the shares to trade in it. A large order suggests a liquid stock.
_USUAL_VOLUME_MULTIPLE = 100
_LEAST_VOLUME_MULTIPLE = 5
_LEAST_VOLUME = 1_000
_MOST_VOLUME = 1_000_000_000
_WIDEST_SPREAD_BPS = Fraction(2_000)
# A basket has many symbols to simulate, so each has fewer traders than usual.
_FEWER_TRADERS = Market(
    market_makers=2, noise_traders=4, index_funds=3, offsetters=4, hidden_traders=1, activity=Fraction("0.6")
)
_BRIEF = Text(
    "Trade every leg by the close. Each is scored like a task of its own, and weighted by its value.",
    "Négociez chaque ligne d’ici la clôture. Chacune est notée comme un mandat à part, et pondérée par sa valeur.",
)
_DESCRIPTION = Text(
    "Your basket, in a simulated market made from its stocks’ volumes, spreads and volatilities. "
    "No order or price in it is real.",
    "Votre panier, dans un marché simulé d’après le volume, la fourchette et la volatilité de ses titres. "
    "Aucun ordre ni aucun cours n’y est réel.",
)


@dataclass(frozen=True, slots=True)
class BasketStock:
    """One stock of a basket, as a desk gave it."""

    symbol: str
    side: Side
    qty: int
    price: Price | None = None  # the previous close
    adv: int | None = None
    spread_bps: Fraction | None = None
    daily_volatility: Fraction | None = None
    beta: Fraction | None = None

    def completed(self) -> "BasketStock":
        """Returns a copy with an estimate for each missing figure. A stock with no price is returned unchanged."""
        if self.price is None:
            return self
        usual = next(price_class for price_class in _PRICE_CLASSES if self.price >= price_class.least_price)
        adv = self.adv or _estimated_volume(usual.daily_value // self.price, self.qty)
        volatility = self.daily_volatility or usual.daily_volatility
        spread_bps = self.spread_bps
        if spread_bps is None:
            tenths = round(10 * estimated_spread_bps(self.price, adv, float(volatility)))
            spread_bps = min(Fraction(tenths, 10), _WIDEST_SPREAD_BPS)
        beta = Fraction(1) if self.beta is None else self.beta
        return replace(self, adv=adv, daily_volatility=volatility, spread_bps=spread_bps, beta=beta)


def _estimated_volume(usual_for_the_price: int, leg_qty: int) -> int:
    """Estimates a stock's daily volume from its price and the shares to trade, to the nearest thousand."""
    usual_for_the_leg = _USUAL_VOLUME_MULTIPLE * leg_qty
    geometric_mean = isqrt(usual_for_the_price * usual_for_the_leg)
    volume = max(_LEAST_VOLUME, usual_for_the_price, geometric_mean, _LEAST_VOLUME_MULTIPLE * leg_qty)
    return min(_MOST_VOLUME, round(volume, -3))


def _market(stock: BasketStock) -> Market:
    profile = {name: getattr(stock, name) for name in PROFILE}
    return replace(_FEWER_TRADERS, **profile)


def _instrument(stock: BasketStock) -> Instrument:
    assert stock.price is not None
    return Instrument(stock.symbol, stock.price)


def basket_scenario(name: str, lines: Sequence[BasketStock], benchmark: Benchmark = "close") -> Scenario:
    """Makes the scenario. Every line must have a price, and a symbol that no other line has."""
    stocks = [line.completed() for line in lines]
    legs = tuple(Leg(stock.symbol, stock.side, stock.qty) for stock in stocks)
    first = legs[0]
    return Scenario(
        name,
        [_instrument(stock) for stock in stocks],
        Text(f"Basket: {name}", f"Panier\N{NO-BREAK SPACE}: {name}"),
        _DESCRIPTION,
        markets={stock.symbol: _market(stock) for stock in stocks},
        task=Task(_BRIEF, first.symbol, first.side, first.qty, benchmark, legs=legs),
    )
