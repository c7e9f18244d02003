"""Books small enough to work out by hand, and the words that they get."""

import pytest

from engine.analysis import explaining as why
from engine.analysis.viewer import TRADER_VIEW, Viewer
from engine.model.commands import Bust, Cancel
from engine.model.events import Rejected
from engine.model.prices import dollars
from engine.model.times import at
from engine.words import speaking, tell
from tests.engine.analysis.explaining.days import order, play, quoted, words

JUMP = [
    order("15:41", "M", "buy", "moc", 500, broker="07"),
    order("15:42", "best", "sell", "loc", 100, "9.99", "02"),
    order("15:43", "early", "sell", "loc", 400, "10.00", "02", mine=True),
    order("15:44", "late", "sell", "loc", 300, "10.00", "07"),
]


def test_an_order_that_missed_names_who_ranked_ahead_and_who_jumped_it():
    assert words(why.explain_order(play(JUMP), "early"))[:7] == [
        "The call filled 100 of 400 at 10.00, for $1,000: 100 in tier 4.",
        "The rest missed because orders behind it filled first by broker priority, and the buyers ran out.",
        "The call trades 500 shares, and 100 rank ahead of it: 100 at better prices.",
        "Ahead of it: best (100).",
        "Order late stands behind it, from 15:44, yet gets 300 by broker priority: broker 07 is on both sides.",
        "It fills in tier 4 because it is a limit order that meets leftover MOC buyers, "
        "and its broker, 02, has no MOC buyers to pair it with.",
        "A closing order lives for one call, so its 300 unfilled shares expired.",
    ]


def test_an_order_that_won_by_broker_priority_is_told_so():
    assert "meets orders of its own broker, 07, first" in words(why.explain_order(play(JUMP), "late"))[2]


def test_before_the_call_an_order_is_explained_as_if_it_ran_now():
    lines = words(why.explain_order(play(JUMP, "15:51"), "early"))
    assert lines[0] == "If the call ran now, it would fill 100 of 400 at 10.00, for $1,000: 100 in tier 4."
    assert lines[-1] == "Amend its limit to 9.99 now, and a call now would fill all 400, closing at 9.99."


def test_in_public_an_order_is_judged_by_the_near_price():
    lines = words(why.explain_order(play(JUMP, "15:51"), "early", TRADER_VIEW))
    assert lines[0].startswith("At 10.00 it is level with the 15:51 near price.")


def test_a_fill_in_the_call_names_the_tier_and_the_order_that_it_passed():
    lines = words(why.explain_trade(play(JUMP), 1))
    assert lines[0] == "M (MOC) buys 300 from late (LOC 10.00): both are broker 07’s."
    assert lines[2] == "Broker priority puts late ahead of early, which came earlier, at 15:43, and ends 300 short."


def test_french_uses_its_own_numbers():
    with speaking("fr"):
        assert tell(why.explain_close(play(JUMP)).title) == "Pourquoi la clôture est à 10,00"


@pytest.mark.parametrize(
    ("day", "keys", "last"),
    [
        (
            [("buy", 300, "10.03"), ("buy", 100, "10.02"), ("sell", 300, "10.02")],
            ["1", "2"],
            "Test 2, least imbalance (0), leaves only 10.03. That decides it.",
        ),
        (
            [("buy", 400, "10.03"), ("sell", 300, "10.01")],
            ["1", "2", "3"],
            "Test 3, every better-priced limit fills, leaves only 10.03. That decides it.",
        ),
        (
            [("buy", 300, "10.05"), ("sell", 300, "10.02")],
            ["1", "2", "3", "4"],
            "Test 4, nearest to the last sale of 10.00, leaves only 10.02. That decides it.",
        ),
    ],
)
def test_the_close_tells_what_each_test_left(day, keys, last):
    orders = [order("15:41", f"o{number}", side, "loc", qty, price) for number, (side, qty, price) in enumerate(day)]
    tests = [line for line in why.explain_close(play(orders)).lines if line.key.startswith("why.test.")]
    assert [line.key.rpartition(".")[2] for line in tests] == keys
    assert tell(tests[-1]) == last


