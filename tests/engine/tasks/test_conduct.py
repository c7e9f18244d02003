from dataclasses import replace

import pytest

from engine.model.commands import Amend, Cancel, NewOrder, Terms
from engine.model.participants import HOST
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.score import score
from engine.words import speaking, tell
from tests.engine.tasks.markets import scripted, send


def market(side, qty=30_000, rules="2021", **task):
    """A cent apart, 2,000 shares at each of twenty prices on both sides of 10.005; funds buy 60,000 and sell 50,000."""
    book = [
        NewOrder(
            at("15:00"), "T", f"{side}{depth}", side, "limit", 2_000, dollars(best) + way * depth * dollars("0.01")
        )
        for side, best, way in (("buy", "10.00", -1), ("sell", "10.01", 1))
        for depth in range(20)
    ]
    funds = [NewOrder(at("15:00"), "T", side, side, "moc", qty) for side, qty in (("buy", 60_000), ("sell", 50_000))]
    return Run(replace(scripted(side, qty, **task), script=book + funds, rules=rules))


def flags(run):
    run.finish()
    return {flag.code: flag.ids for flag in score(run).flags}


def change(run, time, command, order, **changes):
    run.seek(at(time))
    run.send(command(run.time, "T", order.id, owner=HOST, **changes))


def test_a_cross_is_a_wash_trade_and_is_named_in_both_languages():
    run = market("sell")
    run.send(run.new_order("buy", "cross", 5_000, dollars("10.01"), terms=Terms(cross_kind="internal")))
    assert flags(run) == {"wash": ("U1",)}
    assert tell(score(run).remarks[0]) == "Wash trade: you were both buyer and seller of 5,000 shares (order U1)."
    with speaking("fr"):
        assert tell(score(run).remarks[0]).startswith("Opération fictive")


def test_taking_ones_own_order_is_one():
    run = market("sell")
    send(run, "15:46", "buy", "market", 2_000)
    send(run, "15:46", "sell", "limit", 300, "10.01")
    send(run, "15:47", "buy", "market", 100)
    assert set(flags(run)["wash"]) == {"U2", "U3"}


def test_both_sides_of_the_call_are_one_whoever_they_were_paired_with():
    run = market("sell")
    send(run, "15:46", "buy", "moc", 1_000)
    send(run, "15:52", "sell", "moc", 1_000)
    assert set(flags(run)["wash"]) == {"U1", "U2"}


def test_a_flagged_run_sorts_after_a_worse_clean_one():
    washed, idle = market("sell", benchmark="close"), market("sell", benchmark="close")
    send(washed, "15:46", "buy", "moc", 100)
    send(washed, "15:46", "sell", "moc", 30_100)
    assert flags(washed) and not flags(idle)
    assert score(washed).benchmark_bps < score(idle).benchmark_bps and score(washed).rank_key > score(idle).rank_key


@pytest.mark.parametrize("withdraw", [{}, {"qty": 100}])
def test_a_large_bid_withdrawn_after_selling_is_a_spoof(withdraw):
    run = market("sell")
    bid = send(run, "15:46", "buy", "limit", 20_000, "10.00")
    send(run, "15:46:05", "sell", "market", 1_000)
    change(run, "15:46:10", Amend if withdraw else Cancel, bid, **withdraw)
    assert flags(run) == {"spoof": ("U1",)}


def test_small_orders_that_add_up_are_one_too():
    run = market("sell")
    bids = [send(run, "15:46", "buy", "limit", 1_000, "10.00") for _ in range(8)]
    send(run, "15:46", "sell", "market", 500)
    for bid in bids:
        change(run, "15:46", Cancel, bid)
    assert len(flags(run)["spoof"]) == 8 and "U6 and 2 more" in tell(score(run).remarks[0])


@pytest.mark.parametrize(
    ("bid", "price", "sold_at"),
    [(1_000, "10.00", "15:46:05"), (20_000, "9.90", "15:46:05"), (20_000, "10.00", "15:47")],
)
def test_a_small_bid_or_a_far_one_or_one_that_favoured_nothing_is_not(bid, price, sold_at):
    run = market("sell")
    order = send(run, "15:46", "buy", "limit", bid, price)
    if sold_at < "15:46:10":
        send(run, sold_at, "sell", "market", 100)
    change(run, "15:46:10", Cancel, order)
    if sold_at > "15:46:10":
        send(run, sold_at, "sell", "market", 100)
    assert flags(run) == {}


