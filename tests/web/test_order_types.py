"""The page takes its order types from the host, and what the host says of them is what the exchange does."""

import re
from typing import get_args

import pytest

from engine.model.commands import ORDER_TYPES, TimeInForce
from resources import resource
from tests.classroom.hosting import hosted


@pytest.fixture
def host():
    with hosted("demo") as running:
        yield running


@pytest.fixture
def seat(host):
    return host.join("Desk 1")


def offered_types(seat):
    return {type: facts for type, facts in seat.market()["instrument"]["order_types"].items() if facts["offered"]}


def reason_of(events):
    """None if the command was taken."""
    return events[0].get("reason") if events[0]["event"] == "rejected" else None


def test_the_scripts_name_no_order_type_and_no_duration():
    names = "|".join([*ORDER_TYPES, *get_args(TimeInForce), "peg_?"])
    for path in resource("web").glob("*.js"):
        source = path.read_text("utf-8").replace('"GET", "market"', "")  # that one is a route
        source = re.sub(r'kind [!=]== "moc"|.* SegmentKind\n', "", source)  # and these are parts of the picture's bars
        assert re.findall(f"[\"'`](?:{names})[\"'`]", source) == [], path.name


def test_every_type_and_duration_is_described(seat):
    instrument = seat.market()["instrument"]
    assert sorted(instrument["order_types"]) == sorted(ORDER_TYPES)
    assert instrument["durations"] == ["day", "ioc", "fok"]
    assert set(instrument["default_types"].values()) <= set(offered_types(seat))


def test_a_price_is_needed_or_refused_as_the_host_says(seat):
    bid = seat.market()["bid"]
    types = offered_types(seat)
    for type, facts in types.items():
        unpriced = reason_of(seat.order(f"unpriced {type}", "buy", type, 100))
        priced = reason_of(seat.order(f"priced {type}", "buy", type, 100, bid))
        assert (unpriced == "price_needed") == (facts["price"] == "needed"), type
        assert (priced == "price_not_taken") == (facts["price"] == "none"), type

        with_price = types[facts["with_price"]]
        assert with_price["price"] != "none"
        assert with_price["closing"] == facts["closing"]


def test_a_term_is_taken_as_the_host_says(seat):
    bid = seat.market()["bid"]
    for type, facts in offered_types(seat).items():
        price = None if facts["price"] == "none" else bid
        for term, value in (("tif", "ioc"), ("display", 100)):
            reason = reason_of(seat.order(f"{type} {term}", "buy", type, 200, price, **{term: value}))
            assert (reason != "term_not_taken") == (term in facts["terms"]), (type, term)


def test_the_freeze_pegs_the_types_that_the_host_says_it_does(host, seat):
    host.go_to("15:58")
    bid = seat.market()["bid"]
    types = offered_types(seat)
    for type, facts in types.items():
        seat.order(type, "buy", type, 100, None if facts["price"] == "none" else bid)
    pegged = [order["type"] for order in seat.market()["orders"] if order["pegged"]]
    assert pegged == [type for type, facts in types.items() if facts["pegged_in_freeze"]] == ["loc"]


@pytest.mark.parametrize(("source", "usual"), [("demo", "moc"), ("etf", "limit")])
def test_the_usual_type_is_one_that_the_instrument_takes(source, usual):
    with hosted(source) as host:
        state = host.join("Desk 1").market()
    assert state["instrument"]["default_types"]["usual"] == usual
    assert state["allows"]["types"][usual] is None
