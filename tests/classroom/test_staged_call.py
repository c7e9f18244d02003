"""A seat gets the engine's own picture of the closing book and of the call, and the room shares the work."""

import json

import pytest

from engine.analysis.explaining.results import own_results
from engine.analysis.viewer import Viewer
from engine.classroom.web import picture_forms, staged_calls
from engine.classroom.web.screens import Screens
from engine.classroom.web.staged_calls import DETAIL, StagedCalls
from engine.model.commands import SIDES
from engine.picture.allocation import Marking
from engine.picture.published_book import published_book
from engine.picture.staging import stage_close
from engine.words import LANGUAGES, speaking, tell
from tests.classroom.playing import a_class
from tests.classroom.streaming import streaming


def places(marks):
    return [{"start": mark.start, "qty": mark.qty} for mark in marks]


def assert_is_its_own_staging(answer, exchange, seat):
    alone = stage_close(exchange, Marking(seat, {}), DETAIL)
    own = answer["own"]
    assert picture_forms.staging(alone).items() <= answer["staging"].items()
    assert own["search_marks"] == {side: places(alone.search_bars[side].marks) for side in SIDES}
    assert own["final_marks"] == {side: places(alone.final_bars[side].marks) for side in SIDES}
    threads = [(tier["tier"], *thread.values()) for tier in own["tiers"] for thread in tier["threads"]]
    assert threads == [
        (tier.number, side, mark.start, mark.qty, within) for tier in alone.tiers for side, mark, within in tier.threads
    ]
    assert sum(tier["qty"] for tier in own["tiers"]) == sum(fill.qty for fill in exchange.view(seat).fills if fill.tier)
    assert own["sentences"] == [tell(each) for each in own_results(exchange, Viewer(seat, public=True))]


@pytest.mark.parametrize("seed", [1, 2])
def test_each_seat_gets_what_would_be_staged_for_it_alone(seed):
    with a_class(people=6, seed=seed) as made:
        made.play_plainly(seed)
        symbol = made.view().instrument.symbol
        call = StagedCalls(made.room).of(symbol)
        for language in LANGUAGES:
            with speaking(language):
                for seat in (*made.seats, made.room.join(f"Late {language}").id):
                    assert_is_its_own_staging(json.loads(call.for_seat(seat)), made.room.round.exchange(symbol), seat)


def test_no_seat_loses_its_marks_in_a_crowd_and_the_call_is_staged_once(quiet_file, monkeypatch):
    stagings = []
    stage = staged_calls.stage_for_room
    monkeypatch.setattr(staged_calls, "stage_for_room", lambda *given: stagings.append(given) or stage(*given))
    with a_class(quiet_file, people=9) as made:
        for seat in made.seats[1:]:
            for _ in range(40):
                made.order(seat, "buy", "moc", 100)
        made.order("S1", "sell", "moc", 32_000)
        made.go_to("16:00")
        calls = StagedCalls(made.room)
        for seat in made.seats:
            assert_is_its_own_staging(json.loads(calls.of("T").for_seat(seat)), made.room.round.exchange("T"), seat)
    assert len(stagings) == 1


def test_a_seat_is_told_why_its_own_orders_missed_and_nobody_elses(host):
    seat = host.join("Desk 1")
    other = host.join("Desk 2")
    seat.order("filled", "buy", "moc", 500)
    seat.order("low", "buy", "loc", 400, "9.00")
    other.order("high", "sell", "loc", 400, "11.00")
    host.go_to("16:00")
    assert seat("GET", "api/call")["own"]["misses"] == [{"id": "low", "cause": "limit under the close"}]
    assert other("GET", "api/call")["own"]["misses"] == [{"id": "high", "cause": "limit over the close"}]


def test_its_age_counts_from_the_call_and_the_next_round_has_none(quiet_file, monkeypatch):
    with a_class(quiet_file, people=1) as made:
        calls = StagedCalls(made.room)
        assert calls.of("T") is None
        made.go_to("16:00")
        monkeypatch.setattr(staged_calls, "monotonic", lambda: 100.0)
        calls.note_new_calls()
        monkeypatch.setattr(staged_calls, "monotonic", lambda: 101.5)
        assert json.loads(calls.of("T").for_seat("S1"))["age"] == 1.5
        made.room.begin_round()
        assert calls.of("T") is None


def test_the_closing_book_follows_each_message_order_and_lock():
    with a_class(people=2) as made:
        screens = Screens(made.room)
        symbol = made.view().instrument.symbol

        def check():
            parts = screens.own("S1", symbol)
            assert json.loads(parts["book"]) == picture_forms.book(published_book(made.view("S1")))
            assert screens.own("S1", symbol) is parts

        for time in ("15:46", "15:50", "15:50:10", "15:53", "15:58"):
            made.go_to(time)
            check()
            made.order("S1", made.part("S1").task.side, "loc", 100, made.view().bid)
            check()
        made.go_to("16:10")
        assert screens.own("S1", symbol)["book"] == "null"


def test_the_route_has_the_staging_and_the_stream_does_not(host):
    seat = host.join("Desk 1")
    seat.order("a", "buy", "moc", 500)
    assert seat("GET", "api/call") == {"staging": None}
    with streaming(host.url, seat.token) as stream:
        host.go_to("16:00")
        assert "beats" not in json.dumps(stream.until(lambda state: state.get("close")))
    assert seat("GET", "api/call")["staging"]["volume"] == 500
    assert seat("GET", "api/call?lang=fr")["own"]["sentences"][0].startswith("Vous avez acheté 500")
    assert seat.refused("GET", "api/call?round=7")[1] == "old_round"
    assert host.stranger.refused("GET", "api/call")[0] == 401
