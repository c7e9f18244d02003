import datetime
import json
import re
import subprocess
import sys
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

import closecall
from closecall.cli import main

ROOT = Path(__file__).parents[2]
ORDERS = "time,id,side,type,qty,price\n15:00,bid,buy,limit,500,9.99\n15:00,ask,sell,limit,500,10.01\n"


def examples(page, language="python"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(ORDERS, encoding="utf-8")
    return path


@pytest.fixture
def day(book):
    return closecall.load(book, prev_close="10.00", freeze_at=datetime.time(15, 56, 30), rules=2021)


def test_the_pages_example_runs(capsys):
    exec(examples("api.md")[0], {})
    assert re.fullmatch(r"Sold 5000 at 4\d\.\d\d\n", capsys.readouterr().out)


def test_orders_in_dollars_and_clock_times(day):
    [accepted] = day.run("15:46").send("buy", "loc", 300, Decimal("10.00"))
    assert (accepted["event"], accepted["time"], accepted["price"]) == ("accepted", "15:46:00", "10.00")
    assert day.amend(accepted["id"], price=10.01)[0]["event"] == "amended"
    assert closecall.send(day, "short", "limit", 100, "9.99", id="S")[1]["sell"] == "S"
    assert (day.time, day.close()) == ("15:46", None)
    assert day.run("15:51").cancel(accepted["id"])[0]["reason"] == "no_cancel_in_imbalance"
    assert closecall.run(day).close() == Decimal("10.01")
    assert [each["qty"] for each in closecall.events(day, "close")] == [300]


def test_sending_in_the_past_branches_and_a_saved_day_loads(day, tmp_path):
    day.run("15:48").send("buy", "moc", 300)
    day.run().run("15:47").send("sell", "moc", 200)
    day.run().save(tmp_path / "day.closecall")
    assert day.close() == Decimal("9.99")
    assert closecall.load(tmp_path / "day.closecall").events() == day.events()


def test_events_are_those_of_the_command_line(book, capsys):
    with pytest.warns(UserWarning, match="9.99"):
        events = closecall.run(book).events()
    main(["run", str(book), "--json"])
    assert events == [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda day: day.run("4pm"), "'4pm' is not a time"),
        (lambda day: day.run(1555), "1555 is not a time"),
        (lambda day: day.send("bid", "moc", 1), "side: 'bid' is not one of buy, sell"),
        (lambda day: day.send("buy", "limit", 1, "ten"), "'ten' is not a price"),
        (lambda day: day.send("buy", "limit", 1, 10, colour="red"), "'colour' is not one of tif"),
        (lambda day: day.send("buy", "moc", 1, symbol="NOPE"), "symbol: 'NOPE'"),
        (lambda day: day.events("trades"), "'trades' is not one of"),
        (lambda day: closecall.load("demo", rules=1999), "rules: .*1999"),
        (lambda day: closecall.load("demo", sede=1), "'sede' is not one of rules"),
        (lambda day: closecall.load("nothing.csv"), "nothing.csv"),
    ],
)
def test_a_mistake_raises_value_error_and_changes_nothing(day, mistake, words):
    before = day.events()
    with pytest.raises(ValueError, match=words):
        mistake(day)
    assert day.events() == before


def test_importing_is_lazy_and_never_brings_qt():
    script = (
        "import sys, closecall\n"
        "assert 'engine' not in sys.modules\n"
        "exported = [getattr(closecall, name) for name in closecall.__all__]\n"
        "assert all(each.__doc__ or each.__args__ for each in exported)\n"
        "assert not {'PySide6', 'gui'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_the_version_is_the_projects():
    assert closecall.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
