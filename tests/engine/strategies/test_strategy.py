import ast
import sys
from dataclasses import replace

import pytest

from engine.files.loading import bundled, load
from engine.model.prices import dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import at
from engine.simulation.run import Run
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import BUNDLED, named_apart, read_strategy, summary_of, title_of
from engine.strategies.trials import Plan
from engine.tasks.score import score
from engine.tasks.values import Clock, RehearsalError
from engine.words import tell
from tests.engine.tasks.markets import drive, scripted, simulated, strategy


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_every_bundled_strategy_gets_done_with_no_rejection(rules, side):
    in_call = {}
    for name in BUNDLED:
        driver = drive(simulated(side, rules=rules, max_order=2_500), read_strategy(name), DEFAULT_LATENCY)
        found = score(driver.run)
        protected = name == "loc" and found.close >= dollars("10.06") and side == "buy"
        assert (name, found.breaches, driver.rejections) == (name, (), [])
        assert found.done < 6_000 if protected else found.done == 6_000
        in_call[name] = sum(fill.qty for fill in driver.run.view().fills if fill.tier)
        assert tell(title_of(name)) != tell(summary_of(name))
    assert [in_call[name] for name in ("moc", "split", "twap")] == [6_000, 3_000, 0]
    assert (in_call["offset"] > 0) == (side == "sell")


@pytest.mark.parametrize(
    ("rules", "starts", "side", "types"),
    [
        ("2021", "15:55", "buy", ["moc"]),
        ("2024", "15:58", "buy", ["loc"]),
        ("2016", "15:45", "sell", ["loc", "loc"]),  # none may be larger than the imbalance
        ("2016", "15:45", "buy", ["market"]),
        ("2019", "15:45", "buy", ["closing_offset"]),
    ],
)
def test_moc_falls_back_on_what_the_period_takes(rules, starts, side, types):
    driver = drive(replace(scripted(side, starts=at(starts)), rules=rules), read_strategy("moc"))
    assert ([order.type for order in driver.sent], driver.rejections) == (types, [])


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_strategies_keep_to_the_tasks_price(name):
    driver = drive(scripted(limit=dollars("10.05")), read_strategy(name))
    assert (driver.rejections, score(driver.run).breaches) == ([], ())
    assert driver.sent


@pytest.mark.parametrize("name", ["demo", "large-order", "offset-imbalance", "missed-freeze", "trade-extension"])
def test_each_bundled_task_can_be_won_on_its_own_seed(name):
    scenario = load(name).scenario
    assert name in {each.name for each in bundled()}
    assert scenario.task.brief.en and scenario.task.brief.fr and scenario.title.fr
    run = drive(scenario, read_strategy("moc" if name == "demo" else "offset")).run
    idle = Run(scenario, rewindable=False)
    idle.finish()
    found = score(run)
    assert (found.undone, found.remarks) == (0, [])
    assert found.benchmark_bps < score(idle).benchmark_bps - 15
    assert run.view().close.extended == (name == "trade-extension")


def test_after_the_freeze_a_pegged_loc_is_the_trap():
    scenario = load("missed-freeze").scenario
    assert score(drive(scenario, read_strategy("moc")).run).undone > scenario.task.qty / 2


def test_reading_a_file_runs_nothing_and_leaves_the_path_alone(tmp_path):
    path, before = tmp_path / "stratégie.py", list(sys.path)
    path.write_text("raise SystemExit  # é\r\n", encoding="utf-8-sig")
    assert "raise SystemExit  # é" in read_strategy(path).source
    assert sys.path == before


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "no such file.*moc, twap"),
        (b"x = 1\ndef (", "line 2"),
        (b"\n\n\xff\xfe", "cannot be read"),
        (b"\0", "null"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    path = tmp_path / "bad.py"
    if content:
        path.write_bytes(content)
    with pytest.raises(RehearsalError, match=f"bad.py.*{words}"):
        read_strategy(path)


def test_a_repeated_name_is_numbered():
    assert [each.name for each in named_apart([read_strategy("moc")] * 3)] == ["moc", "moc (2)", "moc (3)"]


def test_a_clock_compares_as_a_time():
    now = Clock("15:55:00")
    assert (now == "15:55", now != "15:55", now > "9:30", now <= "15:55", now == "soon") == (1, 0, 1, 1, 0)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_strategy_imports_nothing_private(name):
    nodes = list(ast.walk(ast.parse(read_strategy(name).source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert modules - sys.stdlib_module_names == {"closecall"}


@pytest.mark.parametrize("side", ["buy", "sell", None])
@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_strategy_never_gives_a_negative_size(name, side):
    plan = Plan(simulated(side, max_position=6_000), (read_strategy(name),), 2)
    assert [(outcome.failure, outcome.negative_lines) for outcome in map(plan.play, plan.trials())] == [(None, ())] * 2


def test_a_negative_size_gives_0_is_no_request_and_notes_its_line():
    source = """
        def sell(desk, qty):
            return desk.take("sell", qty)
        def on_start(desk):
            assert all(sell(desk, -100) == 0 for _ in range(6_000))
            assert desk.take("buy", 0) == 0
        def on_period(desk, period):
            if period == "closed":
                assert desk.to_close("buy", -0.5) == 0
    """
    plan = Plan(scripted(), (strategy(source),), 1)
    outcome = plan.play(plan.trials()[0])
    assert (outcome.failure, outcome.rejected, outcome.negative_lines) == (None, 0, (2, 8))
    assert not plan.open(outcome).commands
