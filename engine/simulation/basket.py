"""A desk's list of stocks as one task, in a market made from their profiles. What a desk leaves out is estimated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

from engine.model.commands import Side
from engine.model.phrases import Text
from engine.model.prices import DOLLAR, Price
from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Benchmark, Leg, Market, Scenario, Task
from engine.simulation.stock import estimated_spread_bps

PROFILE = ("adv", "spread_bps", "daily_volatility", "beta")

# From this price up: the dollars that such a stock trades in a day, and the percent that it moves.
_BY_PRICE = ((20, 40_000_000, "1.5"), (5, 10_000_000, "2.2"), (1, 1_500_000, "3.5"), (0, 200_000, "5"))
_USUAL_LEGS_IN_A_DAY, _FEWEST_LEGS_IN_A_DAY = 100, 5  # a large leg is a sign of a liquid stock
_MOST_VOLUME = 1_000_000_000
_LIGHT = Market(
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
        """With estimates for the rest of its profile. With no price there is nothing to go by."""
        if (price := self.price) is None:
            return self
        dollars, percent = next(each[1:] for each in _BY_PRICE if price >= each[0] * DOLLAR)
        usual = dollars * DOLLAR // price
        guessed = max(1_000, usual, isqrt(usual * _USUAL_LEGS_IN_A_DAY * self.qty), _FEWEST_LEGS_IN_A_DAY * self.qty)
        adv = self.adv or min(_MOST_VOLUME, round(guessed, -3))
        volatility = self.daily_volatility or Fraction(percent)
        spread = Fraction(round(10 * estimated_spread_bps(price, adv, float(volatility))), 10)
        return replace(
            self,
            adv=adv,
            daily_volatility=volatility,
            spread_bps=min(spread, Fraction(2_000)) if self.spread_bps is None else self.spread_bps,
            beta=Fraction(1) if self.beta is None else self.beta,
        )


def basket_scenario(name: str, lines: Sequence[BasketStock], benchmark: Benchmark = "close") -> Scenario:
    """Each line names another symbol, and has its price. A basket's traders are fewer, since there are many symbols."""
    whole = [line.completed() for line in lines]
    first = lines[0]
    legs = tuple(Leg(line.symbol, line.side, line.qty) for line in lines)
    return Scenario(
        name,
        [Instrument(line.symbol, line.price or 0) for line in whole],
        Text(f"Basket: {name}", f"Panier\N{NO-BREAK SPACE}: {name}"),
        _DESCRIPTION,
        markets={line.symbol: replace(_LIGHT, **{key: getattr(line, key) for key in PROFILE}) for line in whole},
        task=Task(_BRIEF, first.symbol, first.side, first.qty, benchmark, legs=legs),
    )
