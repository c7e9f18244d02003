"""Seats, the stream, questions and Excel."""

import csv
import io

import pytest

from engine.classroom import limits
from engine.classroom.web.addresses import interfaces, qr_modules
from tests.classroom.hosting import fetch
from tests.classroom.streaming import streaming

CHOICE = {"question": {"en": "Which?", "fr": "Lequel?"}, "choices": ["MOC", {"en": "LOC", "fr": "ODC limité"}]}


def test_a_code_is_read_as_people_type_it_and_a_taken_name_is_numbered(host):
    typed = f" {host.code[:3].lower()}-{host.code[3:]} "
    names = [host.stranger("POST", "api/seats", {"code": typed, "name": name})["name"] for name in ("Desk", " desk\n")]
    assert names == ["Desk", "desk (2)"]


@pytest.mark.parametrize("name", [None, "", " \u200b\u202e ", "\u3164", "x" * 41, 7, ["Desk"]])
def test_a_seat_needs_a_name_that_can_be_seen(host, name):
    assert host.stranger.refused("POST", "api/seats", {"code": host.code, "name": name}) == (400, "bad_name")


def test_a_double_tap_takes_one_seat_even_if_the_room_locks_between(host):
    body = {"code": host.code, "name": "Desk 1", "nonce": "0123456789abcdef"}
    first = host.stranger("POST", "api/seats", body)
    host.trainer("POST", "api/room", {"locked": True})
    assert host.stranger("POST", "api/seats", body) == first
    assert host.stranger.refused("POST", "api/seats", body | {"nonce": "f" * 16}) == (403, "locked")
    assert host.stranger.refused("POST", "api/seats", body | {"nonce": "1"}) == (400, "bad_field")


def test_the_roster_tells_who_is_idle_rejected_or_away(host):
    seats = [host.join(f"Desk {number}") for number in range(4)]
    seats[1].order("a", "buy", "moc", 100)
    seats[2].order("a", "buy", "limit", 100)
    host.do(lambda classroom: setattr(classroom.seat(seats[3].id), "heard_at", -1e9))
    rows = host.trainer("GET", "api/seats")["seats"]
    assert [row["status"] for row in rows] == ["idle", "active", "rejected", "away"]
    assert "price" in rows[2]["last_rejection"]


def test_a_removed_seats_orders_go_unless_the_period_protects_them(host):
    gone, other = host.join("Desk 1"), host.join("Desk 2")
    gone.order("a", "buy", "limit", 100, "10.00")
    gone.order("b", "buy", "moc", 700)
    host.go_to("15:50")
    host.trainer("DELETE", f"api/seats/{gone.id}")
    host.go_to("15:51")
    assert (other.market()["bid"], other.market()["message"]["qty"]) == ("9.99", 700)
    assert [row["name"] for row in host.trainer("GET", "api/ranking")["seats"]] == ["Desk 2"]
    assert host.trainer.refused("DELETE", f"api/seats/{gone.id}") == (404, "no_seat")


def test_the_stream_is_whole_at_first_and_then_only_what_changed(host):
    seat, other = host.join("Desk 1"), host.join("Desk 2")
    with streaming(host.url, seat.token) as stream:
        stream.frame()
        assert stream.state == seat.market()
        other.order("a", "buy", "limit", 100, "10.00")
        while (frame := stream.frame()) == "{}":
            pass
        assert '"bid":"10.00"' in frame and '"ask"' not in frame and '"seat"' not in frame
        seat.order("a", "sell", "moc", 100)
        host.trainer("PATCH", f"api/seats/{seat.id}", {"name": "Desk 9"})
        host.go_to("16:00")
        expected = seat.market()
        assert stream.until(lambda state: state == expected)["seat"]["name"] == "Desk 9"
        stream.send({"lang": "fr"})
        assert stream.until(lambda state: "Clôture" in state["allows"]["text"]) == seat.market("?lang=fr")
        host.trainer("POST", "api/rounds")
        assert stream.until(lambda state: state["round"] == 2) == seat.market("?lang=fr")
        assert stream.frame() == "{}"


def test_a_seats_oldest_stream_gives_way(host, monkeypatch):
    monkeypatch.setattr("engine.classroom.web.streams.MOST_STREAMS", 1)
    seat = host.join("Desk 1")
    with streaming(host.url, seat.token) as old:
        old.frame()
        with streaming(host.url, seat.token) as new:
            assert old.close_code() == 4429 and new.until(bool)["seat"]["id"] == seat.id


