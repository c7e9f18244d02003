"""An order's part in the call: what it fills, or who ranked ahead of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.analysis.explaining.answer import line, listed, one_by_one, tier_clause
from engine.analysis.explaining.in_call import OrderInCall, orders_in_call
from engine.analysis.explaining.misses import Misses
from engine.analysis.explaining.pricing import clause_of_call
from engine.analysis.explaining.tier_causes import TierCauses, cause_words
from engine.auction.call import Call, run_call
from engine.auction.ranks import POOLED, Entry, Rank
from engine.auction.tiers import SAME_BROKER_TIERS
from engine.model.commands import SIGN, Side
from engine.model.phrases import OrderId, Phrase, PublicText, phrase
from engine.model.prices import Price

_MOST_NAMED = 3  # of the orders ahead
_PLAIN_MISSES = ("no_call", "limit", "too_few")  # these need no line of their own, since another line says the same

Key = tuple[str, str]  # tells an entry from all others: its order's id, and its kind


def key_of(entry: Entry) -> Key:
    return entry.order.id, entry.kind


def shares_filled(call: Call) -> Counter[Key]:
    filled: Counter[Key] = Counter()
    for _, buy, sell, qty in call.matches:
        filled[key_of(buy)] += qty
        filled[key_of(sell)] += qty
    return filled


def filled_in(call: Call, id: str) -> int:
    """Returns the shares of one order that fill. For a single question, this is quicker than `Call.fills`."""
    return sum(qty for _, buy, sell, qty in call.matches if id in (buy.order.id, sell.order.id))


def account(call: Call, entries: Sequence[Entry], tense: str, reference: Price) -> list[Phrase]:
    """Says what one order's entries fill, and then why. The cause of a miss comes before the cause of a tier."""
    id = entries[0].order.id
    order = orders_in_call(call, lambda request: request.id == id)[id]
    verdict = _verdict(call, entries, tense)
    reasons = list(_reasons(call, entries, reference))
    if order.filled == order.qty:
        reasons.insert(0, _why_those_tiers(call, order))
    elif order.filled:
        reasons.append(_why_those_tiers(call, order))
    miss = Misses(call).of(order) if tense == "ran" else None
    if miss and miss.cause not in _PLAIN_MISSES:
        key = "why.miss.of_the_rest" if order.filled else "why.miss.of_all"
        reasons.insert(0, line(key, miss.clause, cause=miss.whole))
    if reading := _other_reading(call, entries):
        return [replace(verdict, rule=reading.rule), *reasons, reading]
    return [verdict, *reasons]


def _why_those_tiers(call: Call, order: OrderInCall) -> Phrase:
    """Explains all the order's tiers in one line, since a phone shows only the first reason."""
    causes = TierCauses(call).of(order)
    clauses = cause_words(order, causes, "any")
    parts = [
        phrase("why.which_tier.part", tier=cause.tier, cause=clause)
        for cause, clause in zip(causes, clauses, strict=True)
    ]
    return line("why.which_tier.all", tier_clause(causes[-1].tier, call.auction.rules), parts=one_by_one(parts))


def _other_reading(call: Call, entries: Sequence[Entry]) -> Phrase | None:
    """Says what the order would fill under the other reading of the allocation rules, if that differs (7.3)."""
    order = entries[0].order
    rules = call.auction.rules
    pooled = [rank for rank in call.ranks[order.side] if rank.kind in POOLED]
    given = sum(rank.given for rank in pooled)
    shares = sum(rank.shares for rank in pooled)
    readings_may_differ = len(pooled) > 1 and 0 < given < shares
    if not readings_may_differ:
        return None
    other_rules = replace(rules, allocation="literal" if rules.allocation == "ranked" else "ranked")
    otherwise = filled_in(run_call(call.auction._replace(rules=other_rules)), order.id)
    if otherwise == filled_in(call, order.id):
        return None
    return line(f"why.call.reading.{rules.allocation}", f"7.3/{rules.allocation}", qty=otherwise)


def _verdict(call: Call, entries: Sequence[Entry], tense: str) -> Phrase:
    if call.pricing is None:
        return line(f"why.call.none.{tense}", clause_of_call(call), lot=call.auction.lot)
    qty = sum(entry.qty for entry in entries)
    tiers = call.fills.get(entries[0].order.id)
    if not tiers:
        return line(f"why.call.missed.{tense}", "7.3", qty=qty, price=call.price)
    shares = phrase("why.shares.all" if tiers.total() == qty else "why.shares.some", filled=tiers.total(), qty=qty)
    parts = listed([phrase("why.call.in_tier", qty=tiers[tier], tier=tier) for tier in sorted(tiers)])
    value = tiers.total() * call.price
    return line(f"why.call.filled.{tense}", "7.4", shares=shares, price=call.price, value=value, tiers=parts)


