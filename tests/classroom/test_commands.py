"""`closecall host` and `closecall join`."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import closecall
from closecall.cli import main
from engine.classroom import client
from tests.classroom.hosting import eventually, hosted
from tests.classroom.processes import ROOT, host_process
from tests.wine import WINE

WATCHER = """
import sys
EVERY = 60
def on_start(desk):
    desk.amend(desk.send("buy", "limit", 300, desk.bid - 1, display=100), qty=200)
    desk.cancel("nothing")
    desk.send("buy", "moc", 100, 1)
def on_reject(desk, rejection):
    print("rejected", rejection.reason)
def on_message(desk, message):
    assert message.near and desk.rules == "2021" and desk.bids
def on_time(desk):
    desk.to_close(desk.side, desk.left)
def on_period(desk, period):
    if desk.close:
        print("seen", len(desk.messages), len(desk.tape), desk.tape[-1].price == desk.close)
def on_fill(desk, fill):
    print("tier", bool(fill.tier))
"""


def join(host, strategy, *more):
    return main(["join", host.url, "--code", host.code, "--name", "Desk 1", "--strategy", str(strategy), *more])


@pytest.mark.xfail(WINE, reason="Wine cannot send Ctrl+Break to another program", raises=(OSError, SystemError))
def test_ctrl_c_saves_the_class_and_it_replays(tmp_path):
    out, scores = tmp_path / "class.closecall", tmp_path / "scores.xlsx"
    with host_process("demo", "--seed", 3, "--port", 0, "--out", out, "--scores", scores) as host:
        seats = [host.join(f"Desk {number}") for number in range(2)]
        assert seats[0].market()["playing"] is False and host.url.startswith("http://127.0.0.1:")
        for seat, kind in zip(seats, ("moc", "market"), strict=True):
            seat.order("1", "buy", kind, 500)
        host.go_to("16:00")
        close, ranking = seats[0].market()["close"], host.trainer("GET", "api/ranking")["seats"]
        assert host.interrupt() == 0
    day = closecall.run(out)
    assert str(day.events("close")[0]["price"]) == close and scores.stat().st_size
    assert {each["buyer"] for each in day.events("trade") if each["buy"] == "1"} == {seat.id for seat in seats}
    assert [(each["position"], type(each["cost_bps"]), each["conduct"]) for each in ranking] == [(500, float, [])] * 2


def test_hosting_loads_no_qt():
    script = "import sys, closecall.commands.host, closecall.commands.join; print('PySide6' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "False"


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ([], "either FILE"),
        (["demo", "--resume"], "either FILE"),
        (["--resume"], "no class to take up"),
        (["nothing.csv"], "nothing.csv"),
        (["demo", "--out", "nowhere/class.closecall"], "class.closecall"),
        (["01-moc-and-loc", "--port", "0", "--deal", "roles"], "simulated traders"),
    ],
)
def test_a_host_that_cannot_start_says_why(words, told, capsys):
    assert main(["host", *words]) == 2
    assert told in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--out", "--scores"])
def test_a_host_never_writes_over_the_file_that_it_plays(option, quiet_file, capsys, monkeypatch):
    monkeypatch.setattr("closecall.commands.host.Headless", lambda *_: pytest.fail("it began to host"))
    monkeypatch.chdir(quiet_file.parent)
    before = quiet_file.read_bytes()
    assert main(["host", str(quiet_file), "--port", "0", option, quiet_file.name]) == 2
    assert f"Give {option} another name" in capsys.readouterr().err
    assert quiet_file.read_bytes() == before


def test_a_strategy_file_trades_from_a_seat_and_outlives_its_host(tmp_path, capsys):
    (tmp_path / "watcher.py").write_text(WATCHER)
    with ThreadPoolExecutor(1) as pool:
        with hosted("demo") as host:
            status = pool.submit(join, host, tmp_path / "watcher.py", "--json")
            eventually(lambda: [row for row in host.trainer("GET", "api/seats")["seats"] if row["commands"] >= 4])
            host.go_to("15:55")
        with hosted(host.folder, port=host.port) as host:
            host.go_to("16:00")
            assert status.result(60) == 0
            prints = host.trainer.market()["prints"]
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["name"], result["place"]) == ("Desk 1", 1) and 39_600 <= result["position"] <= 39_800
    for line in ("rejected not_open", "rejected price_not_taken", f"seen 60 {prints} True", "tier True"):
        assert line in printed.err


def test_a_bundled_strategy_waits_for_the_start_and_scores_as_in_a_rehearsal(capsys):
    with ThreadPoolExecutor(1) as pool, hosted("demo") as host:
        host.trainer("POST", "api/room", {"orders_while_paused": False})
        status = pool.submit(join, host, "moc")
        eventually(lambda: host.trainer("GET", "api/seats")["seats"])
        host.trainer("POST", "api/clock", {"playing": True, "speed": 1})
        eventually(lambda: host.trainer("GET", "api/seats")["seats"][0]["commands"])
        host.go_to("16:00")
        assert status.result(60) == 0
    assert "position of 40,000.\nDistance from the close: 0.0 bps, place 1 of 1." in capsys.readouterr().out


def test_a_seat_that_traded_but_left_most_undone_is_told_why_it_has_no_place(tmp_path, capsys):
    (tmp_path / "little.py").write_text("def on_start(desk):\n    desk.to_close(desk.side, 100)\n", "utf-8")
    with ThreadPoolExecutor(1) as pool, hosted("demo") as host:
        status = pool.submit(join, host, str(tmp_path / "little.py"))
        eventually(lambda: host.trainer("GET", "api/seats")["seats"])
        host.trainer("POST", "api/clock", {"playing": True, "speed": 1})
        eventually(lambda: host.trainer("GET", "api/seats")["seats"][0]["commands"])
        host.go_to("16:10")
        assert status.result(60) == 0
    assert "bps, with no place.\n99.8% left undone, over a fifth" in capsys.readouterr().out


def test_the_offsetting_strategy_trades_from_a_seat_that_came_late(capsys):
    with ThreadPoolExecutor(1) as pool, hosted("class") as host:
        buyer = host.join("Buyer")
        buyer.order("1", "buy", "moc", buyer.market()["task"]["qty"])
        host.go_to("15:58")
        status = pool.submit(join, host, "offset")
        eventually(lambda: [row for row in host.trainer("GET", "api/seats")["seats"][1:] if row["commands"]])
        host.go_to("16:10")
        assert status.result(60) == 0
    assert "Profit on your position limit: " in capsys.readouterr().out


def test_a_program_that_cannot_join_or_go_on_says_why(host, tmp_path, capsys, no_brakes, monkeypatch):
    (tmp_path / "empty.py").write_text("x = 1")
    (tmp_path / "raises.py").write_text("def on_start(desk):\n    1 / 0")
    monkeypatch.setattr(client, "PATIENCE_SECONDS", 0.1)

    def told(status):
        return status, capsys.readouterr().err.splitlines()[-1]

    status, words = told(join(host, tmp_path / "empty.py"))
    assert status == 2 and "Cannot be used" in words and not host.classroom.room.seats
    assert told(join(host, "moc", "--code", "AAAAAA")) == (2, "The host refused: That is not this class’s code.")
    status, words = told(join(host, tmp_path / "raises.py"))
    assert status == 1 and "line 2: ZeroDivisionError" in words
    host.stop()
    status, words = told(join(host, "moc"))
    assert status == 2 and words.startswith(f"No class answers at {host.url}")
    host.url = "ftp://127.0.0.1"
    assert "is not a class’s address" in told(join(host, "moc"))[1]