def test_a_question_is_answered_tallied_and_revealed(host):
    seats = [host.join(f"Desk {number}") for number in range(4)]
    table = {"columns": ["Id"], "rows": [["B1"]]}
    poll = host.trainer("POST", "api/poll", CHOICE | {"table": table})["poll"]
    for seat, choice in ((seats[0], 0), (seats[0], 1), (seats[1], 1), (seats[2], 0)):
        seat("POST", "api/answers", {"poll": poll, "choice": choice})
    assert seats[3].refused("POST", "api/answers", {"poll": poll, "choice": 2}) == (400, "bad_field")
    assert seats[3].refused("POST", "api/answers", {"poll": poll + 1, "choice": 0}) == (403, "no_poll")
    market = seats[0].market("?lang=fr")
    shown = market["poll"]
    assert (market["stage"], shown["question"], shown["choices"]) == ("lesson", "Lequel?", ["MOC", "ODC limité"])
    assert (shown["table"], shown["answer"], shown["revealed"]) == (table, 1, None)
    assert [(bar["count"], bar["right"]) for bar in host.trainer("GET", "api/poll")["tally"]] == [
        (1, False),
        (2, False),
    ]
    host.trainer("POST", "api/poll/reveal", {"choice": 1, "explanation": "It has a limit."})
    revealed = [seat.market()["poll"]["revealed"] for seat in seats]
    assert [each["correct"] for each in revealed] == [True, True, False, None] and revealed[0]["answer"] == "LOC"
    assert seats[2].refused("POST", "api/answers", {"poll": poll, "choice": 1}) == (403, "poll_closed")
    host.trainer("DELETE", "api/poll")
    assert (seats[0].market()["poll"], seats[0].market()["stage"]) == (None, "waiting")


def test_typed_numbers_are_read_in_the_seats_language_and_the_rare_ones_gathered(host):
    poll = host.trainer("POST", "api/poll", {"question": "How many?", "unit": "shares"})["poll"]
    typed = [("en", "1,500"), ("fr", "1 500"), ("en", 1500.0), ("fr", "1,500"), *(("en", each) for each in range(2, 9))]
    for number, (language, text) in enumerate(typed):
        host.join(f"Desk {number}")("POST", f"api/answers?lang={language}", {"poll": poll, "number": text})
    tally = host.trainer("POST", "api/poll/reveal", {"number": "1500"})["tally"]
    assert [(bar["label"], bar["count"], bar["right"]) for bar in (tally[0], *tally[-2:])] == [
        ("1.50", 1, False),
        ("1,500", 3, True),
        ("Other answers", 3, False),
    ]


def test_excel_reads_values_and_tables_with_a_key(host):
    seat = host.join("Desk 1")
    seat.order("=1+1", "buy", "moc", 300)

    def read(path):
        status, _, data = fetch(host.url, "GET", f"/api/excel/{seat.key}/{path}")
        assert status == 200
        return data.decode("utf-8-sig")

    assert (read("value/bid"), read("value/bid?lang=fr"), read("value/near")) == ("9.99", "9,99", "")
    host.go_to("15:50:10.5")
    assert [read(f"value/{name}") for name in ("time", "imbalance", "imbalance_side")] == ["15:50:10", "300", "buy"]
    tables = {
        name: list(csv.DictReader(io.StringIO(read(f"{name}.csv"))))
        for name in ("market", "book", "messages", "orders", "fills", "tape")
    }
    assert [len(rows) for rows in tables.values()] == [1, 2, 2, 1, 0, 0]
    assert tables["orders"][0]["id"] == '="=1+1"' and tables["market"][0]["near"] == "10.01"
    assert read("book.csv?lang=fr").splitlines()[1] == "buy;9,99;1000"
    assert host.stranger.refused("GET", f"api/excel/{seat.key}/value/seed") == (400, "bad_field")


def test_the_page_and_its_words_need_no_token(host):
    status, headers, page = fetch(host.url, "GET", "/")
    assert status == 200 and headers["Content-Type"].startswith("text/html") and b"<script" in page
    assert fetch(host.url, "GET", "/main.js")[1]["Content-Type"].startswith("text/javascript")
    assert host.stranger("GET", "api/words?lang=fr")["words"]["term.side.buy"] == "Achat"


def test_the_qr_code_carries_the_address_and_the_code(host):
    link = host.headless.host.link
    modules = qr_modules(link)
    assert link == f"http://127.0.0.1:{host.port}/#code={host.code}"
    assert len(modules) == len(modules[0]) <= 33 and modules[0][:8] == [True] * 7 + [False]
    assert interfaces()[-1].address.startswith("127.") and limits.MOST_SEATS >= 200
