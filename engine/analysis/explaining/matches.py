"""Why two orders met in the call, and what each tier did."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.analysis.explaining.answer import (
    BOOK_IS_HIDDEN,
    HAS_NO_CALL,
    Explanation,
    line,
    tense,
    tier_clause,
    visible_call,
)
from engine.analysis.explaining.ranking import Key, key_of, shares_filled
from engine.auction.call import Call
from engine.auction.ranks import POOLED, Entry, Rank
from engine.auction.tiers import SAME_BROKER_TIERS, Match, buys_walk
from engine.exchange.exchange import Exchange
from engine.model.commands import SIDES
from engine.model.phrases import OrderId, Phrase, PublicText, phrase


class QueueJump(NamedTuple):
    """Broker priority fills `winner`, while `loser`, which stood ahead of it, ends `short` shares short."""

    winner: Entry
    loser: Entry
    short: int


def _queues(ranks: Sequence[Rank], *, literal: bool) -> list[list[Entry]]:
    """Groups the entries that compete for the same shares.

    Each rank is a group, except that the literal reading joins the pooled ranks into one.
    """
    queues: list[list[Entry]] = []
    last_was_pooled = False
    for rank in ranks:
        pooled = literal and rank.kind in POOLED
        if not (pooled and last_was_pooled):
            queues.append([])
        queues[-1] += rank.entries
        last_was_pooled = pooled
    return queues


def _jumps(call: Call) -> dict[Key, QueueJump]:
    """Returns, for each entry behind one that was left short, the jump that it makes if it fills."""
    filled = shares_filled(call)
    literal = call.auction.rules.allocation == "literal"
    jumps = {}
    for side in SIDES:
        for queue in _queues(call.ranks[side], literal=literal):
            loser = None
            for entry in queue:
                if loser:
                    jumps[key_of(entry)] = QueueJump(entry, loser, short=loser.qty - filled[key_of(loser)])
                elif filled[key_of(entry)] < entry.qty:
                    loser = entry
    return jumps


class Walk:
    """Puts a call's matches and tiers into words."""

    def __init__(self, call: Call) -> None:
        self.call = call
        self._jumps = _jumps(call)

    def clause(self, tier: int) -> str:
        return tier_clause(tier, self.call.auction.rules)

    def jump(self, match: Match) -> QueueJump | None:
        if match.tier not in SAME_BROKER_TIERS:
            return None
        return self._jumps.get(key_of(match.buy)) or self._jumps.get(key_of(match.sell))

    def sentence(self, match: Match) -> Phrase:
        return line(
            "why.match.same_broker" if match.tier in SAME_BROKER_TIERS else "why.match.next",
            self.clause(match.tier),
            buyer=_party(match.buy),
            seller=_party(match.sell),
            qty=match.qty,
            broker=PublicText(match.buy.order.broker),
        )

    def notes(self, match: Match) -> Iterator[Phrase]:
        if jump := self.jump(match):
            yield _jump_words(jump)
        if self.call.suppresses(match):
            yield line("why.trade.suppressed", "7.6", broker=PublicText(match.buy.order.broker))

    def tier_lines(self, tier: int) -> list[Phrase]:
        """Returns sentences on what the tier paired, on its rule, and on its jumps if it had any."""
        matches = [match for match in self.call.matches if match.tier == tier]
        qty = sum(match.qty for match in matches)
        key = "why.tier.total" if matches else "why.tier.empty"
        value = qty * self.call.price
        lines = [
            line(key, self.clause(tier), tier=tier, qty=qty, value=value, count=len(matches), volume=self.call.volume),
            line(f"why.tier.{tier}", self.clause(tier)),
        ]
        if jumps := [match for match in matches if self.jump(match)]:
            lines.append(line("why.tier.jumps", "7.4", count=len(jumps), qty=sum(match.qty for match in jumps)))
        return lines

    @property
    def direction(self) -> Phrase:
        """A sentence on which side's orders are taken in turn to find a match."""
        side = "buy" if buys_walk(self.call.ranks["buy"], self.call.ranks["sell"]) else "sell"
        return line(f"why.tier.walks.{side}", "7.4/walk")


def _party(entry: Entry) -> Phrase:
    kind = phrase(f"why.kind.{entry.kind}", price=entry.price)
    return phrase("why.match.party", id=OrderId(entry.order.id), kind=kind)


def _jump_words(jump: QueueJump) -> Phrase:
    winner, loser, short = jump
    values = {"winner": OrderId(winner.order.id), "loser": OrderId(loser.order.id), "at": loser.since, "short": short}
    ahead_by_time = loser.price == winner.price and loser.sequence < winner.sequence
    if ahead_by_time:
        return line("why.match.jump", "7.4", **values)
    return line("why.match.jump_literal", "7.3/literal", **values)


def explain_tier(exchange: Exchange, tier: int, *, public: bool = False) -> Explanation:
    title = phrase(f"why.title.tier.{tense(exchange)}", tier=tier)
    if exchange.day.instrument.kind != "equity":
        return Explanation(title, [HAS_NO_CALL])
    call = visible_call(exchange, public)
    if call is None:
        return Explanation(title, [line(f"why.tier.{tier}", tier_clause(tier, exchange.rules)), BOOK_IS_HIDDEN])
    walk = Walk(call)
    lines = walk.tier_lines(tier)
    if call.matches:
        lines.append(walk.direction)
    return Explanation(title, lines)
