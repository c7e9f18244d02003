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
    filled = tiers.total()
    in_better_ranks = 0
    for rank in call.ranks[side]:
        earlier = 0
        for entry in rank.entries:
            if entry.order.id == id:
                # If the order is left short, every share that its rank gave to others went ahead of it.
                in_its_place = rank.given - filled if filled < entry.qty else 0
                return QueueStanding(filled, tiers, in_reach=True, ahead=in_better_ranks + max(earlier, in_its_place))
            earlier += entry.qty
        in_better_ranks += rank.shares
    return QueueStanding(0, tiers, in_reach=False, ahead=in_better_ranks)
