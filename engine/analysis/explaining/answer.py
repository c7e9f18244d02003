"""What an explanation is, and the pieces that all of them are made of."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.analysis.preview import call_to_come
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.model.commands import NewOrder
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import Rulebook


class Explanation(NamedTuple):
    """The first line is the answer, and the others its reasons. `what_if` is what would have changed the outcome."""

    title: Phrase
    lines: Sequence[Phrase]
    what_if: Sequence[Phrase] = ()

    def reworded(self, reword: Callable[[Phrase], Phrase]) -> "Explanation":
        """With `reword` applied to each of its phrases."""
        lines = [reword(words) for words in self.lines]
        what_if = [reword(words) for words in self.what_if]
        return Explanation(reword(self.title), lines, what_if)


def line(key: str, clause: str | None, /, **values: object) -> Phrase:
    """`clause` is one of `SOURCES`, or None for a bare fact that no rule decided."""
    return Phrase(key, values, clause)


NOT_PUBLIC = Explanation(phrase("why.title.not_yours"), [line("why.order.not_public", "5")])
BOOK_IS_HIDDEN = line("why.public.hidden", "5")
HAS_NO_CALL = line("why.order.no_call", "2.6")


def listed(items: Sequence[Phrase]) -> Phrase:
    """A, B and C."""
    if len(items) == 1:
        return items[0]
    key = "why.list.last" if len(items) == 2 else "why.list.more"
    return phrase(key, first=items[0], rest=listed(items[1:]))


def one_by_one(items: Sequence[Phrase]) -> Phrase:
    """A; B; C. For clauses that have commas of their own."""
    if len(items) == 1:
        return items[0]
    return phrase("why.list.clauses", first=items[0], rest=one_by_one(items[1:]))


def tier_clause(tier: int, rules: Rulebook) -> str:
    """The guide of 2024, which brings in passive fills, has seven steps where we keep tiers 5 and 6."""
    return "7.4/2024" if tier >= 5 and rules.passive_pegged_fills else "7.4"


def describe(order: NewOrder) -> Phrase:
    if order.type == "cross":
        key = "why.sent.cross"
    elif order.price:
        key = "why.sent.priced"
    else:
        key = "why.sent.unpriced"
    return phrase(key, side=order.side, qty=order.qty, type=order.type, price=order.price)


def veiled(exchange: Exchange, public: bool) -> bool:
    """Whether the answer must keep to what is published. The close lifts the veil."""
    return public and (exchange.now < exchange.rules.call_at or call_to_come(exchange))


def the_call(exchange: Exchange) -> Call | None:
    """The call that ran, or the one that would run now. None for a symbol that has none."""
    return exchange.call_now() if call_to_come(exchange) else exchange.call


def visible_call(exchange: Exchange, public: bool) -> Call | None:
    """`the_call`, or None while the answer must keep to what is published."""
    return None if veiled(exchange, public) else the_call(exchange)


def tense(exchange: Exchange) -> str:
    """The last part of a key: whether its sentence is about the call that "ran", or a call "now"."""
    return "now" if exchange.call is None else "ran"
