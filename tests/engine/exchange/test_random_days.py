"""Properties of seeded random days. A test's name gives its seed.

CLOSECALL_SEEDS=1000:9000 tries other seeds than the usual ones.
"""

import os
from collections import Counter
from dataclasses import replace
from functools import cache
from random import Random
from typing import get_args

import pytest

from engine.model.commands import CLOSING_TYPES, DARK_TYPES, ORDER_TYPES, SIGN, Amend, NewOrder
from engine.model.events import OfficialBasis, TradeKind
from engine.model.participants import HOST
from engine.model.reasons import RULE_OF_REASON
from engine.model.rulebooks import RULEBOOKS, Period
from engine.model.times import END_OF_DAY, SECOND, at
from tests.engine.exchange.comparison import assert_same_day
from tests.engine.exchange.random_days import DarkDealer, random_day

USUAL_SEEDS = (*range(130), 166, 184, 258, 277, 288, 326, 1448)  # the last few reach the rarest rules
ASKED = os.environ.get("CLOSECALL_SEEDS")
each_seed = pytest.mark.parametrize("seed", range(*map(int, ASKED.split(":"))) if ASKED else USUAL_SEEDS)
day_of = cache(random_day)


def played(setting, commands, until=END_OF_DAY):
    exchange = setting.exchange()
    for command in commands:
        if command.time <= until:
            exchange.submit(command)
    exchange.advance(until)
    return exchange


@each_seed
@pytest.mark.long
def test_the_engine_agrees_with_the_naive_model(seed):
    """Which finds each near, far and closing price by trying every tick."""
    assert_same_day(*day_of(seed))


@each_seed
def test_it_agrees_too_where_dark_orders_of_many_limits_share_one_queue(seed, monkeypatch):
    monkeypatch.setattr("engine.book.dark._FEW_LIMITS", 0)
    assert_same_day(*day_of(seed))


@each_seed
@pytest.mark.long
def test_it_agrees_too_where_a_crowded_pool_is_judged_by_its_sizes(seed, monkeypatch):
    monkeypatch.setattr("engine.book.dark._FEW_ORDERS", 0)
    assert_same_day(*day_of(seed))
    assert_same_day(*random_day(seed, DarkDealer))


@each_seed
def test_shares_are_conserved_and_no_fill_passes_its_limit(seed):
    exchange = played(*day_of(seed))
    open = Counter()
    filled = Counter()
    limits = {}
    crosses = set()
    for event in exchange.events:
        if event.event == "accepted":
            order = event.order
            open[order.id] = order.qty
            limits[order.id] = order.price
            if order.type == "cross":
                open[order.id] *= 2
                crosses.add(order.id)
        elif event.event == "amended":
            open[event.id] = event.qty
            limits[event.id] = event.price
        elif event.event == "stepped_away":
            limits[event.id] = event.price
        elif event.event in ("cancelled", "expired"):
            assert 0 < event.qty <= open[event.id]
            open[event.id] -= event.qty
        elif event.event == "trade":
            for side, sign in SIGN.items():
                if id := getattr(event, side):
                    assert 0 < event.qty <= open[id]
                    assert limits[id] is None or (limits[id] - event.price) * sign >= 0
                    open[id] -= event.qty
                    filled[id] += event.qty
    for id, qty in open.items():
        order = exchange.order(id)
        assert order.open == qty and (order.status == "open") == (qty > 0), id
        assert id in crosses or order.filled == filled[id], id


@each_seed
def test_the_preview_is_the_call_and_changes_nothing(seed):
    setting, commands = day_of(seed)
    whole = played(setting, commands)
    close = whole.view(HOST).close
    if setting.instrument.kind != "equity":
        assert close is None
        return
    exchange = played(setting, commands, close.time - 1)
    preview = exchange.call_now()
    twin = exchange.copy()
    assert (preview.price, preview.volume) == (close.price, close.qty)
    assert [(tier, buy.order.id, sell.order.id, qty) for tier, buy, sell, qty in preview.matches] == [
        (trade.tier, trade.buy, trade.sell, trade.qty) for trade in whole.record.trades if trade.tier
    ]
    for each in (exchange, twin):
        for command in commands:
            if command.time >= close.time:
                each.submit(command)
        each.advance(END_OF_DAY)
        assert each.events == whole.events


