from dataclasses import replace
from typing import get_args

import pytest

from engine.files.loading import Loaded
from engine.model.commands import Amend, Away, Bust, Cancel, NewOrder
from engine.model.participants import DIRECTOR, HOST
from engine.model.phrases import Phrase
from engine.model.prices import dollars
from engine.model.times import END_OF_DAY, at
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.strategies.live import LiveTrading
from engine.strategies.script import Script
from engine.strategies.strategy import read_strategy
from engine.tasks.session import Right, Session
from tests.engine.tasks.markets import scripted

DIRECTIONS = [
    Shock(0, "T", "freeze"),
    Away(0, "T", "buy", dollars("9.00")),
    Bust(0, "T", "1"),
    NewOrder(0, "T", "D1", "buy", "moc", 100, owner=DIRECTOR),
    Cancel(0, "T", "1", "somebody"),
]


def exam(scenario=None):
    session = Session(Run(scenario or scripted()))
    session.begin_exam("Desk 4")
    return session


def finish(session, time="16:00"):
    session.run.seek(at(time))
    return session.end_exam_if_closed()


def test_an_exam_bars_all_but_trading():
    session = exam()
    assert [right for right in get_args(Right) if session.may(right)] == ["operate"]
    assert all(isinstance(session.send(action), Phrase) for action in DIRECTIONS) and not session.run.commands
    run = session.run
    assert session.open(Loaded(run.scenario), Run(run.scenario)) and session.run is run


def test_an_exam_never_shows_the_trainer_view():
    session = exam()
    session.show_hidden(True)
    assert session.viewer.public
    finish(session)
    assert session.viewer.public
    session.show_hidden(True)
    assert not session.viewer.public


def test_an_exam_lasts_through_an_extension():
    block = NewOrder(at("15:01"), "T", "block", "buy", "moc", 9_000)
    dear = NewOrder(at("15:01"), "T", "dear", "sell", "loc", 9_000, dollars("10.60"))
    session = exam(replace(scripted(), script=[*scripted().script, block, dear]))
    assert not finish(session, "16:09:59") and session.run.view().delayed and not session.may("save")
    assert finish(session, "16:10") and session.may("save") and session.counts_as_exam


def test_a_strategy_after_a_rewind_makes_it_practice_until_one_returns():
    session = exam()
    session.send(session.run.new_order("buy", "moc", 100))
    finish(session)
    paper = session.run.commands
    session.run.seek(at("15:47"))
    assert session.counts_as_exam
    LiveTrading(session, Script(read_strategy("moc")), 0).seek(END_OF_DAY)
    assert len(session.run.commands) > 1 and not session.counts_as_exam
    session.return_to_exam()
    assert session.counts_as_exam and session.run.commands == paper


def test_giving_up_is_no_exam_and_no_strategy_trades_in_one():
    session = exam()
    LiveTrading(session, Script(read_strategy("moc")), 0).seek(at("15:47"))
    assert not session.run.commands
    session.give_up_exam()
    finish(session)
    assert (session.mode, session.counts_as_exam) == ("free", False)


def test_the_door_signs_each_request_and_tells_the_keepers():
    session, kept = Session(Run(scripted())), []
    session.command_listeners.append(kept.append)
    assert session.send(Cancel(0, "T", "fund"))[0].reason.code == "not_open"
    assert [each.owner for each in kept] == [HOST]


@pytest.mark.parametrize(("price", "refused"), [("10.00", False), ("10.01", True)])
def test_an_amended_price_keeps_to_the_tasks_limit(price, refused):
    session = Session(Run(scripted(limit=dollars("10.00"))))
    session.work_task(True)
    session.send(session.run.new_order("buy", "limit", 100, dollars("9.98")))
    outcome = session.send(Amend(0, "T", "U1", price=dollars(price)))
    assert isinstance(outcome, Phrase) == refused
    assert session.run.view().orders["U1"].limit == dollars("9.98" if refused else price)
