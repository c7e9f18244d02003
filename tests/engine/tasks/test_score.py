from dataclasses import replace
from fractions import Fraction

import pytest

from engine.model.commands import MAX_QTY
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.model.times import END_OF_DAY, at
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.simulation.stock import public_size
from engine.strategies.rivals import rivals
from engine.strategies.strategy import BUNDLED, read_strategy
from engine.strategies.whole_day import WholeDay
from engine.tasks.attribution import impact
from engine.tasks.position import Position
from engine.tasks.score import Score, is_unfinished, judged_by, score, total, typical_order, with_task
from engine.tasks.values import RehearsalError
from engine.words import tell
from tests.engine.tasks.markets import basket, scripted, send, simulated


def finished(scenario, *orders):
    run = Run(scenario)
    for order in orders:
        send(run, "15:45", *order)
    run.finish()
    return run


@pytest.mark.parametrize(
    ("orders", "done", "charge", "dollars_over_arrival", "kind"),
    [
        ([("buy", "moc", 1_000)], 1_000, "0", 100, "none"),
        ([("buy", "market", 500), ("buy", "moc", 500)], 1_000, "0", 5 + 50, "none"),
        ([("buy", "market", 500)], 500, "25.25", 5 + 50 + 25.25, "undone"),
        ([], 0, "50.50", 100 + 50.5, "undone"),
        ([("buy", "moc", 1_200)], 1_200, "10.10", 100 + 10.1, "overfilled"),
        ([("sell", "market", 200)], -200, "60.60", 100 + 22 + 60.6, "wrong_side"),
    ],
)
def test_cost_against_the_arrival_price_and_the_close(orders, done, charge, dollars_over_arrival, kind):
    found = score(finished(scripted(), *orders))
    assert (found.arrival, found.close, found.final) == (dollars("10.00"), dollars("10.10"), True)
    assert (found.done, found.charge) == (done, dollars(charge))
    assert found.arrival_bps == pytest.approx(dollars_over_arrival)  # on $10,000, a dollar is a basis point
    assert found.cost_dollars == dollars_over_arrival
    assert found.close_bps == pytest.approx((dollars_over_arrival - 100) / 1.01)
    assert found.charge_phrase.key == f"task.charge.{kind}"
    assert kind == "none" or f"50.0 bps (${charge})" in tell(found.charge_phrase)


def test_for_a_seller_a_lower_price_is_the_worse_one():
    found = score(finished(scripted("sell", benchmark="close"), ("sell", "market", 1_000)))
    assert found.arrival_bps == pytest.approx(10)
    assert found.benchmark_bps == pytest.approx(110 / 1.01)


def test_for_profit_a_round_trip_beats_holding_overnight():
    round_trip = score(finished(scripted(None), ("buy", "market", 500), ("sell", "moc", 500)))
    holding = score(finished(scripted(None), ("buy", "market", 500)))
    assert (round_trip.profit, round_trip.undone) == (dollars(45), 0)
    assert (holding.profit, holding.undone) == (dollars("19.75"), 500)
    assert round_trip.rank_key < holding.rank_key < score(finished(scripted(None))).rank_key


def test_the_arrival_price_is_that_of_the_tasks_start():
    run = Run(scripted(starts=at("15:50")))
    send(run, "15:46", "buy", "market", 500)
    send(run, "15:50", "buy", "limit", 100, "10.08")
    assert score(run).arrival == dollars("10.045")
    assert not score(run).final


def test_impact_is_the_close_against_the_same_seed_without_the_users_orders():
    found = impact(finished(scripted("sell"), ("sell", "moc", 300)))
    assert (found.close, found.close_without) == (dollars("10.01"), dollars("10.10"))
    assert found.bps == pytest.approx(10_000 * 0.09 / 10.10)


def test_a_trainers_shock_is_no_part_of_the_users_impact_and_rivals_meet_it_too():
    calm, run = finished(simulated()), Run(simulated())
    run.send(Shock(0, "T", "news", 2))
    run.finish()
    assert impact(run).bps == 0
    assert impact(run).close > impact(calm).close
    found = list(rivals(run))
    assert tuple(rival.name for rival in found) == BUNDLED
    assert found[0].score.close >= impact(run).close
    day = WholeDay(read_strategy(found[1].name))
    day.play(run)
    replayed = run.variant([*run.commands, *day.sent])
    replayed.finish()
    assert score(replayed) == found[1].score


def test_a_breach_ranks_after_every_clean_run():
    idle = score(finished(scripted(max_order=500)))
    broke = score(finished(scripted(max_order=500), ("buy", "moc", 1_000)))
    assert replace(broke, breaches=()).rank_key < idle.rank_key < broke.rank_key


def test_tracking_counts_a_miss_either_way_and_judges_a_task_against_the_close():
    beat = score(finished(scripted(benchmark="close"), ("buy", "market", 500), ("buy", "moc", 500)))
    matched = score(finished(scripted(benchmark="close"), ("buy", "moc", 1_000)))
    half = score(finished(scripted(benchmark="close"), ("buy", "market", 500)))
    assert (beat.close_bps, beat.tracking_bps) == pytest.approx((-45 / 1.01, 45 / 1.01))
    assert half.tracking_bps == pytest.approx(45 / 1.01 + 25)
    assert matched.tracking_bps == 0 and matched.rank_key < beat.rank_key < half.rank_key


