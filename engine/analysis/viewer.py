"""Who is looking, and how other people's orders are named to somebody who may know only what is public."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from engine.analysis.naming import rename_ids
from engine.auction.call import Call, run_call
from engine.auction.ranks import Entry
from engine.auction.tiers import Match
from engine.exchange.exchange import Exchange
from engine.model.commands import Command, NewOrder, Request
from engine.model.participants import HOST, TRAINER, exchange_id, own_id
from engine.model.phrases import Phrase, PublicText, SentId, phrase

_ANOTHER_ORDER = phrase("why.another_order")


class Viewer(NamedTuple):
    participant: str = HOST
    public: bool = False  # the Trader view: what is published, and the participant's own orders

    def owns(self, order: NewOrder) -> bool:
        return order.owner == self.participant

    def owns_id(self, exchange: Exchange, id: str | None) -> bool:
        order = exchange.ledger.find(id) if id else None
        return order is not None and self.owns(order.request)

    def is_concerned(self, exchange: Exchange, command: Command) -> bool:
        """Whether the viewer sent that command, or the trainer sent it about one of the viewer's orders."""
        if not isinstance(command, Request):
            return False
        if command.owner == TRAINER and not isinstance(command, NewOrder):
            return self.owns_id(exchange, command.id)
        return command.owner == self.participant


TRAINER_VIEW = Viewer()
TRADER_VIEW = Viewer(public=True)


def may_see(viewer: Viewer, call: Call, match: Match) -> bool:
    """Whether the viewer may see the match. Only its owner and the trainer see a suppressed trade (7.6)."""
    if viewer.public and call.suppresses(match):
        return viewer.owns(match.buy.order) or viewer.owns(match.sell.order)
    return True


class OrderAliases:
    """Hides other people's ids in public, since an id tells who sent an order.

    In a call that has run, their orders go by numbers instead: #1, #2 and so on.
    """

    def __init__(self, exchange: Exchange, viewer: Viewer) -> None:
        self._exchange = exchange
        self._viewer = viewer
        self.call = exchange.call

    @cached_property
    def _numbers(self) -> Mapping[str, str]:
        """Each other order's number, by id. The ranked buys come first, then the ranked sells, then the rest."""
        if self.call is None or not self._viewer.public:
            return {}
        call = self.call
        entries = [*call.ranked("buy"), *call.ranked("sell"), *call.auction.buys, *call.auction.sells]
        others = dict.fromkeys(entry.order.id for entry in entries if not self._viewer.owns(entry.order))
        return {id: f"#{number}" for number, id in enumerate(others, start=1)}

    def id_of(self, name: str) -> str:
        """Returns the exchange's id for what the viewer calls an order."""
        if not self._viewer.public:
            return name
        as_own = exchange_id(self._viewer.participant, name)
        if self._viewer.owns_id(self._exchange, as_own):
            return as_own
        for id, number in self._numbers.items():
            if number == name:
                return id
        return as_own

    def of(self, order: NewOrder) -> NewOrder:
        """Returns that order of the call as the viewer may know it."""
        if not self._viewer.public:
            return order
        if self._viewer.owns(order):
            return replace(order, id=own_id(order.owner, order.id))
        return replace(order, id=self._numbers.get(order.id, "#"), owner=TRAINER)

    def in_call(self) -> Call | None:
        """Returns the call that ran, under these names. It is run again, and ids do not affect the result."""
        if self.call is None or not self._viewer.public:
            return self.call

        def named(entry: Entry) -> Entry:
            return entry._replace(order=self.of(entry.order))

        auction = self.call.auction
        buys = [named(entry) for entry in auction.buys]
        sells = [named(entry) for entry in auction.sells]
        return run_call(auction._replace(buys=buys, sells=sells))

    def in_words(self, words: Phrase) -> Phrase:
        """Returns the phrase with each order in it named as the viewer may know it."""
        return rename_ids(words, self._public_name) if self._viewer.public else words

    def _public_name(self, id: object) -> SentId | PublicText | Phrase:
        """Returns the viewer's own id or the order's number. Any other value becomes "another order", to be safe."""
        if not isinstance(id, str):
            return _ANOTHER_ORDER
        if isinstance(id, SentId) or self._viewer.owns_id(self._exchange, id):
            return SentId(own_id(self._viewer.participant, id))
        if id in self._numbers:
            return PublicText(self._numbers[id])
        return _ANOTHER_ORDER
