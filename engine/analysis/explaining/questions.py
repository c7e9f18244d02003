"""Chooses the explanation for what is selected, and words it for whoever asks."""

from typing import Any, Literal, NamedTuple

from engine.analysis.explaining.answer import Explanation
from engine.analysis.explaining.close import explain_close, explain_price
from engine.analysis.explaining.fields import explain_field
from engine.analysis.explaining.gap import explain_gap
from engine.analysis.explaining.matches import explain_tier
from engine.analysis.explaining.official import explain_official
from engine.analysis.explaining.orders import explain_order
from engine.analysis.explaining.rejections import explain_rejection
from engine.analysis.explaining.trades import explain_trade, first_trade_of_call
from engine.analysis.viewer import OrderAliases, Viewer
from engine.exchange.exchange import Exchange


class Selection(NamedTuple):
    """What to explain.

    By `kind`, `value` is an order's name, a Trade, a match's place in the call, a Rejected event, a message's field, a
    tier or a price.
    """

    kind: Literal["order", "trade", "match", "rejection", "field", "tier", "price", "gap", "close", "official"]
    value: Any = None


THE_CLOSE = Selection("close")


def explain(exchange: Exchange, selection: Selection, viewer: Viewer, *, what_if: bool = True) -> Explanation:
    """Explains the selection. In public, the answer shows nothing hidden before the call, and never another's id."""
    if not _has_happened(exchange, selection):
        selection = THE_CLOSE
    aliases = OrderAliases(exchange, viewer)
    kind, value = selection
    match kind:
        case "order":
            answer = explain_order(exchange, aliases.id_of(value), viewer, what_if=what_if)
        case "trade":
            answer = explain_trade(exchange, value.number, viewer)
        case "match":
            answer = explain_trade(exchange, first_trade_of_call(exchange) + value, viewer)
        case "rejection":
            answer = explain_rejection(exchange, value, viewer)
        case "field":
            answer = explain_field(exchange, value, public=viewer.public)
        case "tier":
            answer = explain_tier(exchange, value, public=viewer.public)
        case "price":
            answer = explain_price(exchange, value, public=viewer.public)
        case "gap":
            answer = explain_gap(exchange, public=viewer.public)
        case "official":
            answer = explain_official(exchange)
        case "close":
            answer = explain_close(exchange, public=viewer.public)
    return answer.reworded(aliases.in_words)


def _has_happened(exchange: Exchange, selection: Selection) -> bool:
    """Whether the selected thing exists now. A rewind can leave it in the future, or on another branch."""
    kind, value = selection
    if kind == "trade":
        trades = exchange.record.trades
        return bool(1 <= value.number <= len(trades) and trades[value.number - 1] == value)
    if kind == "match":
        return exchange.call is not None and value < len(exchange.call.matches)
    if kind == "rejection":
        return value in exchange.events
    return True
