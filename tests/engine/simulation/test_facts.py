"""The simulated market against what real closes do, on a few seeds. docs/market.md has the figures over many."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import log, log10, sqrt
from statistics import correlation, fmean, median, pstdev

import pytest

from engine.model.commands import SIGN, NewOrder
from engine.model.events import Accepted, Rejected
from engine.model.participants import HOST
from engine.model.phrases import Text
from engine.model.prices import dollars, nearest_tick
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Task
from engine.tasks.score import score
from tests.engine.simulation.markets import small
from tests.engine.tasks.markets import drive

ADV, SPREAD_BPS, DAILY_BPS = 1_500_000, 5, 200
STOCK = Market(adv=ADV, spread_bps=Fraction(SPREAD_BPS), daily_volatility=Fraction(DAILY_BPS, 100))
SEEDS = range(48)


def stock(seed, market=STOCK, **changes):
    return small(market=market, seed=seed, **{"price": "30.00"} | changes)


def played(scenario, *commands):
    run = Run(scenario, commands, rewindable=False)
    run.finish()
    return run


@cache
def day(seed):
    return played(stock(seed)).view()


def nets(view):
    return [SIGN[each.side] * each.qty if each.side else 0 for each in view.messages]


def moves(view):
    return [10_000 * log(after.reference / before.reference) for before, after in pairwise(view.messages)]


def fall(type, qty, price=None, seeds=range(16)):
    """How far a sale before the first message lowers the close, in basis points."""
    order = NewOrder(at("15:49"), "MAPL", "U1", "sell", type, qty, price and dollars(price), owner=HOST)
    return fmean(10_000 * (1 - played(stock(seed), order).view().close.price / day(seed).close.price) for seed in seeds)


def traded(source, seed, side="sell", qty=75_000):
    return drive(replace(stock(seed), task=Task(Text(), "MAPL", side, qty)), source, latency=10**7).run


@pytest.mark.long
def test_the_seed_draws_the_side_and_it_often_flips():
    days = [nets(day(seed)) for seed in SEEDS]
    assert 0.3 < fmean(each[0] > 0 for each in days) < 0.7
    assert 0.25 < fmean(min(each) < 0 < max(each) for each in days) < 0.75
    assert 0.12 < fmean(each[0] * each[-1] < 0 for each in days) < 0.5
    assert max(abs(each[0]) for each in days) > 4 * median(abs(each[0]) for each in days)


@pytest.mark.long
def test_the_call_the_spread_and_the_volatility_are_the_stocks():
    days, spread = [day(seed) for seed in SEEDS], dollars(30) * SPREAD_BPS / 10_000
    assert 0.05 < median(each.close.qty / ADV for each in days) < 0.15
    assert 0.6 < median((each.official.ask - each.official.bid) / spread for each in days) < 1.7
    assert 0.7 < median(pstdev(moves(each)) for each in days) / (DAILY_BPS / sqrt(2_340)) < 1.5
    assert 0.2 < median(abs(each.close.price - each.message.reference) / spread for each in days) < 2


def test_the_price_jumps_with_the_first_message_and_then_cannot_be_foretold():
    days = [day(seed) for seed in SEEDS]
    assert fmean(moves(each)[0] * (1 if nets(each)[0] > 0 else -1) for each in days) > 1
    assert 0.3 < fmean(sum(moves(each)[1:]) * nets(each)[0] > 0 for each in days) < 0.7
    assert abs(median(correlation(moves(each)[1:], moves(each)[:-1]) for each in days)) < 0.15


def test_quotes_move_before_the_quickest_strategy_can():
    block = NewOrder(at("15:49"), "MAPL", "B", "buy", "moc", ADV // 2)
    run = Run(stock(1, script=[block]))
    run.seek(at("15:50"))
    assert run.view().bid > run.view().message.reference * 1.002


@pytest.mark.long
def test_impact_grows_more_slowly_than_size_and_a_deep_loc_is_an_moc():
    small_order, large_order = fall("moc", ADV // 100), fall("moc", ADV // 10)
    assert 0.015 < small_order / DAILY_BPS < 0.1 and 0.4 < log10(large_order / small_order) < 0.95
    assert fall("moc", ADV) < 50 * small_order
    assert fall("loc", ADV // 10, "28.50") == pytest.approx(large_order, rel=0.2)


def test_a_cross_moves_nothing_and_a_resting_seller_lowers_the_close():
    cross = """
        def on_time(desk):
            if desk.time < "15:55":
                desk.send("buy", "cross", 20_000, desk.ask, cross_kind="internal")
    """
    rest = """
        def on_time(desk):
            if desk.orders and desk.orders[0].price != desk.ask:
                desk.cancel(desk.orders[0].id)
            elif not desk.orders and desk.left and desk.time < "16:00":
                desk.send("sell", "limit", min(desk.left, 5_000), desk.ask)
    """
    for seed in range(3):
        assert abs(traded(cross, seed).view().close.price - day(seed).close.price) <= dollars("0.01")
        assert traded(rest, seed).view().close.price < day(seed).close.price


def test_odd_lots_move_the_price_as_board_lots_do():
    odd = """
        def on_time(desk):
            for _ in range(20 if desk.time < "15:50" else 0):
                desk.take("sell", 99)
    """
    assert all(traded(odd, seed).view().close.price < 0.9995 * day(seed).close.price for seed in range(3))


def test_a_pump_and_dump_loses():
    pump = """
        def on_time(desk):
            if desk.time < "15:47" or desk.position:
                desk.take("sell", desk.position) if desk.position > 0 else desk.take("buy", 12_000)
    """
    assert all(score(traded(pump, seed, None)).profit < 0 for seed in range(3))


def test_a_large_loc_at_the_market_does_not_swing_the_price():
    def swing(view):
        return fmean(map(abs, moves(view)[1:]))

    for seed in range(3):
        run = Run(stock(seed), rewindable=False)
        run.seek(at("15:49:55"))
        run.send(run.new_order("buy", "loc", ADV // 5, nearest_tick(run.view().reference) + dollars("0.03")))
        run.finish()
        assert swing(run.view()) < 2 * swing(day(seed))


def test_symbols_share_the_market_by_their_beta_and_each_plays_alone():
    def changes(beta):
        market = replace(STOCK, beta=Fraction(beta), daily_volatility=Fraction(3, 2), activity=Fraction(1, 2))
        scenario = small(("A", "B"), market=replace(STOCK, beta=Fraction(3, 2), daily_volatility=Fraction(3, 2)))
        run = played(replace(scenario, markets={**scenario.markets, "B": market}))
        paths = [[each.reference for each in run.view(symbol).messages[::3]] for symbol in run.symbols]
        return [[after - before for before, after in pairwise(path)] for path in paths]

    assert correlation(*changes("1.5")) > 0.5 > abs(correlation(*changes(0))) and correlation(*changes("-1.5")) < -0.5
    assert played(small(("MAPL", "B"), "30.00", STOCK, seed=2)).view().close == day(2).close


@pytest.mark.parametrize("stated", [{"side": "sell"}, {"imbalance": 12_345}, {"paired": 67}])
def test_what_is_stated_holds_and_the_rest_is_drawn(stated):
    days = []
    for seed in range(8):
        quiet = replace(STOCK, market_makers=0, noise_traders=0, offsetters=0, hidden_traders=0, **stated)
        orders = [each.order for each in played(stock(seed, quiet)).events() if isinstance(each, Accepted)]
        buys, sells = (sum(o.qty for o in orders if (o.type, o.side) == ("moc", side)) for side in SIGN)
        days.append(
            {"side": "buy" if buys > sells else "sell", "imbalance": abs(buys - sells), "paired": min(buys, sells)}
        )
    for key in days[0]:
        found = {each[key] for each in days}
        assert found == {stated[key]} if key in stated else len(found) > 1


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.parametrize(
    ("price", "adv", "flow"), [("0.40", 900_000, 1), ("1500.00", 50_000, 1), ("30.00", 2_000, 1), ("30.00", ADV, 25)]
)
def test_any_stock_closes_sensibly_under_any_rules_even_on_an_index_day(rules, price, adv, flow):
    run = played(stock(3, Market(adv=adv, closing_flow=Fraction(flow)), price=price, rules=rules))
    assert not [each for each in run.events() if isinstance(each, Rejected)]
    assert abs(run.view().close.price / dollars(price) - 1) < 0.03 and not run.view().close.extended
    assert not [
        each for each in run.events() if each.event == "expired" and run.exchange().order(each.id).request.type == "moc"
    ]
