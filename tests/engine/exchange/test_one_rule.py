"""A rule is written once and holds on every path. Each test adds a trial rule to the entry checks, and nowhere else."""

import pickle
from dataclasses import replace

import pytest

from engine.analysis import explaining as why
from engine.analysis.preview import preview
from engine.exchange import entry
from engine.model.commands import PLAIN, Cancel, Terms
from engine.model.prices import dollars
from engine.model.reasons import because
from engine.model.times import at
from engine.simulation.run import Run
from engine.strategies.strategy import read_strategy
from tests.engine.tasks.markets import drive, scripted, simulated

BARRED = because("bad_quantity")


@pytest.fixture
def bar(monkeypatch):
    def bar_orders(barred):
        check = entry.validity.check_new
        monkeypatch.setattr(
            entry.validity, "check_new", lambda new, *rest: BARRED if barred(new) else check(new, *rest)
        )

    return bar_orders


@pytest.mark.parametrize("terms", [PLAIN, Terms(), Terms(anonymous=True)])
@pytest.mark.parametrize("price", ["9.90", "10.01"])
def test_check_the_preview_and_send_agree(bar, terms, price):
    bar(lambda order: order.qty == 700)
    run = Run(scripted())
    order = run.new_order("buy", "limit", 700, dollars(price), terms=terms)
    assert run.exchange().check(order) == preview(run.exchange(), order) == run.send(order)[0].reason == BARRED


def test_a_plain_cancel_is_checked_too(monkeypatch):
    monkeypatch.setattr(entry, "check_cancel", lambda day, order: BARRED)
    assert Run(scripted()).send(Cancel(0, "T", "bid"))[0].reason == BARRED


def test_a_rewound_run_equals_a_straight_one(bar, monkeypatch):
    bar(lambda order: order.type == "limit" and order.qty % 300 == 0)
    monkeypatch.setattr(entry, "check_cancel", lambda day, order: BARRED if order.sequence % 5 == 0 else None)
    rewound = Run(simulated())
    straight = Run(simulated(), rewindable=False)
    for time in ("15:59", "15:52", "17:00"):
        rewound.seek(at(time))
        rewound.view()
    straight.finish()
    assert rewound.events() == straight.events()
    assert {event.command.action for event in straight.events() if event.event == "rejected"} == {"new", "cancel"}


def test_a_checkpoint_keeps_plain_terms_and_any_others():
    plain, other = pickle.loads(pickle.dumps([PLAIN, Terms(display=100)]))
    assert plain is PLAIN and other == Terms(display=100)


def test_a_strategys_desk_sends_what_the_rules_take(bar):
    scenario = replace(scripted(), script=scripted().script[:3])
    bar(lambda order: order.type == "moc")
    driver = drive(scenario, read_strategy("moc"))
    assert [order.type for order in driver.sent] == ["loc"] and not driver.rejections


def test_an_explanation_proposes_nothing_that_the_rules_refuse(bar):
    def remedies():
        run = Run(scripted())
        run.send(run.new_order("sell", "loc", 100, dollars("10.20")))
        run.finish()
        return why.explain_order(run.exchange(), "U1").what_if

    assert remedies()
    bar(lambda order: order.type == "loc" and order.price < dollars("10.20"))
    assert not remedies()
