"""Whatever is asked, of whatever day, there is an answer in both languages, and a public one hides what it must."""

import pytest

from engine.analysis import explaining as why
from engine.analysis.explaining.gap import last_near, moves
from engine.analysis.viewer import TRADER_VIEW, Viewer
from engine.auction.tiers import TIERS
from engine.model.commands import CLOSING_TYPES, NewOrder
from engine.model.events import Rejected
from engine.model.participants import HOST
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.sources import SOURCES
from engine.model.times import at
from engine.words import LANGUAGES, speaking, tell
from tests.engine.analysis.explaining.days import order, play, random_day

# What happened, where no rule decided it.
BARE_FACTS = (
    "why.status.", "why.order.unknown", "why.order.removed", "why.trade.unknown", "why.remedy.none",
    "why.rejected.period", "why.rejected.message", "why.rejected.ended", "why.rejected.unchanged",
)  # fmt: skip


def all_answers(exchange, commands, public):
    for each in commands:
        yield why.explain_order(exchange, each.id, Viewer(public=public))
    for number in range(len(exchange.record.trades) + 1):
        yield why.explain_trade(exchange, number, Viewer(public=public))
    for event in exchange.events:
        if isinstance(event, Rejected):
            yield why.explain_rejection(exchange, event, Viewer(public=public))
    for field in why.FIELDS:
        yield why.explain_field(exchange, field, public=public)
    for tier in TIERS:
        yield why.explain_tier(exchange, tier, public=public)
    for ticks in range(-3, 4):
        yield why.explain_price(exchange, dollars("10") + ticks * CENT, public=public)
    yield why.explain_close(exchange, public=public)
    yield why.explain_gap(exchange, public=public)
    yield why.explain_official(exchange)


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_everything_has_an_answer_with_its_rules(rules):
    for seed in range(12):
        commands = random_day(seed)
        until = ("15:35", "15:55", "15:59", "16:05", "16:11", "17:01")[seed % 6]
        exchange = play(commands, until, rules, "etf" if seed % 7 == 6 else "equity")
        for answer in all_answers(exchange, commands, public=seed % 5 == 4):
            assert answer.lines
            for language in LANGUAGES:
                with speaking(language):
                    for line in (answer.title, *answer.lines, *answer.what_if):
                        assert "—" not in tell(line) and "None" not in tell(line), (seed, line)
            for line in (*answer.lines, *answer.what_if):
                assert line.rule in SOURCES or (line.rule is None and line.key.startswith(BARE_FACTS)), line


def public_words(commands, asked, until, rules):
    answers = all_answers(play(commands, until, rules), asked, public=True)
    return [[tell(line) for line in (each.title, *each.lines, *each.what_if)] for each in answers]


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_hidden_orders_change_no_public_answer(rules):
    """Closing orders since the last message, and a dark order out of reach, are not published anywhere."""
    for seed in range(6):
        commands = random_day(seed)
        unseen = [
            order("15:55:01", "h1", "buy", "moc", 5_000),
            order("15:55:02", "h2", "sell", "loc", 100, "10.00"),
            order("15:55:02", "h3", "buy", "dark", 9_000, "5.00"),
        ]
        if play([*commands, *unseen], "15:55:05", rules).order("h1") is None:
            del unseen[:2]  # a rejection is listed by this test, but never shown to a trader
        asked = [*commands, *unseen]
        assert public_words(asked, asked, "15:55:05", rules) == public_words(commands, asked, "15:55:05", rules)


def test_the_public_answers_do_not_split_an_imbalance_that_was_published_as_one_number():
    def day(paired):
        return [order("15:30", "B", "buy", "moc", paired + 500), order("15:30", "S", "sell", "moc", paired)]

    assert public_words(day(100), day(100), "15:45", "2019") == public_words(day(7_000), day(100), "15:45", "2019")


def test_others_closing_orders_are_not_explained_in_public_before_the_call():
    for seed in range(10):
        commands = random_day(seed)
        exchange = play(commands, "15:59")
        for each in commands:
            if isinstance(each, NewOrder) and each.type in CLOSING_TYPES and each.owner != HOST:
                assert [line.key for line in why.explain_order(exchange, each.id, TRADER_VIEW).lines] == [
                    "why.order.not_public"
                ]


def test_the_causes_of_the_gap_lead_from_the_near_price_to_the_close():
    for seed in range(40):
        commands = random_day(seed)
        exchange = play(commands)
        found = moves(exchange, exchange.call)
        assert found[0].before == last_near(exchange).near
        assert found[-1].after == (exchange.call.price if exchange.call.pricing else None)
        if not exchange.record.busted:
            # A message sent at the last instant would give the price that is put down to later orders.
            late = play(commands, at("16:00") - 1)
            assert found[0].after == late.message_now().near, seed
