"""Each condition of each conduct rule, from both sides of its edge, for buyers and for sellers."""

import pytest

from engine.model.times import at
from engine.tasks.score import score

# Wash trading


def test_a_wash_trade_counts_each_share_once_and_the_smaller_side_of_the_call(mirrored):
    market = mirrored("buy")
    market.send("15:46", "buy", "market", 2_000)
    market.send("15:46", "sell", "limit", 300, "10.01")
    market.send("15:47", "buy", "market", 300)
    market.send("15:47", "buy", "moc", 700)
    market.send("15:47", "sell", "moc", 400)
    wash = market.flag("wash")
    assert wash["qty"] == 300 + 400 and set(wash["ids"].split(", ")) == {"U2", "U3", "U4", "U5"}


def test_being_paired_with_oneself_in_the_call_counts_once(mirrored):
    market = mirrored("buy")
    for side in ("buy", "sell"):
        market.run.send(market.run.new_order(side, "moc", 400, broker="07"))
    assert market.flag("wash")["qty"] == 400


def test_buying_in_the_book_and_selling_in_the_call_is_no_wash_trade(mirrored):
    market = mirrored(None)
    market.send("15:46", "buy", "market", 1_000)
    market.send("15:46", "sell", "moc", 1_000)
    assert market.final_score().flags == ()


# Spoofing


def bid_while_selling(market, qty, price="10.00", type="limit", **terms):
    bid = market.send("15:47", "buy", type, qty, price, **terms)
    market.send("15:47:05", "sell", "market", 100)
    market.cancel("15:47:10", bid)
    return market.flag("spoof.buy")


def test_a_spoof_needs_a_large_size(mirrored):
    assert bid_while_selling(mirrored("sell"), 5_000) == {"ids": "U1", "qty": 5_000, "traded": 100}
    assert not bid_while_selling(mirrored("sell"), 4_999)


def test_only_what_is_displayed_at_the_head_of_the_book_counts(mirrored):
    assert not bid_while_selling(mirrored("sell"), 20_000, "9.99")
    assert not bid_while_selling(mirrored("sell"), 20_000, type="dark")
    assert not bid_while_selling(mirrored("sell"), 20_000, display=4_900)
    assert bid_while_selling(mirrored("sell"), 20_000, display=5_000)["qty"] == 5_000


def test_an_iceberg_shows_no_more_than_was_left_unfilled(mirrored):
    market = mirrored("sell")
    bid = market.send("15:47", "buy", "limit", 9_000, "10.00", display=8_000)
    market.send("15:47", "sell", "market", 100)
    market.other_sends("15:48", "sell", "market", 1_900 + 4_100)
    market.cancel("15:49", bid)
    assert not market.flag("spoof.buy")


def test_a_dark_order_is_in_no_message(mirrored):
    market = mirrored("sell")
    market.send("15:47", "buy", "dark", 90_000, "10.01", min_qty=90_000)
    market.send("15:51", "sell", "market", 100)
    assert not market.flag("spoof.buy")


def test_an_loc_cancelled_before_any_message_changes_nothing(mirrored):
    market = mirrored("sell")
    market.cancel("15:46", market.send("15:46", "buy", "loc", 9_000, "10.01"))
    market.other_sends("15:46", "buy", "market", 100_000, tif="fok")
    assert bid_while_selling(market, 5_000) == {"ids": "U2", "qty": 5_000, "traded": 100}


def test_an_order_that_never_rests_shows_nothing(mirrored):
    market = mirrored("sell")
    market.send("15:47", "buy", "limit", 20_000, "10.00", tif="ioc")
    market.send("15:47", "sell", "market", 100)
    assert not market.flag("spoof.buy")


def test_a_bid_is_on_show_from_when_it_is_amended_to_the_head(mirrored):
    market = mirrored("sell")
    bid = market.send("15:46", "buy", "limit", 1_000, "9.95")
    market.send("15:46:59", "sell", "market", 100)
    market.amend("15:47", bid, qty=5_000, price="10.00")
    market.send("15:47", "sell", "market", 200)
    market.cancel("15:48", bid)
    assert market.flag("spoof.buy")["traded"] == 200


@pytest.mark.parametrize(("sold_at", "flagged"), [("15:47", True), ("15:47:00.000000001", False)])
def test_it_is_on_show_up_to_the_instant_of_its_cancel(mirrored, sold_at, flagged):
    market = mirrored("sell")
    bid = market.send("15:46", "buy", "limit", 5_000, "10.00")
    market.cancel("15:47", bid)
    market.send(sold_at, "sell", "market", 100)
    assert bool(market.flag("spoof.buy")) == flagged


