"""Verdicts on unfinished strategies, on settings and on sizes."""

from dataclasses import replace
from random import Random

import pytest

from engine.model.phrases import phrase
from engine.model.prices import dollars
from engine.strategies.account import account, brief_verdict, verdict_lines
from engine.strategies.batch import Batch
from engine.strategies.comparison import compare
from engine.strategies.curves import sweep_picture
from engine.strategies.intervals import risk_interval
from engine.strategies.trials import Plan, TrialOutcome
from engine.tasks.conduct import Flag
from engine.tasks.position import Position
from engine.tasks.score import Score
from engine.words import speaking, tell
from tests.engine.tasks.markets import scripted, strategy

_noise = Random(1)
MARKET = [_noise.gauss(0, 50) for _ in range(12)]
WOBBLE = [3, -3] * 6


def entrant(name, extra_bps, done=(1_000,), wobbles=False, **params):
    """A strategy that costs so much more than the market, and does those shares of 1,000 on seed after seed."""
    played = replace(strategy("", name), params=tuple(params.items()))
    task = scripted(unfilled_bps=0).task
    outcomes = []
    for place, market in enumerate(MARKET):
        shares = done[place % len(done)]
        cost = market + extra_bps + (WOBBLE[place] if wobbles else 0)
        paid = round(shares * dollars(10) + cost * dollars(1))
        score = Score(task, Position(shares, shares, -paid, paid), dollars(10), dollars(10), True)
        outcomes.append(TrialOutcome(played.label, place + 1, score))
    return played, outcomes


def batch_of(*entrants):
    plan = Plan(scripted(), tuple(played for played, _ in entrants), len(MARKET))
    return Batch(plan, tuple(outcome for _, outcomes in entrants for outcome in outcomes))


def test_an_unfinished_strategy_stays_in_the_lists_comes_last_and_the_others_still_have_a_winner():
    batch = batch_of(entrant("idle", 0, done=[0]), entrant("slow", 30), entrant("good", 20))
    found = compare(batch)
    assert found.winner == "good"
    assert [summary.strategy for summary in found.summaries] == ["slow", "good", "idle"]
    assert [(pair.first, pair.second) for pair in found.differences] == [
        ("good", "slow"), ("idle", "good"), ("idle", "slow")
    ]  # fmt: skip
    told = account(batch, found)
    assert "idle left 100.0% of the task undone" in told and "idle (unfinished)" in told
    assert "10.0 bps cheaper than slow" in told and told.endswith("so cannot win: idle.")


@pytest.mark.parametrize(
    ("done", "winner"), [([800], "cheap"), ([799], "dear"), ([600, 1_000], "cheap"), ([500, 1_500], "dear")]
)
def test_it_takes_over_a_fifth_on_average_and_doing_too_much_makes_up_for_nothing(done, winner):
    assert compare(batch_of(entrant("cheap", 0, done), entrant("dear", 20))).winner == winner


def test_when_all_are_unfinished_nobody_wins():
    found = compare(batch_of(entrant("a", 0, [0]), entrant("b", 20, [500])))
    assert found.winner is None and tell(found.verdict).startswith("No winner. Over a fifth")


def settings():
    return [
        entrant("split", 9, X=0),
        entrant("split", 0.5, wobbles=True, X=25),
        entrant("split", 0, X=50),
        entrant("split", -20, done=[0], X=100),
    ]


def test_settings_are_told_from_the_best_seed_by_seed():
    batch = batch_of(*settings())
    found = compare(batch)
    assert found.winner is None and len(found.differences) == 3
    assert [found.standings[played.label] for played in batch.plan.strategies] == [
        "dearer",
        "alike",
        "best",
        "unfinished",
    ]
    [verdict] = verdict_lines(found)
    assert verdict.startswith("split is best with X=50") and "but X=25 cannot be told from it." in verdict
    with speaking("fr"):
        assert "X=25 ne s’en distingue pas" in account(batch, found)


