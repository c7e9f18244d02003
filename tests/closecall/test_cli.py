import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from closecall import __version__
from closecall.cli import COMMANDS, main
from engine.words import LANGUAGES

ROOT = Path(__file__).parents[2]
ORDERS = """time,id,symbol,side,type,qty,price
15:45,b,É,buy,limit,100,10.00
15:45,s,É,sell,limit,100,10.01
15:46:00.5,m,É,buy,moc,300,
15:47,"}, {""event"": ",É,sell,loc,300,10.01
15:48,x,É,buy,limit,100,10.005
"""


@pytest.fixture
def orders(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text(ORDERS, encoding="utf-8")
    return str(path)


@pytest.fixture
def call(capsys):
    def call_main(*words):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call_main


def events(call, *words):
    status, out, _ = call("run", *words, "--json")
    assert status == 0
    return [json.loads(line) for line in out.splitlines()]


def first(events, kind, *names):
    return next([event[name] for name in names] for event in events if event["event"] == kind)


def test_json_events_have_the_documented_fields(call, orders):
    day = events(call, orders)
    assert [event["time"] for event in day if event.get("id") == "m"] == ["15:46:00.5"]
    assert first(day, "rejected", "id", "action", "reason") == ["x", "new", "off_tick"]
    assert first(day, "imbalance", "time", "symbol", "reference", "side", "qty", "paired", "near", "variation") == [
        "15:50:00", "É", "10.005", "buy", 300, 0, "10.01", "0.05",
    ]  # fmt: skip
    assert first(day, "trade", "buy", "sell", "qty", "price", "tier", "suppressed") == [
        "m",
        "s",
        100,
        "10.01",
        4,
        False,
    ]
    assert first(day, "close", "time", "price", "qty", "extended") == ["16:00:00", "10.01", 300, False]
    assert first(day, "official", "close", "bid", "ask") == ["10.01", "10.00", "10.01"]
    assert "book" not in {event["event"] for event in day}


def test_an_old_rulebooks_message_has_four_fields(call, orders):
    (message,) = [event for event in events(call, orders, "--rules", "2016") if event["event"] == "imbalance"]
    assert list(message) == ["event", "time", "symbol", "reference", "side", "qty"]


def test_until_ends_with_the_book(call, orders):
    book = events(call, orders, "--until", "15:45")[-1]
    assert (book["event"], book["time"]) == ("book", "15:45:00")
    assert book["orders"] == [
        {"id": "b", "side": "buy", "qty": 100, "price": "10.00"},
        {"id": "s", "side": "sell", "qty": 100, "price": "10.01"},
    ]


def test_the_account_tells_the_close_and_what_was_assumed(call, orders):
    status, out, err = call("run", orders)
    assert status == 0 and "10.01" in out and "MOC × limit" in out
    assert "previous close" in err and "10.00" in err
    _, out, err = call("--lang", "fr", "run", orders, "--prev-close", "10,00")
    assert "10,01" in out and "Marché × limite" in out and not err


def test_a_faulty_file_exits_with_2_and_its_places(call, tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("time,side,type,qty\n15:45,buy,moc,ten\n")
    assert call("run", str(path)) == (2, "", f"{path}, row 2, column qty: “ten” is not a whole number.\n")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["run"], "FILE"),
        (["run", "no-such-file.csv"], "no such file"),
        (["run", "."], "folder"),
        (["run", "demo", "--rules", "2020"], "2016, 2019, 2021, 2024"),
        (["run", "demo", "--prev-close", "1,250"], "ambiguous"),
        (["run", "demo", "--until", "soon"], "not a time"),
        (["run", "demo", "--freeze-at", "17:00"], "15:50"),
        (["run", "demo", "--symbol", "XYZ"], "MAPL"),
        (["run", "demo", "--lang", "de"], "--lang"),
        (["rnu", "demo"], "closecall run"),
    ],
)
def test_a_bad_argument_exits_with_2_and_its_cause(call, words, said):
    status, out, err = call(*words)
    assert (status, out) == (2, "") and said in err


@pytest.mark.parametrize("language", LANGUAGES)
def test_help_and_version(call, language):
    status, out, _ = call("--help", "--lang", language)
    assert status == 0 and all(name in out for name in COMMANDS)
    assert "--until" in call("run", "--help", "--lang", language)[1]
    assert call("--version")[:2] == (0, f"closecall {__version__}\n")


def test_list(call):
    listed = [json.loads(line) for line in call("list", "--json")[1].splitlines()]
    assert listed[0] == {"name": "demo", "title": "Index addition", "lesson": False}
    assert all(each["name"] in call("list")[1] for each in listed)


def test_the_template_fills_all_six_tiers_and_overwrites_nothing(call, tmp_path):
    path = str(tmp_path / "start.xlsx")
    assert call("template", "--out", path)[0] == 0
    assert {event["tier"] for event in events(call, path) if event["event"] == "trade"} == {1, 2, 3, 4, 5, 6}
    assert call("template", "--out", path)[0] == 2


def test_run_imports_no_qt_and_survives_an_ascii_console(orders):
    code = "import sys; from closecall.cli import main; main(sys.argv[1:]); print('PySide6' in sys.modules)"
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", code, "run", orders], cwd=ROOT, env=environment, capture_output=True)
    assert "É" in done.stdout.decode() and done.stdout.split()[-1] == b"False"


def test_a_closed_pipe_is_no_error():
    command = [sys.executable, "-m", "closecall", "run", "demo", "--json"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(("platform", "file", "status"), [("win32", None, 0), ("win32", "a?", 1), ("linux", None, 1)])
def test_windows_may_call_a_closed_pipe_an_invalid_argument(platform, file, status):
    code = f"""
import errno, sys
from closecall import cli
from closecall.commands import list as command

def run(args):
    sys.platform = {platform!r}
    raise OSError(errno.EINVAL, "Invalid argument", {file!r})

command.run = run
sys.exit(cli.main(["list"]))"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True)
    assert (done.returncode, b"Invalid argument" in done.stderr) == (status, bool(status))


@pytest.mark.parametrize("more", [[], ["--json"], ["--json", "--until", "15:47"]])
def test_out_holds_in_utf_8_what_would_be_printed(orders, tmp_path, capsys, more):
    words, out = ["run", orders, "--lang", "fr", *more], tmp_path / "clôture.txt"
    assert main(words) == 0
    printed = capsys.readouterr().out
    assert main([*words, "--out", str(out)]) == 0
    assert capsys.readouterr().out == "" and out.read_text("utf-8") == printed and len(printed) > 200


def test_out_loses_no_file(orders, tmp_path, capsys):
    out = tmp_path / "kept.txt"
    out.write_text("yesterday")
    assert main(["run", "nothing.csv", "--out", str(out)]) == 2 and out.read_text() == "yesterday"
    assert main(["run", orders, "--out", orders]) == 2 and Path(orders).read_text("utf-8") == ORDERS
    assert "would be lost" in capsys.readouterr().err
    assert main(["run", orders, "--out", str(tmp_path / "no" / "out.txt")]) == 2
    assert "folder" in capsys.readouterr().err
    assert sorted(each.name for each in tmp_path.iterdir()) == ["kept.txt", "orders.csv"]