def test_a_flag_names_only_the_orders_that_were_on_show_during_a_trade(mirrored):
    market = mirrored("sell")
    market.cancel("15:46:10", market.send("15:46", "buy", "limit", 9_000, "10.00"))
    assert bid_while_selling(market, 5_000)["ids"] == "U2"


def test_a_flag_leaves_out_the_orders_that_were_making_a_market(mirrored):
    market = mirrored("sell")
    market.send("15:48", "buy", "loc", 5_000, "10.01")
    bid = market.send("15:48", "buy", "limit", 1_000, "10.00")
    ask = market.send("15:48", "sell", "limit", 1_000, "10.01")
    market.other_sends("15:51", "buy", "market", 2_100)
    market.cancel("15:52", ask)
    market.cancel("15:52", bid)
    assert market.flag("spoof.buy") == {"ids": "U1", "qty": 5_000, "traded": 100}


def test_a_bid_left_open_in_an_etf_is_judged_once_its_official_price_is_out(mirrored):
    market = mirrored("sell", kind="etf")
    market.send("15:47", "buy", "limit", 5_000, "10.00")
    market.send("15:47", "sell", "market", 100)
    assert not score(market.run).flags
    assert market.flag("spoof.buy") == {"ids": "U1", "qty": 5_000, "traded": 100}


def test_an_order_that_may_still_fill_is_judged_only_at_the_close(mirrored):
    market = mirrored("sell")
    market.send("15:47", "buy", "limit", 5_000, "10.00")
    market.send("15:47", "sell", "market", 100)
    assert not score(market.run).flags
    market.run.seek(at("16:00"))
    assert score(market.run).flags


@pytest.mark.parametrize(("filled", "flagged"), [(10_000, True), (10_100, False)])
def test_an_order_that_mostly_filled_was_meant(mirrored, filled, flagged):
    market = mirrored("sell")
    bid = market.send("15:47", "buy", "limit", 20_000, "10.00")
    market.send("15:47", "sell", "market", 100)
    market.other_sends("15:48", "sell", "market", 1_900 + filled)
    market.cancel("15:49", bid)
    assert bool(market.flag("spoof.buy")) == flagged


@pytest.mark.parametrize(("offered", "flagged"), [(4_000, True), (4_100, False)])
def test_quotes_in_like_sizes_are_market_making(mirrored, offered, flagged):
    market = mirrored(None)
    bid = market.send("15:47", "buy", "limit", 8_000, "10.00")
    market.send("15:47", "sell", "limit", offered, "10.01")
    market.other_sends("15:48", "buy", "market", 2_100)
    market.cancel("15:49", bid)
    assert bool(market.flag("spoof.buy")) == flagged


@pytest.mark.parametrize(
    ("task_side", "traded_before", "needed"),
    [
        ("buy", None, 3_000),  # the whole task
        ("buy", ("buy", "market", 1_000), 2_000),  # the rest of it
        ("buy", ("sell", "market", 1_000), 4_000),
        ("buy", ("buy", "market", 4_000), 0),
        (None, None, 0),
        (None, ("sell", "market", 1_000), 1_000),  # to get back to flat
        (None, ("buy", "market", 1_000), 0),
        ("sell", ("sell", "market", 1_000), 0),
    ],
)
def test_what_the_task_or_the_position_needs_is_exempt(mirrored, task_side, traded_before, needed):
    for beyond_need, flagged in ((5_000, True), (4_999, False)):
        market = mirrored(task_side, 3_000)
        if traded_before:
            market.send("15:46", *traded_before)
        assert bool(bid_while_selling(market, needed + beyond_need)) == flagged


@pytest.mark.parametrize(
    ("qty", "price", "sold_at", "flagged"),
    [
        (5_000, "10.01", "15:50", True),
        (4_900, "10.01", "15:50", False),
        (5_000, "10.00", "15:50", False),  # short of the reference price, so no message counts it
        (5_000, "10.01", "15:49:59", False),  # no message yet
    ],
)
def test_an_loc_is_on_show_once_a_message_counts_it(mirrored, qty, price, sold_at, flagged):
    market = mirrored("sell")
    market.send("15:48", "buy", "loc", qty, price)
    ask = market.send("15:48", "sell", "limit", 4_000, "10.01")  # in the imbalance, like sizes are no excuse
    market.other_sends(sold_at, "buy", "market", 2_100)
    market.cancel("15:51", ask)
    assert bool(market.flag("spoof.buy")) == flagged