def without_self_trade(command):
    return replace(command, terms=command.terms._replace(stp=None)) if isinstance(command, NewOrder) else command


def hide_otherwise(command, random, lot, amended):
    """The same command with other hidden shares, or None to leave it out."""
    if not isinstance(command, NewOrder) or random.random() < 0.6 or command.qty < 1 or command.id in amended:
        return command
    terms = command.terms
    if command.type in DARK_TYPES | CLOSING_TYPES:
        return random.choice([None, replace(command, qty=random.randint(1, 60 * lot))])
    if terms.display and command.qty >= terms.display + (terms.display_range or 0):
        return replace(command, qty=command.qty + random.randint(1, 9) * lot)
    return command


def public(exchange):
    view = exchange.view(HOST)._asdict()
    return {name: value.copy() if hasattr(value, "copy") else value for name, value in view.items()}


@each_seed
def test_what_is_hidden_shows_only_through_a_trade_or_a_message(seed):
    setting, commands = day_of(seed)
    random = Random(seed)
    other = setting._replace(freeze_at=at("15:56") + random.randint(0, 60) * SECOND)
    # An amend may display a reserve, and a repeated id would be taken in place of an order left out.
    ids = Counter(command.id for command in commands if isinstance(command, NewOrder | Amend))
    amended = {id for id, count in ids.items() if count > 1}
    one = setting.exchange()
    two = other.exchange()

    def revealed(before):
        first = public(one)
        second = public(two)
        told = any(first[name] != second[name] for name in ("tape", "messages", "delayed", "close"))
        freezing = (one.now >= setting.freeze_at) != (one.now >= other.freeze_at)
        if freezing:
            first["period"] = second["period"]
        assert first == second or told or len(first["tape"]) > before
        return first != second

    for command in map(without_self_trade, commands):
        before = len(one.view(HOST).tape)
        for exchange in (one, two):
            exchange.advance(command.time)
        if revealed(before):
            return
        before = len(one.view(HOST).tape)
        one.submit(command)
        if twin := hide_otherwise(command, random, setting.instrument.lot, amended):
            two.submit(twin)
        if revealed(before):
            return


def features(setting, exchange):
    for event in exchange.events:
        yield event.event
        if event.event == "trade":
            yield from (event.kind, ("tier", event.tier), ("suppressed", event.suppressed, bool(event.tier)))
            yield from ((setting.rules, exchange.order(id).request.type) for id in (event.buy, event.sell) if id)
        yield from (getattr(event, name, None) for name in ("period", "basis"))
        if hasattr(event, "reason"):
            yield event.reason.code
    if exchange.call and (pricing := exchange.call.pricing):
        yield from (("capped", bool(pricing.gave_way)), (setting.rules, setting.allocation))
        yield from (("rank", rank.kind) for side in exchange.call.ranks.values() for rank in side if rank.given)


def test_the_usual_seeds_reach_every_rule():
    reached = {found for seed in USUAL_SEEDS for found in features(day_of(seed)[0], played(*day_of(seed)))}
    wanted = {*RULE_OF_REASON, *get_args(TradeKind), *get_args(OfficialBasis), *get_args(Period)[1:]}
    wanted |= {"deferred", "stepped_away", "refilled", "busted", "delayed", "expired", ("capped", True)}
    wanted |= {("tier", tier) for tier in range(1, 7)}
    wanted |= {("suppressed", True, in_call) for in_call in (False, True)}
    wanted |= {("rank", kind) for kind in ("moc", "visible", "reserve", "dark", "closing_offset", "passive")}
    for rules in RULEBOOKS:
        wanted |= {(rules, each) for each in (*ORDER_TYPES, "ranked", "literal") if each != "closing_offset"}
    assert wanted - reached == set()
