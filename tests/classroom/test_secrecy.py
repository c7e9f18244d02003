"""Changing only what is hidden changes no byte that a seat receives, until it trades or enters a published figure."""

import json
import re
from dataclasses import replace
from random import Random

import pytest

from engine.classroom import keys, limits
from engine.files.loading import load
from engine.model.commands import NewOrder, Terms
from engine.model.prices import dollars
from engine.model.times import at
from tests.classroom.hosting import eventually, fetch, hosted
from tests.classroom.streaming import streaming

PATHS = ("market", "market?lang=fr", "tape", "rules", "why", "orders/x", "orders/1/why", "orders/2/why", "ranking")
PATHS += ("call", "call?lang=fr")
TABLES = ("market", "book", "messages", "orders", "fills", "tape")


@pytest.fixture(autouse=True)
def same_keys(monkeypatch):
    """Two classes then differ only in what a test changes."""
    monkeypatch.setattr(keys.Keys, "draw", classmethod(lambda cls: cls("AAAAAA", "secret")))
    monkeypatch.setattr("engine.classroom.journal.secrets.token_hex", lambda _: "00000000")
    monkeypatch.setattr(limits, "BURST", 10**6)


class Witness:
    """A seat that trades by a fixed plan, and keeps every byte of every route and of its stream."""

    def __init__(self, host, stream_of):
        self.host, self.seat, self.bytes = host, host.join("Witness"), []
        self.stream = stream_of(self.seat)

    def ask(self, method, path, body=None):
        status, headers, data = fetch(self.host.url, method, f"/api/{path}", body, self.seat.token)
        kept = [(name, value.replace(str(self.host.port), "")) for name, value in headers.items() if name != "Date"]
        self.bytes.append((path, status, kept, data))

    def look(self):
        for path in (*PATHS, *(f"excel/{self.seat.key}/{name}.csv" for name in TABLES)):
            self.ask("GET", path)

    def listen(self):
        """Up to its own latest state. How that is cut into frames is a matter of timing."""
        expected = self.seat.market()
        self.bytes.append(json.dumps(self.stream.until(lambda state: state == expected), sort_keys=True))


def witnessed(scenario, play, monkeypatch, tmp_path):
    monkeypatch.setenv("CLOSECALL_HOME", str(tmp_path / str(len(list(tmp_path.iterdir())))))
    with hosted(scenario) as host, streaming(host.url) as stream:
        witness = Witness(host, lambda seat: (stream.send({"token": seat.token}), stream)[1])
        play(host, witness, host.join("Other"))
        return witness.bytes


def unpublished(random, other, step, before_messages):
    """Closing orders before any message, dark ones out of reach, their amends and cancels, and rejections."""
    side = random.choice(("buy", "sell"))
    away, id = "5.00" if side == "buy" else "15.00", random.choice("1234") + str(step or "")
    choices = [("dark", away), ("peg_mid", away), ("limit", "10.001"), ("cross", "10.00")]
    type, price = random.choice(choices + [("moc", None), ("loc", "10.00")] * 2 * before_messages)
    other.order(id, side, type, random.randrange(1, 50) * 100, price)
    if random.random() < 0.5:
        other.ask("PATCH", f"api/orders/{id}", {"qty": 300})
    if random.random() < 0.3 or type in ("moc", "loc"):
        return [id]
    return []


@pytest.mark.parametrize("seed", range(4))
def test_hidden_state_and_unpublished_orders_change_no_byte(seed, quiet_file, monkeypatch, tmp_path):
    quiet = load(quiet_file).scenario

    def world(number):
        random = Random(f"{seed}/{number}")
        hidden = [
            NewOrder(at("15:41"), "T", str(id), "sell", "dark", random.randrange(1, 9) * 100, dollars("14"), "02")
            for id in range(random.randrange(4))
        ]
        # An iceberg's reserve is hidden, and its display is not.
        reserve = NewOrder(
            at("15:42"),
            "T",
            "ice",
            "buy",
            "limit",
            random.randrange(2, 90) * 100,
            dollars("9.90"),
            terms=Terms(display=100),
        )
        freeze = at("15:56:20") + random.randrange(40) * 10**9
        scenario = replace(
            quiet, seed=random.randrange(10**6), freeze_at=freeze, script=[*quiet.script, *hidden, reserve]
        )

        def play(host, witness, other):
            own = Random(seed)
            for step, time in enumerate(("15:45", "15:49:59", "15:50", "15:53", "15:56:19")):
                host.go_to(time)
                to_cancel = [
                    id for _ in range(random.randrange(5)) for id in unpublished(random, other, step, step < 2)
                ]
                type, price = own.choice(
                    [("limit", "9.95"), ("market", None), ("moc", None), ("loc", "10.02"), ("peg_mid", None)]
                )
                witness.ask("POST", "orders", {"id": step + 1, "side": "buy", "type": type, "qty": 100, "price": price})
                witness.ask(own.choice(("PATCH", "DELETE")), f"orders/{own.randint(1, 4)}", {"qty": 200})
                witness.look()
                witness.listen()
                for id in to_cancel:  # so that no message ever counts them
                    other.ask("DELETE", f"api/orders/{id}")

        return witnessed(scenario, play, monkeypatch, tmp_path)

    assert world(1) == world(2)


