"""Spoofing the odd-lot dealer, who fills any odd lot at the quote, even a quote of one's own (3.7).

For example, a trader offers 100 shares far too cheaply, and buys thousands from the dealer at that price, 99 at a time.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from engine.exchange.public import PublicView
from engine.model.commands import DISPLAYED_TYPES, OPPOSITE, Side
from engine.model.prices import Price
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.odd_lots import is_odd_lot
from engine.tasks.conduct.thresholds import OWN_QUOTE_BOARD_LOTS
from engine.tasks.histories import Histories, OrderHistory


class _OwnQuote(NamedTuple):
    """The trades during which an order was open at one price. On a paused clock, times could not tell."""

    id: str
    after_trade: int  # as in `OrderVersion`
    last_trade: int


_OwnQuotes = defaultdict[tuple[Side, Price | None], list[_OwnQuote]]  # by side and limit


def odd_lots_at_own_quote(view: PublicView, trade_numbers: Sequence[int], histories: Histories) -> Flag | None:
    """Flags odd lots that filled at a price at which the trader then had an order open on the other side."""
    lot = view.instrument.lot
    numbered = zip(view.fills, trade_numbers, strict=True)
    odd_lots = [(fill, number) for fill, number in numbered if is_odd_lot(fill, lot)]
    if not odd_lots:
        return None
    own_quotes = _own_quotes(view, trade_numbers, histories)
    ids = []
    shares = 0
    for fill, trade_number in odd_lots:
        for quote in own_quotes[OPPOSITE[fill.side], fill.price]:
            if quote.after_trade < trade_number <= quote.last_trade:
                ids.append(quote.id)
                shares += fill.qty
                break
    if shares < OWN_QUOTE_BOARD_LOTS * lot:
        return None
    return flag_orders("spoof", ids, "task.conduct.own_quote", qty=shares)


def _own_quotes(view: PublicView, trade_numbers: Sequence[int], histories: Histories) -> _OwnQuotes:
    """Lists each day limit or market order once for every limit that it had."""
    last_trades = {fill.id: number for fill, number in zip(view.fills, trade_numbers, strict=True)}
    own_quotes: _OwnQuotes = defaultdict(list)
    for id, history in histories.items():
        state = history.state
        if state.request.type not in DISPLAYED_TYPES or state.terms.tif != "day":
            continue
        ends = [version.after_trade for version in history.versions[1:]]  # a limit lasts until the next amendment
        ends.append(_open_until(history, trade_numbers[-1], last_trades.get(id)))
        for version, end in zip(history.versions, ends, strict=True):
            limit = version.limit
            if version is history.versions[-1]:
                limit = state.limit  # what is left of a market order rests at a limit that the exchange gave it
            own_quotes[state.request.side, limit].append(_OwnQuote(id, version.after_trade, end))
    return own_quotes


def _open_until(history: OrderHistory, latest_trade: int, its_last_trade: int | None) -> int:
    """Returns the number of the last trade for which the order was open."""
    if history.state.open:
        return latest_trade
    if history.removed_after_trade is not None:
        return history.removed_after_trade
    if its_last_trade is not None:
        return its_last_trade
    return history.versions[0].after_trade  # it filled, but every fill has since been busted
