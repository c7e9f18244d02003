import json
import signal

import pytest
from python_calamine import CalamineWorkbook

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


SWEEP = "--side buy --qty 300 --strategy split --strategy moc --vary IN_CALL=0,37.5 --runs 2 --jobs 1"


def json_rows(text):
    return [json.loads(line) for line in text.splitlines()]


def test_each_row_of_a_sweep_has_its_params_and_its_dollars(command):
    rows = json_rows(command(f"{SWEEP} --json")[1])
    assert [(row["strategy"], row["params"]) for row in rows[::2]] == [
        ("split", {"IN_CALL": 0}), ("split", {"IN_CALL": 37.5}), ("moc", {})
    ]  # fmt: skip
    assert (rows[-1]["cost_bps"], rows[-1]["cost_dollars"], rows[-1]["luck_bps"]) == (10, 3, None)


def test_the_size_can_be_varied_with_a_side_alone(command):
    rows = json_rows(command("--side buy --strategy moc --vary qty=100,0.3k --runs 1 --jobs 1 --json")[1])
    assert [(row["params"], row["filled"]) for row in rows] == [({"qty": 100}, 100), ({"qty": 300}, 300)]


@pytest.mark.parametrize("output", ["", "--json", "--out runs.csv"])
def test_sizes_that_could_be_one_number_bring_one_warning(command, output):
    status, _, err = command(f"--side buy --strategy moc --vary qty=112,500 --runs 1 --jobs 1 {output}")
    assert (status, err.count("For one number, write 112500")) == (0, 1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--vary EVERY", "--vary EVERY: write a name, = and its values"),
        ("--vary =1", "write a name"),
        ("--vary IN_CALL=50", "IN_CALL is varied twice"),
        ("--vary SHARE=1", "You can vary: IN_CALL, EVERY, LAST_SECONDS, qty"),
        ("--out nowhere/runs.xlsx", "nowhere"),
        ("--out book.csv", "book.csv"),
        ("--out runs.xls", "written as .xlsx, .csv or .tsv"),
        ("--out runs.xlsx --runs 400000", "1,048,575"),
    ],
)
def test_a_bad_sweep_or_table_is_refused_before_any_run(command, monkeypatch, words, cause):
    monkeypatch.delattr(rehearse, "run_batch")
    status, out, err = command(f"{SWEEP} {words}")
    assert (status, out) == (2, "") and cause in err


def test_a_workbook_has_a_row_for_each_run_and_a_summary(command, tmp_path):
    (tmp_path / "=1.py").write_text("AT = '1'\nraise KeyError", encoding="utf-8")
    status, out, err = command(f"{SWEEP} --strategy =1.py --vary AT=007 --breakdown --out runs.XLSX")
    assert (status, out) == (0, "") and "No clear winner" in err
    with (tmp_path / "runs.XLSX").open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    assert book.sheet_names == ["Runs", "Summary", "Verdict"]
    titles, *cells = book.get_sheet_by_name("Runs").to_python()
    rows = [dict(zip(titles, row, strict=True)) for row in cells]
    assert [row["IN_CALL"] for row in rows[::2]] == [0, 37.5, "", ""]
    names = ("strategy", "seed", "close", "filled", "cost_bps", "cost_dollars", "impact_bps")
    assert [rows[4][name] for name in names] == ["moc", 1, 10.01, 300, 10, 3, pytest.approx(10 - rows[4]["luck_bps"])]
    assert (rows[6]["strategy"], rows[6]["AT"], rows[6]["cost_bps"]) == ("=1.py", "007", "")
    assert "KeyError" in rows[6]["error"]
    assert book.get_sheet_by_name("Summary").to_python()[3][:5] == ["moc", "", "", 2, 10]


@pytest.mark.parametrize(("lang", "row"), [("en", "split,37.5,1,10.01,300,"), ("fr", "split;37,5;1;10,01;300;")])
def test_csv_follows_the_language(command, tmp_path, lang, row):
    command(f"{SWEEP} --out runs.Csv --lang {lang}")
    lines = (tmp_path / "runs.Csv").read_text("utf-8-sig").splitlines()
    assert len(lines) == 7 and lines[0].startswith("strategy") and lines[3].startswith(row)


def test_with_json_any_name_gets_json(command, tmp_path):
    command(f"{SWEEP} --json --out runs.xlsx")
    assert len(json_rows((tmp_path / "runs.xlsx").read_text("utf-8"))) == 6


@pytest.mark.parametrize("output", ["", "--json", "--out runs.csv"])
def test_a_negative_size_brings_one_warning(command, tmp_path, output):
    (tmp_path / "short.py").write_text("X = 1\ndef on_time(desk):\n    desk.take('buy', -X)", encoding="utf-8")
    status, out, err = command(f"--side buy --qty 300 --strategy short.py --vary X=1,2 --runs 2 --jobs 1 {output}")
    assert (status, out.count("negative"), err.count("short.py, line 3: a negative size")) == (0, 0, 1)