def _reasons(call: Call, entries: Sequence[Entry], reference: Price) -> Iterator[Phrase]:
    """Yields the reasons for the order's fill. If some shares miss, the reasons are about the first to miss."""
    filled = shares_filled(call)
    left_short = [entry for entry in entries if filled[key_of(entry)] < entry.qty]
    entry = left_short[0] if left_short else entries[-1]
    if entry.kind == "pegged_loc":
        yield from pegging(entry.order.side, entry.price, entry.limit, reference)
    elif entry.price != entry.limit:
        yield line("why.call.capped", "7.1/capped", limit=entry.limit, price=entry.price, side=entry.order.side)
    if call.pricing is None:
        return
    ranks = call.ranks[entry.order.side]
    place = _place_of_rank(ranks, entry)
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
        yield from _who_is_ahead(call, entry, ranks, place)
        yield from _who_jumped_it(call, entry, ranks, place, filled)


def _place_of_rank(ranks: Sequence[Rank], entry: Entry) -> int | None:
    """Returns the place of the entry's rank, or None if its price keeps it out of every rank."""
    for place, rank in enumerate(ranks):
        if any(member is entry for member in rank.entries):
            return place
    return None


def pegging(side: Side, price: Price, limit: Price, reference: Price) -> Iterator[Phrase]:
    """Says why a pegged LOC with that limit counts at `price` (5.2)."""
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
        return _why_it_won_in_its_rank(call, entry, rank)
    if entry.kind == "moc":
        return line("why.call.moc_first", "7.3", shares=rank.shares, volume=call.volume, side=side)
    shares_so_far = sum(counted.shares for counted in ranks[: place + 1])
    better_price = (entry.price - call.price) * SIGN[side] > 0
    key = "why.call.better_price" if better_price else "why.call.enough"
    return line(key, "7.3", limit=entry.price, shares=shares_so_far, volume=call.volume)


def _why_it_won_in_its_rank(call: Call, entry: Entry, rank: Rank) -> Phrase:
    """Says why the entry fills in full, though its rank does not."""
    earlier = sum(rival.qty for rival in rank.entries if rival.sequence < entry.sequence)
    broker = PublicText(entry.order.priority_broker)
    values = {"given": rank.given, "shares": rank.shares, "earlier": earlier, "broker": broker}
    if earlier + entry.qty <= rank.given:
        return line("why.call.won_on_time", "7.4", **values)
    if any(tier in SAME_BROKER_TIERS for tier in call.fills[entry.order.id]):
        return line("why.call.won_on_broker", "7.4", **values)
    return line("why.call.shared_rank", "7.3/literal", **values)


def _who_is_ahead(call: Call, entry: Entry, ranks: Sequence[Rank], place: int) -> Iterator[Phrase]:
    by_advantage: Counter[str] = Counter()
    by_order: Counter[str] = Counter()
    for rank in ranks[: place + 1]:
        advantage = _advantage(rank, over=ranks[place])
        for rival in rank.entries:
            if rival is entry:
                break
            if rival.order.id != entry.order.id:
                by_advantage[advantage] += rival.qty
                by_order[rival.order.id] += rival.qty
    if not by_order:
        yield line("why.call.first", "7.3", volume=call.volume, side=entry.order.side)
        return
    parts = listed([phrase(f"why.ahead.{advantage}", qty=qty) for advantage, qty in by_advantage.items()])
    yield line("why.call.ahead", "7.3", ahead=by_advantage.total(), volume=call.volume, parts=parts)
    largest = [phrase("why.ahead.order", id=OrderId(id), qty=qty) for id, qty in by_order.most_common(_MOST_NAMED)]
    key = "why.call.largest" if len(by_order) > _MOST_NAMED else "why.call.named"
    yield line(key, "7.3", count=len(by_order), orders=listed(largest))


def _who_jumped_it(
    call: Call, entry: Entry, ranks: Sequence[Rank], place: int, filled: Counter[Key]
) -> Iterator[Phrase]:
    """Names the orders that stand behind the entry, and yet fill by broker priority."""
    behind = [rival for rival in ranks[place].entries if rival.sequence > entry.sequence]
    if call.auction.rules.allocation == "literal" and ranks[place].kind in POOLED:
        for rank in ranks[place + 1 :]:
            if rank.kind in POOLED:
                behind += rank.entries
    jumpers = [rival for rival in behind if filled[key_of(rival)] and rival.order.id != entry.order.id]
    if not jumpers:
        return
    largest = max(jumpers, key=lambda jumper: filled[key_of(jumper)])
    yield line(
        "why.call.jumped" if len(jumpers) == 1 else "why.call.jumped_by_many",
        "7.4",
        qty=sum(filled[key_of(jumper)] for jumper in jumpers),
        count=len(jumpers),
        id=OrderId(largest.order.id),
        broker=PublicText(largest.order.broker),
        at=largest.since,
    )
    if entry.order.broker and not entry.order.priority_broker:
        yield line("why.call.anonymous", "2.5")


def _advantage(rank: Rank, over: Rank) -> str:
    """Returns why the orders of `rank` are ahead of an order in `over`, as the ending of a `why.ahead` key."""
    if rank is over:
        return "earlier"
    if rank.kind == "moc":
        return "moc"
    if over.kind not in POOLED and rank.kind != over.kind:
        return "limits"
    return "better" if rank.price != over.price else rank.kind
