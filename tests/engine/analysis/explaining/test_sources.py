"""Each statement cites the clause that decided it, and "our assumption" appears only where one did."""

import ast
import re
from pathlib import Path

import pytest

from engine.analysis import explaining as why
from engine.model.commands import Amend, Cancel
from engine.model.events import Rejected
from engine.model.prices import dollars
from engine.model.reasons import RULE_OF_REASON
from engine.model.sources import OUR_PARTS, SOURCES, is_ours, rule_of, tmx_sources
from engine.model.times import at
from engine.words import LANGUAGES, cite, cite_briefly, cite_on_stage, speaking, tell
from tests.engine.analysis.explaining.days import order, play, quoted, random_day

ENGINE = Path(__file__).parents[4] / "engine"


def ours(answer):
    return [line.rule for line in answer.lines if line.rule and is_ours(line.rule)]


def rejection(commands, rules="2021"):
    exchange = play(commands, rules=rules)
    (rejected,) = (event for event in exchange.events if isinstance(event, Rejected))
    return rejected.reason, why.explain_rejection(exchange, rejected)


def test_every_clause_that_the_engine_names_is_known():
    named = {
        node.value
        for path in ENGINE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and re.fullmatch(r"\d(\.\d)?/\w+", node.value)
    }
    assert named | set(RULE_OF_REASON.values()) <= set(SOURCES)


def test_the_no_cancel_rule_and_the_freeze_are_tmxs_alone():
    reason, answer = rejection([order("15:30", "A", "buy", "moc", 100), Cancel(at("15:51"), "X", "A")])
    assert cite(reason.phrase.rule) == "Rule 5.1: TMX notice of 2020" and not ours(answer)
    assert not ours(rejection([order("15:59", "A", "buy", "moc", 100)])[1])


@pytest.mark.parametrize(
    ("limit", "source"), [("10.05", "TMX notice of 2018, TMX notice of 2020"), ("9.95", "our assumption")]
)
def test_one_reason_can_have_two_sources_and_keeps_its_number(limit, source):
    amend = Amend(at("15:45"), "X", "A", price=dollars("10.06"))
    reason, _ = rejection([*quoted(), order("15:30", "A", "buy", "loc", 100, limit), amend], "2019")
    assert (reason.rule, cite(reason.phrase.rule)) == ("5.3", f"Rule 5.3: {source}")


@pytest.mark.parametrize(("rules", "year"), [("2016", 2018), ("2021", 2020)])
def test_a_rejection_follows_the_rulebook(rules, year):
    reason, _ = rejection([order("15:30", "A", "buy", "closing_offset", 100, "10.00")], rules)
    assert cite(reason.phrase.rule) == f"Rule 5.4: TMX notice of {year}"


@pytest.mark.parametrize(("rules", "source"), [("2021", "TMX notice of 2017"), ("2024", "TMX order types guide")])
def test_priority_follows_the_rulebook(rules, source):
    exchange = play([*quoted(), order("15:10", "B", "buy", "limit", 100, "10.01")], rules=rules)
    assert cite(why.explain_trade(exchange, 1).lines[-1].rule) == f"Rule 3.2: {source}"


