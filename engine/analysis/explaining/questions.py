"""The one way to an answer: what is selected, and who asks."""

from typing import Any, Literal, NamedTuple

from engine.analysis.explaining.answer import Explanation
from engine.analysis.explaining.close import explain_close, explain_price
from engine.analysis.explaining.fields import explain_field
from engine.analysis.explaining.gap import explain_gap
from engine.analysis.explaining.matches import explain_tier
from engine.analysis.explaining.official import explain_official
from engine.analysis.explaining.orders import explain_order
from engine.analysis.explaining.rejections import explain_rejection
from engine.analysis.explaining.trades import explain_trade
from engine.analysis.viewer import OrderAliases, Viewer
from engine.exchange.exchange import Exchange


class Selection(NamedTuple):
    """An order's name, a Trade, a match's place in the call, a Rejected event, a message's field, a tier or a price."""

    kind: Literal["order", "trade", "match", "rejection", "field", "tier", "price", "gap", "close", "official"]
    value: Any = None


THE_CLOSE = Selection("close")


def explain(exchange: Exchange, selection: Selection, viewer: Viewer, *, what_if: bool = True) -> Explanation:
    """In public it holds nothing hidden before the call, and nobody else's id ever."""
    names = OrderAliases(exchange, viewer)
    kind, value = selection if _has_happened(exchange, selection) else THE_CLOSE
    match kind:
        case "order":
            found = explain_order(exchange, names.id_of(value), viewer, what_if=what_if)
        case "trade":
            found = explain_trade(exchange, value.number, viewer)
        case "match":
            first = next(trade.number for trade in exchange.record.trades if trade.tier)
            found = explain_trade(exchange, first + value, viewer)
        case "rejection":
            found = explain_rejection(exchange, value, viewer)
        case "field":
            found = explain_field(exchange, value, public=viewer.public)
        case "tier":
            found = explain_tier(exchange, value, public=viewer.public)
        case "price":
            found = explain_price(exchange, value, public=viewer.public)
        case "gap":
            found = explain_gap(exchange, public=viewer.public)
        case "official":
            found = explain_official(exchange)
        case "close":
            found = explain_close(exchange, public=viewer.public)
    named = names.in_words
    return Explanation(named(found.title), [*map(named, found.lines)], [*map(named, found.what_if)])


def _has_happened(exchange: Exchange, selection: Selection) -> bool:
    """A rewind can leave the selection in the future, or on another branch."""
    kind, value = selection
    if kind == "trade":
        return exchange.record.trades[value.number - 1 : value.number] == [value]
    if kind == "match":
        return exchange.call is not None and value < len(exchange.call.matches)
    return kind != "rejection" or value in exchange.events
