"""The closing book's picture says what the engine says, and in public nothing that is hidden."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from engine.model.commands import CLOSING_TYPES, SIDES, NewOrder
from engine.model.participants import HOST
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import SECOND, at
from engine.picture.bars import DETAIL, Lot, Mark, lay_out
from engine.picture.live_book import live_book
from engine.picture.published_book import published_book
from tests.engine.analysis.explaining.days import order, play, quoted, random_day

BOOK = [
    *quoted(),
    order("15:01", "deep", "sell", "limit", 300, "10.02"),
    order("15:30", "fund", "buy", "moc", 1_000),
    order("15:31", "mine", "buy", "moc", 200, mine=True),
    order("15:32", "wait", "buy", "loc", 700, "9.90"),
    order("15:33", "low", "sell", "loc", 500, "9.98"),
    order("15:34", "next", "sell", "loc", 300, "10.02"),
    order("15:35", "high", "sell", "loc", 900, "10.05"),
]


def live(exchange, call=None):
    return live_book(exchange, HOST, call, {})


def test_a_book_worked_by_hand():
    picture = live(play(BOOK, "15:52"))
    assert [segment[:3] for segment in picture.bars["buy"].segments] == [("moc", 0, 1_200), ("loc", 1_200, 700)]
    assert [segment[1:] for segment in picture.bars["sell"].segments] == [
        (0, 500, dollars("9.98")),
        (500, 300, dollars("10.02")),
        (800, 900, dollars("10.05")),
    ]
    assert picture.bars["buy"].marks == [Mark("mine", 1_000, 200)]
    assert (picture.paired, picture.side, picture.imbalance, picture.locks) == (500, "buy", 700, "no_cancels")
    # At 10.02 the LOC orders give 800, and the 400 displayed shares give the rest.
    assert picture.crossings == (("near", dollars("10.02"), 800, 1_200), ("far", dollars("10.05"), 1_200, 1_200))


@pytest.mark.parametrize(("time", "locks"), [("15:45", "open"), ("15:50", "no_cancels"), ("15:57", "frozen")])
def test_the_locks_follow_the_period(time, locks):
    exchange = play(BOOK, time)
    assert live(exchange).locks == published_book(exchange.view(HOST)).locks == locks


def test_a_pegged_loc_moves_along_its_bar_with_the_reference_price():
    pegged = order("15:57", "late", "sell", "loc", 100, "9.00", mine=True)
    lower_bid = [replace(quoted()[0], price=dollars("9.91")), *BOOK[1:]]
    assert live(play([*BOOK, pegged], "15:58")).bars["sell"].marks == [Mark("late", 500, 100)]
    assert live(play([*lower_bid, pegged], "15:58")).bars["sell"].marks == [Mark("late", 0, 100)]


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_the_live_figures_are_the_engines(rules):
    extensions = 0
    for seed in range(60):
        for time in ("15:38", "15:53", "15:59:30", "16:05"):
            exchange = play(random_day(seed), time, rules)
            if exchange.day.close:
                continue
            call = exchange.call_now()
            picture = live(exchange, call)
            prices = {crossing.name: crossing.price for crossing in picture.crossings}
            assert prices.get("would_close") == (call.pricing and call.price), seed
            message = exchange.message_now()
            if exchange.day.delayed:
                extensions += 1
                assert picture.price == exchange.day.message.reference, seed
            else:
                assert (picture.paired, picture.side, picture.imbalance) == (message.paired, message.side, message.qty)
            if exchange.rules.modern_close and not exchange.day.delayed:
                assert (prices.get("near"), prices.get("far")) == (message.near, message.far), seed
            else:
                assert not prices.keys() & {"near", "far"}
            check_bars(exchange, picture)
    assert extensions > 3


def check_bars(exchange, picture):
    closing = [state for state in exchange.open_orders() if state.request.type in CLOSING_TYPES]
    assert abs(picture.solid["buy"] - picture.solid["sell"]) == picture.imbalance
    for side in SIDES:
        orders = [state for state in closing if state.request.side == side]
        segments = picture.bars[side].segments
        assert all(one.end == other.start for one, other in pairwise(segments))
        length = segments[-1].end if segments else 0
        assert length == sum(state.open for state in orders) or length >= 2 * picture.span
        assert picture.solid[side] <= min(length, picture.span)
        own = {state.request.id: state.open for state in orders if state.request.owner == HOST}
        assert {mark.id: mark.qty for mark in picture.bars[side].marks} == own


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_the_published_figures_are_the_messages(rules):
    for seed in range(40):
        for time in ("15:38", "15:53:04", "16:05"):
            view = play(random_day(seed), time, rules).view(HOST)
            picture = published_book(view)
            message = view.message
            if message is None:
                assert (picture.paired, picture.imbalance) == (None, None)
                assert {segment.kind for bar in picture.bars.values() for segment in bar.segments} == {"fog"}
                continue
            assert (picture.time, picture.side, picture.imbalance) == (message.time, message.side, message.qty)
            assert picture.paired == (message.paired if message.full else None)
            assert abs(picture.solid["buy"] - picture.solid["sell"]) == message.qty
            assert all(mark.start + mark.qty <= picture.span for bar in picture.bars.values() for mark in bar.marks)


def test_an_own_order_is_solid_only_once_a_message_has_counted_it():
    late = order("15:52:03", "late", "buy", "moc", 100, mine=True)
    before = published_book(play([*BOOK, late], "15:52:09").view(HOST))
    after = published_book(play([*BOOK, late], "15:52:10").view(HOST))
    assert (before.solid["buy"], before.bars["buy"].marks[-1]) == (1_200, Mark("late", 1_200, 100))
    assert (after.solid["buy"], after.bars["buy"].marks[-1]) == (1_300, Mark("late", 1_200, 100))


def test_the_latest_large_order_arrives_under_its_senders_name():
    seat = NewOrder(at("15:40"), "X", "S1›a", "sell", "moc", 400, None, "", owner="S1")
    fund = NewOrder(at("15:41"), "X", "IX1-1", "buy", "moc", 300, None, "", owner="IX1")
    tiny = order("15:42", "tiny", "buy", "moc", 1)
    arrivals = dict(live_book(play([*BOOK, seat, fund, tiny], "15:43"), HOST, None, {"S1": "Desk 1"}).arrivals)
    assert arrivals["sell"][1:] == (0, 400, "Desk 1")
    assert (arrivals["buy"].start, arrivals["buy"].who.key) == (1_200, "picture.who.index_fund")


def test_the_count_of_segments_follows_the_detail_and_not_the_orders():
    draw = Random(1)
    lots = [Lot(draw.choice(["loc", "displayed"]), draw.randint(1, 900), CENT * price) for price in range(1, 50_000)]
    total = sum(lot.qty for lot in lots)
    segments = lay_out([Lot("moc", 7), *lots], total)
    assert len(segments) <= DETAIL + 2
    assert (segments[0].kind, segments[0].qty, segments[-1].end) == ("moc", 7, total + 7)


def test_orders_that_no_message_has_told_change_nothing_in_public():
    for seed in range(30):
        for rules in RULEBOOKS:
            draw = Random(seed)
            now = at("15:53") + draw.randint(1, 9) * SECOND
            secret = NewOrder(now, "X", "secret", draw.choice(SIDES), "loc", 100, dollars("10"), "1")
            pictures = [published_book(play(day, now, rules).view(HOST)) for day in (BOOK, [*BOOK, secret])]
            assert pictures[0] == pictures[1]