def test_among_simulated_traders_too_until_the_first_message_shows_it(monkeypatch, tmp_path):
    def world(qty, freeze):
        def play(host, witness, other):
            other.order("1", "buy", "moc", qty)
            for time in ("15:47", "15:49:59", "15:50"):
                host.go_to(time)
                witness.ask("POST", "orders", {"id": time, "side": "buy", "type": "market", "qty": 300})
                witness.bytes.append(time)
                witness.look()

        seen = witnessed(replace(load("class").scenario, freeze_at=at(freeze)), play, monkeypatch, tmp_path)
        return seen[: seen.index("15:50") - 1], seen

    one, other = world(100, "15:56:01"), world(20_000, "15:56:59")
    assert one[0] == other[0] and one[1] != other[1]


def test_an_extension_stages_nothing_and_draws_only_its_message(quiet_file, monkeypatch, tmp_path):
    def world(waiting):
        def play(host, witness, other):
            witness.ask("POST", "orders", {"id": "1", "side": "buy", "type": "moc", "qty": 5_000})
            other.order("a", "sell", "loc", 5_000, "10.60")
            other.order("b", "buy", "loc", waiting, "9.00")
            for time in ("16:00", "16:09:59"):
                host.go_to(time)
                assert witness.seat.market()["delayed"]
                assert witness.seat("GET", "api/call") == {"staging": None}
                witness.look()
                witness.listen()

        return witnessed(load(quiet_file).scenario, play, monkeypatch, tmp_path)

    assert world(100) == world(9_000)


def test_a_stream_sends_no_frame_for_what_is_hidden(host):
    seat, other = host.join("Desk 1"), host.join("Desk 2")
    with streaming(host.url, seat.token) as stream:
        stream.frame()
        other.order("a", "buy", "moc", 500)
        other.order("b", "buy", "dark", 500, "9.50")
        assert stream.frame() == "{}"


def test_a_suppressed_trade_leaves_no_gap(quiet_file, monkeypatch, tmp_path):
    def world(suppressed):
        def play(host, witness, other):
            for side in ("buy", "sell") * suppressed:
                events = other.order(side, side, "limit", 100, "10.00", stp="manage", stp_key="k")
            assert not suppressed or events[1]["suppressed"]
            witness.ask("POST", "orders", {"id": "1", "side": "buy", "type": "market", "qty": 100})
            witness.look()

        return witnessed(load(quiet_file).scenario, play, monkeypatch, tmp_path)

    assert world(True) == world(False)


def test_nothing_ever_names_the_seed_another_seat_or_another_order():
    with hosted("class", seed=918_273_645) as host:
        seats = [host.join(f"Desk {number}") for number in range(6)]
        for number, seat in enumerate(seats):
            for count, (type, price) in enumerate(
                (("moc", None), ("market", None), ("loc", "36.55"), ("loc", "39.00"))
            ):
                seat.order(f"own{number}x{count}", "sell" if number else "buy", type, 1_000, price)
        host.go_to("16:10")
        for number, seat in enumerate(seats):
            eventually(lambda seat=seat: seat.market()["score"]["par"])
            paths = ["market", "tape", "why", "call", *(f"orders/own{number}x{count}/why" for count in range(4))]
            text = json.dumps([seat("GET", f"api/{path}") for path in paths], ensure_ascii=False)
            names = re.findall(r"own\d|Desk \d|\bS\d\b|›|918273645|\b(?:MM|IX|OF)\d+-\d+|\"number\"", text)
            assert set(names) == {f"own{number}", f"Desk {number}", seat.id}
