"""How the five tests found a price (7.2). The close, the near price and the far price are all told this way."""

from collections.abc import Iterator, Sequence

from engine.analysis.explaining.answer import line
from engine.auction.curves import Stretch
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks


def held_at(buys: Depth, sells: Depth, price: Price) -> Pricing | None:
    """The call if only that price were allowed. None if no share trades there."""
    return find_price(buys, sells, price, 1, (price, price)) if price >= MIN_PRICE else None


def anchor_of(pricing: Pricing, last_sale: Price) -> Price:
    """The price that test 4 measured from (8.4)."""
    return pricing.gave_way if pricing.gave_way and not pricing.fills_better else last_sale


def tests(pricing: Pricing, buys: Depth, sells: Depth, last_sale: Price) -> Iterator[Phrase]:
    """What each test left, up to the one that decided."""
    most, least, clean = pricing.survivors
    price = pricing.price
    if pricing.test == 1 and pricing.gave_way is None:
        lower, higher = add_ticks(price, -1), add_ticks(price, 1)
        below, above = (found.volume if (found := held_at(buys, sells, each)) else 0 for each in (lower, higher))
        yield line(
            "why.test.alone" if lower >= MIN_PRICE else "why.test.alone_lowest", "7.2",
            price=price, volume=pricing.volume, lower=lower, below=below, higher=higher, above=above,
        )  # fmt: skip
        return
    yield line("why.test.1", "7.2", volume=pricing.volume, left=_left(most, pricing.test == 1))
    if pricing.test >= 2:
        yield line("why.test.2", "7.2", imbalance=abs(pricing.imbalance), left=_left(least, pricing.test == 2))
    if pricing.test >= 3:
        yield line(
            "why.test.3" if pricing.fills_better else "why.test.3_none", "7.2", left=_left(clean, pricing.test == 3)
        )
    if pricing.test >= 4:
        anchor = anchor_of(pricing, last_sale)
        origin = phrase("why.test.last_sale" if anchor == last_sale else "why.test.gave_way", price=anchor)
        rule = "7.2" if anchor == last_sale else "8.4"
        if pricing.test == 4:
            yield line("why.test.4", rule, origin=origin, left=phrase("why.left.decides", price=price))
        else:
            yield line(
                "why.test.4", rule, origin=origin, left=phrase("why.left.two", low=2 * anchor - price, high=price)
            )
            yield line("why.test.5", "7.2", left=phrase("why.left.decides", price=price))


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
