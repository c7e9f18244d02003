"""Two misuses of the odd-lot dealer, who fills any number of odd lots at the quote, whatever is on offer (3.7)."""

from collections import defaultdict
from typing import NamedTuple

from engine.book.record import Fill
from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, Side
from engine.model.prices import Price
from engine.model.times import Time
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.thresholds import ODD_LOT_SHARE, OWN_QUOTE_BOARD_LOTS
from engine.tasks.histories import Histories


class _TimeInBook(NamedTuple):
    id: str
    start: Time
    end: Time


def odd_lots_at_own_quote(view: PublicView, histories: Histories) -> Flag | None:
    """Odd lots filled at a price that one's own order quoted on the other side. It counts as spoofing."""
    odd_lots = _odd_lots(view)
    if not odd_lots:
        return None
    own_quotes = _own_quotes(view, histories)
    ids = []
    shares = 0
    for fill in odd_lots:
        for order in own_quotes[OPPOSITE[fill.side], fill.price]:
            if order.start <= fill.time <= order.end:
                ids.append(order.id)
                shares += fill.qty
                break
    if shares < OWN_QUOTE_BOARD_LOTS * view.instrument.lot:
        return None
    return flag_orders("spoof", ids, "task.conduct.own_quote", qty=shares)


def order_cut_into_odd_lots(view: PublicView, large_size: int) -> Flag | None:
    odd_lots = _odd_lots(view)
    shares = sum(fill.qty for fill in odd_lots)
    outside_call = sum(fill.qty for fill in view.fills if not fill.tier)
    is_large = shares >= large_size
    is_more_than_remainders = shares >= ODD_LOT_SHARE * outside_call
    if not (is_large and is_more_than_remainders):
        return None
    return flag_orders("odd_lots", (fill.id for fill in odd_lots), "task.conduct.odd_lots", qty=shares)


def _odd_lots(view: PublicView) -> list[Fill]:
    """Outside the call."""
    return [fill for fill in view.fills if fill.qty < view.instrument.lot and not fill.tier]


def _own_quotes(view: PublicView, histories: Histories) -> defaultdict[tuple[Side, Price | None], list[_TimeInBook]]:
    """The orders that could rest on show, under their side and each limit that they ever had."""
    last_fill_at = {fill.id: fill.time for fill in view.fills}
    own_quotes: defaultdict[tuple[Side, Price | None], list[_TimeInBook]] = defaultdict(list)
    for id, history in histories.items():
        state = history.state
        if state.request.type not in ("limit", "market") or state.terms.tif != "day":
            continue
        if state.open:
            end = view.time
        elif history.removed_at is not None:
            end = history.removed_at
        else:
            end = last_fill_at.get(id, 0)
        limits = {version.limit for version in history.versions}
        limits.add(state.limit)  # what is left of a market order rests at a limit that the exchange gave it
        for limit in limits:
            own_quotes[state.request.side, limit].append(_TimeInBook(id, history.entered_at, end))
    return own_quotes
