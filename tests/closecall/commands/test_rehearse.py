import json
import signal

import pytest

from closecall.cli import main
from closecall.commands import rehearse
from tests.closecall.test_day import ORDERS


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.csv").write_text(ORDERS, encoding="utf-8")
    (tmp_path / "noisy.py").write_text("def on_start(desk):\n    print('hello')\n    1 / 0", encoding="utf-8")

    def run(words):
        try:
            status = main(["rehearse", "book.csv", "--prev-close", "10", *words.split()])
        except SystemExit as ended:
            status = ended.code
        return status, *capfd.readouterr()

    return run


def test_json_has_a_line_for_each_strategy_and_seed_and_nothing_else(command):
    status, out, err = command("--side buy --qty 300 --strategy moc --strategy noisy.py --runs 2 --seed 5 --json")
    rows = [json.loads(line) for line in out.splitlines()]
    assert [[row[key] for key in ("strategy", "seed", "close", "filled", "cost_bps", "line")] for row in rows] == [
        ["moc", 5, "10.01", 300, 10, None],
        ["moc", 6, "10.01", 300, 10, None],
        ["noisy.py", 5, None, None, None, 3],
        ["noisy.py", 6, None, None, None, 3],
    ]
    assert status == 0
    assert "noisy.py, seeds 5, 6. Raised at line 3: ZeroDivisionError" in err and "Traceback" not in err


def test_the_account_in_french(command):
    status, out, _ = command("--side sell --qty 300 --strategy moc --strategy moc --runs 10 --jobs 1 --lang fr")
    assert status == 0 and "moc face à moc (2)" in out and "10,0" in out
    assert out.splitlines()[-1].startswith("Pas de gagnante nette")


def test_with_no_run_finished_it_exits_with_1(command):
    assert command("--side buy --qty 1 --strategy noisy.py --runs 1")[0] == 1


def test_ctrl_c_reports_what_is_done(command, monkeypatch):
    run_batch = rehearse.run_batch

    def interrupted_after_one(plan, jobs, executor, progress, cancelled):
        return run_batch(plan, jobs, executor, lambda *_: signal.raise_signal(signal.SIGINT), cancelled)

    monkeypatch.setattr(rehearse, "run_batch", interrupted_after_one)
    status, out, _ = command("--side buy --qty 1 --strategy moc --runs 900")
    assert status == 130 and "Cancelled after 1 of 900 runs." in out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--strategy moc", "book has no task"),
        ("--strategy moc --side buy", "both a side and a quantity"),
        ("--strategy vwap --side buy --qty 1", "vwap: no such file"),
        ("--strategy moc --side buy --qty 0", "qty must be"),
        ("--strategy moc --side buy --qty 1 --runs 0", "runs must be"),
        ("--strategy moc --side buy --qty 1 --jobs 0", "jobs must be"),
        ("--strategy moc --side buy --qty 1 --latency nan", "latency must be"),
        ("--strategy moc --runs many", "many is not a whole number"),
        ("--runs 1", "--strategy"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(command, words, cause):
    status, out, err = command(words)
    assert (status, out) == (2, "") and cause in err


def test_out_takes_the_results_and_never_a_strategys_file(command, tmp_path):
    words = "--side buy --qty 300 --strategy moc --strategy noisy.py --runs 2 --lang fr"
    _, printed, _ = command(words)
    status, out, err = command(f"{words} --out résultats.txt")
    assert (status, out) == (0, "") and "hello" in err
    assert (tmp_path / "résultats.txt").read_text("utf-8") == printed and not printed.isascii()
    assert command(f"{words} --out noisy.py")[0] == 2 and "on_start" in (tmp_path / "noisy.py").read_text()


@pytest.mark.long
def test_the_best_at_tracking_is_called_nearer_the_close_and_not_cheaper(capfd):
    assert main(["rehearse", "demo", "--strategy", "moc", "--strategy", "twap", "--runs", "10", "--jobs", "1"]) == 0
    assert "bps nearer the close than twap" in " ".join(capfd.readouterr().out.split())
