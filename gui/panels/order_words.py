"""Orders, previews and their outcomes, in a line each."""

from collections import Counter
from collections.abc import Callable, Sequence

from engine.analysis.preview import Preview
from engine.analysis.standing import QueueStanding
from engine.auction.call import Call
from engine.model.commands import CLOSING_TYPES, PEG_TYPES, PLAIN, NewOrder, Terms
from engine.model.events import Accepted, Amended, AwayQuoted, Busted, Cancelled, Deferred, Event, Rejected, Trade
from engine.model.orders import OrderState
from engine.model.phrases import Phrase
from engine.words import cite_briefly, formats, say, tell

_MOST_NAMED = 5


def side_name(order: NewOrder) -> str:
    return say(f"term.side.{'both' if order.type == 'cross' else 'short' if order.terms.short else order.side}")


def terms_text(terms: Terms) -> str:
    parts = []
    for name, value in zip(Terms._fields, terms, strict=True) if terms != PLAIN else ():
        if value == getattr(PLAIN, name) or name == "short":
            continue
        if name in ("tif", "stp", "cross_kind"):
            parts.append(say(f"term.{'trade_kind' if name == 'cross_kind' else name}.{value}"))
        else:
            label = say(f"term.field.{name}")
            parts.append(
                label if value is True else f"{label} {formats.qty(value) if isinstance(value, int) else value}"
            )
    return ", ".join(parts)


def tiers_text(tiers: Counter[int]) -> str:
    *first, last = sorted(tiers)
    return say("order.tiers", first=", ".join(map(str, first)), last=last) if first else say("order.tier", tier=last)


def outlook(order: OrderState, mine: QueueStanding, call: Call) -> str:
    """How an open order would fare if the call ran now."""
    if mine.filled:
        key = "order.would_fill" if mine.filled >= order.open else "order.would_fill_part"
        return say(key, qty=mine.filled, tiers=tiers_text(mine.tiers), ahead=mine.ahead)
    if call.pricing is None:
        return say("order.no_call")
    return say("order.would_queue" if mine.in_reach else "order.would_miss", ahead=mine.ahead, price=call.price)


def preview_text(preview: Preview, before: Call | None) -> str:
    order = preview.order
    parts = []
    if order.filled:
        parts.append(say("order.preview.trades", qty=order.filled, price=average(order)))
    if preview.cancelled:
        parts.append(tell(preview.cancelled.phrase))
    if order.pegged:
        parts.append(say("order.preview.pegged", price=preview.price))
    elif order.open and order.request.type not in CLOSING_TYPES:
        parts.append(
            say("order.preview.rests" if preview.price else "order.preview.waits", qty=order.open, price=preview.price)
        )
    call = preview.call
    mine = preview.standing
    if call and mine and before:
        if order.open and order.request.type not in PEG_TYPES:
            text = outlook(order, mine, call)
            parts.append(say("order.preview.call", outlook=text[0].lower() + text[1:]))
        if call.pricing:
            key = "order.preview.stays" if call.price == before.price else "order.preview.moves"
            parts.append(say(key, before=before.price, after=call.price))
        if preview.extends:
            parts.append(say("order.preview.extends"))
    return " ".join(parts)


def average(order: OrderState) -> int | None:
    """To four decimals."""
    return None if order.average_price is None else round(order.average_price, -2)


def _listed(ids: Sequence[str]) -> str:
    return ", ".join([*ids[:_MOST_NAMED], *["…"] * (len(ids) > _MOST_NAMED)])


def outcomes_text(sent: Sequence[tuple[str, Sequence[Event]]], named: Callable[[Phrase], Phrase]) -> tuple[str, bool]:
    """What commands sent together did, and whether any was rejected."""
    if len(sent) == 1:
        return _outcome_text(*sent[0], named)
    cancelled = {
        id: each.qty
        for id, events in sent
        for each in events
        if isinstance(each, Cancelled) and each.id == id and each.reason.code == "requested"
    }
    if len(cancelled) == 1:
        cancelled = {}
    alike: dict[tuple[str, bool], list[str]] = {}
    for id, events in sent:
        if id not in cancelled:
            alike.setdefault(_outcome_text(id, events, named), []).append(id)
    parts = [
        say("blotter.same_outcome", ids=_listed(ids), outcome=text) if rejected else text
        for (text, rejected), ids in alike.items()
    ]
    if cancelled:
        count = len(cancelled)
        qty = sum(cancelled.values())
        parts.insert(0, say("blotter.cancelled_many", count=count, qty=qty, ids=_listed(list(cancelled))))
    return " ".join(parts), any(rejected for _, rejected in alike)


def _outcome_text(id: str, events: Sequence[Event], named: Callable[[Phrase], Phrase]) -> tuple[str, bool]:
    """What a command did, and whether it was rejected."""
    parts = []
    trades = [each for each in events if isinstance(each, Trade) and id in (each.buy, each.sell)]
    for event in events:
        if isinstance(event, Rejected):
            return say("order.rejected_by", reason=event.reason.phrase, source=cite_briefly(event.reason.clause)), True
        if isinstance(event, Accepted):
            parts.append(say("order.done.accepted", id=id))
        elif isinstance(event, Amended):
            parts.append(say("order.done.kept" if event.kept_priority else "order.done.lost", id=id))
        elif isinstance(event, Deferred):
            parts.append(say("order.done.deferred", id=id))
        elif isinstance(event, AwayQuoted):
            parts.append(say("order.done.away"))
        elif isinstance(event, Busted):
            parts.append(say("order.done.busted", id=id))
        elif isinstance(event, Cancelled) and event.id == id:
            parts.append(say("order.done.cancelled", id=id, qty=event.qty))
            if event.reason.code != "requested":
                parts.append(tell(named(event.reason.phrase)))
    if shares := sum(trade.qty for trade in trades):
        price = round(sum(trade.qty * trade.price for trade in trades) // shares, -2)
        parts.insert(1, say("order.done.traded", qty=shares, price=price))
    return " ".join(parts), False
