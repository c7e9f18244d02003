from dataclasses import replace

import pytest

from engine.model.commands import Amend, Cancel
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.tasks.limits import check_limits
from engine.tasks.score import score
from engine.words import LANGUAGES, speaking, tell
from tests.engine.tasks.markets import scripted, send


def refusal(run, command):
    found = check_limits(run.scenario.task, command, run.view())
    return found and tell(found) and found.key.removeprefix("task.limit.")


@pytest.mark.parametrize(
    ("task", "side", "qty", "price", "expected"),
    [
        ({"starts": at("15:46")}, "buy", 100, "10", "too_early"),
        ({"starts": at("15:45")}, "buy", 100, "10", None),
        ({"max_order": 500}, "sell", 501, "10", "order_too_large"),
        ({"max_order": 500}, "buy", 500, "10", None),
        ({"limit": dollars("10.05")}, "buy", 100, "10.06", "price"),
        ({"limit": dollars("10.05")}, "buy", 100, "10.05", None),
        ({"limit": dollars("10.05")}, "buy", 100, None, "needs_price"),
        ({"limit": dollars("10.05")}, "sell", 100, None, None),
        ({"limit": dollars("10.05"), "side": "sell"}, "sell", 100, "10.04", "price"),
    ],
)
def test_an_order_against_each_limit(task, side, qty, price, expected):
    run = Run(scripted(**task))
    order = run.new_order(side, "loc" if price else "moc", qty, price and dollars(price))
    assert refusal(run, order) == expected
    assert refusal(run, replace(order, symbol="OTHER")) is None


def test_the_position_limit_counts_fills_open_orders_and_amendments():
    run = Run(scripted(None, max_position=1_000))
    send(run, "15:45", "buy", "market", 500)
    resting = send(run, "15:45", "buy", "limit", 300, "9.90")
    assert [refusal(run, run.new_order("buy", "moc", qty)) for qty in (200, 201)] == [None, "position"]
    assert [refusal(run, run.new_order("sell", "moc", qty)) for qty in (1_500, 1_501)] == [None, "position"]
    assert [refusal(run, Amend(0, "T", resting.id, qty)) for qty in (500, 501)] == [None, "position"]
    assert refusal(run, Cancel(0, "T", resting.id)) is None


def test_a_scored_run_lists_each_limit_that_it_broke():
    run = Run(scripted(starts=at("15:46"), max_order=500, max_position=800, limit=dollars("10.05")))
    send(run, "15:45", "buy", "market", 900)
    run.send(Shock(0, "T", "news"))
    found = score(run).breaches
    kinds = [each.key.removeprefix("task.breach.") for each in found]
    assert kinds == ["too_early", "order_too_large", "price", "position", "directed"]
    assert found[2].values["qty"] == 400
    for language in LANGUAGES:
        with speaking(language):
            assert all("{" not in tell(each) for each in found)


def test_what_the_exchange_rejected_breaks_no_limit():
    run = Run(scripted(max_order=500))
    order = send(run, "15:51", "buy", "moc", 500)
    run.send(Amend(0, "T", order.id, 900))
    send(run, "15:58", "buy", "moc", 900)
    assert score(run).breaches == ()