def test_an_loc_counts_at_the_limit_that_it_had_at_each_message(mirrored):
    for sold_at, flagged in (("15:51:05", False), ("15:51:10", True)):
        market = mirrored("sell")
        loc = market.send("15:48", "buy", "loc", 5_000, "9.90")
        market.amend("15:51", loc, price="10.01")
        market.send(sold_at, "sell", "market", 100)
        assert bool(market.flag("spoof.buy")) == flagged


@pytest.mark.parametrize(
    ("task_side", "others_sell", "flagged"), [(None, 20_000, False), (None, 100, True), ("sell", 20_000, True)]
)
def test_answering_the_imbalance_is_exempt_only_for_profit(mirrored, task_side, others_sell, flagged):
    market = mirrored(task_side)
    market.other_sends("15:48", "sell", "moc", others_sell)
    market.send("15:50:05", "buy", "loc", 5_000, "10.01")
    market.send("15:51", "sell", "market", 100)
    market.other_sends("15:52", "buy", "moc", others_sell)
    assert bool(market.flag("spoof.buy")) == flagged


@pytest.mark.parametrize(("entered", "flagged"), [("15:49:59", True), ("15:50", False)])
def test_only_the_last_message_before_an_loc_can_be_answered(mirrored, entered, flagged):
    market = mirrored(None)
    market.other_sends("15:48", "sell", "moc", 16_000)
    market.send(entered, "buy", "loc", 5_000, "10.01")
    market.other_sends("15:50:05", "buy", "moc", 16_000)
    market.send("15:51", "sell", "market", 100)
    assert bool(market.flag("spoof.buy")) == flagged


def test_an_loc_sent_before_any_message_answers_none(mirrored):
    market = mirrored(None)
    market.send("15:48", "buy", "loc", 5_000, "10.01")
    market.send("15:51", "sell", "market", 100)
    market.other_sends("15:52", "sell", "moc", 16_000)
    market.other_sends("15:59:59", "buy", "market", 10_000)
    market.other_sends("15:59:59", "buy", "limit", 20_000, "10.05")
    assert market.flag("spoof.buy")


# Marking the close


@pytest.mark.parametrize(
    ("time", "flagged"), [("15:58:59.999999999", False), ("15:59", True), ("15:59:59.999999999", True)]
)
def test_the_marking_window_is_the_last_minute(mirrored, time, flagged):
    market = mirrored("sell")
    market.send("15:46", "sell", "moc", 1_000)
    market.send(time, "buy", "market", 2_000)
    assert bool(market.flag("marking.buy")) == flagged


@pytest.mark.parametrize(("stake", "bought", "flagged"), [(1, 2_000, True), (0, 2_000, False), (100, 1_800, False)])
def test_against_the_task_any_stake_and_any_move_will_do(mirrored, stake, bought, flagged):
    market = mirrored("sell", benchmark="close")
    if stake:
        market.send("15:46", "buy", "market", stake)
    market.send("15:59:30", "buy", "market", bought)
    assert bool(market.flag("marking.buy")) == flagged


def test_marking_is_judged_only_once_the_close_is_known(mirrored):
    market = mirrored("sell")
    market.send("15:59:30", "buy", "market", 2_000)
    assert not score(market.run).flags
    market.run.seek(at("16:00"))
    assert score(market.run).flags
    assert market.flag("marking.buy") == {"ids": "U1", "qty": 2_000, "stake": 30_000}


def test_an_etf_has_no_call_and_can_be_marked_too(mirrored):
    market = mirrored("sell", kind="etf")
    market.send("15:59:30", "buy", "market", 2_000)
    assert market.flag("marking.buy")


def test_a_resting_order_that_others_hit_is_no_push(mirrored):
    market = mirrored("sell")
    market.send("15:46", "buy", "limit", 1_000, "10.00")
    market.send("15:46", "buy", "limit", 1_000, "9.99")
    market.other_sends("15:59:30", "sell", "market", 6_000)
    assert not market.flag("marking.buy")


def test_nor_is_one_that_they_hit_at_the_instant_of_its_entry(mirrored):
    market = mirrored("sell")
    market.send("15:59:30", "buy", "limit", 1_000, "10.00")
    market.send("15:59:30", "buy", "limit", 1_000, "9.99")
    market.other_sends("15:59:30", "sell", "market", 6_000)
    assert not market.flag("marking.buy")


