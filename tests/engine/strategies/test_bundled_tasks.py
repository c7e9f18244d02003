"""Each task is a real choice. To see the figures over many seeds: closecall rehearse TASK --strategy offset …"""

from collections import Counter
from dataclasses import replace
from functools import cache
from statistics import fmean

import pytest

from engine.files.loading import load
from engine.model.rulebooks import RULEBOOKS
from engine.strategies.strategy import BUNDLED, read_strategy
from engine.tasks.score import score
from tests.engine.tasks.markets import drive

SEEDS = range(1, 13)
SIDED = ["large-order", "missed-freeze", "trade-extension"]


@cache
def played(task, strategy, seed, rules="2021"):
    run = drive(replace(load(task).scenario, seed=seed, rules=rules), read_strategy(strategy), latency=10**7).run
    return score(run), run.view().messages[-1].side


@pytest.mark.parametrize("task", SIDED)
@pytest.mark.long
def test_no_approach_is_nearly_always_best_and_reading_the_market_pays(task):
    costs = {name: [played(task, name, seed)[0].benchmark_bps for seed in SEEDS] for name in ("moc", "twap", "offset")}
    best = Counter(min(costs, key=lambda name: costs[name][place]) for place in range(len(SEEDS)))
    assert max(best.values()) <= 0.8 * len(SEEDS)
    assert min(costs, key=lambda name: fmean(costs[name])) == "offset"
    assert {played(task, "twap", seed)[1] for seed in SEEDS} == {"buy", "sell"}


def test_offsetting_can_lose():
    profits = [played("offset-imbalance", "offset", seed)[0].profit for seed in SEEDS]
    assert 0.3 < fmean(profit > 0 for profit in profits) <= 0.85


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.parametrize("task", ["demo", "offset-imbalance", *SIDED])
@pytest.mark.long
def test_the_bundled_strategies_are_never_flagged(task, rules):
    names = ["offset"] if task == "offset-imbalance" else BUNDLED
    assert [name for name in names if played(task, name, int(rules) % 7, rules)[0].flags] == []
