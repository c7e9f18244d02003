import random
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from engine.model.times import END_OF_DAY
from engine.simulation.run import Run
from engine.strategies.batch import run_batch
from engine.strategies.live import LiveTrading, RemoteScript
from engine.strategies.trials import Plan
from engine.tasks.session import Session
from tests.engine.tasks.markets import scripted, strategy

DRAWING = """
    from random import randint
    import numpy as np
    EARLY = [randint(1, 10**6), np.random.randint(1, 10**6), np.random.default_rng().integers(1, 10**6)]
    def on_start(desk):
        for qty in [*EARLY, randint(1, 10**6), np.random.randint(1, 10**6)]:
            desk.send("buy", "loc", qty, "1.00")
"""
PLAN = Plan(scripted(), (strategy(DRAWING),), 3, timeout_seconds=120)


def draws(batch):
    return [[order.qty for order in batch.plan.open(outcome).commands] for outcome in batch.outcomes]


@pytest.fixture(scope="module")
def by_seed():
    return draws(run_batch(PLAN, 1))


def test_every_draw_differs_by_seed_and_repeats_in_a_fresh_worker(by_seed):
    assert len({qty for drawn in by_seed for qty in drawn}) == 15
    last_alone = replace(PLAN, scenario=replace(scripted(), seed=3), runs=1)
    assert draws(run_batch(last_alone, 1)) == by_seed[2:]


@pytest.mark.parametrize("threads", [1, 3])
def test_the_callers_generators_are_left_as_they_were(by_seed, threads):
    np.random.rand()
    before = random.getstate(), str(np.random.get_state()), list(sys.meta_path), np.random.bit_generator.randbits
    with ThreadPoolExecutor(threads) as executor:
        drawn = draws(run_batch(PLAN, executor=executor))
    assert (random.getstate(), str(np.random.get_state()), sys.meta_path, np.random.bit_generator.randbits) == before
    assert threads > 1 or drawn == by_seed


def test_a_live_strategy_draws_as_in_a_batch(by_seed):
    run = Run(replace(scripted(), seed=2))
    script = RemoteScript(strategy(DRAWING))
    try:
        while not script.is_ready(1):
            pass
        LiveTrading(Session(run), script, 0).seek(END_OF_DAY)
    finally:
        script.end()
    assert [order.qty for order in run.commands] == by_seed[1]


def test_numpy_is_not_imported_the_seed_is_not_given_and_a_strategys_own_seed_holds():
    source = """
        import random, sys
        assert random.getstate() not in [random.Random(seed).getstate() for seed in range(9)]
        random.seed(5)
        def on_start(desk):
            assert "numpy" not in sys.modules
            assert random.random() == random.Random(5).random()
    """
    assert run_batch(Plan(scripted(), (strategy(source),), 2), 1).failures == []
