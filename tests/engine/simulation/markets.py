"""Small scenarios, and a user who acts at random."""

from dataclasses import replace
from fractions import Fraction

from engine.model.commands import PLAIN, SIDES, Amend, Cancel, Terms
from engine.model.prices import add_ticks, dollars, nearest_tick
from engine.model.rulebooks import Instrument
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Scenario, Shock

QUIET = Market(imbalance=40_000, paired=20_000, activity=Fraction(1, 5), noise_traders=3, offsetters=2, index_funds=2)


def small(symbols=("MAPL",), price="42.00", market=QUIET, **changes):
    instruments = tuple(Instrument(symbol, dollars(price)) for symbol in symbols)
    return replace(Scenario("small", instruments, markets=dict.fromkeys(symbols, market)), **changes)


def random_action(run, random):
    """Any kind of user command. Some will be rejected."""
    symbol, side = random.choice(run.symbols), random.choice(SIDES)
    view, choice = run.view(symbol), random.random()
    price = add_ticks(nearest_tick(view.reference), random.randint(-6, 6))
    qty = 100 * random.randint(1, 80)
    if choice < 0.25 and view.orders:
        id = random.choice(list(view.orders))
        return Cancel(run.time, symbol, id) if choice < 0.12 else Amend(run.time, symbol, id, qty, price)
    if choice > 0.85:
        kind = random.choice(["news", "withdrawal", "freeze"])
        return Shock(run.time, symbol, kind, Fraction(random.randint(-9, 9), 10) if kind == "news" else Fraction(60))
    type = random.choice(["limit", "limit", "market", "moc", "loc", "dark"])
    terms = Terms(display=300, display_range=200) if type == "limit" and random.random() < 0.5 else PLAIN
    return run.new_order(side, type, qty, None if type in ("market", "moc") else price, "07", terms, symbol)


def traded(scenario, random, count=8):
    run = Run(scenario)
    for second in sorted(random.sample(range(14 * 60), count)):
        run.seek(at("15:45") + second * 10**9)
        run.send(random_action(run, random))
    return run


def whole_day(run):
    run.finish()
    return list(run.events())
