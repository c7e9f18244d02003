"""Ids are hidden from a trader, and given their seats' names, whatever the blank that holds them is called."""

from dataclasses import replace
from random import Random

import pytest

from engine.analysis.captions import captions
from engine.analysis.explaining import FIELDS, Selection, explain
from engine.analysis.naming import rename_ids
from engine.analysis.order_names import OrderNames
from engine.analysis.seat_names import SeatNames
from engine.analysis.viewer import TRADER_VIEW, TRAINER_VIEW, OrderAliases, Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.auction.tiers import TIERS
from engine.model.commands import Cancel, NewOrder, Request, Terms
from engine.model.events import Cancelled, Rejected
from engine.model.participants import HOST, TRAINER, exchange_id
from engine.model.phrases import OrderId, Phrase, PublicText, phrase
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from engine.words import tell
from tests.engine.analysis.explaining.days import order, play
from tests.engine.analysis.small_runs import run_of, send
from tests.engine.exchange.random_days import random_day

SEAT = "S1"
ANOTHER_ORDER = phrase("why.another_order")
DAY = [
    order("15:30", "fund", "buy", "moc", 100),
    order("15:31", "mine", "sell", "loc", 100, "10.00", mine=True),
    order("15:32", "peg", "buy", "peg_mid", 100),
]


def hidden(**values):
    """The values of a sentence that the catalogue has never seen, in the Trader view after the call."""
    return OrderAliases(play(DAY), TRADER_VIEW).in_words(Phrase("why.new_sentence", values)).values


@pytest.mark.parametrize("mark", [OrderId, str])
def test_an_id_is_hidden_in_a_blank_of_a_new_name_even_if_nobody_marked_it(mark):
    values = hidden(rival=mark("fund"), bystander=mark("peg"), own=mark("mine"))
    assert values == {"rival": "#1", "bystander": ANOTHER_ORDER, "own": "mine"}


def test_an_id_is_hidden_at_any_depth():
    inner = phrase("why.new_part", who=OrderId("fund"))
    values = hidden(parts=[inner, (OrderId("peg"), 3)])
    assert values == {"parts": [phrase("why.new_part", who="#1"), (ANOTHER_ORDER, 3)]}


@pytest.mark.parametrize("value", ["fund, peg", {"fund"}, DAY[0]])
def test_what_is_not_known_to_be_harmless_is_hidden(value):
    assert hidden(careless=value) == {"careless": ANOTHER_ORDER}


def test_a_broker_or_a_term_is_shown_though_an_order_has_the_same_name():
    exchange = play([order("15:30", "buy", "buy", "moc", 100), order("15:30", "7", "sell", "moc", 100)])
    aliases = OrderAliases(exchange, TRADER_VIEW)
    side = phrase("why.step.left", side="buy", qty=100)
    broker = phrase("why.trade.suppressed", broker=PublicText("7"))
    assert aliases.in_words(side) == side
    assert aliases.in_words(broker) == broker


@pytest.mark.parametrize("id", ["fund", "peg", "nobodys"])
def test_a_refused_cancel_does_not_tell_which_order_has_that_id(id):
    exchange = play([*DAY, Cancel(at("16:05"), "X", id, HOST)])
    (rejected,) = (event for event in exchange.events if isinstance(event, Rejected))
    answer = explain(exchange, Selection("rejection", rejected), TRADER_VIEW)
    assert tell(answer.title) == f"Rejected: cancel order {id}"
    assert [tell(line) for line in answer.lines] == [f"There is no open order {id} to cancel or amend."]


def test_a_traders_own_events_do_not_name_the_order_that_self_trade_prevention_met():
    terms = Terms(stp="cancel_newest", stp_key="K")
    theirs = NewOrder(at("15:30"), "ABC", "theirs", "sell", "limit", 100, dollars("10.00"), "07", terms)
    run = Run(Scenario("small", [Instrument("ABC", dollars("10.00"))], script=[theirs]))
    run.seek(at("15:45"))
    events = run.send(run.new_order("buy", "limit", 100, dollars("10.00"), "07", terms))
    viewpoint = Viewpoint(run, "ABC", TRADER_VIEW)
    (cancelled,) = (event for event in viewpoint.own_events(events) if isinstance(event, Cancelled))
    assert "traded with another order" in tell(cancelled.reason.phrase)
    assert viewpoint.named(cancelled.reason.phrase) == cancelled.reason.phrase


def test_a_seats_name_goes_to_its_orders_and_to_no_other_text():
    words = phrase("why.new_sentence", rivals=[OrderId("S1›7"), OrderId("fund")], broker=PublicText("S1›7"))
    assert OrderNames(SeatNames({"S1": "Ann"})).in_words(words).values == {
        "rivals": ["Ann › 7", "fund"],
        "broker": "S1›7",
    }


def shared_day(seed):
    """A day of every kind of order, each sent by the script, the host or a seat. It is played to some moment."""
    setting, commands = random_day(seed)
    random = Random(seed)
    until = at(random.choice(["15:55", "16:11", "16:11", "17:01"]))
    exchange = setting.exchange()
    owners = {}
    for command in commands:
        if command.time > until:
            break
        if isinstance(command, Request):
            owner = owners.setdefault(command.id, random.choice([TRAINER, HOST, SEAT]))
            command = replace(command, id=exchange_id(owner, command.id), owner=owner)
        exchange.submit(command)
    exchange.advance(until)
    return exchange, {exchange_id(owner, id): owner for id, owner in owners.items()}


def everything_said(exchange, ids, viewer):
    selections = [Selection("close"), Selection("gap"), Selection("official")]
    selections += [Selection("order", id) for id in [*ids, "#1", "#2"]]
    selections += [Selection("trade", trade) for trade in exchange.record.trades]
    selections += [Selection("rejection", event) for event in exchange.events if isinstance(event, Rejected)]
    selections += [Selection("tier", tier) for tier in TIERS]
    selections += [Selection("field", field) for field in FIELDS]
    for selection in selections:
        answer = explain(exchange, selection, viewer)
        yield from (answer.title, *answer.lines, *answer.what_if)


def texts_in(value):
    if isinstance(value, Phrase):
        yield from texts_in(list(value.values.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from texts_in(item)
    elif isinstance(value, str):
        yield value


def test_no_blank_of_a_public_answer_holds_anothers_id():
    numbered = set()
    for seed in range(40):
        exchange, owners = shared_day(seed)
        for participant in (HOST, SEAT):
            others = {id for id, owner in owners.items() if owner != participant}
            for words in everything_said(exchange, owners, Viewer(participant, public=True)):
                texts = set(texts_in(words))
                assert not texts & others, (seed, participant, words)
                numbered |= {text for text in texts if text.startswith("#")}
    assert numbered


def assert_text_is_marked(words):
    """Unmarked text leaks nothing, but a trader would read "another order" in its place."""
    marked_only = rename_ids(words, lambda value: value if isinstance(value, OrderId) else ANOTHER_ORDER)
    assert tell(marked_only) == tell(words)


def test_all_text_in_an_answer_is_marked_as_an_id_or_as_public():
    for seed in range(40):
        exchange, owners = shared_day(seed)
        for words in everything_said(exchange, owners, TRAINER_VIEW):
            assert_text_is_marked(words)


@pytest.mark.parametrize("kind", ["equity", "etf"])
def test_all_text_in_a_caption_is_marked_too(kind):
    run = send(run_of(kind=kind), "15:52", "buy", "market", 100)
    run.send(Cancel(run.time, "ABC", "fund", HOST))
    run.finish()
    for caption in captions(run, "ABC"):
        assert_text_is_marked(caption.words)
