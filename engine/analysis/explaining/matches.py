"""Why two orders met in the call, and what each tier did."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.analysis.explaining.answer import Explanation, line, tense, the_call, veiled
from engine.analysis.explaining.ranking import Key, key_of, shares_filled
from engine.auction.call import Call
from engine.auction.ranks import POOLED, Entry
from engine.auction.tiers import SAME_BROKER_TIERS, Match, buys_walk
from engine.exchange.exchange import Exchange
from engine.model.commands import SIDES
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import Rulebook


class Jump(NamedTuple):
    """Broker priority fills `winner`, while `loser`, which stood ahead of it, ends `short` shares short."""

    winner: Entry
    loser: Entry
    short: int


def tier_clause(tier: int, rules: Rulebook) -> str:
    """The guide of 2024, which brings in passive fills, has seven steps where we keep tiers 5 and 6."""
    return "7.4/2024" if tier >= 5 and rules.passive_pegged_fills else "7.4"


class Walk:
    """A call's matches, one by one."""

    def __init__(self, call: Call) -> None:
        self.call = call
        self._passed: dict[Key, Jump] = {}
        filled = shares_filled(call)
        literal = call.auction.rules.allocation == "literal"
        for side in SIDES:
            loser: Entry | None = None
            pooled = False
            for rank in call.ranks[side]:
                if not (pooled and rank.kind in POOLED):
                    loser = None
                pooled = literal and rank.kind in POOLED
                for entry in rank.entries:
                    if loser:
                        self._passed[key_of(entry)] = Jump(entry, loser, loser.qty - filled[key_of(loser)])
                    elif filled[key_of(entry)] < entry.qty:
                        loser = entry

    def clause(self, tier: int) -> str:
        return tier_clause(tier, self.call.auction.rules)

    def jump(self, match: Match) -> Jump | None:
        if match.tier not in SAME_BROKER_TIERS:
            return None
        return self._passed.get(key_of(match.buy)) or self._passed.get(key_of(match.sell))

    def sentence(self, match: Match) -> Phrase:
        buy = match.buy
        sell = match.sell
        return line(
            "why.match.same_broker" if match.tier in SAME_BROKER_TIERS else "why.match.next", self.clause(match.tier),
            buyer=_party(buy), seller=_party(sell), qty=match.qty, broker=buy.order.broker,
        )  # fmt: skip

    def notes(self, match: Match) -> Iterator[Phrase]:
        if jump := self.jump(match):
            winner = jump.winner
            loser = jump.loser
            earlier = loser.price == winner.price and loser.sequence < winner.sequence
            yield line(
                "why.match.jump" if earlier else "why.match.jump_literal", "7.4" if earlier else "7.3/literal",
                winner=winner.order.id, loser=loser.order.id, at=loser.since, short=jump.short,
            )  # fmt: skip
        if self.call.suppresses(match):
            yield line("why.trade.suppressed", "7.6", broker=match.buy.order.broker)

    def tier_lines(self, tier: int) -> list[Phrase]:
        matches: Sequence[Match] = [match for match in self.call.matches if match.tier == tier]
        qty = sum(match.qty for match in matches)
        volume = self.call.volume
        key = "why.tier.total" if matches else "why.tier.empty"
        lines = [
            line(key, self.clause(tier), tier=tier, qty=qty, count=len(matches), volume=volume),
            line(f"why.tier.{tier}", self.clause(tier)),
        ]
        if jumps := [match for match in matches if self.jump(match)]:
            lines.append(line("why.tier.jumps", "7.4", count=len(jumps), qty=sum(match.qty for match in jumps)))
        return lines

    @property
    def direction(self) -> Phrase:
        side = "buy" if buys_walk(self.call.ranks["buy"], self.call.ranks["sell"]) else "sell"
        return line(f"why.tier.walks.{side}", "7.4/walk")


def _party(entry: Entry) -> Phrase:
    return phrase("why.match.party", id=entry.order.id, kind=phrase(f"why.kind.{entry.kind}", price=entry.price))


def explain_tier(exchange: Exchange, tier: int, *, public: bool = False) -> Explanation:
    title = phrase(f"why.title.tier.{tense(exchange)}", tier=tier)
    if exchange.day.instrument.kind != "equity":
        return Explanation(title, [line("why.order.no_call", "2.6")])
    if veiled(exchange, public) or not (call := the_call(exchange)):
        return Explanation(
            title, [line(f"why.tier.{tier}", tier_clause(tier, exchange.rules)), line("why.public.hidden", "5")]
        )
    walk = Walk(call)
    return Explanation(title, [*walk.tier_lines(tier), *([walk.direction] if call.matches else [])])
