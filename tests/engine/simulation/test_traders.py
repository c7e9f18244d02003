from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from engine.model.commands import SIDES, SIGN
from engine.model.events import Accepted, Rejected
from engine.model.prices import dollars, tick_size
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Shock
from tests.engine.simulation.markets import QUIET, small, whole_day


def played(scenario):
    run = Run(scenario, rewindable=False)
    events = whole_day(run)
    assert [event for event in events if isinstance(event, Rejected)] == [], scenario
    return run, [event.order for event in events if isinstance(event, Accepted)]


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.parametrize("price", ["0.005", "0.03", "0.51", "2.00", "42.00", "1795.00", "1000000"])
def test_at_any_price_the_close_is_near_the_previous_one_and_fills_the_funds(rules, price):
    market = replace(QUIET, imbalance=90_000, offsetters=5)
    run, _ = played(small(price=price, rules=rules, market=market))
    close, before = run.view().close, dollars(price)
    assert abs(close.price - before) <= max(before // 50, 2 * tick_size(before))
    assert close.qty >= market.paired + market.imbalance and not close.extended


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_traders_is_never_rejected(seed):
    pick = Random(seed).choice
    market = Market(
        pick(SIDES), pick([0, 1, 150, 40_000, 10**11]), pick([0, 50, 20_000]), pick([1, 400, 10**6]),
        Fraction(pick([0, 0, -100, 30])), Fraction(pick([0, 1, 100]), 10), Fraction(pick([0, 1, 2]), 10),
        *(pick([0, 1, 3]) for _ in range(5)),
        starts=pick([None, None, None, at("15:52"), at("15:58"), at("16:05"), at("18:00")]),
    )  # fmt: skip
    price = pick(["0.005", "0.07", "0.50", "3.33", "42.005", "1000000"])
    run, _ = played(small(price=price, market=market, rules=pick(list(RULEBOOKS)), seed=seed))
    assert run.view().official


def test_with_no_traders_nothing_is_sent():
    market = Market(imbalance=500, market_makers=0, noise_traders=0, index_funds=0, offsetters=0, hidden_traders=0)
    assert played(small(market=market))[1] == []


@pytest.mark.parametrize("rules", ["2019", "2021"])
@pytest.mark.parametrize(
    ("side", "imbalance", "paired"), [("buy", 40_000, 20_000), ("sell", 12_345, 67), ("buy", 0, 900)]
)
def test_the_funds_bring_exactly_the_scenarios_shares(rules, side, imbalance, paired):
    _, orders = played(small(rules=rules, market=replace(QUIET, side=side, imbalance=imbalance, paired=paired)))
    shares = {each: sum(order.qty for order in orders if order.type == "moc" and order.side == each) for each in SIDES}
    assert shares == {each: paired + imbalance * (each == side) for each in SIDES}


@pytest.mark.parametrize("side", SIDES)
def test_news_moves_the_quotes_its_way(side):
    run = Run(small(script=[Shock(at("15:47"), "MAPL", "news", Fraction(SIGN[side] * 2))]))
    run.seek(at("15:47"))
    before = run.view().reference
    run.seek(at("15:52"))
    assert 0.01 < SIGN[side] * (run.view().reference / before - 1) < 0.03


def test_a_withdrawal_thins_the_book_for_its_time_only():
    run = Run(small(script=[Shock(at("15:47"), "MAPL", "withdrawal", Fraction(90), 120)]))
    shown = []
    for time in ("15:47", "15:48:30", "15:51"):
        run.seek(at(time))
        shown.append(sum(run.view().bids.values()) + sum(run.view().asks.values()))
    assert shown[0] > 3 * shown[1] < shown[2]
