"""Who trades with whom: the six tiers (7.4).

The side with more shares walks: in each tier its orders, the takers, take in turn from the other side's, the givers.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.auction.ranks import POOLED, Entry, Rank, firm_shares
from engine.model.packing import packed

Kind = Literal["moc", "limit"]  # every order that is not an MOC is a limit order here


class Tier(NamedTuple):
    same_broker: bool
    pairs: Sequence[tuple[Kind, Kind]]  # the kind of taker and the kind of giver, for each walk in the tier


_TIERS = {
    1: Tier(same_broker=True, pairs=[("moc", "moc")]),
    2: Tier(same_broker=False, pairs=[("moc", "moc")]),
    3: Tier(same_broker=True, pairs=[("moc", "limit"), ("limit", "moc")]),
    4: Tier(same_broker=False, pairs=[("moc", "limit"), ("limit", "moc")]),
    5: Tier(same_broker=True, pairs=[("limit", "limit")]),
    6: Tier(same_broker=False, pairs=[("limit", "limit")]),
}
TIERS = tuple(_TIERS)
SAME_BROKER_TIERS = tuple(number for number, tier in _TIERS.items() if tier.same_broker)


class Match(NamedTuple):
    tier: int
    buy: Entry
    sell: Entry
    qty: int


@dataclass(slots=True)
class _Allowance:
    """The shares that a rank may still trade (7.3)."""

    left: int


class _Place:
    """An entry's unfilled shares. Its allowance is shared with the other places of its rank."""

    __slots__ = ("allowance", "broker", "entry", "left")

    def __init__(self, entry: Entry, allowance: _Allowance) -> None:
        self.entry = entry
        self.left = entry.qty
        self.allowance = allowance
        self.broker = "" if entry.kind == "reserve" else entry.order.priority_broker


def buys_walk(buys: Sequence[Rank], sells: Sequence[Rank]) -> bool:
    """The side with more shares able to trade, closing offsets not counted, is the one that walks."""
    return firm_shares(buys) >= firm_shares(sells)


def match_tiers(buys: Sequence[Rank], sells: Sequence[Rank], literal: bool) -> list[Match]:
    buying = buys_walk(buys, sells)
    takers = _places(buys if buying else sells, literal)
    givers = _places(sells if buying else buys, literal)
    matches: list[Match] = []
    for number, (same_broker, pairs) in _TIERS.items():
        for taking, giving in pairs:
            matches += _walk(number, takers[taking], givers[giving], same_broker, buying)
    return matches


def _places(ranks: Sequence[Rank], literal: bool) -> dict[Kind, list[_Place]]:
    """Lists one side's entries by rank and then time. With `literal`, the limit ranks share one allowance."""
    pool = _Allowance(sum(rank.given for rank in ranks if rank.kind in POOLED))
    places: dict[Kind, list[_Place]] = {"moc": [], "limit": []}
    for rank in ranks:
        allowance = pool if literal and rank.kind in POOLED else _Allowance(rank.given)
        if allowance.left:
            kind: Kind = "moc" if rank.kind == "moc" else "limit"
            places[kind] += [_Place(entry, allowance) for entry in rank.entries]
    return places


def _walk(tier: int, takers: list[_Place], givers: list[_Place], same_broker: bool, buying: bool) -> list[Match]:
    """Each taker in turn takes from the front of its broker's queue, or of the one queue for all."""
    queues: defaultdict[str, deque[_Place]] = defaultdict(deque)
    for giver in givers:
        if giver.left and giver.allowance.left and (giver.broker or not same_broker):
            queues[giver.broker if same_broker else ""].append(giver)
    if not queues:
        return []
    matches: list[Match] = []
    for taker in takers:
        queue = queues.get(taker.broker if same_broker else "")
        while queue and taker.left and taker.allowance.left:
            giver = queue[0]
            if qty := min(taker.left, taker.allowance.left, giver.left, giver.allowance.left):
                taker.left -= qty
                giver.left -= qty
                taker.allowance.left -= qty
                giver.allowance.left -= qty
                buy, sell = (taker, giver) if buying else (giver, taker)
                matches.append(packed(Match, (tier, buy.entry, sell.entry, qty)))
            if not (giver.left and giver.allowance.left):
                queue.popleft()
    return matches
