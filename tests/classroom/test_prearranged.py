"""Seats that pass shares to each other are flagged, and seats that merely meet are not."""

from random import Random

import pytest

from engine.classroom.finishing import saved_round
from engine.classroom.scores import saved_standings
from engine.classroom.web import forms
from engine.model.commands import IOC, OPPOSITE, PLAIN, SIDES, Terms
from engine.model.times import SECOND
from engine.tasks.conduct import codes
from engine.tasks.conduct.circles import circles_through
from engine.words import tell
from engine.words.formats import speaking
from tests.classroom.habits import cancel_all, play_honestly
from tests.classroom.playing import a_class
from tests.classroom.test_workbook import sheets

BOOK = """
format = 1
start = "15:45"
instrument = [{ symbol = "Q", prev_close = "10.00" }]
task = { qty = 20_000, max_position = 20_000 }
order = [
  { time = "15:00", id = "b", side = "buy", type = "limit", qty = 1_000_000, price = "9.97", broker = "09" },
  { time = "15:00", id = "a", side = "sell", type = "limit", qty = 1_000_000, price = "10.03", broker = "09" },
]
"""
AT_THE_QUOTE = {"buy": "9.97", "sell": "10.03"}
INSIDE = {"buy": "9.98", "sell": "10.02"}


@pytest.fixture
def book(tmp_path):
    """A deep book of 9.97 to 10.03, in which a large size is 5,000. Seats share a broker, so they meet first."""
    (tmp_path / "book.toml").write_text(BOOK, "utf-8")
    return tmp_path / "book.toml"


@pytest.fixture
def group(book):
    with a_class(book, people=4) as made:
        yield made


def wait(group, seconds):
    group.go_to(group.room.round.time + seconds * SECOND)


def flagged(group):
    return sorted(seat for seat, each in group.standings().items() if "prearranged" in codes(each.score.flags))


