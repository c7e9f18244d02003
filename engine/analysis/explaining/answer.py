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
        """Returns a copy with `reword` applied to each phrase."""
        lines = [reword(words) for words in self.lines]
        what_if = [reword(words) for words in self.what_if]
        return Explanation(reword(self.title), lines, what_if)


def line(key: str, clause: str | None, /, **values: object) -> Phrase:
    """Returns a sentence that cites a rule. `clause` is a key of `SOURCES`, or None if no rule applies."""
    return Phrase(key, values, clause)


NOT_PUBLIC = Explanation(phrase("why.title.not_yours"), [line("why.order.not_public", "5")])
BOOK_IS_HIDDEN = line("why.public.hidden", "5")
HAS_NO_CALL = line("why.order.no_call", "2.6")


def listed(items: Sequence[Phrase]) -> Phrase:
    """Joins the items as "A, B and C"."""
    if len(items) == 1:
        return items[0]
    key = "why.list.last" if len(items) == 2 else "why.list.more"
    return phrase(key, first=items[0], rest=listed(items[1:]))


def one_by_one(items: Sequence[Phrase]) -> Phrase:
    """Joins the items as "A; B; C", which suits clauses with commas of their own."""
    if len(items) == 1:
        return items[0]
    return phrase("why.list.clauses", first=items[0], rest=one_by_one(items[1:]))


def tier_clause(tier: int, rules: Rulebook) -> str:
    """Returns the clause to cite for a tier.

    The 2024 guide, which adds passive fills, divides tiers 5 and 6 differently, so they cite our note on it.
    """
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
    """Whether the answer must keep to what is published, as it must in public until the close."""
    return public and (exchange.now < exchange.rules.call_at or call_to_come(exchange))


def the_call(exchange: Exchange) -> Call | None:
    """Returns the call that ran, or the one that would run now. It is None for a symbol with no call."""
    return exchange.call_now() if call_to_come(exchange) else exchange.call


def visible_call(exchange: Exchange, public: bool) -> Call | None:
    """Returns `the_call`, or None while the answer must keep to what is published."""
    return None if veiled(exchange, public) else the_call(exchange)


def tense(exchange: Exchange) -> str:
    """Returns the ending of a sentence's key: "ran" once the call has run, and "now" before."""
    return "now" if exchange.call is None else "ran"
