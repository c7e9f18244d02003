"""Who is looking, and how other people's orders are named to somebody who may know only what is public."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from engine.auction.call import Call, run_call
from engine.auction.ranks import Entry
from engine.auction.tiers import Match
from engine.exchange.exchange import Exchange
from engine.model.commands import SIDES, Command, NewOrder, Request
from engine.model.participants import HOST, TRAINER, exchange_id, own_id
from engine.model.phrases import Phrase, phrase

# The blanks of the catalogue that take an order's id.
_ID_BLANKS = frozenset({"id", "other", "winner", "loser", "incoming", "resting", "passed"})


class Viewer(NamedTuple):
    participant: str = HOST
    public: bool = False  # the Trader view: what is published, and the participant's own orders

    def owns(self, order: NewOrder) -> bool:
        return order.owner == self.participant

    def owns_id(self, exchange: Exchange, id: str | None) -> bool:
        order = exchange.ledger.find(id) if id else None
        return order is not None and self.owns(order.request)

    def is_concerned(self, exchange: Exchange, command: Command) -> bool:
        """Whether it sent that command, or the trainer sent it about one of its orders."""
        if not isinstance(command, Request):
            return False
        by_trainer = command.owner == TRAINER and not isinstance(command, NewOrder)
        return self.owns_id(exchange, command.id) if by_trainer else command.owner == self.participant


TRAINER_VIEW = Viewer()
TRADER_VIEW = Viewer(public=True)


def may_see(viewer: Viewer, call: Call, match: Match) -> bool:
    """A suppressed trade is for its owner and the trainer (7.6)."""
    return (
        not (viewer.public and call.suppresses(match)) or viewer.owns(match.buy.order) or viewer.owns(match.sell.order)
    )


class OrderAliases:
    """An id tells who is behind an order. So in public, the others in a call that has run go by a number: #1, #2…"""

    def __init__(self, exchange: Exchange, viewer: Viewer) -> None:
        self._exchange = exchange
        self._viewer = viewer
        self.call = exchange.call

    @cached_property
    def _numbers(self) -> Mapping[str, str]:
        """By the exchange's ids: the buys in rank order, the sells, and then those out of reach."""
        if self.call is None or not self._viewer.public:
            return {}
        ranked = [entry for side in SIDES for rank in self.call.ranks[side] for entry in rank.entries]
        orders = (entry.order for entry in (*ranked, *self.call.auction.buys, *self.call.auction.sells))
        others = dict.fromkeys(order.id for order in orders if not self._viewer.owns(order))
        return {id: f"#{number}" for number, id in enumerate(others, 1)}

    def id_of(self, name: str) -> str:
        """The exchange's id for what the viewer calls an order."""
        own = exchange_id(self._viewer.participant, name) if self._viewer.public else name
        if self._viewer.owns_id(self._exchange, own):
            return own
        return next((id for id, number in self._numbers.items() if number == name), own)

    def of(self, order: NewOrder) -> NewOrder:
        """That order of the call, as the viewer may know it."""
        if not self._viewer.public:
            return order
        if self._viewer.owns(order):
            return replace(order, id=own_id(order.owner, order.id))
        return replace(order, id=self._numbers.get(order.id, "#"), owner=TRAINER)

    def in_call(self) -> Call | None:
        """The call that ran, under these names. A call does not depend on its ids, so it comes out the same."""
        if self.call is None or not self._viewer.public:
            return self.call

        def named(entry: Entry) -> Entry:
            return entry._replace(order=self.of(entry.order))

        auction = self.call.auction
        return run_call(auction._replace(buys=[*map(named, auction.buys)], sells=[*map(named, auction.sells)]))

    def in_words(self, words: Phrase) -> Phrase:
        if not self._viewer.public:
            return words
        return replace(words, values={blank: self._value(blank, value) for blank, value in words.values.items()})

    def _value(self, blank: str, value: object) -> object:
        if isinstance(value, Phrase):
            return self.in_words(value)
        if blank not in _ID_BLANKS or not isinstance(value, str):
            return value
        if blank == "id" and value not in self._numbers:  # it can then only be an id that the viewer gave
            return own_id(self._viewer.participant, value)
        if self._viewer.owns_id(self._exchange, value):
            return own_id(self._viewer.participant, value)
        return self._numbers.get(value) or phrase("why.another_order")
