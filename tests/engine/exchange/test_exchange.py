"""What others read from the exchange, beyond its events."""

import pytest

from engine.book.record import Fill
from engine.book.refills import Refills
from engine.exchange.exchange import Exchange
from engine.model.commands import Bust, NewOrder, Terms
from engine.model.participants import HOST
from engine.model.prices import dollars
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import END_OF_DAY, at


def opened(rules="2021", refills=None):
    exchange = Exchange(Instrument("ABC", dollars("10.00")), RULEBOOKS[rules], at("15:56:40"), refills)
    exchange.advance(at("15:00"))
    return exchange


def send(exchange, id, side, type, qty, price=None, owner="", **terms):
    price = price and dollars(price)
    exchange.submit(NewOrder(exchange.now, "ABC", id, side, type, qty, price, "A", Terms(**terms), owner))


def test_the_public_view_has_displayed_shares_and_only_ones_own_orders():
    exchange = opened()
    send(exchange, "i", "sell", "limit", 900, "10.02", display=200)
    send(exchange, "d", "sell", "dark", 900, "10.01")
    send(exchange, "m", "buy", "moc", 900, owner="fund")
    send(exchange, "u", "buy", "limit", 350, "9.98", owner=HOST)
    view = exchange.view(HOST)
    assert (view.bids, view.asks) == ({dollars("9.98"): 300}, {dollars("10.02"): 200})
    assert (view.reference, view.message) == (dollars("10.00"), None)
    assert {id: order.open for id, order in view.orders.items()} == {"u": 350}
    assert list(exchange.view("fund").orders) == ["m"]


def test_a_suppressed_trade_is_its_owners_alone_and_a_bust_takes_it_back():
    exchange = opened()
    send(exchange, "a", "sell", "limit", 100, "10.01", stp="manage", stp_key="K")
    send(exchange, "u", "buy", "limit", 100, "10.01", HOST, stp="manage", stp_key="K")
    assert exchange.view(HOST).fills == [Fill(at("15:00"), "u", "buy", 100, dollars("10.01"), None, True)]
    assert not exchange.view(HOST).tape and not exchange.view("bystander").fills
    exchange.submit(Bust(exchange.now, "ABC", "1"))
    assert not exchange.view(HOST).fills


@pytest.mark.parametrize(("busts", "close"), [("1", "10.05"), ("12", "10.00")])
def test_the_calls_price_stands_while_one_of_its_trades_does(busts, close):
    exchange = opened()
    send(exchange, "m", "buy", "moc", 200)
    send(exchange, "k", "sell", "loc", 100, "10.05")
    send(exchange, "l", "sell", "loc", 100, "10.05")
    for number in busts:
        exchange.submit(Bust(at("16:30"), "ABC", number))
    exchange.advance(END_OF_DAY)
    assert exchange.call.fills["m"] == {3: 200}
    assert exchange.view(HOST).official.close == exchange.view(HOST).last_sale == dollars(close)


@pytest.mark.parametrize(
    ("rules", "time", "period"),
    [("2021", "15:55:59", "imbalance"), ("2021", "15:56:05", "freeze"), ("2019", "15:56:05", "imbalance")],
)
def test_the_freeze_can_be_started_only_within_its_window(rules, time, period):
    exchange = opened(rules)
    exchange.advance(at(time))
    exchange.start_freeze()
    assert exchange.period == period


def test_each_message_keeps_the_book_it_was_made_from():
    exchange = opened()
    send(exchange, "m", "buy", "moc", 200)
    exchange.advance(at("15:50:05"))
    send(exchange, "a", "sell", "limit", 300, "10.02")
    send(exchange, "n", "buy", "moc", 100)
    exchange.advance(at("15:50:10"))
    books = [(book.closing[0].market, book.displayed[1], book.ask) for book in exchange.copy().record.message_books]
    assert books == [(200, {}, None), (300, {dollars("10.02"): 300}, dollars("10.02"))]


def test_dark_shares_are_totalled_where_they_can_trade():
    exchange = opened()
    send(exchange, "b", "buy", "limit", 100, "10.00")
    send(exchange, "a", "sell", "limit", 100, "10.04")
    for id, (type, price) in enumerate(
        [("peg_mid", "10.03"), ("peg_mid", None), ("peg_mid", "10.01"), ("dark", "9.99")]
    ):
        send(exchange, str(id), "buy", type, 200, price)
    pool = exchange.book.pools["buy"]
    quote = exchange.book.quote
    assert pool.shares(quote, pegs=True) == {dollars("10.02"): 400}
    assert pool.shares(quote, pegs=False) == {dollars("9.99"): 200}


def displays(refills):
    exchange = opened(refills=refills)
    send(exchange, "i", "sell", "limit", 1_000_000, "10.01", display=700, display_range=500)
    for id in range(150):
        send(exchange, str(id), "buy", "limit", exchange.order("i").shown, "10.01")
    return [event.qty for event in exchange.events if event.event == "refilled"]


def test_random_displays_cover_their_range_and_follow_their_stream_or_a_saved_run():
    drawn = displays(Refills("one"))
    assert set(drawn) == set(range(200, 1_201, 100))
    assert displays(Refills("one")) == drawn != displays(Refills("two"))
    assert displays(Refills("two", {"i": drawn})) == drawn


def test_a_copys_view_follows_the_copy_alone_and_cannot_change_the_book():
    exchange = opened()
    send(exchange, "u", "buy", "limit", 100, "9.98", owner=HOST)
    assert list(exchange.view(HOST).orders) == ["u"]
    copy = exchange.copy()
    send(copy, "v", "buy", "limit", 200, "9.98", owner=HOST)
    send(copy, "v", "buy", "limit", 200, "9.98", owner=HOST)
    assert (copy.view(HOST).bids, list(copy.view(HOST).orders)) == ({dollars("9.98"): 300}, ["u", "v"])
    assert (exchange.view(HOST).bids, list(exchange.view(HOST).orders)) == ({dollars("9.98"): 100}, ["u"])
    assert [rejection.reason.code for rejection in copy.record.rejections] == ["duplicate_id"]
    assert not exchange.record.rejections
    with pytest.raises(TypeError):
        copy.view(HOST).bids[dollars("9.98")] = 0
