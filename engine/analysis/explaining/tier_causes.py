"""Why an order's shares fill in one tier and not in an earlier one (7.4).

Two things decide a tier: whether MOC orders are left on the other side, and whether the order's own broker is there.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from engine.analysis.explaining.in_call import OrderInCall
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.auction.tiers import SAME_BROKER_TIERS, Kind
from engine.model.commands import OPPOSITE, Side
from engine.model.phrases import Phrase, PublicText, phrase

# What the order's broker had on the other side, or why that made no difference.
BrokerCause = Literal["met", "none", "used_up", "outranked", "anonymous", "jitney", "no_broker", "reserve"]
# Why the shares met no MOC order: the other side had none, or who took them first.
MocCause = Literal["none", "ran_out", "earlier", "earlier_or_broker", "moc_orders", "rank_or_broker"]
# The "own" voice tells an owner what happened. The "any" voice suits any order, and a call still to come.
Voice = Literal["own", "any"]

_MOC_TIERS = (1, 2)  # both orders are MOC orders
_LIMIT_TIERS = (5, 6)  # neither is


class TierCause(NamedTuple):
    """Why some of an order's shares filled in one tier."""

    tier: int
    qty: int
    kind: Kind  # the order's own
    met: Kind  # the kind of the orders that it traded with
    broker: BrokerCause
    mocs: MocCause | None  # None if it met MOC orders
    came_early: bool  # it filled in tier 2, though its side had more MOC shares than the other


class TierCauses:
    """Finds the causes of orders' tiers. Facts about the whole call are cached, so a second order costs little."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self._limit_causes: dict[tuple[Side, str], BrokerCause] = {}

    def of(self, order: OrderInCall) -> list[TierCause]:
        """Returns a cause for each tier that the order fills in."""
        side = order.request.side
        kind: Kind = "moc" if order.request.type == "moc" else "limit"
        causes: list[TierCause] = []
        for tier, group in groupby(order.fills, key=attrgetter("tier")):
            fills = list(group)
            met = _kind_met(kind, tier)
            broker = self._broker_cause(tier, met, [fill.entry for fill in fills])
            mocs = None if met == "moc" else self._moc_cause(order.entries[0], causes)
            came_early = tier == 2 and self._moc_shares(side) > self._moc_shares(OPPOSITE[side])
            causes.append(TierCause(tier, sum(fill.qty for fill in fills), kind, met, broker, mocs, came_early))
        return causes

    def _broker_cause(self, tier: int, met: Kind, entries: Sequence[Entry]) -> BrokerCause:
        request = entries[0].order
        if tier in SAME_BROKER_TIERS:
            return "met"
        if request.terms.anonymous:
            return "anonymous"
        if request.terms.jitney:
            return "jitney"
        if not request.broker:
            return "no_broker"
        if all(entry.kind == "reserve" for entry in entries):
            return "reserve"
        other_side = OPPOSITE[request.side]
        if met == "moc":
            had_some = any(_has_priority(entry, request.broker) for entry in self._moc_entries(other_side))
            return "used_up" if had_some else "none"
        asked = other_side, request.broker
        if asked not in self._limit_causes:
            self._limit_causes[asked] = self._limit_cause(other_side, request.broker)
        return self._limit_causes[asked]

    def _limit_cause(self, side: Side, broker: str) -> BrokerCause:
        """Says whether that broker had no limit orders on that side, or they all filled, or some ranked too low."""
        ranks = [rank for rank in self._call.ranks[side] if rank.kind != "moc"]
        offered = sum(entry.qty for rank in ranks for entry in rank.entries if _has_priority(entry, broker))
        if not offered:
            return "none"
        filled = 0
        for _, buy, sell, qty in self._call.matches:
            entry = buy if side == "buy" else sell
            if entry.kind != "moc" and _has_priority(entry, broker):
                filled += qty
        return "used_up" if filled == offered else "outranked"

    def _moc_cause(self, entry: Entry, earlier_tiers: Sequence[TierCause]) -> MocCause:
        side = entry.order.side
        on_offer = self._moc_shares(OPPOSITE[side])
        if not on_offer:
            return "none"
        if any(cause.met == "moc" for cause in earlier_tiers):
            return "ran_out"
        if entry.kind == "moc":
            return "earlier" if self._last_to_meet_a_moc[side] < entry.sequence else "earlier_or_broker"
        return "moc_orders" if self._moc_shares(side) >= on_offer else "rank_or_broker"

    def _moc_entries(self, side: Side) -> Sequence[Entry]:
        best = self._call.ranks[side][0]
        return best.entries if best.kind == "moc" else ()

    def _moc_shares(self, side: Side) -> int:
        return self._call.depth[side].market

    @cached_property
    def _last_to_meet_a_moc(self) -> dict[Side, int]:
        """On each side, the time priority of the latest MOC order to meet another."""
        matches = [match for match in self._call.matches if match.tier in _MOC_TIERS]
        return {
            "buy": max(match.buy.sequence for match in matches),
            "sell": max(match.sell.sequence for match in matches),
        }


def _kind_met(own: Kind, tier: int) -> Kind:
    if tier in _MOC_TIERS:
        return "moc"
    if tier in _LIMIT_TIERS:
        return "limit"
    return "limit" if own == "moc" else "moc"


def _has_priority(entry: Entry, broker: str) -> bool:
    return entry.order.broker == broker and entry.kind != "reserve" and entry.order.priority_broker == broker


def cause_words(order: OrderInCall, causes: Sequence[TierCause], voice: Voice) -> list[Phrase]:
    """Returns a clause for each tier, such as "your broker, 07, also had MOC sellers".

    Only the first gives the broker's number.
    """
    other_side = OPPOSITE[order.request.side]
    broker: PublicText | None = PublicText(order.request.priority_broker)
    clauses = []
    for cause in causes:
        clauses.append(_clause(cause, other_side, broker, voice))
        broker = None
    return clauses


def _clause(cause: TierCause, other_side: Side, broker: PublicText | None, voice: Voice) -> Phrase:
    others = phrase(f"why.others.{cause.met}.{other_side}")
    of_broker = phrase(f"why.broker.{voice}.{cause.broker}", broker=broker, others=others)
    if cause.mocs:
        of_mocs = phrase(f"why.mocs.{voice}.{cause.mocs}", side=other_side)
        return phrase(f"why.because.{voice}.{cause.kind}_met_limit", mocs=of_mocs, broker=of_broker)
    if cause.tier == 1:
        return of_broker
    if cause.tier == 2:
        shape = "came_early" if cause.came_early else "next_moc"
    elif cause.tier == 3:
        shape = "limit_met_own_moc"
    else:
        shape = "limit_met_moc"
    return phrase(f"why.because.{voice}.{shape}", broker=of_broker, side=other_side)
