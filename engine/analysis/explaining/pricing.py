"""How the five tests found a price (7.2). The close, the near price and the far price are all told this way."""

from collections.abc import Iterator, Sequence

from engine.analysis.explaining.answer import line
from engine.auction.curves import Stretch
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks

# For an answer that may not say which test decided, since that would give the MOC book away.
TESTS_IN_GENERAL = line("why.public.tests", "7.2"), line("why.public.ties", "7.2/ties")


def held_at(buys: Depth, sells: Depth, price: Price) -> Pricing | None:
    """The call if only that price were allowed. None if no share trades there."""
    return find_price(buys, sells, price, 1, (price, price)) if price >= MIN_PRICE else None


def anchor_of(pricing: Pricing, last_sale: Price) -> Price:
    """The price that test 4 measured from (8.4)."""
    return pricing.gave_way if pricing.gave_way and not pricing.fills_better else last_sale


def clause_of_test(test: int, pricing: Pricing) -> str:
    """TMX gives the first test, and the second for a capped close. The others are ours."""
    if test <= 2 and pricing.gave_way:
        return "8.4"
    if test == 4 and pricing.gave_way and not pricing.fills_better:
        return "8.4/again"
    return "7.2" if test == 1 else "7.2/imbalance" if test == 2 else "7.2/ties"


def deciding_clause(pricing: Pricing | None) -> str:
    if pricing is None:
        return "7.2/no_call"
    return "8.4/limits" if pricing.gave_way else clause_of_test(pricing.test, pricing)


def deciding_test(pricing: Pricing) -> dict[str, object]:
    """Its number and its name, for a sentence's blanks."""
    again = clause_of_test(pricing.test, pricing) == "8.4/again"
    return {"test": pricing.test, "name": phrase("why.test.again" if again else f"term.test.{pricing.test}")}


def tests(pricing: Pricing, buys: Depth, sells: Depth, last_sale: Price) -> Iterator[Phrase]:
    """What each test left, up to the one that decided."""
    most, least, clean = pricing.survivors
    price = pricing.price
    if pricing.test == 1 and pricing.gave_way is None:
        lower = add_ticks(price, -1)
        higher = add_ticks(price, 1)
        below, above = (found.volume if (found := held_at(buys, sells, each)) else 0 for each in (lower, higher))
        yield line(
            "why.test.alone" if lower >= MIN_PRICE else "why.test.alone_lowest", "7.2",
            price=price, volume=pricing.volume, lower=lower, below=below, higher=higher, above=above,
        )  # fmt: skip
        return

    def told(test: int, key: str, **values: object) -> Phrase:
        return line(key, clause_of_test(test, pricing), **values)

    decides = phrase("why.left.decides", price=price)
    yield told(1, "why.test.1", volume=pricing.volume, left=_left(most, pricing.test == 1))
    if pricing.test >= 2:
        yield told(2, "why.test.2", imbalance=abs(pricing.imbalance), left=_left(least, pricing.test == 2))
    if pricing.test >= 3:
        yield told(3, "why.test.3" if pricing.fills_better else "why.test.3_none", left=_left(clean, pricing.test == 3))
    if pricing.test >= 4:
        anchor = anchor_of(pricing, last_sale)
        origin = phrase("why.test.last_sale" if anchor == last_sale else "why.test.gave_way", price=anchor)
        both = phrase("why.left.two", low=2 * anchor - price, high=price)
        yield told(4, "why.test.4", origin=origin, left=decides if pricing.test == 4 else both)
    if pricing.test == 5:
        yield told(5, "why.test.5", left=decides)


def _left(stretches: Sequence[Stretch], decides: bool) -> Phrase:
    low, high = stretches[0].low, stretches[-1].high
    if decides:
        return phrase("why.left.decides", price=low)
    if high > MAX_PRICE:
        return phrase("why.left.every" if low == MIN_PRICE else "why.left.upwards", low=low)
    if low == MIN_PRICE:
        return phrase("why.left.downwards", high=high)
    count = sum(stretch.ticks for stretch in stretches)
    return phrase("why.left.two" if count == 2 else "why.left.some", count=count, low=low, high=high)
