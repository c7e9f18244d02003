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
    seconds: int  # its weight


def weighted_quotes(quotes: Sequence[QuoteChange], start: Time, end: Time) -> list[WeightedQuote]:
    """The quotes in force from `start` to `end`. Empty unless one of them came in that time."""
    first = bisect_left(quotes, start, key=lambda quote: quote.time)
    if first == len(quotes):
        return []
    counted = quotes[max(0, first - 1) :]
    ends = [quote.time for quote in counted[1:]] + [end]
    return [
        WeightedQuote(since, until, quote.bid, quote.ask, -((since - until) // SECOND))
        for quote, until in zip(counted, ends, strict=True)
        if until > (since := max(start, quote.time))
    ]


def _weighted(stretches: Sequence[WeightedQuote]) -> tuple[Price, Price]:
    seconds = sum(stretch.seconds for stretch in stretches)
    bid = Fraction(sum(stretch.bid * stretch.seconds for stretch in stretches), seconds)
    ask = Fraction(sum(stretch.ask * stretch.seconds for stretch in stretches), seconds)
    return round_half_up(bid, FOUR_DECIMALS), round_half_up(ask, FOUR_DECIMALS)


def standing_call_price(day: SymbolDay, ledger: Ledger) -> Price | None:
    """The call's price, unless there was no call or all its trades were busted."""
    record = ledger.record
    stands = day.close and any(trade.tier and trade.number not in record.busted for trade in reversed(record.trades))
    return day.close.price if day.close and stands else None


def official_prices(day: SymbolDay, ledger: Ledger) -> Official:
    """As they go out after the close. Earlier in the day, as they would if trading stopped now."""
    rules = day.rules
    quotes = ledger.record.quotes
    last_quote = quotes[-1] if quotes else None
    bid, ask = (last_quote.bid, last_quote.ask) if last_quote else (None, None)
    place, sale = ledger.latest_sale(rules.call_at) or (-1, None)

    def official(close: Price, basis: OfficialBasis) -> Official:
        return Official(ledger.now, ledger.symbol, close, bid, ask, basis)

    if day.instrument.kind == "etf":
        stretches = weighted_quotes(quotes, rules.weighting_from, min(ledger.now, rules.call_at))
        if stretches:
            bid, ask = _weighted(stretches)
        if sale and sale.time >= rules.weighting_from:
            return official(sale.price, "recent_sale")
        if bid and ask and last_quote and (stretches or last_quote.prints > place):
            return official(nearest_tick(Fraction(bid + ask, 2)), "weighted_midpoint" if stretches else "last_midpoint")
    elif call_price := standing_call_price(day, ledger):
        return official(call_price, "call")
    return official(sale.price, "last_sale") if sale else official(ledger.prev_close, "prev_close")
