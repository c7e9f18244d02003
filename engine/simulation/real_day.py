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
from engine.model.times import MILLISECOND, Time
from engine.simulation.scenario import LEAD_TIME, Market, Scenario
from engine.simulation.state import BY_TIME

_OPENING = min(rules.imbalance_from for rules in RULEBOOKS.values()) - LEAD_TIME  # so the script suits every rulebook
_WIDEST_SPREAD = 6  # ticks
_QUOTES = 4  # a side
_SMALLEST_QUOTE = 4_000 * DOLLAR
_QUOTES_IN_IMBALANCE = 40
_RUNGS = 8  # standing LOC orders against the imbalance; the first five together cover it
_THIN_SHARE = 0.02  # of the symbols, in which those orders stand far away and the traders are small
_THIN = 12
# By the imbalance's value: the least that it is worth, how often the traders act, and the LOC orders' reach.
_CLASSES = (
    (10_000_000 * DOLLAR, Fraction("0.32"), 0.009),
    (1_000_000 * DOLLAR, Fraction("0.16"), 0.007),
    (0, Fraction("0.08"), 0.005),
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
    """`rows` name each symbol once."""
    instruments = []
    markets = {}
    script = list[NewOrder]()
    for row in rows:
        instrument = Instrument(row.symbol, min(MAX_PRICE, nearest_tick(row.reference)))
        instruments.append(instrument)
        markets[row.symbol] = _market(row, instrument, RULEBOOKS[rules].imbalance_from)
        script += _opening_orders(row, instrument.lot, markets[row.symbol])
    title = Text(f"Simulated close from {name}", f"Clôture simulée d’après {name}")
    return Scenario(name, instruments, title, _DESCRIPTION, rules, script=sorted(script, key=BY_TIME), markets=markets)


def under_rules(scenario: Scenario, rules: str) -> Scenario:
    """Any scenario under another rulebook. Traders who waited for the first message wait for the new rulebook's."""
    changed = replace(scenario, rules=rules)
    old = scenario.rulebook.imbalance_from
    new = changed.rulebook.imbalance_from
    markets = {
        symbol: replace(market, starts=new) if market.starts == old else market
        for symbol, market in scenario.markets.items()
    }
    return replace(changed, markets=markets)


def quote_around(reference: Price) -> tuple[Price, Price]:
    """The bid and ask whose midpoint is nearest, and among those the tightest."""
    tick = min(MAX_PRICE, nearest_tick(reference))
    near = (add_ticks(tick, ticks) for ticks in range(-_WIDEST_SPREAD, _WIDEST_SPREAD + 1))
    prices = [price for price in near if MIN_PRICE <= price <= MAX_PRICE]
    quotes = ((bid, ask) for index, bid in enumerate(prices) for ask in prices[index + 1 :][:_WIDEST_SPREAD])
    return min(quotes, key=lambda quote: (abs(sum(quote) - 2 * reference), quote[1] - quote[0], -quote[0]))


def _class_of(row: PublishedImbalance) -> tuple[Fraction, float]:
    return next((activity, reach) for least, activity, reach in _CLASSES if row.qty * row.reference >= least)


def _in_lots(shares: float, lot: int) -> int:
    return max(1, int(min(shares, MAX_QTY) / lot)) * lot


def _is_thin(row: PublishedImbalance) -> bool:
    return Random(f"{row.symbol}/{row.qty}/thin").random() < _THIN_SHARE


def _market(row: PublishedImbalance, instrument: Instrument, starts: Time) -> Market:
    size = max(
        _SMALLEST_QUOTE // instrument.prev_close, row.qty // _QUOTES_IN_IMBALANCE // (_THIN if _is_thin(row) else 1)
    )
    return Market(
        side=row.side or "buy",
        size=_in_lots(size, instrument.lot),
        volatility=Fraction(1, 5),
        activity=_class_of(row)[0],
        market_makers=1,
        noise_traders=3,
        index_funds=0,
        offsetters=3,
        hidden_traders=0,
        starts=starts,
    )


def _opening_orders(row: PublishedImbalance, lot: int, market: Market) -> Iterator[NewOrder]:
    """Quotes that set the reference price, MOC orders that set the imbalance, and LOC orders that do not count."""
    random = Random(f"{row.symbol}/{row.qty}").random
    numbers = count(1)
    best = dict(zip(SIDES, quote_around(row.reference), strict=True))

    def order(side: Side, type: OrderType, qty: int, price: Price | None) -> NewOrder:
        time = _OPENING + (0 if type == "limit" else int(random() * (LEAD_TIME // MILLISECOND)) * MILLISECOND)
        broker = market.brokers[int(random() * len(market.brokers))]
        return NewOrder(time, row.symbol, f"S{next(numbers)}", side, type, qty, price, broker)

    def behind(side: Side, ticks: int) -> Price:
        return min(MAX_PRICE, max(MIN_PRICE, add_ticks(best[side], -SIGN[side] * ticks)))

    # These are on show before the message, so their sizes follow from the price alone.
    sizes = Random(row.symbol).random
    for side in SIDES:
        for depth in range(_QUOTES):
            qty = _in_lots(_SMALLEST_QUOTE / best[side] * (1 + 2 * sizes()), lot)
            yield order(side, "limit", qty, behind(side, depth))

    heavy = row.side or "buy"
    light = OPPOSITE[heavy]
    imbalance = row.qty if row.side else 0
    paired = _in_lots(max(imbalance, market.size or 0) * (0.3 + 1.2 * random()), lot)
    part = int(imbalance * random()) // lot * lot
    for side, qty in ((heavy, part), (heavy, imbalance - part), (heavy, paired), (light, paired)):
        if qty:
            yield order(side, "moc", qty, None)

    thin = _THIN if _is_thin(row) else 1
    reach = _class_of(row)[1] * (0.3 + 1.4 * random()) * thin * best[light] / tick_size(best[light])
    for rung in range(1, _RUNGS + 1) if imbalance else ():
        qty = _in_lots(imbalance * (0.2 + 0.1 * random()), lot)
        yield order(light, "loc", qty, behind(light, int(reach * (0.6 + rung * rung / 25))))
