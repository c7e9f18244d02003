"""The bundled scenarios do what their titles say, whatever the seed.

To check many seeds, in every stretch of 20: python -m tests.engine.simulation.test_bundled_markets 400
"""

import sys
from dataclasses import replace
from functools import cache
from statistics import mean, median
from typing import NamedTuple

import pytest

from engine.files.loading import ScenarioOptions, load
from engine.model.commands import NewOrder
from engine.model.events import Imbalance, Trade
from engine.model.participants import HOST
from engine.model.prices import tick_size
from engine.model.times import at
from engine.simulation.run import Run


class Demo(NamedTuple):
    sent: int
    tiers: set
    close: int
    first: Imbalance
    last: Imbalance


def played(name, seed, *commands):
    run = Run(replace(load(name, ScenarioOptions()).scenario, seed=seed), commands, rewindable=False)
    run.finish()
    return run


@cache
def demo(seed):
    exchange = played("demo", seed).exchange()
    view, asked = (
        exchange.view(HOST),
        [each for each in exchange.events if each.event in ("accepted", "rejected", "amended")],
    )
    cancels = [each for each in exchange.events if each.event == "cancelled" and each.reason.code == "requested"]
    tiers = {trade.tier for trade in exchange.events if isinstance(trade, Trade)} - {None}
    return Demo(len(asked) + len(cancels), tiers, view.close.price, view.messages[0], view.messages[-1])


@cache
def moved_by(seed, qty):
    order = NewOrder(at("15:49"), "MAPL", "U1", "buy", "moc", qty, owner=HOST)
    return played("demo", seed, order).view().close.price - demo(seed).close


def check_demo(seeds):
    days = [demo(seed) for seed in seeds]
    assert all(5_000 <= day.sent <= 6_000 for day in days), [day.sent for day in days]
    assert all(day.tiers == {1, 2, 3, 4, 5, 6} for day in days), [day.tiers for day in days]
    assert len({day.close for day in days}) >= 6
    assert sum(day.last.qty < day.first.qty for day in days) >= 14
    assert median(abs(d.last.near - d.close) for d in days) < median(abs(d.first.near - d.close) for d in days) / 2


def check_impact(seeds):
    assert 0 < mean(moved_by(seed, 20_000) for seed in seeds) < mean(moved_by(seed, 100_000) for seed in seeds)


def sale_before_the_call(view):
    return next(line.price for line in reversed(view.tape) if line.sale and line.time < view.rules.call_at)


def check_ordinary(run):
    for view in map(run.view, run.symbols):
        assert not view.close.extended and view.close.qty
        assert abs(view.close.price - sale_before_the_call(view)) <= max(
            3 * tick_size(view.close.price), view.close.price // 500
        )


def check_sell_off(run):
    view = run.view()
    assert view.messages[0].side == "sell" and view.close.price < 0.995 * view.instrument.prev_close


def check_extension(run):
    view = run.view()
    assert view.close.extended and view.close.time == at("16:10")
    assert view.close.price < view.delayed.price and run.exchange().order("BLOCK").status == "filled"


def check_hidden(run):
    exchange = run.exchange()
    calls = [each for each in exchange.events if isinstance(each, Trade) and each.tier]
    sellers = [exchange.order(trade.sell).request for trade in calls]
    assert any(order.type == "dark" or order.terms.display for order in sellers)
    assert run.view().close.price <= run.view().message.near


def check_etf(run):
    view = run.view()
    assert view.close is None and view.official.basis == "weighted_midpoint" and view.official.close > view.last_sale


CHECKS = {
    "ordinary": check_ordinary,
    "sell-off": check_sell_off,
    "extension": check_extension,
    "hidden": check_hidden,
    "etf": check_etf,
}


def test_demo_over_twenty_seeds():
    check_demo(range(20))


def test_a_larger_moc_order_moves_the_close_further():
    check_impact(range(4))


@pytest.mark.parametrize("name", CHECKS)
def test_a_scenario_does_what_its_title_says(name):
    for seed in (load(name, ScenarioOptions()).scenario.seed, 101):
        CHECKS[name](played(name, seed))


def _failures(check, cases):
    for label, case in cases:
        try:
            check(case)
        except AssertionError:
            yield label


if __name__ == "__main__":
    count = int(sys.argv[1])
    for check, seeds in ((check_demo, count), (check_impact, count // 4)):
        stretches = ((first, range(first, first + 20)) for first in range(seeds - 19))
        print(f"{check.__name__}, {seeds} seeds; fails from:", list(_failures(check, stretches)), flush=True)
    print("demo's order messages:", *(pick(demo(seed).sent for seed in range(count)) for pick in (min, max)))
    for name, check in CHECKS.items():
        runs = ((seed, played(name, seed)) for seed in range(count // 4))
        print(f"{name}, {count // 4} seeds; fails on:", list(_failures(check, runs)), flush=True)
