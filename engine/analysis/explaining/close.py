"""Why the closing price is what it is, and why it is no other."""

from collections.abc import Iterator

from engine.analysis.explaining.answer import BOOK_IS_HIDDEN, Explanation, line, tense, visible_call
from engine.analysis.explaining.gap import gap_in_brief
from engine.analysis.explaining.official import explain_official
from engine.analysis.explaining.pricing import (
    TESTS_IN_GENERAL,
    anchor_of,
    clause_of_call,
    clause_of_test,
    deciding_test,
    held_at,
    mirror_price,
    sides_at,
    tests,
)
from engine.auction.call import Call
from engine.auction.imbalance import acceptance_limits, closing_band, extension_band
from engine.auction.price import Pricing, find_price
from engine.exchange.exchange import Exchange
from engine.model.commands import SIGN
from engine.model.phrases import Phrase, phrase
from engine.model.prices import FOUR_DECIMALS, Price, nearest_tick, round_half_up


def explain_close(exchange: Exchange, *, public: bool = False) -> Explanation:
    """Explains the close, or before the call, the close if it ran now.

    For a symbol with no call, it explains the official close.
    """
    if exchange.day.instrument.kind != "equity":
        return explain_official(exchange)
    call = visible_call(exchange, public)
    if call is None:
        return Explanation(phrase("why.title.close.public"), list(_published(exchange)))
    title = phrase(f"why.title.close.{tense(exchange)}", price=call.price)
    lines = [*_price(call, tense(exchange)), *_extension(exchange, call)]
    if exchange.call and (gap := gap_in_brief(exchange, call)):
        lines.append(gap)
    return Explanation(title, lines)


def explain_price(exchange: Exchange, price: Price, *, public: bool = False) -> Explanation:
    """Explains why the call does not choose that price, or why it does."""
    price = nearest_tick(price)
    call = visible_call(exchange, public)
    if call is None or call.pricing is None or price == call.price:
        return explain_close(exchange, public=public)
    lines = [_why_it_loses(call, call.pricing, price), sides_at(call.depth["buy"], call.depth["sell"], price)]
    return Explanation(phrase("why.title.price", price=price), lines)


def _why_it_loses(call: Call, chosen: Pricing, price: Price) -> Phrase:
    last_sale = call.auction.last_sale
    if call.auction.limits:
        low, high = call.auction.limits
        if not low <= price <= high:
            return line("why.price.beyond", "8.4/limits", price=price, low=low, high=high)
    test = chosen.first_test_failed(price) or 4  # a price that passes the first three tests loses on distance
    if chosen.test == 5 and price == mirror_price(chosen, last_sale):
        test = 5
    at_that_price = held_at(call.depth["buy"], call.depth["sell"], price)
    return line(
        f"why.price.test.{test}",
        clause_of_test(test, chosen),
        price=price,
        close=chosen.price,
        volume=at_that_price.volume if at_that_price else 0,
        most=chosen.volume,
        imbalance=abs(at_that_price.imbalance) if at_that_price else 0,
        least=abs(chosen.imbalance),
        anchor=anchor_of(chosen, last_sale),
    )


def _price(call: Call, tense: str) -> Iterator[Phrase]:
    buys = call.depth["buy"]
    sells = call.depth["sell"]
    auction = call.auction
    pricing = call.pricing
    clause = clause_of_call(call)
    if pricing is None:
        best = find_price(buys, sells, auction.last_sale, lot=1, limits=auction.limits)
        yield line(f"why.close.no_call.{tense}", clause, price=call.price)
        yield line("why.close.too_few", clause, qty=best.volume if best else 0, lot=auction.lot)
        return
    traded = {"price": call.price, "volume": call.volume, "value": call.volume * call.price}
    yield line(f"why.close.trades.{tense}", clause, **traded, **deciding_test(pricing))
    if pricing.gave_way:
        yield line("why.close.gave_way", "8.4", price=pricing.gave_way)
    yield from tests(pricing, buys, sells, auction.last_sale)
    yield sides_at(buys, sells, call.price)
    without_offsets = min(buys.at(call.price, SIGN["buy"]), sells.at(call.price, SIGN["sell"]))
    if pricing.volume > without_offsets:
        yield line("why.close.offsets", "7.2/offsets", qty=pricing.volume - without_offsets)
    if passive := call.volume - pricing.volume:
        yield line("why.close.passive", "7.5", qty=passive)


def _band(exchange: Exchange, last_sale: Price) -> dict[str, object]:
    """Returns the values for a sentence on the band within which the call runs on time, and the extension's times."""
    vwap = exchange.vwap
    rules = exchange.rules
    low, high = closing_band(last_sale, vwap, rules)
    rounded = None if vwap is None else round_half_up(vwap, FOUR_DECIMALS)
    around = phrase("why.band.both" if vwap else "why.band.sale", sale=last_sale, vwap=rounded)
    band = phrase("why.band.range" if low <= high else "why.band.empty", low=low, high=high, around=around)
    return {"band": band, "until": rules.extension_until, "at": rules.call_at}


def _extension(exchange: Exchange, call: Call) -> Iterator[Phrase]:
    last_sale = call.auction.last_sale
    if exchange.day.delayed:
        yield from _delay(exchange, last_sale)
    elif call.pricing:
        low, high = closing_band(last_sale, exchange.vwap, exchange.rules)
        # A call that ran was within its band, whatever a later bust did to the VWAP.
        if low <= call.price <= high:
            yield line("why.close.within", "8.1", **_band(exchange, last_sale))
        elif exchange.call is None:
            yield from _breach(exchange, "why.close.would_extend", call.price, last_sale)


def extension_clause(exchange: Exchange, price: Price) -> str:
    """Returns the clause that delays a call at that price.

    The price is measured from both the last sale and the VWAP. We assume that being too far from either is enough, and
    cite that assumption when it matters.
    """
    last_sale = exchange.call.auction.last_sale if exchange.call else exchange.ledger.last_sale
    bands = [extension_band(centre, exchange.rules) for centre in (last_sale, exchange.vwap) if centre is not None]
    within = [low <= price <= high for low, high in bands]
    return "8.1/either" if any(within) and not all(within) else "8.1"


def _breach(exchange: Exchange, key: str, price: Price, last_sale: Price) -> Iterator[Phrase]:
    clause = extension_clause(exchange, price)
    yield line(key, clause, price=price, **_band(exchange, last_sale))
    if clause != "8.1":
        yield line("why.close.either", clause)


def _delay(exchange: Exchange, last_sale: Price) -> Iterator[Phrase]:
    if delayed := exchange.day.delayed:
        low, high = acceptance_limits(last_sale, exchange.rules)
        yield from _breach(exchange, "why.close.delayed", delayed.price, last_sale)
        yield line("why.close.limits", "8.4/limits", low=low, high=high)


def _published(exchange: Exchange) -> Iterator[Phrase]:
    message = exchange.day.message
    rules = exchange.rules
    if exchange.day.delayed:
        yield from _delay(exchange, exchange.ledger.last_sale)
    elif message is None:
        yield line("why.public.no_message", "6", at=rules.imbalance_from)
    elif message.near:
        yield line("why.public.near", "6", near=message.near, at=message.time)
    else:
        yield line("why.public.no_price", "6", at=message.time)
    yield from TESTS_IN_GENERAL
    yield BOOK_IS_HIDDEN
