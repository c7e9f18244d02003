"""No way of trading the simulated market gets something for nothing. docs/market.md has the figures over many seeds."""

from dataclasses import replace
from math import log10

import pytest

from engine.model.commands import IOC, SIDES, SIGN
from engine.model.prices import nearest_tick
from engine.model.times import MILLISECOND, at
from engine.simulation.run import Run
from tests.engine.simulation.routes import (
    EARLY_MOC,
    LATE_MOC,
    PATIENT,
    STOCKS,
    Bundled,
    Route,
    found,
    one_way,
    played,
    round_trip_bps,
    untouched,
)

LARGE = STOCKS["large"]
LAST_MINUTE = Route("market", 72, 12, orders=20)
LATE_PEGGED = Route("loc", 11)
CALL_SEEDS = range(1, 25)  # what a small MOC costs depends much on the day's imbalance
EVERY_STOCK = ["large", *(pytest.param(name, marks=pytest.mark.long) for name in ("mid", "dear"))]


@pytest.mark.parametrize("name", EVERY_STOCK)
@pytest.mark.parametrize("percent", [1, 5])
def test_the_call_is_the_cheaper_place_for_size(name, percent):
    in_call = one_way(STOCKS[name], percent, EARLY_MOC, CALL_SEEDS).cost_bps
    in_book = one_way(STOCKS[name], percent, PATIENT).cost_bps
    assert 0.4 < in_call / in_book < 1


def test_haste_in_the_book_costs_more():
    assert one_way(LARGE, 5, LAST_MINUTE).cost_bps > 1.2 * one_way(LARGE, 5, PATIENT).cost_bps


@pytest.mark.long
def test_the_calls_cost_grows_about_as_the_square_root_of_size():
    small, large, huge = (one_way(LARGE, percent, EARLY_MOC, CALL_SEEDS).cost_bps for percent in (1, 10, 100))
    assert 0.5 < log10(large / small) < 0.8
    assert 0.4 < log10(huge / large) < 0.6


@pytest.mark.parametrize("name", EVERY_STOCK)
@pytest.mark.parametrize("rules", ["2021", "2024"])
def test_missing_the_cut_off_leaves_most_of_a_large_order_undone(name, rules):
    assert one_way(STOCKS[name]._replace(rules=rules), 5, LATE_PEGGED).percent_done < 2


@pytest.mark.parametrize("route", [Route("loc", 150), Route("loc", 480, ticks_through=3)], ids=["pegged", "tight"])
def test_an_loc_pays_for_its_shares_what_an_moc_would(route):
    by_loc = one_way(LARGE, 5, route)
    assert by_loc.percent_done > 1
    assert by_loc.cost_bps > 0.8 * one_way(LARGE, by_loc.percent_done, LATE_MOC).cost_bps


@pytest.mark.parametrize("name", EVERY_STOCK)
def test_buying_for_a_minute_and_selling_by_a_pegged_loc_loses(name):
    assert round_trip_bps(STOCKS[name], 2, LAST_MINUTE, LATE_PEGGED) < -5


ROUND_TRIPS = {
    "out unseen": (2, LAST_MINUTE, Route("loc", 1)),
    "out early in the freeze": (7, LAST_MINUTE, Route("loc", 150)),
    "in before the message": (2, Route("market", 820, 640, orders=20), LATE_MOC),
    "bought back after one's own MOC": (2, Route("market", 595, 2, orders=40), EARLY_MOC),
    "bought back by resting": (2, Route("limit", 595, 2, orders=120), EARLY_MOC),
    "the book emptied at the last look": (7, Route("market", 2.9, 0.1, orders=4), LATE_MOC),
    "pumped and dumped": (1, Route("market", 300), Route("market", 296, 240, orders=15)),
}