def test_a_cost_splits_into_spread_impact_luck_and_charge():
    # Left alone it closes at 10.10, from a midpoint of 10.00. Buying 700 pays a cent on each and nine more on 200.
    found = impact(finished(scripted(), ("buy", "market", 700)))
    assert found.split == pytest.approx((7, 18, 30, 15.15))


@pytest.mark.parametrize("benchmark", ["arrival", "close"])
def test_the_parts_add_up_and_doing_nothing_is_luck_alone(benchmark):
    run = Run(simulated(benchmark=benchmark))
    send(run, "15:46", "buy", "market", 2_000)
    send(run, "15:47", "buy", "moc", 3_000)
    run.finish()
    split = impact(run).split
    assert sum(split) == pytest.approx(score(run).bps(benchmark)) and split.spread > 0
    assert impact(finished(simulated(benchmark=benchmark))).split[:2] == pytest.approx((0, 0))


def test_nothing_is_charged_until_the_close(mirrored):
    market = mirrored("buy", 1_000)
    market.send("15:46", "buy", "market", 400)
    so_far = score(market.run)
    assert (so_far.charge, so_far.undone) == (0, 600)
    assert (
        tell(so_far.charge_phrase) == "There is no charge yet. At the close, what is left undone is charged 50.0 bps."
    )
    final = market.final_score()
    assert final.charge == 600 * final.close * 50 // 10_000


def test_for_profit_a_round_trip_of_the_tasks_size_is_all_done(mirrored):
    market = mirrored(None, 1_000)
    market.send("15:46", "buy", "market", 1_000)
    assert score(market.run).fill_percent == 50
    market.send("15:46", "sell", "moc", 1_000)
    assert market.final_score().fill_percent == 100


def test_for_profit_a_position_left_open_is_undone_and_the_size_may_be_the_position_limit(mirrored):
    market = mirrored(None, 0, max_position=2_000, benchmark="close")
    market.send("15:46", "buy", "market", 300)
    final = market.final_score()
    assert (final.traded, final.undone, final.fill_percent) == (True, 300, 7.5)
    assert judged_by(final.task) == "close"


def test_an_overfill_is_stated_in_shares_too_many(mirrored):
    market = mirrored("buy", 1_000)
    market.send("15:46", "buy", "market", 1_001)
    final = market.final_score()
    assert final.fill_percent == 100.1 and tell(final.charge_phrase).startswith("1 share too many")


def test_a_plain_task_takes_any_size_that_an_order_may_have_in_the_symbol_chosen():
    scenario = replace(scripted(), instruments=[Instrument(symbol, dollars(10)) for symbol in "TU"])
    assert with_task(scenario, "buy", 1).task.symbol == "T"
    assert with_task(scenario, "sell", MAX_QTY, "U").task.symbol == "U"
    for qty in (0, MAX_QTY + 1):
        with pytest.raises(RehearsalError):
            with_task(scenario, "buy", qty)


def test_a_typical_order_is_the_markets_or_else_ten_board_lots():
    scenario = basket()
    stock = scenario.instruments[0]
    assert typical_order(scripted(), stock) == 1_000
    assert typical_order(scenario, stock) == public_size(scenario, stock, END_OF_DAY) != 1_000


def holding(task, done, paid, arrival):
    """The final score of `done` shares on the task's side, all traded at `paid`, with a close at the arrival price."""
    shares = done if task.side == "buy" else -done
    held = Position(shares, abs(shares), -shares * dollars(paid), abs(shares) * dollars(paid))
    return Score(task, held, dollars(arrival), dollars(arrival), final=True)


@pytest.mark.parametrize("side", ["buy", "sell"])
@pytest.mark.parametrize(
    ("done", "undone_share", "unfinished"),
    [(1_300, "0", False), (800, "1/5", False), (799, "0.201", True), (0, "1", True), (-100, "1.1", True)],
)
def test_over_a_fifth_undone_is_unfinished(side, done, undone_share, unfinished):
    found = holding(scripted(side).task, done, 10, 10)
    assert found.undone_share == Fraction(undone_share)
    assert is_unfinished(found.undone_share) is unfinished


def test_a_task_for_profit_is_never_unfinished():
    assert score(finished(scripted(None), ("buy", "market", 500))).undone_share == 0


@pytest.mark.parametrize(
    ("done", "undone_share"),
    [
        ((8_000, 4_800, 40_000), "1/5"),
        ((0, 6_000, 50_000), "1/5"),
        ((10_000, 3_000, 50_000), "3/10"),
        ((20_000, 3_000, 100_000), "3/10"),
        ((-1_000, 6_000, 50_000), "11/50"),
    ],
)
def test_a_baskets_undone_share_is_by_value_and_no_leg_makes_up_for_another(done, undone_share):
    scenario = basket()
    prices = (10, 50, 2)
    legs = [holding(*leg) for leg in zip(scenario.task.parts, done, prices, prices, strict=True)]
    assert total(scenario, legs).undone_share == Fraction(undone_share)


def test_a_baskets_cost_in_dollars_is_its_legs_together():
    scenario = basket()
    first, second, third = scenario.task.parts
    legs = [holding(first, 10_000, "10.01", 10), holding(second, 6_000, "50.05", 50), holding(third, 0, 2, 2)]
    found = total(scenario, legs)
    assert [leg.cost_dollars for leg in legs] == [100, -300, 500]
    assert (found.cost_dollars, found.bps("arrival")) == (300, pytest.approx(6))
