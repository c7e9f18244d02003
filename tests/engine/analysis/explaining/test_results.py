"""Why that tier, why a miss, and the sentence on each of my orders. Each claim is checked against the matches."""

from collections import Counter
from dataclasses import replace
from random import Random
from typing import get_args

import pytest

from engine.analysis import explaining as why
from engine.analysis.explaining.in_call import orders_in_call
from engine.analysis.explaining.misses import MissCause, Misses
from engine.analysis.explaining.results import MOST_SENTENCES
from engine.analysis.explaining.tier_causes import BrokerCause, MocCause, TierCauses, cause_words
from engine.analysis.viewer import TRADER_VIEW, OrderAliases, Viewer
from engine.auction.call import Auction, run_call
from engine.auction.ranks import Entry
from engine.exchange.closing_call import counts_at
from engine.model.commands import OPPOSITE, PLAIN, SIDES, SIGN, NewOrder, Terms
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.sources import SOURCES
from engine.words import LANGUAGES, speaking, tell
from tests.engine.analysis.explaining.days import order, play, quoted, random_day, words

TEN = dollars("10")
READINGS = ("ranked", "literal")


def results(commands, **options):
    return [tell(result) for result in why.own_results(play(commands, **options), TRADER_VIEW)]


def three_buyers(mine):
    return [
        order("15:30", "first", "buy", "moc", 200, broker="02", mine=mine == "first"),
        order("15:31", "second", "buy", "moc", 300, broker="09", mine=mine == "second"),
        order("15:32", "third", "buy", "moc", 400, broker="07", mine=mine == "third"),
        order("15:33", "s1", "sell", "moc", 400, broker="07"),
        order("15:33", "s2", "sell", "moc", 200, broker="05"),
        order("15:34", "s3", "sell", "loc", 300, "10.00", "05"),
    ]


@pytest.mark.parametrize(
    ("mine", "sentence"),
    [
        ("third", "You bought 400 for $4,000, in tier 1: your broker, 07, also had MOC sellers."),
        (
            "first",
            "You bought 200 for $2,000, in tier 2: your broker, 02, had no MOC sellers to pair it with, "
            "but it came early enough to meet other MOC sellers.",
        ),
        (
            "second",
            "You bought 300 for $3,000, in tier 4: the MOC sellers went to orders that came earlier or had broker "
            "priority, and your broker, 09, had no limit sellers to pair it with.",
        ),
    ],
)
def test_three_buyers_in_three_tiers_get_three_causes(mine, sentence):
    assert results(three_buyers(mine)) == [sentence]


def test_the_why_panels_first_reason_is_the_tiers():
    lines = words(why.explain_order(play(three_buyers("third")), "third", TRADER_VIEW))
    assert lines[1] == "It fills in tier 1 because its broker, 07, also has MOC sellers."


def test_an_order_split_over_tiers_gets_each_parts_cause():
    day = [
        order("15:30", "mine", "sell", "moc", 900, broker="07", mine=True),
        order("15:33", "b1", "buy", "moc", 400, broker="07"),
        order("15:34", "b2", "buy", "loc", 300, "10.00", "07"),
    ]
    assert results(day) == [
        "You sold 700 of 900 for $7,000: 400 in tier 1, as your broker, 07, also had MOC buyers; "
        "300 in tier 3, as the MOC buyers ran out, and your broker also had limit buyers. "
        "The rest missed: it was first in line, but the buyers ran out."
    ]


def test_an_anonymous_order_is_not_told_of_its_broker():
    day = [
        order("15:30", "mine", "buy", "moc", 100, broker="07", mine=True, anonymous=True),
        order("15:33", "s", "sell", "moc", 100, broker="07"),
    ]
    (sentence,) = results(day)
    assert "being anonymous it had no broker priority" in sentence
    assert "07" not in " ".join(words(why.explain_order(play(day), "mine", Viewer("S1", public=True))))


PEGGED = [
    *quoted(),
    order("15:30", "b", "buy", "moc", 500),
    order("15:30", "s", "sell", "loc", 500, "10.05"),
    order("15:59", "mine", "buy", "loc", 2_000, "10.40", mine=True),
]


def test_a_pegged_loc_that_missed_is_told_where_it_counted():
    assert results(PEGGED) == [
        "Your pegged LOC to buy 2,000 at 10.40 missed: the reference price pegged it at 10.00, "
        "under the close of 10.05."
    ]


def test_there_is_no_result_before_the_call_or_without_an_order():
    assert results(PEGGED, until="15:59:59") == []
    assert results(PEGGED[:-1]) == []


