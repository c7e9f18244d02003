"""A seat's routes: the market, orders, the clock that it trades by, and why."""

import pytest

from engine.analysis.explaining import Selection
from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.classroom import limits
from engine.classroom.web import forms
from engine.model.commands import Bust
from tests.classroom.hosting import eventually, hosted


def kinds(events):
    return [event["event"] for event in events]


def reason(events):
    assert kinds(events) == ["rejected"] and events[0]["message"]
    return events[0]["reason"]


def test_a_new_seat_sees_the_public_market_paused_at_the_start(host):
    market = host.join("Desk 1").market()
    expected = {
        "time": "15:45:00", "period": "free_entry", "playing": False, "stage": "waiting", "symbol": "T",
        "bid": "9.99", "ask": "10.01", "bids": [{"price": "9.99", "qty": 1_000}], "tape": [], "message": None,
        "close": None, "task": None, "position": 0, "fills": [], "orders": [], "frozen_at": None,
    }  # fmt: skip
    assert {key: market[key] for key in expected} == expected


def test_an_order_rests_trades_is_amended_and_is_cancelled(host):
    one, two = host.join("Desk 1"), host.join("Desk 2")
    assert kinds(one.order("1", "buy", "limit", 500, "10.00")) == ["accepted"]
    assert two.market()["bids"][0] == {"price": "10.00", "qty": 500}
    _, trade = two.order("1", "sell", "market", 200)
    assert trade == {
        "event": "trade", "time": "15:45:00", "symbol": "T", "buy": None, "sell": "1", "qty": 200, "price": "10.00",
        "tier": None, "suppressed": False,
    }  # fmt: skip
    market = one.market()
    assert (market["position"], market["cash"], market["average_price"]) == (200, "-2000.00", "10.00")
    assert [(order["id"], order["qty"], order["filled"]) for order in market["orders"]] == [("1", 300, 200)]
    (amended,) = one("PATCH", "api/orders/1", {"qty": 100})["events"]
    assert (amended["id"], amended["qty"], amended["kept_priority"]) == ("1", 100, True)
    assert one("DELETE", "api/orders/1")["events"][0]["qty"] == 100
    assert [(order["status"], order["filled"]) for order in one.market()["history"]] == [("cancelled", 200)]
    assert reason(one("DELETE", "api/orders/1")["events"]) == "not_open"


def test_the_same_id_again_gives_the_first_answer_and_sends_nothing(host):
    seat = host.join("Desk 1")
    traded, rejected = seat.order("a", "buy", "market", 100), seat.order("b", "buy", "limit", 100, "10.001")
    host.go_to("15:46")
    assert seat.order("a", "sell", "moc", "nonsense") == traded
    assert seat.order("b", "buy", "limit", 100, "10.00") == rejected
    assert (seat.market()["position"], seat.market()["orders"]) == (100, [])


def test_an_amend_with_a_nonce_is_made_once(host):
    one, two = host.join("Desk 1"), host.join("Desk 2")
    one.order("a", "buy", "limit", 500, "10.00")
    first = one("PATCH", "api/orders/a", {"qty": 400, "nonce": "x"})
    two.order("a", "sell", "market", 100)
    assert one("PATCH", "api/orders/a", {"qty": 400, "nonce": "x"}) == first
    assert one.market()["orders"][0]["qty"] == 300


def test_ids_start_afresh_each_round_and_an_old_rounds_order_is_refused(host):
    seat = host.join("Desk 1")
    seat.order("a", "buy", "market", 100)
    assert host.trainer("POST", "api/rounds") == {"round": 2}
    late = {"id": "b", "side": "buy", "type": "moc", "qty": 100, "round": 1}
    assert seat.refused("POST", "api/orders", late) == (403, "old_round")
    assert seat.order("a", "sell", "moc", 300)[0]["qty"] == 300
    assert (seat.market()["round"], seat.market()["position"]) == (2, 0)


def test_an_order_takes_an_order_files_columns_and_spellings(host):
    seat = host.join("Desk 1")
    (accepted, _) = seat.order(
        7, "Short", "LMT", "1,000", 10.05, display=200, anonymous=True, stp="manage", stp_key="k"
    )
    expected = {
        "id": "7",
        "side": "sell",
        "short": True,
        "qty": 1_000,
        "price": "10.05",
        "display": 200,
        "stp_key": "k",
    }
    assert {key: accepted[key] for key in expected} == expected
    unnamed = seat("POST", "api/orders", {"side": "buy", "type": "moc", "qty": 100})["events"][0]["id"]
    assert seat.order("é {x} %", "buy", "moc", 100) and seat("DELETE", "api/orders/%C3%A9%20%7Bx%7D%20%25")
    assert [order["id"] for order in seat.market()["orders"]] == ["7", unnamed]