def test_a_strategy_without_the_constant_is_a_yardstick_and_may_win():
    batch = batch_of(*settings(), entrant("moc", -10))
    found = compare(batch)
    on_all, on_settings = verdict_lines(found)
    assert on_all.startswith("moc wins: 10.0 bps cheaper")
    assert on_settings.startswith("Among its own settings, split is best with X=50")
    assert brief_verdict(found) == f"{on_all} {on_settings}"
    picture = sweep_picture(batch.plan, found)
    assert (picture.columns, picture.places) == (["0", "25", "50", "100"], [0, 0.25, 0.5, 1])
    assert [(curve.name, curve.is_level) for curve in picture.curves] == [("split", False), ("moc", True)]


def test_each_size_has_its_own_verdict_and_none_wins_across_sizes():
    small = entrant("book", 0, qty=100), entrant("call", 5, qty=100)
    large = entrant("book", 40, qty=9_000), entrant("call", 20, qty=9_000)
    found = compare(batch_of(*small, *large))
    assert found.winner is None and len(found.differences) == 2
    assert [line.partition(" wins")[0] for line in verdict_lines(found)] == [
        "At 100 shares, book",
        "At 9,000 shares, call",
    ]
    assert brief_verdict(found) == "book wins at 100 shares. call wins at 9,000 shares."


def test_a_sweep_with_a_yardstick_has_one_verdict():
    found = compare(batch_of(*settings()[:3], entrant("moc", 1, wobbles=True)))
    assert verdict_lines(found) == [brief_verdict(found)]
    assert brief_verdict(found).endswith("but X=25 and moc cannot be told from it.")
    found = compare(batch_of(*settings()[:3], entrant("twin", 0, X=0), entrant("twin", 0, X=25)))
    assert brief_verdict(found).endswith("but X=25 and twin (X=0, 25) cannot be told from it.")


def test_with_too_few_closes_none_is_marked_best():
    entrants = [entrant("split", extra, X=extra, qty=qty) for extra in (0, 9) for qty in (100, 200)]
    found = compare(batch_of(*((played, outcomes[:9]) for played, outcomes in entrants)))
    assert found.standings == {}
    assert brief_verdict(found) == "No clear winner: a comparison needs at least 10 closes in common."
    assert verdict_lines(found)[0].startswith("At 100 shares, no clear winner: a comparison")


def test_two_varied_names_give_a_line_for_each_size():
    entrants = [entrant("split", extra, qty=qty, X=extra) for qty in (1_000, 2_000) for extra in (9, 0)]
    batch = batch_of(entrant("moc", 20, qty=1_000), entrant("moc", 20, qty=2_000), *entrants)
    picture = sweep_picture(batch.plan, compare(batch))
    assert (picture.varied, picture.columns) == ("X", ["0", "9"])
    assert [(curve.name, curve.hue, curve.is_level) for curve in picture.curves] == [
        ("moc 1k", 0, True), ("moc 2k", 1, True), ("split 1k", 0, False), ("split 2k", 1, False)
    ]  # fmt: skip
    assert [point.standing for point in picture.curves[-1].points] == ["best", "dearer"]


def test_a_cheaper_unfinished_strategy_is_marked_in_its_pairs_and_allowed_for_in_the_verdict():
    batch = batch_of(entrant("idle", 0, [0]), entrant("moc", 20), entrant("twap", 21, wobbles=True))
    told = account(batch, compare(batch))
    assert "idle (unfinished) over moc" in told
    assert "Of those that can win, moc costs least on average" in told


def test_odd_lots_are_given_as_the_reason_and_with_their_cure():
    played, (first, *others) = entrant("sliced", 0)
    flag = Flag("odd_lots", ("A1",), phrase("task.conduct.odd_lots", ids="A1", qty=900))
    sliced = played, [replace(first, score=replace(first.score, flags=(flag,))), *others]
    batch = batch_of(sliced, entrant("idle", 0, [0]), entrant("moc", 20))
    told = account(batch, compare(batch))
    assert "sliced: to avoid odd lots, round each slice to desk.lot" in told
    assert "moc wins, as the only one that does the task with no conduct flag." in told


def test_the_interval_for_risk_holds_the_true_one_about_as_often_as_it_claims():
    noise = Random(3)
    intervals = [risk_interval([noise.gauss(0, 10) for _ in range(40)], 0.95) for _ in range(300)]
    assert 275 <= sum(low <= 10 <= high for low, high in intervals) <= 297
    assert (risk_interval([1, 2, 3], 0.95), risk_interval([2] * 5, 0.95)) == (None, (0, 0))
