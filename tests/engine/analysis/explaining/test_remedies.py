"""Every claim about what would have filled an order comes true when the changed day is really played."""

from collections import Counter
from dataclasses import replace

import pytest

from engine.analysis.explaining import explain_order
from engine.analysis.explaining.answer import the_call
from engine.analysis.explaining.order_life import history_of
from engine.analysis.explaining.orders import entries_of
from engine.analysis.explaining.ranking import filled_in
from engine.analysis.explaining.remedies import find_remedies
from engine.analysis.preview import would_extend
from engine.model.commands import Amend, NewOrder
from engine.model.events import Amended, Rejected
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import MINUTE
from tests.engine.analysis.explaining.days import order, play, quoted, random_day, words


def changed_day(commands, exchange, request, remedy):
    """The day with the remedy carried out, and the id that is to fill."""
    id = request.id
    if remedy.kind == "amend":
        past = [each for each in commands if each.time <= exchange.now]
        return [*past, Amend(exchange.now, "X", id, price=remedy.limit)], id
    if remedy.kind == "companion":
        extra = NewOrder(remedy.time, "X", "extra", request.side, "loc", remedy.qty, remedy.limit)
        return [*commands, replace(extra, broker=request.priority_broker)], "extra"
    if remedy.kind in ("earlier", "unpegged"):
        return [*(each for each in commands if each is not request), replace(request, time=remedy.time)], id
    target = request
    if remedy.kind == "amended":
        refused = [event.command for event in exchange.events if isinstance(event, Rejected)]
        amends = (each for each in commands if isinstance(each, Amend) and each.id == id and each.time <= exchange.now)
        target = [each for each in amends if not any(each is other for other in refused)][-1]
    return [replace(each, price=remedy.limit) if each is target else each for each in commands], id


def check_day(seed, rules, until, seen):
    commands = random_day(seed)
    # Repeated messages change no outcome, and would take most of the time.
    settings = {"allocation": "literal" if seed % 4 == 0 else "ranked", "message_interval": 5 * MINUTE}
    exchange = play(commands, until, rules, **settings)
    call = the_call(exchange)
    for request in [each for each in commands if isinstance(each, NewOrder) and exchange.order(each.id)]:
        entries = entries_of(call, exchange.order(request.id))
        if sum(entry.qty for entry in entries) <= filled_in(call, request.id):
            continue
        for remedy in find_remedies(exchange, call, entries, history_of(exchange, request.id)):
            day, id = changed_day(commands, exchange, request, remedy)
            replayed = play(day, until, rules, **settings)
            result = the_call(replayed)
            case = (seed, request.id, remedy)
            assert remedy.ran == (replayed.call is not None), case
            assert remedy.ran or not would_extend(replayed, result), case
            assert (filled_in(result, id), result.price) == (remedy.filled - remedy.at_once, remedy.close), case
            assert remedy.filled > (0 if remedy.kind == "companion" else filled_in(call, id)), case
            assert remedy.averts == bool(exchange.day.delayed and not replayed.day.delayed), case
            assert remedy.kind != "unpegged" or (exchange.order(id).pegged and not replayed.order(id).pegged), case
            if remedy.kind == "amend":
                assert replayed.order(id).filled - exchange.order(id).filled == remedy.at_once, case
                assert any(isinstance(event, Amended) and event.time == remedy.time for event in replayed.events)
            seen[remedy.kind] += 1
            if exchange.day.delayed:
                seen["extended"] += 1


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.long
def test_every_claim_comes_true(rules):
    seen = Counter()
    for seed in range(30):
        check_day(seed, rules, "16:11", seen)
        check_day(seed, rules, ("15:39", "15:53", "15:59", "16:06")[seed // 4 % 4], seen)
    expected = {"amend", "limit", "amended", "earlier", "companion", "extended"}
    assert set(seen) >= expected | ({"unpegged"} if RULEBOOKS[rules].modern_close else set())


def test_a_late_order_is_told_the_limit_and_the_time():
    day = [
        order("15:41", "M", "buy", "moc", 500),
        order("15:42", "A", "sell", "loc", 500, "10.00"),
        order("15:43", "B", "sell", "loc", 300, "10.00"),
    ]
    assert words(explain_order(play(day), "B"))[-2:] == [
        "With a limit of 9.99, the call would have filled all 300, closing at 10.00.",
        "Had it been entered at 15:41:59, the call would have filled all 300, closing at 10.00.",
    ]


def test_no_limit_helps_a_pegged_order_but_an_earlier_entry_does():
    day = [
        *quoted(),
        order("15:41", "S", "sell", "loc", 500, "10.05"),
        order("15:42", "M", "buy", "moc", 300),
        order("15:58", "P", "buy", "loc", 200, "10.10"),
    ]
    assert [each.key for each in explain_order(play(day), "P").what_if] == ["why.remedy.unpegged"]
    assert words(explain_order(play(day), "P"))[-1] == (
        "Entered at 15:56:29, before the freeze, it would not be pegged, "
        "and the call would have filled all 200, closing at 10.05."
    )


def test_a_limit_that_would_start_an_extension_is_not_offered():
    day = [order("15:41", "S", "sell", "loc", 500, "10.50"), order("15:42", "B", "buy", "loc", 500, "10.00")]
    assert not explain_order(play(day), "B").what_if


def test_a_continuous_order_is_told_that_the_limit_would_trade_before_the_call():
    day = [*quoted(), order("15:41", "S", "sell", "loc", 900, "10.02"), order("15:42", "M", "buy", "moc", 300)]
    assert words(explain_order(play(day), "bid"))[-2:] == [
        "Had an LOC for the missed shares been sent as well, at 15:00 with a limit of 10.02, "
        "the call would have filled all 100, closing at 10.02.",
        "As a continuous order, a limit of 10.02 reaches the last ask of 10.01: it would trade before the call.",
    ]


def test_a_limit_that_would_get_a_later_order_refused_is_not_offered():
    """Counted in the 15:40 message, S would shrink the imbalance under the size of T."""
    day = [
        order("15:30", "M", "buy", "moc", 500),
        order("15:31", "S", "sell", "loc", 200, "10.05"),
        order("15:45", "T", "sell", "loc", 500, "9.99"),
    ]
    assert not explain_order(play(day, rules="2019"), "S").what_if
    assert explain_order(play(day, rules="2021"), "S").what_if


def test_an_entry_before_four_can_avert_the_extension():
    day = [
        order("15:30", "M", "buy", "moc", 500),
        order("15:31", "S", "sell", "loc", 500, "10.50"),
        order("16:00", "A", "sell", "loc", 500, "10.10"),
        order("16:02", "B", "sell", "loc", 500, "10.10"),
    ]
    assert words(explain_order(play(day), "B"))[-1] == (
        "Had it been entered at 15:59:59, the call would have run with no extension and filled all 500, "
        "closing at 10.10."
    )
    replayed = play([*day[:3], order("15:59:59", "B", "sell", "loc", 500, "10.10")])
    assert (replayed.order("B").filled, replayed.day.close.extended) == (500, False)
