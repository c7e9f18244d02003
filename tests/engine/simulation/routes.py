"""Ways to trade a simulated stock, and what they cost. Each is played both ways on a seed, which cancels its luck."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from statistics import fmean
from typing import NamedTuple

from engine.files.loading import load
from engine.model.commands import IOC, OPPOSITE, PLAIN, SIDES, SIGN, Cancel
from engine.model.participants import HOST
from engine.model.prices import add_ticks, nearest_tick
from engine.model.times import MILLISECOND
from engine.simulation.run import Run
from engine.simulation.scenario import Market
from tests.engine.simulation.markets import small


class Setting(NamedTuple):
    """A stock and its rulebook."""

    price: str
    market: Market
    rules: str = "2021"

    def scenario(self, seed):
        return small(price=self.price, market=self.market, rules=self.rules, seed=seed)

    def shares(self, percent):
        return int(self.market.adv * percent / 100)

    def scaled(self, **scales):
        return self._replace(market=replace(self.market, **{key: Fraction(value) for key, value in scales.items()}))


class Bundled(NamedTuple):
    name: str

    def scenario(self, seed):
        return replace(load(self.name).scenario, seed=seed)


def described(price, adv, spread_bps, daily_volatility):
    return Setting(price, Market(adv=adv, spread_bps=Fraction(spread_bps), daily_volatility=Fraction(daily_volatility)))


STOCKS = {
    "large": described("42.00", 2_000_000, 3, "1.8"),
    "mid": described("12.50", 600_000, 12, "3"),
    "dear": described("180.00", 1_200_000, 4, "1.4"),
}


class Route(NamedTuple):
    """Equal orders, evenly spaced from `first` to `last` seconds before the call."""

    type: str
    first: float
    last: float = 0
    orders: int = 1
    ticks_through: int | None = None  # an LOC's limit; None puts it 2% through

    def seconds_to_go(self):
        if self.orders == 1:
            return [self.first]
        gap = (self.first - self.last) / (self.orders - 1)
        return [self.first - gap * number for number in range(self.orders)]

    def send(self, run, side, qty, number):
        view = run.view()
        lot = view.instrument.lot
        lots_by_now = qty * (number + 1) // self.orders // lot
        lots = lots_by_now - qty * number // self.orders // lot
        price = None
        if self.type == "limit":  # what is still unfilled moves to the best price
            for id in [id for id, order in view.orders.items() if order.request.type == "limit"]:
                run.send(Cancel(run.time, view.instrument.symbol, id, HOST))
            view = run.view()
            lots = lots_by_now - sum(fill.qty for fill in view.fills) // lot
            price = view.bid if side == "buy" else view.ask
        elif self.type == "loc" and self.ticks_through is None:
            price = nearest_tick(int(view.reference * (1 + SIGN[side] * 0.02)))
        elif self.type == "loc":
            price = add_ticks(nearest_tick(view.reference), SIGN[side] * self.ticks_through)
        if lots > 0:
            run.send(run.new_order(side, self.type, lots * lot, price, terms=IOC if self.type == "market" else PLAIN))


EARLY_MOC = Route("moc", 660)
LATE_MOC = Route("moc", 241)
PATIENT = Route("market", 850, 10, orders=50)


def played(setting, seed, *legs):
    """Gives the view after the close. A leg is a side, its shares and its route."""
    run = Run(setting.scenario(seed), rewindable=False)
    steps = [
        (seconds, number, side, qty, route)
        for side, qty, route in legs
        for number, seconds in enumerate(route.seconds_to_go())
    ]
    for seconds, number, side, qty, route in sorted(steps, key=lambda step: -step[0]):
        run.seek(run.rules.call_at - int(seconds * 1_000) * MILLISECOND)
        route.send(run, side, qty, number)
    run.seek(run.rules.extension_until)
    return run.view()


def found(view):
    """The price found at 16:00, before any extension."""
    return view.delayed.price if view.delayed else view.close.price


@cache
def untouched(setting, seed):
    return found(played(setting, seed))


def _gain(view, value):
    """In shares' worth, with whatever is left valued at the untouched close."""
    return sum(SIGN[fill.side] * fill.qty * (1 - fill.price / value) for fill in view.fills)


class OneWay(NamedTuple):
    cost_bps: float  # of the shares done
    percent_done: float  # of daily volume


@cache
def one_way(setting, percent, route, seeds=range(1, 5)):
    gain = 0
    done = 0
    for seed in seeds:
        for side in SIDES:
            view = played(setting, seed, (side, setting.shares(percent), route))
            gain += _gain(view, untouched(setting, seed))
            done += sum(fill.qty for fill in view.fills)
    return OneWay(-10_000 * gain / done, 100 * done / setting.market.adv / len(seeds) / len(SIDES))


def round_trip_bps(setting, percent, way_in, way_out, seeds=range(1, 4)):
    qty = setting.shares(percent)
    gains = [
        _gain(played(setting, seed, (side, qty, way_in), (OPPOSITE[side], qty, way_out)), untouched(setting, seed))
        for seed in seeds
        for side in SIDES
    ]
    return 10_000 * fmean(gains) / qty
