import multiprocessing
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pytest

from engine.strategies.batch import run_batch
from engine.strategies.strategy import read_strategy
from engine.strategies.trials import Plan
from engine.tasks.score import score
from engine.tasks.values import RehearsalError
from engine.words import tell
from tests.engine.tasks.markets import scripted, simulated, strategy

MOC = read_strategy("moc")
COUNTING = """
    import random
    calls = []
    def on_time(desk):
        calls.append(1)
        if len(calls) < 5: desk.take("buy", 100 * random.randint(1, 9))
"""


def fates(batch, name):
    own = [each for each in batch.outcomes if each.strategy == name]
    return [each.failure.key.removeprefix("strategy.fault.") if each.failure else "ok" for each in own]


def on_late_freeze(action):
    """The one of the first four seeds whose freeze is latest, and a strategy that acts on it alone."""
    times = sorted(replace(simulated(), seed=seed).freeze_time for seed in range(1, 5))
    seed = next(seed for seed in range(1, 5) if replace(simulated(), seed=seed).freeze_time == times[-1])
    seconds = times[-1] // 10**9 % 3600 - 3600
    test = f"period == 'freeze' and desk.seconds_until('16:00') == {-seconds}"
    return seed, f"import os\ndef on_period(desk, period):\n    if {test}:\n        {action}"


def test_results_do_not_depend_on_the_number_of_workers():
    plan, steps = Plan(simulated(), (MOC, strategy(COUNTING)), 5), []
    one, three = run_batch(plan, 1), run_batch(plan, 3, progress=lambda *step: steps.append(step))
    assert [replace(each, packed=b"") for each in one.outcomes] == [replace(e, packed=b"") for e in three.outcomes]
    assert [(each.strategy, each.seed) for each in one.outcomes] == [
        (n, s) for n in ("moc", "mine") for s in range(1, 6)
    ]
    assert len({each.score.arrival_bps for each in one.outcomes}) > 5
    assert steps == [(done, 10) for done in range(1, 11)]
    assert not multiprocessing.active_children()


def test_any_executor_gives_the_same_scores_and_any_run_opens():
    plan = Plan(simulated(), (MOC, read_strategy("twap")), 2, timeout_seconds=120)
    scores = [each.score for each in run_batch(plan, 1).outcomes]
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with executor:
            batch = run_batch(plan, executor=executor)
        assert [each.score for each in batch.outcomes] == scores
    run = plan.open(batch.outcomes[-1])
    run.finish()
    assert score(run) == scores[-1]


def test_a_run_that_raises_hangs_or_dies_is_reported_and_the_rest_are_kept():
    actions = {"raised": "raise KeyError('x')", "hung": "while True: pass", "died": "os._exit(1)"}
    strategies = tuple(strategy(on_late_freeze(action)[1], name) for name, action in actions.items())
    batch = run_batch(Plan(replace(scripted(), freeze_at=None), strategies, 4, timeout_seconds=2), 2)
    bad_seed = on_late_freeze("")[0]
    for name in actions:
        assert fates(batch, name) == [name if seed == bad_seed else "ok" for seed in range(1, 5)]
    assert (batch.failures[0].line, tell(batch.failures[0].failure)) == (4, "Raised at line 4: KeyError: 'x'")
    assert not multiprocessing.active_children()


def test_a_strategy_that_always_hangs_is_given_up():
    batch = run_batch(Plan(scripted(), (strategy("import time\ntime.sleep(999)"), MOC), 6, timeout_seconds=2), 3)
    assert fates(batch, "mine") == ["hung"] * 3 + ["skipped"] * 3
    assert fates(batch, "moc") == ["ok"] * 6


def test_on_a_callers_executor_a_hung_run_is_abandoned(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(sys, "release", release, raising=False)
    plan = Plan(scripted(), (strategy("import sys\nsys.release.wait()"), MOC), 4, timeout_seconds=1)
    with ThreadPoolExecutor(2) as executor:
        try:
            batch = run_batch(plan, executor=executor)
        finally:
            release.set()
    assert (fates(batch, "mine"), fates(batch, "moc")) == (["abandoned"] * 4, ["ok"] * 4)


def test_an_executor_that_is_shut_down_is_reported():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    assert fates(run_batch(Plan(scripted(), (MOC,), 3), executor=executor), "moc") == ["lost"] * 3


def test_cancelling_keeps_what_is_done_and_ends_the_workers():
    steps = []
    batch = run_batch(Plan(scripted(), (MOC,), 5_000), 1, None, lambda *s: steps.append(s), lambda: len(steps) >= 4)
    assert (len(batch.outcomes), batch.cancelled) == (4, True)
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"runs": 0}, "runs must be"),
        ({"strategies": ()}, "at least one"),
        ({"timeout_seconds": float("nan")}, "timeout must be"),
        ({"scenario": replace(scripted(), task=None)}, "has no task"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(change, words):
    with pytest.raises(RehearsalError, match=words):
        run_batch(replace(Plan(scripted(), (MOC,), 1), **change))


WRITING = """
    import sys
    sys.stdout.write("début \\udc80")
    def on_start(desk):
        sys.stderr.writelines(["é"])
        sys.stdout.buffer.write(b"raw")
        sys.stdout.flush()
        assert sys.stdin.read() == ""
"""


def test_a_strategy_may_use_the_streams_of_a_program_with_no_console(monkeypatch):
    names = ("stdin", "stdout", "stderr")
    with monkeypatch.context() as patch:
        for name in names:
            patch.setattr(sys, name, None)
        plan = Plan(scripted(), (strategy(WRITING),), 1)
        outcome = plan.play(plan.trials()[0])
        for stream in filter(None, (getattr(sys, name) for name in names)):
            stream.close()
    assert outcome.failure is None


def test_what_a_worker_prints_to_a_pipe_keeps_its_accents(monkeypatch, capfd):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    run_batch(Plan(scripted(), (strategy("def on_start(desk): print('début →', flush=True)"),), 1), 1)
    assert capfd.readouterr().err.strip() == "début →"
