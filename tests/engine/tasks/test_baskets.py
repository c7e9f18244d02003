import json
from dataclasses import replace
from fractions import Fraction

import pytest

import closecall
from closecall.cli import main
from engine.files.loading import load
from engine.files.saved.runs import read_saved_run, save_run
from engine.files.scenarios.writing import scenario_text
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.attribution import impact
from engine.tasks.legs import leg_rows, totals
from engine.tasks.ranking import rank_class
from engine.tasks.score import is_over, score
from engine.tasks.session import Session
from engine.tasks.waves import Wave, named, plan_wave
from engine.words import tell
from tests.engine.tasks.markets import basket

ALL = ("AAA", "BBB", "CCC")


def at_task(time="15:46", **task):
    scenario = basket()
    session = Session(Run(replace(scenario, task=replace(scenario.task, **task))))
    session.work_task(True)
    session.run.seek(at(time))
    return session


def wave(session, percent, way, symbols=ALL, bps=0):
    slices = plan_wave(session, symbols, Wave(Fraction(percent), way, Fraction(bps)))
    for each in slices:
        if not each.obstacle:
            session.send(named(session, each.order))
    return slices


@pytest.fixture
def path(tmp_path):
    (tmp_path / "three.toml").write_text(scenario_text(basket()), encoding="utf-8")
    return tmp_path / "three.toml"


def test_a_wave_takes_its_percent_of_what_is_neither_filled_nor_working():
    session = at_task()
    assert [each.order.qty for each in wave(session, 25, "book")] == [2_500, 1_500, 12_500]
    assert [each.order.qty for each in wave(session, 33, "moc", ["BBB"])] == [1_500]
    assert [each.order.qty for each in wave(session, 100, "moc")] == [7_500, 3_000, 37_500]
    assert wave(session, 100, "moc") == []


def test_an_loc_waves_limit_is_never_worse_than_asked():
    session = at_task()
    for each in plan_wave(session, ALL, Wave(Fraction(100), "loc", Fraction(100))):
        through = each.order.price / session.run.view(each.order.symbol).reference - 1
        assert 0.004 < (through if each.order.side == "buy" else -through) <= 0.01


def test_a_wave_keeps_to_the_tasks_limits_and_says_what_the_rules_refuse():
    assert [each.order.qty for each in wave(at_task(max_order=4_000), 100, "moc", ["AAA"])] == [4_000, 4_000, 2_000]
    limited = at_task(max_order=4_000)
    assert limited.refusal(limited.run.new_order("sell", "moc", 5_000, symbol="BBB"))
    assert all("No MOC orders" in tell(each.obstacle) for each in wave(at_task("15:58"), 100, "moc"))
    assert all(each.pegged and not each.obstacle for each in wave(at_task("15:58"), 100, "loc"))


def test_the_blotters_rows_and_totals_follow_the_fills():
    session = at_task("15:51")
    wave(session, 50, "book", ["AAA", "BBB"])
    wave(session, 100, "moc", ["BBB"])
    legs = leg_rows(session.run, session.participant)
    legs.follow(legs.viewer)
    legs.work(60, "AAA")
    assert [(row.done, row.working, row.left) for row in legs.rows.values()] == [
        (5_000, 0, 5_000),
        (3_000, 3_000, 0),
        (0, 0, 50_000),
    ]
    sums, message = totals(legs.rows.values()), session.run.view("BBB").message
    assert (sums.done_percent, sums.working_percent, sums.net_target) == (40, 30, -100_000 * 10**6)
    assert sums.net_cash == pytest.approx(sums.net_target, rel=0.02)
    assert legs.rows["BBB"].help == (message.qty if message.side == "buy" else -message.qty)


def test_its_score_is_the_legs_weighted_by_value_and_names_the_costliest():
    session = at_task()
    wave(session, 100, "moc", ["AAA", "CCC"])
    session.run.finish()
    found = score(session.run)
    assert [leg.tracking_bps for leg in found.legs] == pytest.approx([0, 50, 0])
    assert (found.benchmark_bps, found.done, found.fill_percent) == pytest.approx((30, 60_000, 40))
    assert tell(found.costliest_phrase) == "The leg that adds most: BBB (30.0 bps)."
    assert sum(impact(session.run).split) == pytest.approx(found.bps("close"))


def test_an_exam_lasts_until_every_leg_has_closed_and_its_paper_ranks_with_its_flags(tmp_path):
    session = at_task()
    session.begin_exam("Desk 4")
    wave(session, 100, "moc")
    run = session.run
    run.seek(at("16:00"))
    run.view("AAA")
    assert not is_over(run) and not session.end_exam_if_closed()
    assert all(run.view(symbol).close for symbol in ALL) and session.end_exam_if_closed()
    save_run(tmp_path / "clean.closecall", run, trader="clean", exam=True)
    run.seek(at("15:55"))
    run.send(run.new_order("buy", "moc", 100, symbol="BBB"))
    save_run(tmp_path / "washed.closecall", run, trader="washed", exam=True)
    assert read_saved_run(tmp_path / "clean.closecall").scenario.task == run.scenario.task
    clean, washed = rank_class(tmp_path)
    assert (clean.place, clean.score.benchmark_bps, washed.place) == (1, 0, 2)
    assert tell(washed.score.remarks[0]).startswith("BBB: Wash trade")


def test_a_strategy_trades_each_leg_as_it_would_alone(path, capsys):
    assert main(["rehearse", str(path), "--strategy", "twap", "--runs", "1", "--json"]) == 0
    row = json.loads(capsys.readouterr().out)
    alone = closecall.rehearse(closecall.load(path, symbol="BBB"), "twap", 1, jobs=1).results[0]
    assert (row["close"], row["filled"], [leg["symbol"] for leg in row["legs"]]) == (None, 66_000, list(ALL))
    assert (row["legs"][1]["close"], row["legs"][1]["cost_bps"]) == (str(alone.close), alone.cost_bps)
    for figure in ("cost_bps", "tracking_bps"):
        weighted = sum(leg[figure] * weight for leg, weight in zip(row["legs"], (0.2, 0.6, 0.2), strict=True))
        assert row[figure] == pytest.approx(weighted, abs=1e-3)


def test_a_rehearsal_prints_each_leg_opens_whole_and_names_a_leg_that_fails(path, tmp_path):
    (fussy := tmp_path / "fussy.py").write_text(
        "def on_start(desk):\n    assert desk.side == 'buy'\n", encoding="utf-8"
    )
    rehearsal = closecall.rehearse(path, ["split", fussy], 1, jobs=1)
    assert "a basket of 3 legs" in repr(rehearsal) and "BBB     Sell   6,000" in repr(rehearsal)
    assert rehearsal.failures[0].error.startswith("BBB: Raised at line 2")
    day = rehearsal.open("split", 1)
    assert [day.close(leg.symbol) for leg in rehearsal.results[0].legs] == [
        leg.close for leg in rehearsal.results[0].legs
    ]


def test_the_bundled_rebalance_has_thirty_legs_of_every_kind():
    scenario = load("rebalance").scenario
    shares = sorted(leg.qty / scenario.markets[leg.symbol].adv for leg in scenario.task.legs)
    assert len(shares) == 30 and shares[0] < 0.02 and shares[-1] > 0.15
    assert {market.side for market in scenario.markets.values()} == {"buy", "sell", None}
