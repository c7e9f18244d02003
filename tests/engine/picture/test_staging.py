"""Every figure of the staged call is the call's own."""

from collections import Counter
from itertools import pairwise

import pytest

from engine.model.commands import SIDES, SIGN, NewOrder
from engine.model.events import Trade
from engine.model.participants import HOST
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import at
from engine.picture.allocation import Marking
from engine.picture.bars import DETAIL, Mark
from engine.picture.staging import stage_close, stage_delay
from engine.words import LANGUAGES, formats, tell
from tests.engine.analysis.explaining.days import order, play, quoted, random_day

MINE = Marking(HOST, {})
BOOK = [
    *quoted(),
    order("15:30", "fund", "buy", "moc", 1_000, broker="1"),
    order("15:31", "mine", "buy", "moc", 200, broker="7", mine=True),
    order("15:32", "same", "sell", "moc", 300, broker="7"),
    order("15:33", "low", "sell", "loc", 500, "10.02", broker="2"),
    order("15:34", "high", "sell", "loc", 900, "10.03", broker="2"),
]


def test_a_call_worked_by_hand():
    staging = stage_close(play(BOOK), MINE)
    assert [(formats.price(tried.price), tried.volume) for tried in staging.tried] == [
        ("10.00", 300),
        ("10.01", 400),
        ("10.02", 900),
        ("10.03", 1_200),
        ("10.04", 1_200),
    ]
    assert [tier[:3] for tier in staging.tiers] == [(1, 0, 200), (2, 200, 100), (4, 300, 900)]
    assert staging.tiers[0].threads == [("buy", Mark("mine", 1_000, 200), 0)]
    assert (staging.left_side, staging.left) == ("sell", 600)
    assert tell(staging.headline) == "$12,036 traded at $10.03"
    assert "10.03 wins the tie-break: better limits all fill (test 3," in tell(
        staging.beat_at(staging.beats[6].start).caption
    )


def test_nothing_is_staged_before_the_call():
    exchange = play(BOOK, "15:59:59")
    assert stage_close(exchange, MINE) is None and stage_delay(exchange, MINE) is None


def test_where_no_shares_meet_it_says_where_the_price_came_from():
    staging = stage_close(play(quoted()), MINE)
    assert (staging.ending, staging.tiers, staging.tried, staging.volume) == ("no_trade", [], [], 0)
    assert "the last sale, 10.00" in tell(staging.subtitle)


@pytest.mark.parametrize("allocation", ["ranked", "literal"])
@pytest.mark.parametrize("rules", RULEBOOKS)
def test_the_figures_are_those_of_the_trades(rules, allocation):
    endings = Counter()
    for seed in range(70):
        exchange = play(random_day(seed), "16:10", rules, allocation=allocation)
        staging = stage_close(exchange, MINE)
        endings[staging.ending] += 1
        trades = [event for event in exchange.events if isinstance(event, Trade) and event.tier]
        by_tier = Counter()
        for trade in trades:
            by_tier[trade.tier] += trade.qty
        assert {tier.number: tier.qty for tier in staging.tiers} == by_tier, seed
        assert (staging.price, staging.volume) == (exchange.day.close.price, exchange.day.close.qty), seed
        assert staging.value == sum(trade.qty * trade.price for trade in trades), seed
        own_fills = Counter()
        for trade in trades:
            for id in (trade.buy, trade.sell):
                if exchange.order(id).request.owner == HOST:
                    own_fills[id, trade.tier] += trade.qty
        threads = Counter()
        for tier in staging.tiers:
            for thread in tier.threads:
                threads[thread.mark.id, tier.number] += thread.mark.qty
                assert thread.within + thread.mark.qty <= tier.qty, seed
        assert threads == own_fills, seed
        check_search(exchange.call, staging)
        check_beats(staging)
    assert endings["traded"] > 60


def check_search(call, staging):
    """Against a count of every entry at every tried price."""
    entries = {"buy": call.auction.buys, "sell": call.auction.sells}
    for tried in staging.tried:
        for side in SIDES:
            firm = [entry for entry in entries[side] if entry.kind != "closing_offset"]
            willing = [entry for entry in firm if entry.kind == "moc" or (entry.price - tried.price) * SIGN[side] >= 0]
            assert tried.shares(side) == sum(entry.qty for entry in willing) <= staging.span
        assert tried.volume <= call.pricing.volume or not tried.allowed
    if call.pricing:
        (found,) = [tried for tried in staging.tried if tried.price == call.price]
        assert (found.volume, found.left) == (call.pricing.volume, abs(call.pricing.imbalance))
        assert min(staging.willing.values()) == call.volume
        if call.volume == call.pricing.volume:
            assert (staging.left_side, staging.left) == (found.left_side, found.left)


def check_beats(staging):
    assert all(one.end == other.start for one, other in pairwise(staging.beats))
    assert staging.seconds <= 8.5 and staging.beat_at(60).kind == "result"
    for language in LANGUAGES:
        with formats.speaking(language):
            assert all(tell(beat.caption) for beat in staging.beats if beat.caption)


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_a_delay_runs_into_the_band_at_the_price_that_was_announced(rules):
    delays = 0
    for seed in range(70):
        exchange = play(random_day(seed), "16:00", rules)
        if exchange.day.delayed and (staging := stage_delay(exchange, MINE)):
            delays += 1
            (found,) = [tried for tried in staging.tried if tried.price == exchange.day.delayed.price]
            assert not found.allowed and staging.band == exchange.closing_band, seed
            assert (staging.ending, staging.tiers, staging.volume) == ("delayed", [], 0)
            check_beats(staging)
    assert delays > 5


def test_it_holds_no_id_but_ones_own_and_names_only_when_asked():
    seat = NewOrder(at("15:35"), "X", "S1›secret", "sell", "moc", 100, None, "", owner="S1")
    exchange = play([*BOOK, seat])
    anonymous = repr(stage_close(exchange, MINE))
    assert "'mine'" in anonymous
    assert not [id for id in ("'fund'", "'same'", "S1", "secret") if id in anonymous]
    named = stage_close(exchange, Marking(HOST, {"S1": "Desk 1"}))
    assert named.final_bars["sell"].marks == [Mark("", 300, 100, "Desk 1")]
    assert stage_close(exchange, Marking("S1", {})).final_bars["sell"].marks == [Mark("secret", 300, 100)]


def test_its_size_does_not_grow_with_the_orders():
    orders = [
        NewOrder(at("15:30"), "X", f"o{number}", SIDES[number % 2], "loc", 100, dollars("9") + number // 2 % 200 * CENT)
        for number in range(4_000)
    ]
    mine = [NewOrder(at("15:31"), "X", f"m{number}", "buy", "moc", 1, None, owner=HOST) for number in range(1_000)]
    staging = stage_close(play([*orders, *mine]), MINE)
    assert all(len(bar.segments) <= 4 * DETAIL and len(bar.marks) <= 300 for bar in staging.final_bars.values())
    assert all(len(tier.threads) <= 300 for tier in staging.tiers)


def test_pegged_shares_that_join_after_the_search_are_told():
    pegged = order("15:58", "late", "buy", "loc", 400, "10.50")
    staging = stage_close(play([*BOOK, pegged], rules="2024"), MINE)
    (parting,) = [beat for beat in staging.beats if beat.kind == "part"]
    assert staging.volume == 1_600
    assert tell(parting.caption).startswith("1,200 shares set the price") and tell(parting.caption).endswith("add 400.")