def test_a_rejection_gives_its_rule_in_the_seats_language(host):
    seat = host.join("Desk 1")
    host.go_to("15:56:30")
    body = {"id": "a", "side": "buy", "type": "moc", "qty": 100}
    (french,), (english,) = (seat("POST", f"api/orders?lang={each}", body)["events"] for each in ("fr", "en"))
    assert (english["reason"], english["rule"]) == (french["reason"], french["rule"]) == ("moc_in_freeze", "5.1")
    assert "freeze" in english["message"] and "gel" in french["message"] and french["cite"].startswith("Règle 5.1")
    market = seat.market()
    assert market["history"][0]["message"] == market["allows"]["types"]["moc"] == english["message"]
    assert market["frozen_at"] == "15:56:30" and seat.refused("DELETE", "api/orders/a") == (404, "no_order")
    assert seat("GET", "api/orders/a/why")["lines"][0]["text"] == english["message"]


def test_before_the_call_why_gives_what_the_trader_view_would(host):
    seat, other = host.join("Desk 1"), host.join("Desk 2")
    seat.order("a", "buy", "limit", 500, "10.00", display=100)
    other.order("a", "sell", "market", 200)
    seat("PATCH", "api/orders/a", {"qty": 400})
    host.go_to("15:57")
    seat.order("b", "buy", "moc", 100)

    def in_window(classroom):
        viewpoint = Viewpoint(classroom.round.run, "T", Viewer(seat.id, public=True))
        return [forms.explanation(viewpoint.explain(Selection("order", id))) for id in "ab"]

    answers = [seat("GET", f"api/orders/{id}/why") for id in "ab"]
    assert answers == host.do(in_window) and min(len(each["lines"]) for each in answers) > 2


def test_each_order_says_what_the_period_lets_its_owner_do(host):
    seat = host.join("Desk 1")
    for type, price in (("moc", None), ("loc", "10.00"), ("limit", "9.90")):
        seat.order(type, "buy", type, 100, price)

    def rights():
        return [(not o["no_cancel"], not o["no_amend"], o["price_only"]) for o in seat.market()["orders"]]

    assert rights() == [(True, True, False)] * 3
    host.go_to("15:50")
    assert rights() == [(False, False, False), (False, True, True), (True, True, False)]
    host.go_to("15:57")
    assert rights() == [(False, False, False), (False, False, False), (True, True, False)]


def test_a_pegged_loc_shows_its_price_moving_with_the_reference(host):
    one, two = host.join("Desk 1"), host.join("Desk 2")
    host.go_to("15:57")
    one.order("a", "buy", "loc", 100, "10.20")
    assert [(order["pegged"], order["executable"]) for order in one.market()["orders"]] == [(True, "10.00")]
    two.order("a", "sell", "limit", 100, "10.05")
    two.order("b", "buy", "market", 1_000)
    assert one.market()["orders"][0]["executable"] == "10.02"


def test_the_call_fills_seats_by_tier_and_explains_each_order(host):
    one, two = host.join("Desk 1"), host.join("Desk 2")
    one.order("a", "buy", "moc", 500)
    two.order("a", "sell", "moc", 500)
    two.order("far", "sell", "loc", 500, "10.50")
    host.go_to("16:00")
    market = two.market()
    assert (market["stage"], market["close"], market["close_qty"], market["trading"]) == ("closed", "10.00", 500, False)
    assert market["fills"] == [{"time": "16:00:00", "id": "a", "side": "sell", "qty": 500, "price": "10.00", "tier": 1}]
    assert {order["id"]: order["status"] for order in market["history"]} == {"a": "filled", "far": "expired"}
    why = two("GET", "api/orders/far/why")
    assert "10.50" in why["title"] and why["what_if"] and "10.00" in two("GET", "api/why")["lines"][0]["text"]
    assert reason(two.order("b", "sell", "moc", 100)) == "call_over"
    host.go_to("16:20")
    assert two.market()["period"] == "extended_session"
    assert reason(two.order("c", "sell", "limit", 100, "10.00")) == "round_over"


def test_a_round_goes_on_through_an_extension(host):
    one, two = host.join("Desk 1"), host.join("Desk 2")
    one.order("a", "buy", "moc", 5_000)
    one.order("b", "sell", "loc", 4_000, "10.80")
    host.go_to("16:00")
    market = two.market()
    assert (market["stage"], market["period"], market["delayed"]["price"]) == ("live", "extension", "10.80")
    assert kinds(two.order("a", "sell", "loc", 4_000, "10.10")) == ["accepted"]
    host.go_to("16:10")
    assert (two.market()["close"], two.market()["position"]) == ("10.10", -4_000)