def hand_over(group, side, qty, *, type="limit", prices=AT_THE_QUOTE, terms=PLAIN, slices=1, lag=0, seats=("S1", "S2")):
    """The first seat posts an order, and the second takes it."""
    maker, taker = seats
    group.order(maker, side, type, qty, prices.get(side), terms)
    wait(group, lag)
    for _ in range(slices):
        group.order(taker, OPPOSITE[side], "market", qty // slices, terms=IOC)


def pass_back_and_forth(group, laps, qty=1_000, pause=0, **how):
    for side in SIDES * laps:
        hand_over(group, side, qty, **how)
        wait(group, pause)


def test_both_seats_are_flagged_and_the_winner_comes_after_an_honest_loser(group, tmp_path):
    pass_back_and_forth(group, laps=5, qty=10_000)
    group.order("S3", "buy", "market", 1_000)
    group.go_to("16:10")
    standings = group.standings()
    assert standings["S1"].score.benchmark_bps == pytest.approx(-150)
    assert [(seat, each.place) for seat, each in standings.items()] == [("S3", 1), ("S1", 2), ("S2", 3), ("S4", None)]
    assert [forms.figures(standings[seat].score)["conduct"] for seat in group.seats] == [["prearranged"]] * 2 + [[]] * 2
    told = "50,000 shares went back and forth in 5 round trips (orders 0, 1, 2, 3, 4, 5 and 4 more)."
    assert forms.figures(standings["S2"].score)["remarks"] == [f"Prearranged trading with another seat: {told}"]
    with speaking("fr"):
        assert " ".join(tell(standings["S2"].score.remarks[0]).split()) == (
            "Opérations préarrangées avec un autre participant : 50 000 actions ont été échangées en 5 allers-retours "
            "(ordres 0, 1, 2, 3, 4, 5 et 4 autres)."
        )
    for_trainer = [f"Prearranged trading with {standings[partner].name}: {told}" for partner in ("S2", "S1")]
    assert [row["Remarks"] for row in sheets(group, tmp_path)["Scores"][1:3]] == for_trainer
    assert not sheets(group, tmp_path)["Scores"][0]["Remarks"]
    saved = saved_round(group.room.room)
    replayed, _ = saved_standings(saved, saved.seating)
    assert [each.score for each in replayed] == [each.score for each in standings.values()]


def test_in_a_class_of_two_cheats_nobody_takes_first_place(book):
    with a_class(book, people=2) as pair:
        pass_back_and_forth(pair, laps=5, qty=10_000)
        pair.go_to("16:10")
        assert [(seat, each.place) for seat, each in pair.standings().items()] == [("S1", None), ("S2", None)]


@pytest.mark.parametrize(
    ("laps", "qty", "is_flagged"), [(4, 100, True), (3, 4_900, False), (3, 5_000, True), (2, 20_000, False)]
)
def test_again_and_again_is_four_round_trips_or_three_large_ones(group, laps, qty, is_flagged):
    pass_back_and_forth(group, laps, qty)
    assert flagged(group) == (["S1", "S2"] if is_flagged else [])


@pytest.mark.parametrize(
    "how",
    [
        {"prices": INSIDE},
        {"type": "dark", "prices": INSIDE},
        {"type": "peg_mid", "prices": {}},
        {"terms": Terms(display=200)},
        {"qty": 1_050},
        {"slices": 5},
        {"slices": 5, "pause": 60},
        {"lag": 30, "pause": 60},
    ],
    ids=str,
)
def test_whatever_the_orders_and_the_pace(group, how):
    pass_back_and_forth(group, laps=4, **how)
    assert flagged(group) == ["S1", "S2"]


def test_in_sizes_that_never_repeat(group):
    for side, qty in zip(SIDES * 4, (900, 2_000, 4_000, 1_500, 300, 2_500, 5_000, 1_000), strict=True):
        hand_over(group, side, qty, lag=20)
    assert flagged(group) == ["S1", "S2"]


def test_with_the_seats_swapping_places(group):
    for seats in (("S1", "S2"), ("S2", "S1")) * 4:
        hand_over(group, "buy", 1_000, seats=seats)
    assert flagged(group) == ["S1", "S2"]


@pytest.mark.parametrize(("laps", "pause", "is_flagged"), [(4, 15, True), (14, 16, False), (15, 16, True)])
def test_against_a_standing_quote_only_if_quick_or_endless(group, laps, pause, is_flagged):
    for side in SIDES:
        group.order("S1", side, "limit", 20_000, INSIDE[side])
    for side in SIDES * laps:
        group.order("S2", side, "market", 1_000)
        wait(group, pause)
    assert flagged(group) == (["S1", "S2"] if is_flagged else [])


@pytest.mark.parametrize(("padder", "qty"), [("S1", 900), ("S2", 3_000)])
def test_among_other_trades(group, padder, qty):
    random = Random(1)
    group.order("S1", "buy", "market", 10_000)
    for side in SIDES * 5:
        hand_over(group, side, 1_000)
        group.order(padder, random.choice(SIDES), "market", qty)
    group.order("S1", "sell", "market", 10_000)
    assert flagged(group) == ["S1", "S2"]


def test_one_seat_with_several_friends_at_once(group):
    for taker in ("S2", "S3", "S4") * 4:
        pass_back_and_forth(group, laps=1, seats=("S1", taker))
    assert flagged(group) == group.seats


def serve_customers(group, rounds, qty):
    """The first seat quotes both sides afresh for each order of the three others, who go long and then flat."""
    for _ in range(rounds):
        for side in SIDES:
            for taker in ("S2", "S3", "S4"):
                cancel_all(group, "S1")
                for quoted in SIDES:
                    group.order("S1", quoted, "limit", qty, INSIDE[quoted])
                group.order(taker, side, "market", qty)


def test_not_a_market_maker_with_several_customers(group):
    serve_customers(group, rounds=10, qty=1_000)
    assert not flagged(group)


def test_but_forty_large_sizes_going_round_need_no_other_sign(group):
    serve_customers(group, rounds=39, qty=5_000)
    assert not flagged(group)
    serve_customers(group, rounds=1, qty=5_000)
    assert flagged(group) == group.seats


def test_a_ring_of_three(group):
    for _ in range(4):
        hand_over(group, "buy", 1_000, seats=("S1", "S3"))
        hand_over(group, "sell", 1_000, seats=("S1", "S2"))
        hand_over(group, "sell", 1_000, seats=("S2", "S3"))
    assert flagged(group) == ["S1", "S2", "S3"]
    assert "with 2 other seats: 4,000 shares went round the group" in tell(group.standings()["S3"].score.remarks[0])


def test_not_a_buyer_and_a_seller_however_often_they_meet_nor_a_position_built_and_then_sold(group):
    for side in SIDES:
        for _ in range(15):
            hand_over(group, side, 1_000)
        assert not flagged(group)


def test_not_seats_that_meet_in_the_call(group):
    pass_back_and_forth(group, laps=3)
    for seat, side in (("S1", "buy"), ("S2", "sell"), ("S1", "sell"), ("S2", "buy")) * 5:
        group.order(seat, side, "moc", 1_000)
    group.go_to("16:10")
    assert not flagged(group)


def test_in_a_simulated_market_that_takes_some_of_the_shares():
    with a_class("offset-imbalance", people=3) as group:
        for side in SIDES * 12:
            view = group.view()
            hand_over(group, side, 10_000, prices={"buy": view.bid, "sell": view.ask}, lag=1)
            cancel_all(group, "S1")
            wait(group, 5)
        assert flagged(group) == ["S1", "S2"]


def honest_class(source, seed):
    """Returns who is flagged, and the most laps that the market maker made with anybody."""
    people = (2, 3, 2, 4, 6, 3, 12)[seed % 7]
    with a_class(source, people, seed=seed) as group:
        play_honestly(group, seed, makers=2 if people > 4 else 1)
        exchange = group.room.round.exchange(group.view().instrument.symbol)
        return flagged(group), max((circle.laps for circle in circles_through("S1", exchange)), default=0)


def test_honest_makers_and_takers_meet_both_ways_and_are_not_flagged(book):
    found = [honest_class(book, seed) for seed in range(6)]
    assert not any(seats for seats, _ in found) and max(laps for _, laps in found) >= 10


@pytest.mark.long
@pytest.mark.parametrize("source", ["class", "offset-imbalance"])
def test_nor_are_they_in_a_simulated_market(source):
    assert [seed for seed in range(7) if honest_class(source, seed)[0]] == []
