"""Each limit and each breach from both sides of its edge, for buyers and for sellers."""

import pytest

from engine.model.commands import Amend
from engine.model.events import Busted, Trade
from engine.model.participants import DIRECTOR, HOST
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.scenario import Shock
from engine.tasks.breaches import favour
from engine.tasks.limits import check_limits
from engine.tasks.partners import partners
from engine.tasks.score import score


def refusal(market, command):
    refused = check_limits(market.run.scenario.task, command, market.run.view())
    return refused and refused.key.removeprefix("task.limit.")


def order_refusal(market, side, type, qty, price=None, owner=HOST):
    return refusal(market, market.run.new_order(market.side(side), type, qty, market.price(price), owner=owner))


def amend_refusal(market, order, qty=None, price=None):
    return refusal(market, Amend(0, "T", order.id, qty, market.price(price), owner=HOST))


def test_the_price_limit_binds_orders_and_amendments_on_the_tasks_side(mirrored):
    market = mirrored("buy", limit="10.05")
    bid = market.send("15:46", "buy", "limit", 100, "9.90")
    assert [order_refusal(market, "buy", "loc", 100, price) for price in ("10.05", "10.06")] == [None, "price"]
    assert [amend_refusal(market, bid, price=price) for price in ("10.05", "10.06")] == [None, "price"]
    assert amend_refusal(market, bid, qty=200) is None
    assert [order_refusal(market, side, "moc", 100) for side in ("buy", "sell")] == ["needs_price", None]


def test_the_size_limit_binds_amendments_and_nobody_else(mirrored):
    market = mirrored("buy", max_order=500)
    bid = market.send("15:46", "buy", "limit", 100, "9.90")
    theirs = market.other_sends("15:46", "buy", "limit", 100, "9.90")
    assert [amend_refusal(market, bid, qty) for qty in (500, 501)] == [None, "order_too_large"]
    assert amend_refusal(market, theirs, 501) is None
    assert order_refusal(market, "buy", "moc", 501, owner="other") is None


def test_the_position_limit_counts_what_is_held_and_what_is_working_on_that_side(mirrored):
    market = mirrored(None, max_position=1_000)
    market.send("15:46", "buy", "market", 500)
    market.send("15:46", "buy", "limit", 300, "9.90")
    market.send("15:46", "sell", "limit", 100, "10.10")
    assert [order_refusal(market, "buy", "moc", qty) for qty in (200, 201)] == [None, "position"]
    assert [order_refusal(market, "sell", "moc", qty) for qty in (1_400, 1_401)] == [None, "position"]


def test_somebody_over_the_position_limit_may_still_reprice_or_reduce(mirrored):
    market = mirrored(None, max_position=1_000)
    bid = market.send("15:46", "buy", "limit", 2_000, "9.90")
    assert [amend_refusal(market, bid, qty) for qty in (1_500, 2_000, 2_001)] == [None, None, "position"]
    assert amend_refusal(market, bid, price="9.91") is None


@pytest.mark.parametrize(("time", "broke"), [("15:46:59.999999999", True), ("15:47", False)])
def test_an_order_before_the_start(mirrored, time, broke):
    market = mirrored("buy", starts=at("15:47"))
    market.send(time, "buy", "limit", 100, "9.90")
    market.send("15:48", "buy", "limit", 100, "9.90")
    assert bool(market.breach("too_early")) == broke


def test_a_refused_cancel_of_anothers_order_is_no_early_order(mirrored):
    market = mirrored("buy", starts=at("15:47"))
    market.cancel("15:46", market.send("15:46", "buy", "limit", 100, "9.90", owner=DIRECTOR))
    assert not market.breach("too_early")


@pytest.mark.parametrize(("entered", "amended", "largest"), [(500, 500, None), (501, 100, 501), (100, 501, 501)])
def test_an_order_too_large_as_entered_or_amended(mirrored, entered, amended, largest):
    market = mirrored("buy", max_order=500)
    market.send("15:46", "buy", "limit", 100, "9.90")
    market.amend("15:47", market.send("15:46", "buy", "limit", entered, "9.90"), qty=amended)
    assert market.breach("order_too_large") == (largest and {"qty": largest, "most": 500})


