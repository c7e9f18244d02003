"""An order's part in the call: what it fills, or who ranked ahead of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.analysis.explaining.answer import line, listed
from engine.auction.call import Call, run_call
from engine.auction.ranks import POOLED, Entry, Rank
from engine.auction.tiers import SAME_BROKER_TIERS
from engine.model.commands import SIGN, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price

_NAMED = 3  # orders, of those ahead

Key = tuple[str, str]


def key_of(entry: Entry) -> Key:
    return entry.order.id, entry.kind


def shares_filled(call: Call) -> Counter[Key]:
    filled: Counter[Key] = Counter()
    for _, buy, sell, qty in call.matches:
        filled[key_of(buy)] += qty
        filled[key_of(sell)] += qty
    return filled


def account(call: Call, entries: Sequence[Entry], tense: str, reference: Price) -> list[Phrase]:
    """What one order's entries fill, and then why."""
    verdict = _verdict(call, entries, tense)
    reasons = _reasons(call, entries, reference)
    if reading := _reading(call, entries):
        return [replace(verdict, rule=reading.rule), *reasons, reading]
    return [verdict, *reasons]


def _reading(call: Call, entries: Sequence[Entry]) -> Phrase | None:
    """Where the other reading of the sources would give it another fill (7.3)."""
    order = entries[0].order
    rules = call.auction.rules
    pooled = [rank for rank in call.ranks[order.side] if rank.kind in POOLED]
    if len(pooled) < 2 or not 0 < sum(rank.given for rank in pooled) < sum(rank.shares for rank in pooled):
        return None
    other = replace(rules, allocation="literal" if rules.allocation == "ranked" else "ranked")
    filled, otherwise = (
        sum(each.fills.get(order.id, {}).values()) for each in (call, run_call(call.auction._replace(rules=other)))
    )
    if filled == otherwise:
        return None
    return line(f"why.call.reading.{rules.allocation}", f"7.3/{rules.allocation}", qty=otherwise)


def _verdict(call: Call, entries: Sequence[Entry], tense: str) -> Phrase:
    if call.pricing is None:
        return line(f"why.call.none.{tense}", "7.2/no_call", lot=call.auction.lot)
    qty = sum(entry.qty for entry in entries)
    tiers = call.fills.get(entries[0].order.id)
    if not tiers:
        return line(f"why.call.missed.{tense}", "7.3", qty=qty, price=call.price)
    shares = phrase("why.shares.all" if tiers.total() == qty else "why.shares.some", filled=tiers.total(), qty=qty)
    parts = listed([phrase("why.call.in_tier", qty=tiers[tier], tier=tier) for tier in sorted(tiers)])
    return line(f"why.call.filled.{tense}", "7.4", shares=shares, price=call.price, tiers=parts)


def _reasons(call: Call, entries: Sequence[Entry], reference: Price) -> Iterator[Phrase]:
    """Why it fills what it does. They are about its first shares to miss, if any do."""
    filled = shares_filled(call)
    entry = next((each for each in entries if filled[key_of(each)] < each.qty), entries[-1])
    if entry.kind == "pegged_loc":
        yield from pegging(entry.order.side, entry.price, entry.limit, reference)
    elif entry.price != entry.limit:
        yield line("why.call.capped", "7.1/capped", limit=entry.limit, price=entry.price, side=entry.order.side)
    if call.pricing is None:
        return
    ranks = call.ranks[entry.order.side]
    place = next((n for n, rank in enumerate(ranks) if any(each is entry for each in rank.entries)), None)
    if place is None:
        key = "why.call.below" if entry.order.side == "buy" else "why.call.above"
        yield line(key, "7.3", limit=entry.price, price=call.price)
        return
    rank = ranks[place]
    if rank.kind == "passive":
        yield line("why.call.passive", "7.5", price=call.price)
    elif rank.kind == "closing_offset":
        yield line("why.call.offset", "7.2/offsets")
    if filled[key_of(entry)] == entry.qty:
        yield _why_filled(call, entry, ranks, place)
    else:
        yield from _who_is_ahead(call, entry, ranks, place, filled)


