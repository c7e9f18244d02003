import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import closecall
from closecall.cli import main
from tests.closecall.test_day import ORDERS, ROOT, examples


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
