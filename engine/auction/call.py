"""The whole call as one pure function. The real call, the previews and the explanations all run it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from engine.auction.curves import Band
from engine.auction.depth import Depth
from engine.auction.price import Pricing, find_price
from engine.auction.ranks import Entry, Rank, firm_shares, give_out, rank_side
from engine.auction.tiers import Match, match_tiers
from engine.model.commands import SIGN, Side
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook

_KIND_QTY_PRICE = attrgetter("kind", "qty", "price")


class Auction(NamedTuple):
    """Everything that a call depends on. Change an entry and run it again to ask "what if"."""

    buys: Sequence[Entry]
    sells: Sequence[Entry]
    last_sale: Price
    lot: int
    rules: Rulebook
    limits: Band | None = None  # the acceptance limits, in an extension

    def entries(self, side: Side) -> Sequence[Entry]:
        return self.buys if side == "buy" else self.sells

    def with_entries(self, side: Side, entries: Sequence[Entry]) -> "Auction":
        """Returns the same auction, with that side's entries replaced."""
        return self._replace(buys=entries) if side == "buy" else self._replace(sells=entries)


@dataclass(frozen=True)
class Call:
    """With no call, `pricing` is None and nothing is ranked or matched."""

    auction: Auction
    depth: dict[Side, Depth]
    pricing: Pricing | None
    ranks: dict[Side, list[Rank]]
    matches: Sequence[Match]  # tier by tier, in the order they are made
    volume: int

    @property
    def price(self) -> Price:
        """The closing price, which with no call is the last sale."""
        return self.pricing.price if self.pricing else self.auction.last_sale

    def ranked(self, side: Side) -> list[Entry]:
        """Returns that side's entries that can trade, by rank and then time."""
        return [entry for rank in self.ranks[side] for entry in rank.entries]

    def suppresses(self, match: Match) -> bool:
        """Whether the match's trade stays off the public tape (7.6)."""
        return self.auction.rules.managed_in_call and match.buy.order.is_managed_with(match.sell.order)

    @cached_property
    def fills(self) -> dict[str, Counter[int]]:
        """Shares by order id, then by tier."""
        fills: dict[str, Counter[int]] = {}
        for tier, buy, sell, qty in self.matches:
            for entry in (buy, sell):
                fills.setdefault(entry.order.id, Counter())[tier] += qty
        return fills


def depth_of(entries: Iterable[Entry]) -> Depth:
    limits: dict[Price, int] = {}
    offsets: dict[Price, int] = {}
    for kind, qty, price in map(_KIND_QTY_PRICE, entries):  # unpacking a whole entry would fetch its order from memory
        totals = offsets if kind == "closing_offset" else limits
        totals[price] = totals.get(price, 0) + qty
    market = limits.pop(0, 0)  # an MOC's price is 0
    return Depth(market, limits, offsets)


def run_call(auction: Auction) -> Call:
    rules = auction.rules
    depth: dict[Side, Depth] = {"buy": depth_of(auction.buys), "sell": depth_of(auction.sells)}
    pricing = find_price(depth["buy"], depth["sell"], auction.last_sale, auction.lot, auction.limits)
    if pricing is None:
        return Call(auction, depth, pricing=None, ranks={"buy": [], "sell": []}, matches=(), volume=0)
    buys = rank_side(auction.buys, SIGN["buy"], pricing.price, rules.passive_pegged_fills)
    sells = rank_side(auction.sells, SIGN["sell"], pricing.price, rules.passive_pegged_fills)
    volume = pricing.volume
    if rules.passive_pegged_fills:  # pegged LOCs that did not count towards the price may still fill (7.5)
        volume = max(volume, min(firm_shares(buys), firm_shares(sells)))
    give_out(buys, volume)
    give_out(sells, volume)
    matches = match_tiers(buys, sells, literal=rules.allocation == "literal")
    return Call(auction, depth, pricing, {"buy": buys, "sell": sells}, matches, volume)
