"""Which rule set the official close, bid and ask (9.2 to 9.4). All of it is public."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.analysis.explaining.answer import Explanation, line
from engine.analysis.preview import call_to_come
from engine.book.record import Print
from engine.exchange.exchange import Exchange
from engine.exchange.official import WeightedQuote, official_prices, weighted_quotes
from engine.model.events import Official
from engine.model.phrases import Phrase, phrase


class OfficialAccount(NamedTuple):
    prices: Official  # as the day's record gives them now
    published: Sequence[Official]  # the first publication, then any revision
    quotes: Sequence[WeightedQuote]  # an ETF's, with their weights
    sale: Print | None  # the last sale that counts for the close


def official_account(exchange: Exchange) -> OfficialAccount:
    rules = exchange.rules
    ledger = exchange.ledger
    published: list[Official] = []
    for event in reversed(exchange.events):
        if event.time < rules.extension_until:
            break
        if isinstance(event, Official):
            published.insert(0, event)
    is_etf = exchange.day.instrument.kind == "etf"
    until = min(exchange.now, rules.call_at)
    quotes = weighted_quotes(exchange.record.quotes, rules.weighting_from, until) if is_etf else []
    sale = ledger.latest_sale(rules.call_at)
    return OfficialAccount(official_prices(exchange.day, ledger), published, quotes, sale)


def explain_official(exchange: Exchange) -> Explanation:
    account = official_account(exchange)
    if call_to_come(exchange):
        lines = [line("why.official.awaits_call", "9.3"), publication(exchange, account)]
        return Explanation(phrase("why.title.official.awaited"), lines)
    key = "why.title.official.set" if exchange.now >= exchange.rules.call_at else "why.title.official.so_far"
    lines = [*_close(exchange, account), _quote(exchange, account), publication(exchange, account)]
    return Explanation(phrase(key, price=account.prices.close), lines)


def _close(exchange: Exchange, account: OfficialAccount) -> Iterator[Phrase]:
    prices = account.prices
    sale = account.sale
    since = exchange.rules.weighting_from
    clause = "9.4" if exchange.day.instrument.kind == "etf" else "9.3"
    key = f"why.official.{prices.basis}"
    sold_at = sale.time if sale else None
    yield line(key, clause, close=prices.close, bid=prices.bid, ask=prices.ask, since=since, at=sold_at)
    set_by_quotes = prices.basis in ("weighted_midpoint", "last_midpoint")
    if not (set_by_quotes and prices.bid and prices.ask):
        return
    midpoint = (prices.bid + prices.ask) // 2
    if midpoint != prices.close:
        yield line("why.official.rounded", "9.4/rounding", midpoint=midpoint, close=prices.close)
    if sale:
        yield line("why.official.stale", clause, price=sale.price, at=sale.time, since=since)


def _quote(exchange: Exchange, account: OfficialAccount) -> Phrase:
    bid = account.prices.bid
    ask = account.prices.ask
    quotes = account.quotes
    if quotes:
        heaviest = max(quotes, key=lambda quote: quote.seconds)
        return line(
            "why.official.weighted",
            "9.4",
            bid=bid,
            ask=ask,
            count=len(quotes),
            seconds=sum(quote.seconds for quote in quotes),
            most=heaviest.seconds,
            low=heaviest.bid,
            high=heaviest.ask,
        )
    if bid is None:
        return line("why.official.no_quote", "9.3/quote")
    clause = "9.4" if exchange.day.instrument.kind == "etf" else "9.3"
    return line("why.official.last_quote", clause, bid=bid, ask=ask, at=exchange.record.quotes[-1].time)


def publication(exchange: Exchange, account: OfficialAccount) -> Phrase:
    """Says when the official prices are published, and whether they have been revised."""
    rules = exchange.rules
    published = account.published
    values = {"at": rules.extension_until, "revision": rules.session_until, "close": account.prices.close}
    if not published:
        return line("why.official.due", "9.2", **values)
    if len(published) > 1:
        key = "why.official.revised"
    elif published[0].close != account.prices.close:
        key = "why.official.to_revise"
    elif exchange.now >= rules.session_until:
        key = "why.official.final"
    else:
        key = "why.official.published"
    return line(key, "9.2", first=published[0].close, **values)