@pytest.mark.parametrize(("bought", "beyond"), [(4_000, None), (4_100, 100)])
def test_fills_beyond_the_price_limit_on_the_tasks_side(mirrored, bought, beyond):
    market = mirrored("buy", limit="10.02")
    market.send("15:46", "buy", "market", bought)
    market.send("15:47", "sell", "market", 300)
    breach = market.breach("price")
    assert (breach and breach["qty"]) == beyond


@pytest.mark.parametrize("task_side", ["buy", None])
@pytest.mark.parametrize(("max_position", "most"), [(1_500, 1_500), (3_000, 3_000), (None, 2_000)])
def test_the_largest_position_against_its_limit_or_else_twice_the_task(mirrored, task_side, max_position, most):
    for held, breach in ((most, None), (most + 1, {"reach": most + 1, "most": most})):
        market = mirrored(task_side, 1_000, max_position=max_position)
        market.send("15:46", "buy", "market", held)
        market.send("15:47", "sell", "market", 1_000)
        assert market.breach("position") == breach


@pytest.mark.parametrize(("task_side", "sold", "broke"), [("buy", 100, False), ("buy", 101, True), (None, 500, False)])
def test_more_than_a_tenth_of_the_task_the_wrong_way(mirrored, task_side, sold, broke):
    market = mirrored(task_side, 1_000)
    market.send("15:46", "sell", "market", sold)
    market.send("15:47", "buy", "market", 1_000)
    assert market.breach("wrong_way") == ({"qty": sold} if broke else None)


def test_selling_back_what_was_bought_is_not_the_wrong_way(mirrored):
    market = mirrored("buy", 1_000)
    market.send("15:46", "buy", "market", 1_000)
    market.send("15:47", "sell", "market", 1_000)
    assert market.final_score().breaches == ()


def trade_at(price, buy="S1›a", sell="S2›a", tier=None):
    return Trade(0, "T", 1, buy, sell, 300, dollars(price), "continuous", tier)


@pytest.mark.parametrize(
    ("arrival", "close", "fair", "far"),
    [
        ("10.00", "10.50", "9.80", "9.79"),  # 2% under the lower
        ("10.50", "10.00", "10.71", "10.72"),  # and over the higher
        ("1.00", "1.00", "0.95", "0.94"),  # five ticks, where that is more
        ("1.00", "1.00", "1.05", "1.06"),
    ],
)
@pytest.mark.parametrize("seat", ["S1", "S2"])
def test_a_trade_between_seats_far_from_the_market_is_a_favour(seat, arrival, close, fair, far):
    prices = dollars(arrival), dollars(close)
    assert favour(seat, [trade_at(fair)], *prices) is None
    other = partners({"S1", "S2"} - {seat})
    assert favour(seat, [trade_at(far), trade_at(far)], *prices).values == {"qty": 300, "percent": 2, "partners": other}


@pytest.mark.parametrize("trade", [{"sell": "N1"}, {"sell": None}, {"buy": "S3›a"}, {"tier": 1}])
def test_but_not_with_the_market_nor_between_others_nor_in_the_call(trade):
    assert favour("S1", [trade_at("5.00", **trade)], dollars(10), dollars(10)) is None


def test_nor_once_it_is_busted():
    far = trade_at("5.00")
    assert favour("S1", [far, Busted(0, "T", far)], dollars(10), dollars(10)) is None


def test_direction_is_held_against_the_host_from_when_it_happens_and_never_against_a_seat(mirrored):
    market = mirrored("buy")
    market.run.seek(at("15:47"))
    market.run.send(Shock(0, "T", "freeze"))
    assert score(market.run).breaches and not score(market.run, "S1").breaches
    market.run.seek(at("15:46:59"))
    assert not score(market.run).breaches


def test_doing_nothing_breaks_no_limit(mirrored):
    idle = mirrored("buy", starts=at("15:47"), max_order=500, max_position=500, limit="10.05").final_score()
    assert (idle.remarks, idle.traded) == ([], False)