def test_the_largest_orders_come_first_and_the_rest_are_summed_up():
    day = [order("15:30", f"m{size}", "buy", "moc", size * 100, mine=True) for size in range(1, 13)]
    told = results([*day, order("15:30", "s", "sell", "moc", 7_800)])
    assert len(told) == MOST_SENTENCES
    assert told[0].startswith("You bought 1,200 for $12,000")
    assert told[-1] == "Your 5 other orders filled 1,500 of their 1,500 shares, for $15,000."


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_results_need_nothing_hidden_and_read_in_both_languages(rules):
    for seed in range(15):
        exchange = play(random_day(seed), rules=rules)
        for result in why.own_results(exchange, TRADER_VIEW):
            in_public = OrderAliases(exchange, TRADER_VIEW).in_words(result)
            assert result.rule in SOURCES or result.key.startswith("why.own.rest")
            for language in LANGUAGES:
                with speaking(language):
                    assert tell(in_public) == tell(result)
                    assert "—" not in tell(result) and "None" not in tell(result)


# Seeded calls


def random_call(seed, rules):
    draw = Random(seed)
    kinds = ["moc"] * draw.randint(0, 6) + ["loc"] * 4 + ["displayed", "reserve"]
    kinds += ["pegged_loc"] * rules.modern_close + ["dark"] * rules.dark_in_call
    kinds += ["closing_offset"] * rules.closing_offsets
    sides = {side: [] for side in SIDES}
    for sequence in range(draw.randint(1, 18)):
        side = draw.choice(SIDES)
        kind = draw.choice(kinds)
        limit = 0 if kind == "moc" else TEN + draw.randint(-2, 2) * CENT
        terms = draw.choice([PLAIN] * 8 + [Terms(anonymous=True), Terms(jitney=True)])
        type = {"pegged_loc": "loc", "displayed": "limit", "reserve": "limit"}.get(kind, kind)
        qty = draw.randint(1, 9) * 100
        request = NewOrder(0, "X", f"o{sequence}", side, type, qty, limit or None, draw.choice([*"112233", ""]), terms)
        price = counts_at(kind, side, limit, TEN, TEN - SIGN[side] * CENT)
        if kind == "reserve":
            sides[side].append(Entry(request, "displayed", 100, price, limit, sequence, 0))
        sides[side].append(Entry(request, kind, qty, price, limit, sequence, 0))
    return run_call(Auction(sides["buy"], sides["sell"], TEN, 100, rules))


def calls(rules, reading):
    return [random_call(seed, replace(RULEBOOKS[rules], allocation=reading)) for seed in range(150)]


def pairs(call, side):
    """Each match as its tier, that side's entry, the other side's, and the shares."""
    if side == "buy":
        return list(call.matches)
    return [(tier, sell, buy, qty) for tier, buy, sell, qty in call.matches]


def kind_of(entry):
    return "moc" if entry.kind == "moc" else "limit"


def shares(call, entry, up_to_tier=6):
    return sum(qty for tier, own, _, qty in pairs(call, entry.order.side) if own is entry and tier <= up_to_tier)


def check_broker(call, request, cause, matches):
    theirs = [
        entry
        for entry in call.ranked(OPPOSITE[request.side])
        if kind_of(entry) == cause.met and entry.kind != "reserve" and entry.order.priority_broker == request.broker
    ]
    with_shares_left = [entry for entry in theirs if shares(call, entry, cause.tier - 1) < entry.qty]
    if cause.broker == "met":
        assert request.priority_broker and all(other in theirs for _, other in matches)
    elif cause.broker == "none":
        assert request.priority_broker and not theirs
    elif cause.broker == "used_up":
        assert request.priority_broker and theirs and not with_shares_left
    elif cause.broker == "outranked":
        assert request.priority_broker and with_shares_left
        assert all(shares(call, entry) == shares(call, entry, cause.tier - 1) for entry in with_shares_left)
    elif cause.broker == "reserve":
        assert all(own.kind == "reserve" for own, _ in matches)
    elif cause.broker == "no_broker":
        assert not request.broker
    else:
        assert getattr(request.terms, cause.broker)


def check_mocs(call, request, cause, entry):
    mocs = [other for other in call.auction.entries(OPPOSITE[request.side]) if other.kind == "moc"]
    takers = [(tier, own) for tier, own, other, _ in pairs(call, request.side) if other.kind == "moc"]
    queue = call.ranked(request.side)
    behind = [tier for tier, own in takers if queue.index(own) > queue.index(entry)]
    assert all(shares(call, other, cause.tier - 1) == other.qty for other in mocs)
    assert bool(mocs) == (cause.mocs != "none")
    assert any(own.order is request for _, own in takers) == (cause.mocs == "ran_out")
    if cause.mocs == "earlier":
        assert all(own.sequence < entry.sequence for _, own in takers)
    elif cause.mocs == "moc_orders":
        assert all(own.kind == "moc" for _, own in takers)
    elif cause.mocs in ("earlier_or_broker", "rank_or_broker"):
        assert set(behind) <= {1, 3}