def test_a_close_is_ours_only_where_a_tie_was_broken():
    def close(limit):
        pair = order("15:30", "B", "buy", "loc", 100, limit), order("15:30", "S", "sell", "loc", 100, "10.02")
        return why.explain_close(play(pair))

    assert not ours(close("10.02"))
    assert cite(close("10.05").lines[0].rule) == (
        "Rule 7.2: TMX notice of 2020. Only the tie-break, among prices that trade as many shares, is ours"
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_rule_that_is_mostly_tmxs_names_tmx_and_the_part_that_is_ours(language):
    assert all(map(is_ours, OUR_PARTS))
    with speaking(language):
        for clause in SOURCES:
            if is_ours(clause) and tmx_sources(clause):
                assert clause in OUR_PARTS
            if is_ours(clause) and clause[0] == "7" and clause != "7.1/minimum":
                assert "TMX" in cite(clause) and "TMX" in cite_on_stage(clause)
            if is_ours(clause):
                assert cite_briefly(clause) != f"{rule_of(clause)} · TMX"


@pytest.mark.parametrize(("qty", "limit", "assumed"), [(50, "10.00", {"7.2/no_call"}), (500, "10.05", set())])
def test_no_call_is_ours_only_where_odd_lots_would_have_met(qty, limit, assumed):
    exchange = play([order("15:30", "B", "buy", "loc", qty, "10.00"), order("15:30", "S", "sell", "loc", qty, limit)])
    assert set(ours(why.explain_close(exchange))) == assumed
    assert set(ours(why.explain_order(exchange, "B"))) == assumed
    assert set(ours(why.explain_field(exchange, "far", exchange.record.messages[-1]))) == assumed


@pytest.mark.parametrize(("limit", "clause"), [("11.00", "8.4/limits"), ("10.50", "8.4/limits_and_tie")])
def test_a_capped_close_names_the_tie_break_too_if_one_of_ours_chose_it(limit, clause):
    sells = order("15:30", "S", "sell", "loc", 100, limit), order("15:30", "far", "sell", "loc", 900, "12.00")
    exchange = play([order("15:30", "B", "buy", "moc", 1_000), *sells])
    assert why.explain_close(exchange).lines[0].rule == clause


def test_an_official_quote_that_exists_is_tmxs_alone():
    assert not ours(why.explain_official(play(quoted())))


@pytest.mark.parametrize(("ask", "assumed"), [("10.01", []), ("10.02", ["5.2/rounding"])])
def test_a_peg_is_ours_only_where_the_reference_is_rounded(ask, assumed):
    orders = order("15:59", "B", "buy", "loc", 100, "10.20"), order("15:30", "S", "sell", "moc", 100)
    assert ours(why.explain_order(play([*quoted(ask=ask), *orders]), "B")) == assumed


@pytest.mark.parametrize(("broker", "assumed"), [("7", {"7.3/ranked"}), ("9", set())])
def test_a_fill_is_ours_only_where_the_other_reading_would_change_it(broker, assumed):
    orders = [
        order("15:30", "B", "buy", "moc", 200, broker="7"),
        order("15:30", "better", "sell", "loc", 100, "9.99", "1"),
        order("15:31", "S", "sell", "loc", 200, "10.00", broker),
    ]
    assert set(ours(why.explain_order(play(orders), "S"))) == assumed


@pytest.mark.parametrize(("price", "clause"), [("10.25", "8.1/either"), ("10.40", "8.1")])
def test_an_extension_is_ours_only_where_one_distance_alone_is_passed(price, clause):
    sales = [("15:41", "9.80"), ("15:42", "10.00")]
    trades = [order(time, side + time, side, "limit", 100, sale) for time, sale in sales for side in ("buy", "sell")]
    orders = order("15:30", "B", "buy", "moc", 100), order("15:30", "S", "sell", "loc", 100, price)
    lines = why.explain_close(play([*trades, *orders])).lines
    assert next(line.rule for line in lines if line.key == "why.close.delayed") == clause


def test_near_far_and_the_close_name_the_deciding_test_and_go_through_to_it():
    deciding = set()
    for seed in range(60):
        exchange = play(random_day(seed))
        message = next(each for each in reversed(exchange.record.messages) if each.full)
        answers = [why.explain_field(exchange, name, message) for name in ("near", "far") if getattr(message, name)]
        if exchange.call.pricing:
            answers.append(why.explain_close(exchange))
        for answer in answers:
            test = answer.lines[0].values["test"]
            tried = [tell(line) for line in answer.lines if line.key.startswith("why.test.")]
            assert f"Test {test} decided" in tell(answer.lines[0])
            assert [text[:6] for text in tried] == [f"Test {number}" for number in range(1, test + 1)]
            assert [text.endswith("That decides it.") for text in tried] == [False] * (test - 1) + [True]
            deciding.add(test)
    assert deciding >= {1, 2, 3, 4}


def test_the_heading_follows_an_amend():
    amend = Amend(at("15:31"), "X", "A", qty=300, price=dollars("10.03"))
    exchange = play([order("15:30", "A", "buy", "loc", 100, "10.00"), amend])
    assert tell(why.explain_order(exchange, "A").title) == "Order A: buy 300 LOC at 10.03"


def test_a_late_cancel_is_told_what_had_filled():
    orders = order("15:30", "A", "buy", "moc", 300), order("15:30", "S", "sell", "loc", 100, "10.00")
    _, answer = rejection([*orders, Cancel(at("16:05"), "X", "A")])
    assert tell(answer.lines[-1]) == "That order’s status is “Expired”, with 100 shares filled."