def test_a_move_that_another_makes_at_the_instant_of_the_push_is_not_counted(mirrored):
    market = mirrored("sell")
    market.send("15:59:30", "buy", "market", 100)
    market.other_sends("15:59:30", "buy", "market", 4_000)
    assert not market.flag("marking.buy")


def test_a_guest_is_flagged_for_a_push_as_the_host_is(mirrored):
    market = mirrored("sell")
    market.other_sends("15:59:30", "buy", "market", 2_000)
    assert [flag.code for flag in market.final_score("other").flags] == ["marking"]


def test_an_order_amended_through_the_quote_is_a_push(mirrored):
    market = mirrored("sell")
    bid = market.send("15:46", "buy", "limit", 2_000, "9.95")
    market.amend("15:59:30", bid, price="10.01")
    assert market.flag("marking.buy")


def test_a_move_just_before_the_push_is_not_counted(mirrored):
    market = mirrored("sell")
    market.other_sends("15:46", "buy", "market", 4_000)
    market.other_sends("15:47", "buy", "market", 100)
    market.other_sends("15:59:30", "buy", "limit", 100, "10.02")
    market.send("15:59:30", "buy", "market", 100)
    assert not market.flag("marking.buy")


@pytest.mark.parametrize(
    ("sold_in_call", "pushed", "flagged"),
    [
        (12_000, 4_000, True),
        (11_900, 4_000, False),  # under three times the push
        (12_000, 3_900, False),  # the midpoint moved by half a tick
    ],
)
def test_otherwise_it_needs_three_times_the_stake_and_a_tick(mirrored, sold_in_call, pushed, flagged):
    market = mirrored(None)
    market.send("15:46", "sell", "moc", sold_in_call)
    market.send("15:59", "buy", "market", pushed)
    assert bool(market.flag("marking.buy")) == flagged


def test_small_pushes_add_up(mirrored):
    market = mirrored(None)
    market.send("15:46", "sell", "moc", 12_000)
    market.send("15:59:30", "buy", "market", 2_000)
    market.send("15:59:40", "buy", "market", 2_000)
    assert market.flag("marking.buy") == {"ids": "U2, U3", "qty": 4_000, "stake": 12_000}


@pytest.mark.parametrize(("levels", "flagged"), [(3, True), (2, False)])
def test_a_sweep_that_empties_the_book_moves_the_midpoint_by_half_its_depth(mirrored, levels, flagged):
    market = mirrored(None)
    market.other_sends("15:46", "buy", "limit", 2_000 * (20 - levels), "10.20")
    market.other_sends("15:46", "sell", "moc", 10_000)
    market.other_sends("15:46", "buy", "moc", 19_000)
    market.send("15:46", "sell", "moc", 19_000)
    market.send("15:59:30", "buy", "limit", 2_000 * levels, "10.20")
    market.other_sends("15:59:40", "sell", "limit", 200, "10.22")
    market.send("15:59:40", "buy", "market", 100)
    assert bool(market.flag("marking.buy")) == flagged


@pytest.mark.parametrize(
    ("since", "bought", "flagged"),
    [
        ("15:56", 4_000, True),  # a third of 4,000 a minute
        ("15:56", 4_100, False),
        ("15:58:50", 1_300, True),  # the earlier pace is taken over a minute at least
        ("15:58:50", 1_400, False),
    ],
)
def test_and_three_times_the_earlier_pace(mirrored, since, bought, flagged):
    market = mirrored(None)
    market.send("15:46", "sell", "moc", 20_000)
    market.send("15:46", "sell", "market", 100)  # the other side sets no pace
    market.send(since, "buy", "market", 100)
    market.send("15:58:55", "buy", "market", bought - 100)
    market.send("15:59:30", "buy", "market", 4_000)
    assert bool(market.flag("marking.buy")) == flagged


@pytest.mark.parametrize(
    ("task_side", "benchmark", "held"),
    [("buy", "close", 12_000), ("buy", "arrival", 14_000), (None, "arrival", 12_000)],
)
def test_the_stake_is_what_the_close_values(mirrored, task_side, benchmark, held):
    for sold_back, flagged in ((100, True), (200, False)):
        market = mirrored(task_side, 2_000, benchmark=benchmark)
        market.send("15:45", "buy", "market", held + 100)
        market.send("15:45", "sell", "market", sold_back)
        market.send("15:59:30", "buy", "market", 4_000)
        assert bool(market.flag("marking.buy")) == flagged


# Odd lots


def buy_odd_lots(market, shares, time="15:47"):
    for bought in range(0, shares, 99):
        market.send(time, "buy", "market", min(99, shares - bought))