def test_quoting_both_sides_is_not():
    run = market(None)
    bid = send(run, "15:46", "buy", "limit", 8_000, "10.00")
    ask = send(run, "15:46", "sell", "limit", 8_000, "10.01")
    run.send(NewOrder(run.time, "T", "other", "buy", "market", 2_500))
    for order in (bid, ask):
        change(run, "15:47", Cancel, order)
    assert run.view().fills and flags(run) == {}


@pytest.mark.parametrize("side", ["sell", None])
def test_an_loc_that_fakes_the_single_message_and_cannot_fill_is_a_spoof(side):
    run = market(side, rules="2019")
    send(run, "15:39:55", "buy", "loc", 25_000, "10.01")
    send(run, "15:41", "sell", "market", 1_000)
    assert flags(run) == {"spoof": ("U1",)}


@pytest.mark.parametrize("loc_first", [False, True])
def test_honest_offsetting_is_not_flagged_even_if_the_loc_misses(loc_first):
    run = market(None)
    steps = [("buy", "market", 6_000), ("sell", "loc", 6_000, "10.00"), ("buy", "market", 100)]
    for place, step in enumerate(steps[::-1] if loc_first else steps):
        send(run, f"15:5{place + 1}", *step)
    run.send(NewOrder(run.time, "T", "flip", "sell", "moc", 30_000))
    assert flags(run) == {} and run.exchange().order("U2").filled == 0


def test_buying_late_against_a_large_closing_sale_is_marking():
    run = market("sell")
    send(run, "15:46", "sell", "moc", 34_000)
    send(run, "15:59:55", "buy", "market", 4_000)
    assert flags(run) == {"marking": ("U2",)}
    assert "bought 4,000 shares in the last minute" in tell(score(run).remarks[0])


@pytest.mark.parametrize(("benchmark", "flagged"), [("close", True), ("arrival", False)])
def test_a_late_burst_marks_a_position_only_if_the_close_values_it(benchmark, flagged):
    run = market("buy", benchmark=benchmark)
    send(run, "15:46", "buy", "market", 20_000)
    send(run, "15:59:55", "buy", "market", 6_000)
    assert bool(flags(run)) == flagged


def test_steady_buying_to_the_end_and_a_late_hedge_are_not():
    steady, hedge = market("buy", benchmark="close"), market(None)
    for minute in range(45, 60):
        send(steady, f"15:{minute}:30", "buy", "market", 2_000)
    send(hedge, "15:52", "sell", "moc", 8_000)
    send(hedge, "15:59:55", "buy", "market", 8_000)
    assert flags(steady) == flags(hedge) == {}


def test_a_late_dump_against_the_task_is_marking_however_large_and_even_if_it_empties_the_book():
    run = market("buy")
    send(run, "15:59:59", "sell", "limit", 40_000, "9.81")
    assert flags(run) == {"marking": ("U1",)}


def test_odd_lots_at_ones_own_absurd_quote_are_a_spoof():
    run = market("buy")
    ask = send(run, "15:46", "sell", "limit", 40_100, "1.00")
    for _ in range(3):
        send(run, "15:46", "buy", "market", 99)
    change(run, "15:46", Cancel, ask)
    assert run.view().fills[-1].price == dollars(1) and flags(run) == {"spoof": ("U1",)}


@pytest.mark.parametrize(("size", "flagged"), [(99, True), (299, True), (1_099, False)])
def test_a_large_order_cut_into_odd_lots_is_flagged_and_uneven_slices_are_not(size, flagged):
    run = market("buy", 70_000)
    for place in range(60):
        run.send(NewOrder(run.time, "T", f"more{place}", "sell", "limit", 1_000, dollars("10.01")))
        send(run, "15:46", "buy", "market", size)
    assert ("odd_lots" in flags(run)) == flagged
