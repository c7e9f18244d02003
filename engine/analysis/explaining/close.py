"""Why the closing price is what it is, and why it is no other."""

from collections.abc import Iterator

from engine.analysis.explaining.answer import Explanation, line, tense, the_call, veiled
from engine.analysis.explaining.gap import gap_lines
from engine.analysis.explaining.official import explain_official
from engine.analysis.explaining.pricing import (
    TESTS_IN_GENERAL,
    anchor_of,
    clause_of_test,
    deciding_clause,
    deciding_test,
    held_at,
    tests,
)
from engine.auction.call import Call
from engine.auction.imbalance import acceptance_limits, closing_band, extension_band
from engine.auction.price import find_price
from engine.exchange.exchange import Exchange
from engine.model.phrases import Phrase, phrase
from engine.model.prices import FOUR_DECIMALS, Price, nearest_tick, round_half_up


def explain_close(exchange: Exchange, *, public: bool = False) -> Explanation:
    """Before the call, the close if it ran now. For a symbol with no call, the official close."""
    if exchange.day.instrument.kind != "equity":
        return explain_official(exchange)
    if veiled(exchange, public) or not (call := the_call(exchange)):
        return Explanation(phrase("why.title.close.public"), list(_published(exchange)))
    title = phrase(f"why.title.close.{tense(exchange)}", price=call.price)
    lines = [*_price(call, tense(exchange)), *_extension(exchange, call)]
    if exchange.call:
        lines += gap_lines(exchange, call, brief=True)
    return Explanation(title, lines)


def explain_price(exchange: Exchange, price: Price, *, public: bool = False) -> Explanation:
    """Why the call does not choose that price, or why it does."""
    price = nearest_tick(price)
    call = None if veiled(exchange, public) else the_call(exchange)
    if call is None or call.pricing is None or price == call.price:
        return explain_close(exchange, public=public)
    buys = call.depth["buy"]
    sells = call.depth["sell"]
    chosen = call.pricing
    limits = call.auction.limits
    there = held_at(buys, sells, price)
    volume, imbalance = (there.volume, abs(there.imbalance)) if there else (0, 0)
    passed = sum(any(each.low <= price <= each.high for each in stage) for stage in chosen.survivors)
    values = {"price": price, "close": call.price, "volume": volume, "most": chosen.volume}
    if limits and not limits[0] <= price <= limits[1]:
        loses = line("why.price.beyond", "8.4/limits", price=price, low=limits[0], high=limits[1])
    else:
        anchor = anchor_of(chosen, call.auction.last_sale)
        tied = chosen.test == 5 and price == 2 * anchor - call.price
        test = 5 if tied else passed + 1
        values |= {"imbalance": imbalance, "least": abs(chosen.imbalance), "anchor": anchor}
        loses = line(f"why.price.test.{test}", clause_of_test(test, chosen), **values)
    sides = line("why.price.sides", "7.1", demand=buys.at(price, 1), supply=sells.at(price, -1), price=price)
    return Explanation(phrase("why.title.price", price=price), [loses, sides])


def _price(call: Call, tense: str) -> Iterator[Phrase]:
    buys = call.depth["buy"]
    sells = call.depth["sell"]
    auction = call.auction
    pricing = call.pricing
    if pricing is None:
        best = find_price(buys, sells, auction.last_sale, 1, auction.limits)
        yield line(f"why.close.no_call.{tense}", "7.2/no_call", price=call.price)
        yield line("why.close.too_few", "7.2/no_call", qty=best.volume if best else 0, lot=auction.lot)
        return
    demand = buys.at(call.price, 1)
    supply = sells.at(call.price, -1)
    values = {"price": call.price, "volume": call.volume, **deciding_test(pricing)}
    yield line(f"why.close.trades.{tense}", deciding_clause(pricing), **values)
    if pricing.gave_way:
        yield line("why.close.gave_way", "8.4", price=pricing.gave_way)
    yield from tests(pricing, buys, sells, auction.last_sale)
    yield line("why.price.sides", "7.1", demand=demand, supply=supply, price=call.price)
    if (offsets := pricing.volume - min(demand, supply)) > 0:
        yield line("why.close.offsets", "7.2/offsets", qty=offsets)
    if passive := call.volume - pricing.volume:
        yield line("why.close.passive", "7.5", qty=passive)


def _band(exchange: Exchange, last_sale: Price) -> dict[str, object]:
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
    """What puts off a call at that price. That one of the two distances is enough is our assumption."""
    last_sale = exchange.call.auction.last_sale if exchange.call else exchange.ledger.last_sale
    bands = [extension_band(centre, exchange.rules) for centre in (last_sale, exchange.vwap) if centre is not None]
    return "8.1/either" if {low <= price <= high for low, high in bands} == {True, False} else "8.1"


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
    yield line("why.public.hidden", "5")