def test_the_trainer_can_bar_orders_while_paused(host):
    seat = host.join("Desk 1")
    host.trainer("POST", "api/room", {"orders_while_paused": False})
    assert not seat.market()["trading"] and reason(seat.order("a", "buy", "moc", 100)) == "paused"
    host.trainer("POST", "api/clock", {"playing": True, "speed": 1})
    assert seat.market()["trading"] and kinds(seat.order("b", "buy", "moc", 100)) == ["accepted"]


@pytest.mark.parametrize(("kind", "ends"), [("equity", "16:00:00"), ("etf", "16:10:00")])
def test_the_clock_plays_to_the_close_stops_there_and_never_goes_back(quiet_file, kind, ends):
    with hosted(quiet_file, kind=kind) as host:
        seat = host.join("Desk 1")
        host.trainer("POST", "api/clock", {"to": "15:59", "playing": True, "speed": 600})
        eventually(lambda: seat.market()["close"])
        assert (seat.market()["time"], seat.market()["playing"]) == (ends, False)
        assert host.trainer.refused("POST", "api/clock", {"to": "15:59", "speed": 2}) == (400, "earlier_time")
        assert seat.market()["speed"] == 600


@pytest.mark.parametrize(
    ("order", "code"),
    [
        ({"type": "moc", "qty": 10**12}, "too_large"),
        ({"type": "cross", "qty": 100, "price": "99.00", "cross_kind": "vwap"}, "no_cross"),
        ({"type": "limit", "qty": 100, "price": "12.51"}, "far_price"),
        ({"type": "limit", "qty": 1_000_000, "price": "9.00", "display": 100}, "small_display"),
        (
            {"type": "limit", "qty": 1_000_000, "price": "9.00", "display": 5_000, "display_range": 4_900},
            "small_display",
        ),
    ],
)
def test_an_order_that_could_wreck_the_close_is_stopped(host, order, code):
    seat = host.join("Desk 1")
    events = seat("POST", "api/orders", {"id": "a", "side": "buy"} | order)["events"]
    assert reason(events) == code and not host.do(lambda classroom: classroom.round.commands)
    assert seat("GET", "api/orders/a/why")["lines"][0]["text"] == events[0]["message"]


def test_nor_can_an_amend_get_round_those_limits(host):
    seat = host.join("Desk 1")
    seat.order("a", "buy", "limit", 1_000, "9.00", display=100)
    for change, code in (
        ({"qty": 10**9}, "too_large"),
        ({"price": 50}, "far_price"),
        ({"qty": 10**6}, "small_display"),
    ):
        assert reason(seat("PATCH", "api/orders/a", change)["events"]) == code


def test_open_orders_and_commands_are_limited(host, monkeypatch):
    monkeypatch.setattr(limits, "MOST_OPEN_ORDERS", 2)
    monkeypatch.setattr(limits, "MOST_COMMANDS", 4)
    seat = host.join("Desk 1")
    answers = [seat.order(id, "buy", "moc", 100) for id in "abc"]
    assert reason(answers[2]) == "too_many_orders" and kinds(seat("DELETE", "api/orders/a")["events"]) == ["cancelled"]
    assert seat.refused("DELETE", "api/orders/b") == (429, "too_many_commands")
    assert seat.order("a", "buy", "moc", 100) == answers[0]


def test_the_trainers_bust_takes_a_seats_fill_away(host):
    seat = host.join("Desk 1")
    seat.order("a", "buy", "market", 100)
    assert len(seat.market()["fills"]) == 1
    host.do(lambda _: host.headless.session.send(Bust(0, "T", "1")))
    assert (seat.market()["fills"], seat.market()["position"]) == ([], 0)


def test_a_basket_is_traded_symbol_by_symbol(tmp_path):
    (tmp_path / "basket.csv").write_text("symbol,side,qty,price\nAAA,buy,2000,10\nBBB,sell,3000,20\n")
    with hosted(tmp_path / "basket.csv") as host:
        seat = host.join("Desk 1")
        seat.order("a", "buy", "moc", 2_000)
        seat.order("b", "sell", "moc", 3_000, symbol="bbb")
        assert seat.refused("GET", "api/market?symbol=ZZZ") == (400, "bad_field")
        host.go_to("16:10")
        markets = seat.market(), seat.market("?symbol=BBB")
        assert [(each["task"]["side"], each["position"]) for each in markets] == [("buy", 2_000), ("sell", -3_000)]
        assert eventually(lambda: seat.market()["score"]["par"])["score_bps"] == markets[0]["score"]["score_bps"] == 0
