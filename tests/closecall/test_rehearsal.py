import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from python_calamine import CalamineWorkbook

import closecall
from closecall.cli import main
from engine.simulation.run import Run
from engine.tasks.attribution import impact
from tests.closecall.test_day import ORDERS, ROOT, examples
from tests.engine.tasks.markets import basket, simulated


@pytest.mark.long
def test_the_pages_example_from_ten_lines_to_a_comparison(tmp_path, monkeypatch, capsys):
    """The page's own text, but with 3 closes for its 1,000, and as a script with no `__main__` guard."""
    strategy, script = examples("strategies.md")
    [command] = examples("strategies.md", "sh")
    assert len(strategy.splitlines()) == 10 and "runs=1000" in script and "--runs 1000" in command
    (tmp_path / "patient.py").write_text(strategy, encoding="utf-8")
    (tmp_path / "compare.py").write_text(script.replace("1000", "3"), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    printed = subprocess.check_output([sys.executable, "compare.py"], env=environment, encoding="utf-8")
    assert "No clear winner" in printed and "failed" not in printed and "rejection" not in printed

    assert main([*shlex.split(command.replace("1000", "3"))[1:], "--json"]) == 0
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [(row["seed"], row["filled"]) for row in rows] == [(7, 40_000), (8, 40_000), (9, 40_000)] * 3
    assert f" {sum(row['tracking_bps'] for row in rows[:3]) / 3:.1f} ".replace("-", "−") in printed
    assert str(closecall.load("worst.closecall").close()) == max(rows[:3], key=lambda row: row["cost_bps"])["close"]


@pytest.fixture
def day(tmp_path):
    (tmp_path / "book.csv").write_text(ORDERS, encoding="utf-8")
    return closecall.load(tmp_path / "book.csv", prev_close=10)


def test_results_failures_differences_and_a_winner(day, tmp_path):
    idle, broken = tmp_path / "idle.py", tmp_path / "broken.py"
    idle.write_text("def on_start(desk): pass", encoding="utf-8")
    broken.write_text("\nraise KeyError", encoding="utf-8")
    with ThreadPoolExecutor(2) as executor:
        found = closecall.rehearse(day, [idle, "moc", broken], 10, side="buy", qty=300, executor=executor)
    assert [(each.filled, each.cost_bps) for each in found.results] == [(0, 50)] * 10 + [(300, 10)] * 10
    assert {(each.strategy, each.line, each.cost_bps) for each in found.failures} == {(str(broken), 2, None)}
    assert found.differences == [closecall.Difference("moc", str(idle), 10, 40, (40, 40), True)]
    assert found.winner == "moc" and found.verdict in str(found)
    assert found.open("moc", 4).events("trade")[0]["qty"] == 300
    with pytest.raises(ValueError, match="no run of moc on seed 11"):
        found.open("moc", 11)


def test_a_sweep_has_params_summaries_verdicts_and_runs_that_open(day, tmp_path):
    varied = {"IN_CALL": [0, 100], "qty": [200, 300]}
    with ThreadPoolExecutor(1) as executor:
        found = closecall.rehearse(day, "split", 2, side="buy", vary=varied, executor=executor)
    last = found.results[-1]
    assert (last.strategy, last.params, last.cost_dollars) == ("split", {"IN_CALL": 100, "qty": 300}, 3)
    assert [verdict.qty for verdict in found.verdicts] == [200, 300] and found.winner is None
    summary = found.summaries[-1]
    assert (summary.label, summary.mean_bps, summary.risk_bps) == ("split IN_CALL=100 qty=300", 10, 0)
    for opened in (found.open("split", 2, last.params), found.open(summary.label, 2)):
        assert [(trade["qty"], trade["time"]) for trade in opened.events("trade")] == [(300, "16:00:00")]
    with pytest.raises(ValueError, match="several settings"):
        found.open("split", 1, {"qty": 200})
    with pytest.raises(ValueError, match="no run of split IN_CALL=50 on seed 1"):
        found.open("split", 1, {"IN_CALL": 50})
    with pytest.raises(ValueError, match="by name"):
        closecall.rehearse(day, "split", vary="IN_CALL=1")
    found.save(tmp_path / "runs.csv")
    assert (tmp_path / "runs.csv").read_text("utf-8-sig").startswith("strategy,IN_CALL,qty,seed,")


def test_a_negative_size_is_among_the_warnings(day, tmp_path):
    path = tmp_path / "short.py"
    path.write_text("def on_time(desk):\n    desk.take('buy', -1)\n    desk.to_close('buy', -1)", encoding="utf-8")
    with ThreadPoolExecutor(1) as executor:
        found = closecall.rehearse(day, [path, path], 2, side="buy", qty=300, executor=executor)
    [warning] = found.warnings
    assert warning.startswith(f"{path}, lines 2, 3: ") and warning in str(found)


@pytest.mark.parametrize("scenario", [simulated(benchmark="close"), simulated(None, max_position=6_000), basket()])
def test_the_parts_add_up_to_the_cost_and_change_nothing(scenario, tmp_path):
    day = closecall.Day(Run(scenario))
    with ThreadPoolExecutor(1) as executor:
        plain, split = (
            closecall.rehearse(day, ["offset", "loc"], 1, breakdown=asked, executor=executor) for asked in (False, True)
        )
    assert [result.cost_bps for result in split.results] == [result.cost_bps for result in plain.results]
    for result in split.results:
        for figures in (result, *result.legs):
            parts = figures.spread_bps, figures.impact_bps, figures.luck_bps, figures.charge_bps
            assert sum(parts) == pytest.approx(figures.cost_bps, abs=1e-9)
        if result.legs:
            assert sum(leg.cost_dollars for leg in result.legs) == pytest.approx(result.cost_dollars, abs=0.02)
    assert "Luck" in str(split) and "Luck" not in str(plain)
    split.save(tmp_path / "runs.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "runs.xlsx") as book:
        assert ("Legs" in book.sheet_names) == scenario.is_basket


def test_the_parts_are_the_scorecards():
    with ThreadPoolExecutor(1) as executor:
        found = closecall.rehearse(closecall.Day(Run(simulated())), "split", 1, breakdown=True, executor=executor)
    [result] = found.results
    parts = result.spread_bps, result.impact_bps, result.luck_bps, result.charge_bps
    assert parts == pytest.approx(impact(found.open("split", 1)._run).split, abs=0.001)
