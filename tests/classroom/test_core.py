"""The class's core stands alone, and keeps up with a run that others move."""

import json
import subprocess
import sys

import pytest

from engine.classroom.replay import replay
from engine.classroom.web.screens import Screens
from engine.files.loading import load
from engine.model.times import at
from engine.simulation.scenario import Shock
from engine.tasks.session import CodedRefusal, Session
from tests.classroom.playing import a_class
from tests.classroom.processes import ROOT


def test_a_class_is_played_with_no_thread_socket_lock_or_disk():
    printed = subprocess.check_output([sys.executable, "-m", "tests.classroom.in_memory"], cwd=ROOT)
    assert json.loads(printed) == {
        "order": "accepted",
        "position": 1_000,
        "why": "Order a: buy 1,000 MOC",
        "par": "moc",
        "workbook": "PK",
        "recorded": [1],
        "same_after_resuming": True,
        "compiled": [],
    }


READERS = {
    "time": lambda classroom, round: round.time == at("16:10"),
    "closed": lambda classroom, round: round.closed,
    "live": lambda classroom, round: not round.live,
    "blotter": lambda classroom, round: round.blotters["S1"].entries["0"].ended,
    "view": lambda classroom, round: round.view("T", "S1").fills,
    "stage": lambda classroom, round: classroom.stage == "closed",
    "trading": lambda classroom, round: not classroom.trading,
    "screen": lambda classroom, round: json.loads(Screens(classroom).whole("S1", "T"))["position"] == 100,
    "standings": lambda classroom, round: classroom.standings()[0].position == 100,
    "latecomer": lambda classroom, round: classroom.join("Late").id not in round.parts,
}


@pytest.mark.parametrize("reader", READERS)
def test_whatever_is_read_first_knows_that_the_clock_was_moved_behind_its_back(quiet_file, reader):
    with a_class(quiet_file, people=1) as made:
        round = made.room.round
        made.order("S1", "buy", "moc", 100)
        made.session.run.seek(at("16:10"))
        assert READERS[reader](made.room, round)
        assert made.session.mode == "free"
        assert replay(made.room.journal.folder, lambda _: True).round.closed


def test_an_order_is_stamped_and_journalled_after_what_was_done_behind_the_classs_back(quiet_file):
    with a_class(quiet_file, people=1) as made:
        run = made.session.run
        run.seek(at("15:47"))
        run.send(Shock(0, "T", "freeze"))
        run.seek(at("15:48"))
        assert made.order("S1", "buy", "market", 100)[0].time == at("15:48")
        assert replay(made.room.journal.folder, lambda _: True).round.commands == run.commands


def test_a_round_is_set_aside_once_its_session_has_another_run(quiet_file):
    with a_class(quiet_file, people=1) as made:
        other = load("demo")
        made.session.hold_class(False)
        made.session.open(other, other.start_run())
        assert made.room.round.set_aside


def test_a_seats_session_is_what_stops_its_command(quiet_file, monkeypatch):
    outcomes = []
    send = Session.send

    def watched(session, *given, **options):
        outcomes.append(send(session, *given, **options))
        return outcomes[-1]

    monkeypatch.setattr(Session, "send", watched)
    with a_class(quiet_file, people=1) as made:
        stopped = made.order("S1", "buy", "moc", 10**9)
    assert outcomes == [CodedRefusal.of("too_large", stopped.why)]
