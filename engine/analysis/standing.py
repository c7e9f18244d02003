"""Where an order stands in a call: what it fills, and what ranks ahead of it."""

from collections import Counter
from typing import NamedTuple

from engine.auction.call import Call
from engine.model.commands import Side


class QueueStanding(NamedTuple):
    filled: int
    tiers: Counter[int]  # shares, by tier
    in_reach: bool  # its price lets it trade at the closing price
    ahead: int  # shares of better ranks, and of its own rank that came before it or fill in its place


def standing(call: Call, side: Side, id: str) -> QueueStanding:
    tiers = call.fills.get(id, Counter())
    ahead = 0
    for rank in call.ranks[side]:
        if any(entry.order.id == id for entry in rank.entries):
            before = 0
            for entry in rank.entries:
                if entry.order.id == id:
                    break
                before += entry.qty
            in_its_place = rank.given - tiers.total() if tiers.total() < entry.qty else 0
            return QueueStanding(tiers.total(), tiers, True, ahead + max(before, in_its_place))
        ahead += rank.shares
    return QueueStanding(0, tiers, False, ahead)
