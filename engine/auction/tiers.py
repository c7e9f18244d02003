"""Who trades with whom: the six tiers (7.4)."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from engine.auction.ranks import POOLED, Entry, Rank
from engine.model.commands import PLAIN
from engine.model.packing import packed

TIERS = (1, 2, 3, 4, 5, 6)

# For each tier: whether the brokers must be the same, and for the walking side's MOC and then its limit orders,
# whether they take from the other side's MOC orders (True), its limit orders (False), or sit the tier out (None).
_PAIRINGS = {
    1: (True, True, None),
    2: (False, True, None),
    3: (True, False, True),
    4: (False, False, True),
    5: (True, None, False),
    6: (False, None, False),
}


class Match(NamedTuple):
    tier: int
    buy: Entry
    sell: Entry
    qty: int


class _Place:
    """An entry's unfilled shares. `allowance` is what its rank may still give, shared with the rank's other places."""

    __slots__ = ("allowance", "broker", "entry", "left")

    def __init__(self, entry: Entry, allowance: list[int]) -> None:
        self.entry = entry
        self.left = entry.qty
        self.allowance = allowance
        order = entry.order
        self.broker = "" if entry.kind == "reserve" else order.broker if order.terms is PLAIN else order.priority_broker


def _places(ranks: Sequence[Rank], literal: bool) -> dict[bool, list[_Place]]:
    """By whether they are MOC orders. Read literally, the limit ranks pool what they were given."""
    pool = [sum(rank.given for rank in ranks if rank.kind in POOLED)]
    places: dict[bool, list[_Place]] = {True: [], False: []}
    for rank in ranks:
        allowance = pool if literal and rank.kind in POOLED else [rank.given]
        if allowance[0]:
            places[rank.kind == "moc"] += [_Place(entry, allowance) for entry in rank.entries]
    return places


def buys_walk(buys: Sequence[Rank], sells: Sequence[Rank]) -> bool:
    """The side with more shares able to trade, closing offsets not counted, is the one that takes."""
    demand, supply = (sum(rank.shares for rank in side if rank.kind != "closing_offset") for side in (buys, sells))
    return demand >= supply


def match_tiers(buys: Sequence[Rank], sells: Sequence[Rank], literal: bool) -> list[Match]:
    buying = buys_walk(buys, sells)
    takers, givers = (_places(side, literal) for side in ((buys, sells) if buying else (sells, buys)))
    matches: list[Match] = []
    for tier, (same_broker, *takes_from) in _PAIRINGS.items():
        for moc, from_moc in zip((True, False), takes_from, strict=True):
            if from_moc is None:
                continue
            queues: defaultdict[str, deque[_Place]] = defaultdict(deque)
            for giver in givers[from_moc]:
                if giver.left and giver.allowance[0] and (giver.broker or not same_broker):
                    queues[giver.broker if same_broker else ""].append(giver)
            for taker in takers[moc] if queues else ():
                queue = queues.get(taker.broker if same_broker else "")
                while queue and taker.left and taker.allowance[0]:
                    giver = queue[0]
                    if qty := min(taker.left, taker.allowance[0], giver.left, giver.allowance[0]):
                        taker.left -= qty
                        giver.left -= qty
                        taker.allowance[0] -= qty
                        giver.allowance[0] -= qty
                        buy, sell = (taker, giver) if buying else (giver, taker)
                        matches.append(packed(Match, (tier, buy.entry, sell.entry, qty)))
                    if not (giver.left and giver.allowance[0]):
                        queue.popleft()
    return matches