def test_a_half_tick_last_sale_goes_to_the_fifth_test():
    day = [
        *quoted("10.00", "10.01"),
        order("15:10", "p", "buy", "peg_mid", 100),
        order("15:11", "q", "sell", "peg_mid", 100),
        Cancel(at("15:12"), "X", "bid"),
        Cancel(at("15:12"), "X", "ask"),
        order("15:41", "B", "buy", "moc", 300),
        order("15:41", "S", "sell", "moc", 300),
    ]
    lines = words(why.explain_close(play(day)))
    assert lines[1] == "Test 1, most shares (300), leaves every price."
    assert lines[4:6] == [
        "Test 4, nearest to the last sale of 10.005, leaves 10.00 and 10.01.",
        "Test 5, the higher price, leaves only 10.01. That decides it.",
    ]
    assert "test 5 takes the higher" in words(why.explain_price(play(day), dollars("10.00")))[0]
    assert "fails test 4" in words(why.explain_price(play(day), dollars("10.02")))[0]


def test_another_price_is_told_the_test_that_it_fails():
    assert words(why.explain_price(play(JUMP), dollars("9.99"))) == [
        "It fails test 1: 9.99 trades 100 shares, and 10.00 trades 500.",
        "At 9.99, buyers want 500 and sellers offer 100.",
    ]


def test_no_call():
    day = [order("15:41", "B", "buy", "moc", 60), order("15:41", "S", "sell", "moc", 90)]
    assert words(why.explain_close(play(day)))[:2] == [
        "There was no call, so the close is the last sale, 10.00.",
        "A call needs a board lot of 100 shares, and at most 60 can trade at any allowed price.",
    ]


def test_an_extension_and_its_acceptance_limits():
    day = [
        order("15:41", "B", "buy", "moc", 900),
        order("15:41", "S", "sell", "loc", 900, "12.00"),
        order("16:02", "T", "sell", "loc", 400, "10.50"),
    ]
    text = " ".join(words(why.explain_close(play(day))))
    assert "With no limits the price would be 12.00, which is beyond the acceptance limits." in text
    assert "the price found was 12.00, outside the band of 9.70 to 10.30" in text
    assert "acceptance limits, 9.00 to 11.00" in text


def test_the_gap_from_the_near_price_is_split_among_its_causes():
    day = [
        order("15:00", "bid", "buy", "limit", 100, "9.99"),
        order("15:01", "ice", "sell", "limit", 400, "10.01", display=100),
        order("15:02", "dark", "sell", "dark", 300, "10.01"),
        *(order("15:03", f"s{number}", "sell", "loc", 300, f"10.0{number}") for number in (2, 3, 4)),
        order("15:41", "M", "buy", "moc", 1_000),
        order("15:59:55", "late", "sell", "limit", 300, "10.02"),
    ]
    lines = words(why.explain_gap(play(day)))
    assert [lines[0], *lines[2:]] == [
        "The call’s 10.02 is 0.02 below the last near price, 10.04 at 15:59:50.",
        "Orders, cancels and trades since that message move the price from 10.04 to 10.03.",
        "Iceberg reserves, 300 shares of which trade, move the price from 10.03 to 10.02.",
        "Dark limits, 300 shares of which trade, leave the price at 10.02.",
    ]


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("reference", "10.00 is the midpoint of the bid, 9.98, and the ask, 10.02."),
        ("qty", "At the reference price of 10.00, closing orders total 500 shares to buy and 800 to sell."),
        ("paired", "500 shares of closing orders already have a match at the reference price."),
        ("market_qty", "MOC orders total 500 shares to buy and 0 to sell."),
        ("far", "At 10.00, buyers want 500 and sellers offer 800."),
        ("variation", "The near price of 10.00 is 0.00% away from the reference of 10.00."),
    ],
)
def test_a_field_is_explained_from_the_book_as_it_stood_at_the_message(field, expected):
    day = [*quoted("9.98", "10.02"), *JUMP, order("15:51:02", "since", "buy", "moc", 9_000)]
    assert expected in words(why.explain_field(play(day, "15:51:05"), field))