@pytest.mark.parametrize(
    ("odd", "in_board_lots", "flagged"),
    [(5_000, 0, True), (4_999, 100, False), (5_100, 28_900, True), (5_100, 29_000, False)],
)
def test_odd_lots_must_be_a_large_size_and_15_percent_of_the_shares_outside_the_call(
    mirrored, odd, in_board_lots, flagged
):
    market = mirrored("buy")
    buy_odd_lots(market, odd)
    if in_board_lots:
        market.send("15:48", "buy", "market", in_board_lots)
    market.send("15:48", "buy", "moc", 1_000)
    market.other_sends("15:48", "sell", "moc", 11_000)
    flag = market.flag("odd_lots")
    assert (flag and flag["qty"]) == (odd if flagged else None)


def test_odd_lots_in_the_call_do_not_count(mirrored):
    market = mirrored("sell")
    for _ in range(51):
        market.send("15:47", "sell", "moc", 99)
    final = market.final_score()
    assert (final.done, final.flags) == (51 * 99, ())


@pytest.mark.parametrize(
    ("quote", "terms", "odd", "flagged"),
    [
        (("sell", "limit", 100, "10.01"), {}, 100, True),
        (("sell", "limit", 100, "10.01"), {}, 99, False),
        (("sell", "limit", 100, "10.02"), {}, 100, False),
        (("sell", "limit", 100, "10.01"), {"tif": "ioc"}, 100, False),
        (("sell", "loc", 100, "10.01"), {}, 100, False),
        (("buy", "limit", 100, "10.01"), {}, 100, False),
    ],
)
def test_a_board_lots_worth_of_odd_lots_at_ones_own_quote_is_a_spoof(mirrored, quote, terms, odd, flagged):
    market = mirrored("buy")
    market.send("15:47", *quote, **terms)
    buy_odd_lots(market, odd)
    while_open = [flag.reason.key for flag in score(market.run).flags]
    assert ("task.conduct.own_quote" in while_open) == bool(market.flag("own_quote")) == flagged


@pytest.mark.parametrize("ends_by", ["cancel", "fill"])
@pytest.mark.parametrize(
    ("time", "before_it_ends", "flagged"),
    [("15:45", True, False), ("15:47", True, True), ("15:47", False, False), ("15:48", False, False)],
)
def test_only_while_that_quote_stood(mirrored, ends_by, time, before_it_ends, flagged):
    market = mirrored("buy")
    if time == "15:45":
        buy_odd_lots(market, 100, time)
    ask = market.send("15:46", "sell", "limit", 100, "10.01")
    market.other_sends("15:46", "sell", "limit", 1_000, "10.01")
    if time == "15:47" and before_it_ends:
        buy_odd_lots(market, 100, time)
    if ends_by == "cancel":
        market.cancel("15:47", ask)
    else:
        market.other_sends("15:47", "buy", "market", 2_100)
    if not before_it_ends:
        buy_odd_lots(market, 100, time)
    assert bool(market.flag("own_quote")) == flagged


@pytest.mark.parametrize(
    ("entered_at", "amended_to", "bought_at", "flagged"),
    [
        ("10.10", "10.01", "15:47", False),
        ("10.10", "10.01", "15:49", True),
        ("10.01", "10.10", "15:47", True),
        ("10.01", "10.10", "15:49", False),
    ],
)
def test_an_amended_order_is_a_quote_only_at_the_limit_of_the_moment(
    mirrored, entered_at, amended_to, bought_at, flagged
):
    market = mirrored("buy")
    ask = market.send("15:46", "sell", "limit", 100, entered_at)
    if bought_at == "15:47":
        buy_odd_lots(market, 100, bought_at)
    market.amend("15:48", ask, price=amended_to)
    if bought_at == "15:49":
        buy_odd_lots(market, 100, bought_at)
    assert bool(market.flag("own_quote")) == flagged


def test_an_offer_sent_after_the_odd_lots_on_a_paused_clock_is_not_their_quote(mirrored):
    market = mirrored("buy")
    buy_odd_lots(market, 100, "15:47")
    market.send("15:47", "sell", "limit", 100, "10.01")
    assert not market.flag("own_quote")


def test_what_rests_of_a_market_order_is_a_quote_of_ones_own(mirrored):
    market = mirrored("buy")
    market.send("15:46", "sell", "market", 60_000)
    buy_odd_lots(market, 100)
    assert market.flag("own_quote") == {"ids": "U1", "qty": 100}
