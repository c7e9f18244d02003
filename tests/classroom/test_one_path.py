"""The same commands get the same refusals, score, remarks and place, at the window and in a seat."""

import pytest

from engine.classroom.blotter import Stopped
from engine.classroom.seat_session import SeatSession, admit_all
from engine.files.loading import load
from engine.files.saved.runs import save_run
from engine.model.commands import OPPOSITE, NewOrder
from engine.model.participants import HOST
from engine.model.phrases import Phrase
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.ranking import rank_class
from engine.tasks.score import MEASURES, score
from engine.tasks.session import Session
from engine.words import tell
from tests.classroom.playing import a_class

# The book is so deep that nobody moves anybody else's prices.
SCENARIO = """
freeze_at = "15:56:30"
instrument = [{{ symbol = "T", prev_close = "10.00" }}]
order = [
    {{ time = "15:40", id = "bid", side = "buy", type = "limit", qty = 900000, price = "9.99", broker = "02" }},
    {{ time = "15:40", id = "ask", side = "sell", type = "limit", qty = 900000, price = "10.01", broker = "02" }},
    {{ time = "15:40", id = "fund", side = "{side}", type = "moc", qty = 200000, broker = "02" }},
    {{ time = "15:40", id = "other", side = "{other}", type = "moc", qty = 100000, broker = "02" }},
]
task = {{ side = "{side}", qty = 100000, max_order = 150000, limit = "{limit}", starts = "15:46" }}
"""
# Each order is a type and its shares, which are negative against the task's side.
PLAYS = {
    "exact": [("limit", 100_000), ("limit", 150_100), ("moc", 100)],
    "a hair short": [("limit", 99_999)],
    "half": [("limit", 50_000)],
    "wrong way": [("market", -10_100), ("limit", 110_100)],
    "oversize": [("limit", 150_000), ("limit", 50_100), ("market", -100_100)],
    "washed": [("limit", 100_000), ("loc", 100), ("moc", -100)],
    "idle": [],
}


def orders_of(play, task, owner):
    for number, (type, shares) in enumerate(play):
        side = task.side if shares > 0 else OPPOSITE[task.side]
        price = task.limit if type in ("limit", "loc") else None
        yield NewOrder(0, "T", str(number), side, type, abs(shares), price, task.broker, owner=owner)


def told(result):
    figures = [result.bps(measure) for measure in MEASURES]
    return figures, result.done, result.profit, tell(result.charge_phrase), [tell(remark) for remark in result.remarks]


def at_the_window(path, folder):
    scenario = load(path).scenario
    refusals = {}
    so_far = {}
    for name, play in PLAYS.items():
        session = Session(Run(scenario))
        session.work_task(True)
        session.run.seek(at("15:46"))
        answers = [session.send(order) for order in orders_of(play, scenario.task, HOST)]
        refusals[name] = [tell(answer) for answer in answers if isinstance(answer, Phrase)]
        so_far[name] = told(score(session.run))
        save_run(folder / f"{name}.closecall", session.run, trader=name)
    return {
        run.trader: (refusals[run.trader], so_far[run.trader], told(run.score), run.place) for run in rank_class(folder)
    }


def in_seats(path):
    with a_class(path, len(PLAYS)) as playing:
        names = dict(zip(playing.seats, PLAYS, strict=True))
        refusals = {}
        for seat, name in names.items():
            answers = [playing.room.send(order) for order in orders_of(PLAYS[name], playing.part(seat).task, seat)]
            refusals[seat] = [tell(answer.why) for answer in answers if isinstance(answer, Stopped)]
        so_far = playing.standings()
        playing.go_to("16:10")
        return {
            names[seat]: (refusals[seat], told(so_far[seat].score), told(final.score), final.place)
            for seat, final in playing.standings().items()
        }


@pytest.mark.parametrize(("side", "limit"), [("buy", "10.05"), ("sell", "9.95")])
def test_the_window_and_a_seat_agree(tmp_path, side, limit):
    path = tmp_path / "deep.toml"
    path.write_text(SCENARIO.format(side=side, other=OPPOSITE[side], limit=limit), "utf-8")
    alone = at_the_window(path, tmp_path)
    assert alone == in_seats(path)
    places = {name: place for name, (*_, place) in alone.items()}
    assert places == {
        "exact": 1,
        "a hair short": 1,
        "half": 3,
        "washed": 4,
        "wrong way": 5,
        "oversize": 6,
        "idle": None,
    }
    refusals, *_ = alone["exact"]
    assert len(refusals) == 2


def a_seats_order(run):
    return NewOrder(run.time, "T", "S1›a", "buy", "moc", 100, owner="S1")


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_verdict_is_recorded_before_the_command_and_never_by_asking(quiet_file, is_stopped):
    run = Run(load(quiet_file).scenario)
    order = a_seats_order(run)
    verdict = Stopped(order, "paused", Phrase("classroom.stopped.paused")) if is_stopped else None
    session = SeatSession(run, "S1", lambda _: verdict)
    assert getattr(session.refusal(order), "code", None) == ("paused" if is_stopped else None)
    recorded = []
    answer = session.answer(order, lambda stopped: recorded.append((stopped, run.commands)))
    assert recorded == [(verdict, ())]
    assert (answer == verdict) == is_stopped
    assert len(run.commands) == (0 if is_stopped else 1)


def test_a_command_that_cannot_be_recorded_is_not_carried_out(quiet_file):
    def fail(_):
        raise OSError

    run = Run(load(quiet_file).scenario)
    with pytest.raises(OSError):
        SeatSession(run, "S1", admit_all).answer(a_seats_order(run), fail)
    assert not run.commands