def test_a_rejection_says_when_its_period_began():
    exchange = play([order("15:56:31", "M", "buy", "moc", 100)])
    rejected = next(event for event in exchange.events if isinstance(event, Rejected))
    answer = why.explain_rejection(exchange, rejected)
    assert tell(answer.title) == "Rejected: buy 100 MOC"
    assert words(answer)[1] == "It arrived at 15:56:31, and “Freeze” had begun at 15:56:30."
    assert why.explain_order(exchange, "M") == answer


def test_continuous_fills():
    day = [
        order("15:00", "first", "sell", "limit", 100, "10.01", "02"),
        order("15:01", "ice", "sell", "limit", 500, "10.01", "07", display=100),
        order("15:02", "in", "buy", "limit", 350, "10.05", "07"),
    ]
    exchange = play(day, "15:03")
    assert "Both are broker 07’s" in words(why.explain_trade(exchange, 1))[2]
    assert words(why.explain_trade(exchange, 1))[3] == "So ice went ahead of first, which had waited longer at 10.01."
    gone = play([*day, Cancel(at("15:01:30"), "X", "first")], "15:03")
    assert len(words(why.explain_trade(gone, 1))) == 3
    assert words(why.explain_trade(exchange, 2))[1] == "The price is the resting order’s: first stood at 10.01."
    assert "ice’s hidden reserve" in words(why.explain_trade(exchange, 3))[0]
    assert "odd-lot dealer" in words(why.explain_trade(exchange, 4))[0]
    assert "ice" not in " ".join(words(why.explain_trade(exchange, 3, TRADER_VIEW))).split()


def test_a_suppressed_trade_is_explained_only_to_its_owner_and_the_trainer():
    def day(mine):
        terms = {"broker": "07", "stp": "manage", "stp_key": "k"}
        return [
            order("15:41", "B", "buy", "moc", 100, mine=mine, **terms),
            order("15:41", "S", "sell", "moc", 100, **terms),
        ]

    def is_told(mine, public):
        return any(
            "off the public tape" in line
            for line in words(why.explain_trade(play(day(mine)), 1, Viewer(public=public)))
        )

    assert (is_told(False, False), is_told(True, True), is_told(False, True)) == (True, True, False)


def test_orders_that_take_no_part_in_the_call():
    day = [*quoted(), order("15:10", "peg", "buy", "peg_mid", 100), order("15:10", "odd", "buy", "limit", 40, "9.90")]
    exchange = play(day, "15:50")
    left_out = "Dark pegs, which follow the quote, never take part in the call."
    assert left_out in words(why.explain_order(exchange, "peg"))
    assert "odd lot of 40" in words(why.explain_order(exchange, "odd"))[-1]


def test_an_etf_closes_on_its_weighted_quotes():
    day = [*quoted("9.98", "10.02"), order("15:57:30", "up", "buy", "limit", 100, "10.01")]
    lines = words(why.explain_official(play(day, kind="etf")))
    assert lines[0].endswith("rounded to a tick: 10.00.")
    assert lines[1].startswith("That midpoint, 10.00375, lies between two ticks.")
    assert lines[2] == (
        "The bid of 9.9875 and the ask of 10.02 average 2 quotes over 600 s. The heaviest, 9.98 to 10.02, weighs 450 s."
    )


@pytest.mark.parametrize(
    ("until", "expected"), [("16:30", "so 10.00 goes out at 17:00"), ("17:00", "revised to 10.00")]
)
def test_a_bust_revises_the_official_close(until, expected):
    day = [*quoted(), order("15:30", "take", "buy", "limit", 100, "10.01"), Bust(at("16:20"), "X", "1")]
    assert expected in words(why.explain_official(play(day, until)))[-1]
