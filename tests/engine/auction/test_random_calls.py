"""The pure call against brute force, on small books made to tie."""

from dataclasses import replace
from random import Random

import pytest

from engine.auction.call import Auction, run_call
from engine.auction.imbalance import acceptance_limits
from engine.auction.price import indicative_price
from engine.auction.ranks import Entry
from engine.model.commands import NewOrder
from engine.model.prices import MAX_PRICE, MIN_PRICE, add_ticks, dollars
from engine.model.rulebooks import RULEBOOKS
from tests.engine.exchange.naive import call as naive
from tests.engine.exchange.naive.book import Order
from tests.engine.exchange.naive.ticks import distance, reaches

LOT = 100
KINDS = ("moc", "loc", "loc", "pegged_loc", "displayed", "reserve", "dark", "closing_offset")


def random_auction(random):
    centre = dollars(random.choice(["0.03", "0.49", "0.50", "0.53", "1.00"]))
    rules = replace(RULEBOOKS[random.choice(["2019", "2024"])], allocation=random.choice(["ranked", "literal"]))
    kinds = [kind for kind in KINDS if kind != ("pegged_loc" if rules.closing_offsets else "closing_offset")]
    width = random.choice([1, 3, 14])
    sides = {1: [], -1: []}
    for turn in range(random.randint(1, 12)):
        sign = random.choice([1, -1])
        kind = random.choice(kinds)
        qty = random.choice([100, 100, 200, 300, 37])
        price = 0 if kind == "moc" else max(MIN_PRICE, add_ticks(centre, random.randint(-width, width)))
        limit = max(MIN_PRICE, add_ticks(price, sign * random.randint(0, 4))) if kind == "pegged_loc" else price
        order = NewOrder(0, "ABC", str(turn), "buy" if sign > 0 else "sell", "loc", qty, limit, random.choice("AB"))
        sides[sign].append(Entry(order, kind, qty, price, limit, turn, 0))
    last_sale = (centre + add_ticks(centre, random.choice([0, 1]))) // 2
    limits = random.choice([None, acceptance_limits(last_sale, rules)])
    return Auction(sides[1], sides[-1], last_sale, LOT, rules, limits)


def by_brute_force(auction):
    shares = []
    last = auction.last_sale
    for sign, entries in ((1, auction.buys), (-1, auction.sells)):
        for entry in entries:
            new = entry.order
            order = Order(new.id, sign, "loc", entry.limit, new.qty, new.broker, new.terms, 0, entry.sequence)
            kind = {"pegged_loc": "loc", "closing_offset": "offset"}.get(entry.kind, entry.kind)
            shares.append(naive.Shares(order, kind, entry.price, entry.qty))
    limits = auction.limits and (last - distance(last, 10), last + distance(last, 10))
    price = naive.capped_price(shares, last, LOT, limits) if limits else naive.best_price(shares, last, LOT)
    if not price:
        return last, []
    shares += [
        naive.Shares(part.order, "passive", part.order.limit, part.qty)
        for part in shares
        if not part.trades_at(price) and reaches(part.order.sign, part.order.limit, price)
    ]
    matches = naive.matches(shares, price, auction.rules.allocation == "literal")
    return price, [(tier, buy.order.id, sell.order.id, qty) for buy, sell, qty, tier in matches]


@pytest.mark.parametrize("first", [0, 1_000])
def test_the_price_and_the_matches_are_those_of_brute_force(first):
    reached = set()
    for seed in range(first, first + 1_000):
        auction = random_auction(Random(seed))
        call = run_call(auction)
        matches = [(tier, buy.order.id, sell.order.id, qty) for tier, buy, sell, qty in call.matches]
        assert (call.price, matches) == by_brute_force(auction), f"seed {seed}"
        assert call.volume == sum(match.qty for match in call.matches), f"seed {seed}"
        if call.pricing:
            reached |= {call.pricing.test, "capped" if call.pricing.gave_way else "free"}
    assert reached == {1, 2, 3, 4, 5, "capped", "free"}


def test_far_apart_prices_need_no_walk_over_the_ticks_between():
    def entry(side, price):
        return Entry(NewOrder(0, "ABC", side, side, "loc", LOT, price), "loc", LOT, price, price, 0, 0)

    call = run_call(Auction([entry("buy", MAX_PRICE)], [entry("sell", MIN_PRICE)], dollars(10), LOT, RULEBOOKS["2021"]))
    assert (call.price, call.pricing.test) == (dollars(10), 4)
    assert len(call.pricing.survivors[0]) == 3


def test_the_indicative_price_is_the_calls():
    for seed in range(5_000):
        auction = random_auction(Random(seed))._replace(limits=None)
        call = run_call(auction)
        price = indicative_price(call.depth["buy"], call.depth["sell"], auction.last_sale, LOT)
        assert price == (call.price if call.pricing else None), f"seed {seed}"
