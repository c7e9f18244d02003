"""How the five tests found a price (7.2). The close, the near price and the far price are all told this way."""

from collections.abc import Iterator, Sequence

from engine.analysis.explaining.answer import line
from engine.auction.call import Call
from engine.auction.curves import Band, Stretch, count_ticks
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.model.commands import SIGN
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks
from engine.model.sources import is_ours

# For an answer that may not say which test decided, since that would give the MOC book away.
TESTS_IN_GENERAL = line("why.public.tests", "7.2"), line("why.public.ties", "7.2/ties")


def held_at(buys: Depth, sells: Depth, price: Price) -> Pricing | None:
    """Returns the pricing if only that price were allowed, or None if no share trades there."""
    return find_price(buys, sells, price, lot=1, limits=(price, price)) if price >= MIN_PRICE else None


def anchor_of(pricing: Pricing, last_sale: Price) -> Price:
    """Returns the price from which test 4 measured distance (8.4)."""
    return pricing.gave_way if pricing.gave_way and not pricing.fills_better else last_sale


def mirror_price(pricing: Pricing, last_sale: Price) -> Price:
    """Returns the price that ties with the chosen one in test 4, on the anchor's other side. Test 5 rules it out."""
    return 2 * anchor_of(pricing, last_sale) - pricing.price


def clause_of_test(test: int, pricing: Pricing) -> str:
    """Returns the clause to cite for a test.

    TMX publishes test 1, and test 2 for a capped close. The other tests are our assumptions.
    """
    if test <= 2 and pricing.gave_way:
        return "8.4"
    if test == 4 and pricing.gave_way and not pricing.fills_better:
        return "8.4/again"
    if test == 1:
        return "7.2"
    return "7.2/imbalance" if test == 2 else "7.2/ties"


def deciding_clause(pricing: Pricing) -> str:
    """Returns the clause to cite for the price as a whole, which names every assumption that helped to choose it."""
    clause = clause_of_test(pricing.test, pricing)
    if not pricing.gave_way:
        return clause
    return "8.4/limits_and_tie" if is_ours(clause) else "8.4/limits"


def no_call_clause(buys: Depth, sells: Depth, limits: Band | None = None) -> str:
    """Returns the clause to cite for finding no price. Our minimum of a board lot decides only if some shares meet."""
    some_shares_meet = find_price(buys, sells, MIN_PRICE, lot=1, limits=limits) is not None
    return "7.2/no_call" if some_shares_meet else "7.2"


def clause_of_call(call: Call) -> str:
    """Returns the clause that decided the call's price, or that there is no call."""
    if call.pricing:
        return deciding_clause(call.pricing)
    buys = call.depth["buy"]
    sells = call.depth["sell"]
    limits = call.auction.limits
    limits_stopped_it = find_price(buys, sells, call.auction.last_sale, call.auction.lot) is not None
    return "8.4/limits" if limits_stopped_it else no_call_clause(buys, sells, limits)


def deciding_test(pricing: Pricing) -> dict[str, object]:
    """Returns the deciding test's number and name, for a sentence's blanks."""
    again = clause_of_test(pricing.test, pricing) == "8.4/again"
    name = phrase("why.test.again" if again else f"term.test.{pricing.test}")
    return {"test": pricing.test, "name": name}


def sides_at(buys: Depth, sells: Depth, price: Price) -> Phrase:
    """Returns a sentence on the demand and the supply at that price."""
    demand = buys.at(price, SIGN["buy"])
    supply = sells.at(price, SIGN["sell"])
    return line("why.price.sides", "7.1", demand=demand, supply=supply, price=price)


def tests(pricing: Pricing, buys: Depth, sells: Depth, last_sale: Price) -> Iterator[Phrase]:
    """Yields a sentence on the prices that each test left, up to the test that decided."""
    if pricing.test == 1 and pricing.gave_way is None:
        yield _alone_at_the_top(pricing, buys, sells)
        return

    after_test_1, after_test_2, after_test_3 = pricing.survivors
    decides = phrase("why.left.decides", price=pricing.price)

    def step(test: int, key: str, tied: Phrase, **values: object) -> Phrase:
        """`tied` gives the prices that the test left, unless it is the one that decided."""
        left = decides if test == pricing.test else tied
        return line(key, clause_of_test(test, pricing), left=left, **values)

    yield step(1, "why.test.1", _prices_in(after_test_1), volume=pricing.volume)
    if pricing.test >= 2:
        yield step(2, "why.test.2", _prices_in(after_test_2), imbalance=abs(pricing.imbalance))
    if pricing.test >= 3:
        yield step(3, "why.test.3" if pricing.fills_better else "why.test.3_none", _prices_in(after_test_3))
    if pricing.test >= 4:
        anchor = anchor_of(pricing, last_sale)
        origin = phrase("why.test.last_sale" if anchor == last_sale else "why.test.gave_way", price=anchor)
        both = phrase("why.left.two", low=mirror_price(pricing, last_sale), high=pricing.price)
        yield step(4, "why.test.4", both, origin=origin)
    if pricing.test == 5:
        yield line("why.test.5", clause_of_test(5, pricing), left=decides)


def _alone_at_the_top(pricing: Pricing, buys: Depth, sells: Depth) -> Phrase:
    """Says that one price alone trades the most shares, and compares it with the ticks below and above."""
    lower = add_ticks(pricing.price, -1)
    higher = add_ticks(pricing.price, 1)
    at_lower = held_at(buys, sells, lower)
    at_higher = held_at(buys, sells, higher)
    return line(
        "why.test.alone" if lower >= MIN_PRICE else "why.test.alone_lowest",
        "7.2",
        price=pricing.price,
        volume=pricing.volume,
        lower=lower,
        below=at_lower.volume if at_lower else 0,
        higher=higher,
        above=at_higher.volume if at_higher else 0,
    )


def _prices_in(stretches: Sequence[Stretch]) -> Phrase:
    low = stretches[0].low
    high = stretches[-1].high
    if high > MAX_PRICE:
        return phrase("why.left.every" if low == MIN_PRICE else "why.left.upwards", low=low)
    if low == MIN_PRICE:
        return phrase("why.left.downwards", high=high)
    count = count_ticks(stretches)
    return phrase("why.left.two" if count == 2 else "why.left.some", count=count, low=low, high=high)