def pegging(side: Side, price: Price, limit: Price, reference: Price) -> Iterator[Phrase]:
    rounded = (price - reference) * SIGN[side] > 0
    if price != limit:
        yield line("why.call.pegged", "5.2", price=price, limit=limit)
    else:
        yield line("why.call.pegged_on_limit" if rounded else "why.call.pegged_at_limit", "5.2", limit=limit)
    if rounded:
        yield line(f"why.call.rounded.{side}", "5.2/rounding", reference=reference, price=price)


def _why_filled(call: Call, entry: Entry, ranks: Sequence[Rank], place: int) -> Phrase:
    rank = ranks[place]
    side = entry.order.side
    if rank.given < rank.shares:
        earlier = sum(each.qty for each in rank.entries if each.sequence < entry.sequence)
        key = "why.call.won_on_time" if earlier + entry.qty <= rank.given else "why.call.won_on_broker"
        broker = entry.order.priority_broker
        if key == "why.call.won_on_broker" and not any(
            tier in SAME_BROKER_TIERS for tier in call.fills[entry.order.id]
        ):
            key = "why.call.shared_rank"
        clause = "7.3/literal" if key == "why.call.shared_rank" else "7.4"
        return line(key, clause, given=rank.given, shares=rank.shares, earlier=earlier, broker=broker)
    if entry.kind == "moc":
        return line("why.call.moc_first", "7.3", shares=rank.shares, volume=call.volume, side=side)
    through = sum(each.shares for each in ranks[: place + 1])
    better = (entry.price - call.price) * SIGN[side] > 0
    key = "why.call.better_price" if better else "why.call.enough"
    return line(key, "7.3", limit=entry.price, shares=through, volume=call.volume)


def _who_is_ahead(
    call: Call, entry: Entry, ranks: Sequence[Rank], place: int, filled: Counter[Key]
) -> Iterator[Phrase]:
    rank = ranks[place]
    id = entry.order.id
    groups: Counter[str] = Counter()
    orders: Counter[str] = Counter()
    for other in ranks[: place + 1]:
        for each in other.entries:
            if each is entry:
                break
            if each.order.id != id:
                groups[_advantage(other, rank)] += each.qty
                orders[each.order.id] += each.qty
    side = entry.order.side
    if groups:
        parts = listed([phrase(f"why.ahead.{name}", qty=qty) for name, qty in groups.items()])
        yield line("why.call.ahead", "7.3", ahead=groups.total(), volume=call.volume, parts=parts)
        largest = [phrase("why.ahead.order", id=name, qty=qty) for name, qty in orders.most_common(_NAMED)]
        key = "why.call.largest" if len(orders) > _NAMED else "why.call.named"
        yield line(key, "7.3", count=len(orders), orders=listed(largest))
    else:
        yield line("why.call.first", "7.3", volume=call.volume, side=side)
    pooled = call.auction.rules.allocation == "literal" and rank.kind in POOLED
    behind = [each for each in rank.entries if each.sequence > entry.sequence]
    behind += [each for other in ranks[place + 1 :] if pooled and other.kind in POOLED for each in other.entries]
    if jumpers := [each for each in behind if filled[key_of(each)] and each.order.id != id]:
        most = max(jumpers, key=lambda each: filled[key_of(each)])
        yield line(
            "why.call.jumped" if len(jumpers) == 1 else "why.call.jumped_by_many", "7.4",
            qty=sum(filled[key_of(each)] for each in jumpers), count=len(jumpers),
            id=most.order.id, broker=most.order.broker, at=most.since,
        )  # fmt: skip
        if entry.order.broker and not entry.order.priority_broker:
            yield line("why.call.anonymous", "2.5")


def _advantage(other: Rank, rank: Rank) -> str:
    if other is rank:
        return "earlier"
    if other.kind == "moc":
        return "moc"
    if rank.kind not in POOLED and other.kind != rank.kind:
        return "limits"
    return "better" if other.price != rank.price else other.kind
