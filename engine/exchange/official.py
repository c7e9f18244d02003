"""The official close, bid and ask (9.2 to 9.4)."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from engine.book.ledger import Ledger
from engine.book.record import QuoteChange
from engine.exchange.day import SymbolDay
from engine.model.events import Official, OfficialBasis
from engine.model.prices import FOUR_DECIMALS, Price, nearest_tick, round_half_up
from engine.model.times import SECOND, Time


class WeightedQuote(NamedTuple):
    start: Time
    end: Time
    bid: Price
    ask: Price
    seconds: int  # the quote's weight in the average


def weighted_quotes(quotes: Sequence[QuoteChange], start: Time, end: Time) -> list[WeightedQuote]:
    """Returns the quotes in force from `start` to `end`. The list is empty if no new quote came from `start` on."""
    first = bisect_left(quotes, start, key=lambda quote: quote.time)
    if first == len(quotes):
        return []
    standing_at_start = max(0, first - 1)
    counted = quotes[standing_at_start:]
    ends = [quote.time for quote in counted[1:]] + [end]
    weighted = []
    for quote, until in zip(counted, ends, strict=True):
        since = max(start, quote.time)
        if until > since:
            seconds = (until - since + SECOND - 1) // SECOND  # rounded up
            weighted.append(WeightedQuote(since, until, quote.bid, quote.ask, seconds))
    return weighted


def _weighted_bid_and_ask(quotes: Sequence[WeightedQuote]) -> tuple[Price, Price]:
    seconds = sum(quote.seconds for quote in quotes)
    bid = Fraction(sum(quote.bid * quote.seconds for quote in quotes), seconds)
    ask = Fraction(sum(quote.ask * quote.seconds for quote in quotes), seconds)
    return round_half_up(bid, FOUR_DECIMALS), round_half_up(ask, FOUR_DECIMALS)


def standing_call_price(day: SymbolDay, ledger: Ledger) -> Price | None:
    """Returns the call's price, or None if there was no call or all its trades were busted."""
    if day.close is None:
        return None
    record = ledger.record
    stands = any(trade.tier and trade.number not in record.busted for trade in reversed(record.trades))
    return day.close.price if stands else None


def official_prices(day: SymbolDay, ledger: Ledger) -> Official:
    """Returns the official prices. Before the close, they are what they would be if trading stopped now."""
    rules = day.rules
    quotes = ledger.record.quotes
    last_quote = quotes[-1] if quotes else None
    sale = ledger.latest_sale(rules.call_at)
    etf = day.instrument.kind == "etf"
    weighted = weighted_quotes(quotes, rules.weighting_from, min(ledger.now, rules.call_at)) if etf else []
    bid = last_quote.bid if last_quote else None
    ask = last_quote.ask if last_quote else None
    if weighted:
        bid, ask = _weighted_bid_and_ask(weighted)

    def official(close: Price, basis: OfficialBasis) -> Official:
        return Official(ledger.now, ledger.symbol, close, bid, ask, basis)

    if etf:
        if sale and sale.time >= rules.weighting_from:
            return official(sale.price, "recent_sale")
        if bid and ask and last_quote:
            midpoint = nearest_tick(Fraction(bid + ask, 2))
            if weighted:
                return official(midpoint, "weighted_midpoint")
            quoted_since_the_sale = last_quote.prints > ledger.place_of_latest_sale(rules.call_at)
            if quoted_since_the_sale:
                return official(midpoint, "last_midpoint")
    elif call_price := standing_call_price(day, ledger):
        return official(call_price, "call")
    return official(sale.price, "last_sale") if sale else official(ledger.prev_close, "prev_close")