def check_tiers(call, in_call, causes):
    request = in_call.request
    assert {cause.tier: cause.qty for cause in causes} == call.fills.get(request.id, {})
    for cause in causes:
        of_tier = [(own, other) for tier, own, other, _ in pairs(call, request.side) if tier == cause.tier]
        matches = [(own, other) for own, other in of_tier if own.order is request]
        assert {(kind_of(own), kind_of(other)) for own, other in matches} == {(cause.kind, cause.met)}
        check_broker(call, request, cause, matches)
        if cause.met == "limit":
            check_mocs(call, request, cause, matches[0][0])
        if cause.came_early:
            mocs = [entry for entry in call.auction.entries(request.side) if entry.kind == "moc"]
            too_late = [entry for entry in mocs if shares(call, entry, up_to_tier=2) < entry.qty]
            assert too_late and all(entry.sequence >= matches[0][0].sequence for entry in too_late)


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("rules", RULEBOOKS)
def test_each_cause_of_a_tier_is_true_of_the_matches(rules, reading):
    seen = set()
    for call in calls(rules, reading):
        tier_causes = TierCauses(call)
        for in_call in orders_in_call(call, lambda _: True).values():
            causes = tier_causes.of(in_call)
            check_tiers(call, in_call, causes)
            for cause in causes:
                seen |= {(cause.tier, in_call.request.side), ("broker", cause.broker), ("mocs", cause.mocs)}
            for language in LANGUAGES:
                with speaking(language):
                    clauses = cause_words(in_call, causes, "own") + cause_words(in_call, causes, "any")
                    assert not any("—" in tell(clause) or "None" in tell(clause) for clause in clauses)
    assert seen >= {(tier, side) for tier in range(1, 7) for side in SIDES}
    assert seen >= {("mocs", cause) for cause in get_args(MocCause)}
    assert seen >= {("broker", cause) for cause in get_args(BrokerCause)} - {("broker", "outranked")}
    assert ("broker", "outranked") in seen or reading == "literal"


def check_miss(call, miss):
    entry = miss.entry
    side = entry.order.side
    if miss.cause == "no_call":
        assert not call.matches
        return
    queue = call.ranked(side)
    limit_reaches = entry.kind == "moc" or (entry.limit - call.price) * SIGN[side] >= 0
    assert limit_reaches == (miss.cause != "limit")
    assert (entry in queue) == (miss.cause not in ("limit", "pegged", "capped"))
    if miss.cause in ("pegged", "capped", "passive"):
        assert (entry.price - call.price) * SIGN[side] < 0
        assert (entry.kind == "pegged_loc") == (miss.cause != "capped")
    if entry not in queue:
        return
    ahead = queue[: queue.index(entry)]
    served = [other for other in ahead if shares(call, other)]
    behind = queue[len(ahead) + 1 :]
    if miss.cause == "jumped":
        tiers = {tier for tier, own, _, _ in pairs(call, side) if own in behind}
        assert tiers and tiers <= {1, 3, 5}
    elif miss.cause == "too_few":
        assert not ahead and shares(call, entry) == call.volume
    elif miss.cause == "earlier":
        assert any(other.price == entry.price and other.sequence < entry.sequence for other in ahead)
    elif miss.cause == "moc_first":
        assert entry.kind != "moc" and served and all(other.kind == "moc" for other in served)
    elif miss.cause == "better_prices":
        assert any(other.price and (other.price - entry.price) * SIGN[side] > 0 for other in ahead)
    elif miss.cause == "hidden":
        assert entry.kind in ("reserve", "dark") and any(other.price == entry.price for other in ahead)
    elif miss.cause == "offset":
        assert entry.kind == "closing_offset"


@pytest.mark.parametrize("reading", READINGS)
def test_each_cause_of_a_miss_is_true_of_the_matches(reading):
    seen = Counter()
    for rules in RULEBOOKS:
        for call in calls(rules, reading):
            misses = Misses(call)
            for in_call in orders_in_call(call, lambda _: True).values():
                miss = misses.of(in_call)
                unfilled = sum(entry.qty - shares(call, entry) for entry in in_call.entries)
                assert unfilled == (miss.qty if miss else 0)
                if miss:
                    check_miss(call, miss)
                    seen[miss.cause] += 1
                    for language in LANGUAGES:
                        with speaking(language):
                            assert "—" not in tell(miss.brief) + tell(miss.sentence)
    assert set(seen) == set(get_args(MissCause))