@pytest.mark.long
@pytest.mark.parametrize("rules", ["2021", "2024"])
@pytest.mark.parametrize("trip", ROUND_TRIPS)
def test_a_blind_round_trip_loses(trip, rules):
    assert round_trip_bps(LARGE._replace(rules=rules), *ROUND_TRIPS[trip]) < 0


@pytest.mark.long
@pytest.mark.parametrize("rules", ["2016", "2019"])
def test_it_loses_under_the_single_message_too(rules):
    old = LARGE._replace(rules=rules)
    assert round_trip_bps(old, 2, Route("market", 1_190, 2, orders=60), Route("moc", 1_210)) < 0
    assert round_trip_bps(old, 2, LAST_MINUTE, Route("loc", 1)) < 0


def empty_the_offers(run, then_offer_at):
    """Buys every offer, and then sets the reference price with one board lot, at that multiple of the price."""
    price = run.view().instrument.prev_close
    run.send(run.new_order("buy", "limit", LARGE.shares(10), nearest_tick(price * 11 // 10), terms=IOC))
    if not run.view().ask:
        run.send(run.new_order("sell", "limit", 100, nearest_tick(int(price * then_offer_at))))


@pytest.mark.parametrize("seed", range(3))
def test_nobody_bids_around_a_wild_midpoint_or_pays_a_wild_offer(seed):
    run = Run(LARGE.scenario(seed), rewindable=False)
    run.seek(at("15:48"))
    price = run.view().ask
    for _ in range(200):
        empty_the_offers(run, then_offer_at=100)
        run.send(run.new_order("sell", "limit", 100, nearest_tick(price * 2), terms=IOC))  # looks for hidden bids
        assert run.view().bid < 1.5 * price
        run.seek(run.time + 300 * MILLISECOND)
    assert [fill for fill in run.view().fills if fill.side == "sell"] == []


@pytest.mark.parametrize("rules", ["2021", "2024"])
def test_moving_the_peg_at_the_last_instant_does_not_set_the_close(rules):
    crowded = LARGE._replace(market=replace(LARGE.market, side="buy", imbalance=200_000), rules=rules)
    for seed in range(3):
        run = Run(crowded.scenario(seed), rewindable=False)
        run.seek(at("15:59:59.999"))
        empty_the_offers(run, then_offer_at=1.05)
        run.finish()
        assert found(run.view()) < 1.002 * untouched(crowded, seed)


def wrong_way_bps(seed, side, qty, route):
    scenario = Bundled("trade-extension")
    pushed = found(played(scenario, seed, (side, qty, route)))
    return -SIGN[side] * 10_000 * (pushed / untouched(scenario, seed) - 1)


def test_a_late_buy_does_not_lower_a_close_that_the_dealers_cannot_fill():
    assert wrong_way_bps(6007, "buy", 5_000, Route("market", 11)) <= 0


@pytest.mark.long
@pytest.mark.parametrize("qty", [5_000, 30_000])
@pytest.mark.parametrize("route", [Route("market", 11), Route("market", 2), Route("market", 70), LATE_PEGGED, LATE_MOC])
def test_no_order_moves_such_a_close_the_wrong_way(route, qty):
    assert max(wrong_way_bps(seed, side, qty, route) for seed in range(6001, 6013) for side in SIDES) < 15


@pytest.mark.long
def test_a_scenario_scales_the_books_impact_and_the_calls_premium():
    def costs(**scales):
        stock = LARGE.scaled(**scales)
        return one_way(stock, 5, PATIENT).cost_bps, one_way(stock, 5, EARLY_MOC).cost_bps

    book, call = costs()
    assert costs(impact=2) == (pytest.approx(2 * book, rel=0.15), pytest.approx(1.8 * call, rel=0.15))
    assert costs(premium=3) == (pytest.approx(book, rel=0.02), pytest.approx(1.35 * call, rel=0.15))
    assert costs(permanent="0.25") == (pytest.approx(0.8 * book, rel=0.15), pytest.approx(0.4 * call, rel=0.3))
