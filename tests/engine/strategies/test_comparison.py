from dataclasses import replace
from random import Random

import pytest

from engine.model.phrases import phrase
from engine.model.prices import dollars
from engine.strategies.account import account
from engine.strategies.batch import Batch
from engine.strategies.comparison import compare
from engine.strategies.intervals import mean_interval, t_quantile
from engine.strategies.trials import Plan, TrialOutcome
from engine.tasks.conduct import Flag
from engine.tasks.position import Position
from engine.tasks.score import Score
from engine.words import speaking, tell
from tests.engine.tasks.markets import scripted, strategy


def batch_of(**costs):
    """Costs in basis points, by strategy and seed; None is a failure."""
    scenario, outcomes = scripted(), []
    for name, each in costs.items():
        for seed, cost in enumerate(each, 1):
            paid = round(dollars(10_000) + (cost or 0) * dollars(1))
            score = Score(scenario.task, Position(1_000, 1_000, -paid, paid), dollars(10), dollars(10), True)
            failed = TrialOutcome(name, seed, failure=phrase("strategy.fault.died"))
            outcomes.append(failed if cost is None else TrialOutcome(name, seed, score))
    runs = len(outcomes) // len(costs)
    return Batch(Plan(scenario, tuple(strategy("", name) for name in costs), runs), tuple(outcomes))


@pytest.mark.parametrize(
    ("confidence", "degrees", "tabled"),
    [(0.95, 1, 12.706), (0.95, 2, 4.303), (0.95, 9, 2.262), (0.99, 30, 2.750), (0.95, 1_000, 1.962)],
)
def test_the_quantile_matches_students_table(confidence, degrees, tabled):
    assert t_quantile(confidence, degrees) == pytest.approx(tabled, abs=0.001)


def test_an_interval_by_hand():
    assert mean_interval([1, 2, 3], 0.95) == pytest.approx((2 - 2.484, 2 + 2.484), abs=0.001)
    assert mean_interval([1], 0.95) is None


def test_pairing_finds_a_small_edge_that_the_markets_noise_would_hide():
    random = Random(1)
    market = [random.gauss(0, 50) for _ in range(40)]
    found = compare(batch_of(dear=[cost + random.gauss(2, 1) for cost in market], cheap=market))
    [pair] = found.differences
    assert (found.winner, pair.first, pair.second, pair.pairs) == ("cheap", "cheap", "dear", 40)
    assert 1 < pair.interval[0] < 2 < pair.interval[1] < 3
    assert tell(found.verdict).startswith("cheap wins")


def test_equal_strategies_seldom_show_any_clear_difference():
    random = Random(2)
    batches = (batch_of(**{name: [random.gauss(0, 9) for _ in range(12)] for name in "abcd"}) for _ in range(200))
    assert 1 <= sum(any(each.clear for each in compare(batch).differences) for batch in batches) <= 16


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"a": [1] * 12, "b": [1] * 12}, "No clear winner. a costs least on average, but its lead over b could"),
        ({"a": [0, 4] * 6, "b": [5, 0] * 6, "c": [90] * 12}, "its lead over b could be chance"),
        ({"a": [1] * 9, "b": [50] * 9}, "No clear winner: a comparison needs at least 10"),
        ({"a": [1, None] * 12, "b": [None, 9] * 12}, "at least 10"),
        ({"a": [1] * 11 + [None], "b": [9] * 12}, "But it failed on 1 seed,"),
        ({"a": [1], "b": [None]}, "Only a has results"),
        ({"a": [None]}, "No run finished"),
    ],
)
def test_the_verdict_is_plain(costs, words):
    batch = batch_of(**costs)
    assert words in account(batch, compare(batch))
    with speaking("fr"):
        assert words not in account(batch, compare(batch))


def flagged(batch, name, seed):
    flag = Flag("wash", ("A1",), phrase("task.conduct.wash", ids="A1", qty=100))
    outcomes = [
        replace(each, score=replace(each.score, flags=(flag,))) if (each.strategy, each.seed) == (name, seed) else each
        for each in batch.outcomes
    ]
    return replace(batch, outcomes=tuple(outcomes))


def test_a_flagged_strategy_is_shown_with_its_reason_and_never_wins():
    batch = flagged(batch_of(cheat=[-50] * 12, good=[1, 3] * 6, poor=[9, 12] * 6), "cheat", 4)
    comparison = compare(batch)
    assert comparison.winner == "good" and tell(comparison.verdict).endswith("set apart: cheat.")
    told = account(batch, comparison)
    assert "cheat was flagged on 1 close. On seed 4: Wash trade: you were" in told
    assert told.index("poor  ") < told.index("cheat (flagged)")
    assert compare(flagged(batch_of(cheat=[-50] * 12, good=[1, 3] * 6), "cheat", 4)).winner is None


def test_risk_stands_beside_the_mean():
    batch = batch_of(calm=[5] * 4, wild=[-15, 25] * 2)
    rows = [line.split()[:4] for line in account(batch, compare(batch)).splitlines()]
    assert ["calm", "4", "5.0", "0.0"] in rows and ["wild", "4", "5.0", "23.1"] in rows  # Excel's STDEV


def test_one_close_has_one_seed_and_no_risk():
    batch = batch_of(once=[5])
    told = account(batch, compare(batch))
    assert "Seed 1, " in told
    assert ["once", "1", "5.0", "—"] in [line.split()[:4] for line in told.splitlines()]
