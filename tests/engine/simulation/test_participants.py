"""Any number of participants, each with its own ids, fills and view."""

from dataclasses import replace

import pytest

import closecall
from engine.analysis.explaining import Selection
from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.files.orders.writing import write_day
from engine.files.saved.runs import read_saved_run, save_run
from engine.model.commands import Amend, Bust, Cancel, NewOrder
from engine.model.participants import HOST
from engine.model.prices import dollars
from engine.model.times import END_OF_DAY, at
from engine.simulation.run import Run
from engine.strategies.driver import Driver
from engine.strategies.script import Script
from engine.strategies.strategy import read_strategy
from engine.tasks.score import score
from engine.tasks.session import Session
from engine.words import tell
from tests.engine.files.saved_samples import SAMPLES
from tests.engine.tasks.markets import scripted


def order(owner, side, type, qty, price=None, id="1"):
    return NewOrder(0, "T", id, side, type, qty, price and dollars(price), owner=owner)


def two_guests():
    run = Run(scripted())
    run.send(order("ann", "buy", "limit", 300, "10.00"))
    run.send(order("bob", "sell", "limit", 100, "10.00"))
    run.send(Amend(0, "T", "1", qty=100, owner="ann"))
    run.send(Cancel(0, "T", "fund", "bob"))
    return run


def test_the_same_id_is_each_ones_own():
    run = two_guests()
    ann, bob = run.view("T", "ann"), run.view("T", "bob")
    assert {id: own.open for id, own in ann.orders.items()} == {"1": 100} and not bob.orders
    assert [(fill.id, fill.side, fill.qty) for fill in (*ann.fills, *bob.fills)] == [
        ("1", "buy", 100),
        ("1", "sell", 100),
    ]
    assert not run.view("T", HOST).fills
    assert run.send(order("ann", "buy", "moc", 100))[0].reason.values == {"id": "1"}
    assert run.send(order("cy", "buy", "moc", 100, id="fund"))[0].event == "accepted"


@pytest.mark.parametrize("sender", ["bob", HOST])
@pytest.mark.parametrize("id", ["fund", "ann›1"])
@pytest.mark.parametrize("kind", [Cancel, lambda *names: Amend(*names, qty=5)])
def test_the_exchange_answers_for_anothers_order_as_for_none(sender, id, kind):
    run = two_guests()
    exchange = run.exchange()
    before = exchange.open_orders()
    exchange.submit(replace(kind(exchange.now, "T", id), owner=sender))
    rejected = exchange.events[-1]
    assert (rejected.reason.code, exchange.open_orders()) == ("not_open", before)
    answer = Viewpoint(run, "T", Viewer(sender, public=True)).explain(Selection("rejection", rejected))
    assert [line.key for line in answer.lines] == ["reason.not_open"]


def test_the_trainer_acts_on_any_order():
    run = two_guests()
    assert [run.send(Cancel(0, "T", id))[0].event for id in ("fund", "ann›1")] == ["cancelled"] * 2


def test_fills_follow_a_bust_and_a_rewind():
    run = two_guests()
    run.seek(at("15:46"))
    run.send(Bust(0, "T", "1"))
    assert not run.view("T", "ann").fills and not run.view("T", "bob").fills
    run.seek(at("15:45:30"))
    assert len(run.view("T", "ann").fills) == len(run.view("T", "bob").fills) == 1


def test_each_has_its_own_score_and_may_trade_by_strategy():
    run = two_guests()
    Driver(Session(run, "cy"), Script(read_strategy("moc"))).advance(END_OF_DAY)
    assert [score(run, name).done for name in ("ann", "bob", "cy", HOST)] == [100, -100, 1_000, 0]
    assert {fill.id for fill in run.view("T", "cy").fills} == {"AUTO1"} and not score(run, "cy").breaches


def test_a_guest_reads_its_own_order_under_its_own_id():
    viewpoint = Viewpoint(two_guests(), "T", Viewer("ann", public=True))
    assert tell(viewpoint.explain(Selection("order", "1")).title).startswith("Order 1:")
    assert viewpoint.order("1").filled == 100 and viewpoint.order("fund") is viewpoint.exchange is None


def test_a_saved_run_keeps_them_and_its_events_say_whose_each_order_is(tmp_path):
    run = two_guests()
    save_run(tmp_path / "class.closecall", run)
    for path in (tmp_path / "class.closecall", SAMPLES / "format-2.closecall"):
        assert tuple(read_saved_run(path).commands) == run.commands
    trade = closecall.load(tmp_path / "class.closecall").events("trade")[0]
    assert [trade[name] for name in ("buy", "buyer", "sell", "seller")] == ["1", "ann", "1", "bob"]


def test_an_exported_day_does_not_carry_out_what_a_participant_was_refused(tmp_path):
    run = two_guests()
    write_day(tmp_path / "day.csv", run)
    run.finish()
    closes = closecall.run(tmp_path / "day.csv").events("close")
    assert closes[0]["qty"] == run.view().close.qty == 600
