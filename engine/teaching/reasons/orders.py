"""Why an order fared as it did, and who traded with whom."""

from collections.abc import Sequence

from engine.analysis import explaining as why
from engine.analysis.explaining.answer import line, tier_clause
from engine.analysis.explaining.ranking import pegging
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.model.commands import CLOSING_TYPES, Side
from engine.model.events import Trade
from engine.model.phrases import OrderId, Phrase
from engine.teaching.reasons.lists import MOST_NAMED, named_with_shares
from engine.teaching.scene import LessonScene

# The Why panel's lines on how an order fared in the call.
_OF_THE_CALL = ("why.call.", "why.order.expired", "why.order.stays")
# The topics among those lines that speak of ranks and tiers. A lesson drops them, and lists who fills instead.
_OF_RANKS = ("filled", "missed", "ahead", "named", "largest", "first", "better_price", "enough", "moc_first")


def of_tier(scene: LessonScene, tier: int) -> Sequence[Phrase]:
    if trades := [trade for trade in scene.trades if trade.tier == tier]:
        return _matches(scene, trades)
    return why.explain_tier(scene.exchange, tier).lines[:2]


def of_order(scene: LessonScene, name: str, id: str, other_id: str | None = None) -> Sequence[Phrase]:
    """Explains the figure called `name` for one order. Only the figure "traded" has an `other_id`."""
    if name == "taken":
        return [_taken(scene, id)]

    trades = scene.trades_of(id)
    in_the_call = [trade for trade in trades if trade.tier]
    if name in ("partner", "tier") and in_the_call:
        return _matches(scene, in_the_call[:1])
    if name == "traded":
        together = [trade for trade in in_the_call if other_id in (trade.buy, trade.sell)]
        if together:
            return _matches(scene, together)
    if name == "paid" and trades and in_the_call == trades:
        return [line("lesson.why.one_price", "7.2", price=scene.call.price)]

    entry = next(iter(scene.entries_of(id)), None)
    if name == "counts_at" and entry:
        if entry.kind == "pegged_loc":
            return list(pegging(entry.order.side, entry.price, entry.limit, scene.exchange.reference))
        if entry.price != entry.limit:
            return [line("lesson.why.at_quote", "7.1/capped", limit=entry.limit, price=entry.price)]
    if name == "in_call" and entry:
        return [line("lesson.why.in_call", "7.1")]

    # The rest is picked from what the Why panel says of the order.
    story = why.explain_order(scene.exchange, id, what_if=False).lines
    if name == "in_call":
        left_out = [reason for reason in story if reason.key.endswith("_left_out")]
        return left_out or story
    if name == "open":
        apart_from_the_call = [reason for reason in story if not _cites_the_call(reason)]
        return apart_from_the_call or story
    if entry is None or scene.call.pricing is None:
        return story
    causes = [reason for reason in story if reason.key.startswith(_OF_THE_CALL) and not _is_of_ranks(reason)]
    return [_who_fills(scene.call, entry.order.side), *_came_earlier(scene.call, entry), *causes]


def _cites_the_call(reason: Phrase) -> bool:
    return reason.rule is not None and reason.rule.startswith("7")


def _is_of_ranks(reason: Phrase) -> bool:
    topic, _, _ = reason.key.removeprefix("why.call.").partition(".")
    return topic in _OF_RANKS


def _taken(scene: LessonScene, id: str) -> Phrase:
    if refusal := scene.refusal(id):
        return refusal.phrase
    order = scene.orders.get(id)
    if order is None or order.type not in CLOSING_TYPES:
        clause = "2.7"
    elif order.type == "closing_offset":
        clause = "5.4"
    elif scene.exchange.day.delayed:
        clause = "8.3"
    elif scene.exchange.rules.modern_close:
        clause = "5.1"
    else:
        clause = "5.3"
    return line("lesson.why.taken", clause)


def _matches(scene: LessonScene, trades: Sequence[Trade]) -> list[Phrase]:
    lines = []
    for trade in trades[:MOST_NAMED]:
        tier = trade.tier
        if tier and trade.buy and trade.sell:
            clause = tier_clause(tier, scene.exchange.rules)
            buy = OrderId(trade.buy)
            sell = OrderId(trade.sell)
            lines.append(line("lesson.why.match", clause, number=tier, tier=tier, buy=buy, sell=sell, qty=trade.qty))
    return lines


def _filled(call: Call, id: str) -> int:
    return call.fills[id].total() if id in call.fills else 0


def _who_fills(call: Call, side: Side) -> Phrase:
    ranked_ids = dict.fromkeys(entry.order.id for rank in call.ranks[side] for entry in rank.entries)
    fills = [(id, _filled(call, id)) for id in ranked_ids if _filled(call, id)]
    return line(f"lesson.why.fills.{side}", "7.3", volume=call.volume, price=call.price, parts=named_with_shares(fills))


def _came_earlier(call: Call, entry: Entry) -> list[Phrase]:
    """Says so if a limit order goes short behind others of its own rank that fill."""
    id = entry.order.id
    if not entry.price or _filled(call, id) >= entry.qty:
        return []
    peers = next((rank.entries for rank in call.ranks[entry.order.side] if entry in rank.entries), ())
    earlier_ids = [peer.order.id for peer in peers if peer.sequence < entry.sequence]
    ahead = [(earlier, _filled(call, earlier)) for earlier in earlier_ids if _filled(call, earlier)]
    if not ahead:
        return []
    return [line("lesson.why.earlier", "7.4", id=OrderId(id), parts=named_with_shares(ahead))]
