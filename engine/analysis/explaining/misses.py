"""The one cause that kept an order's shares from filling in a call that has run."""

from functools import cached_property
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.in_call import OrderInCall
from engine.analysis.explaining.pricing import clause_of_call
from engine.auction.call import Call
from engine.auction.ranks import Entry, Rank
from engine.model.commands import OPPOSITE, SIGN, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price

MissCause = Literal[
    "no_call",
    "limit",  # its own limit does not reach the close
    "pegged",  # its limit does, but not the price that it is pegged at
    "capped",  # its limit does, but not its own side's quote
    "passive",
    "offset",
    "jumped",  # it would have filled more with no broker priority
    "earlier",
    "moc_first",
    "better_prices",
    "hidden",
    "too_few",  # it was first in line
]
_CLAUSES: dict[MissCause, str] = {
    "pegged": "5.2",
    "capped": "7.1/capped",
    "passive": "7.5",
    "offset": "7.2/offsets",
    "jumped": "7.4",
}
_RANKING_CLAUSE = "7.3"


class Miss(NamedTuple):
    cause: MissCause
    qty: int  # all the order's shares that missed
    entry: Entry  # the first of its entries to be left short
    close: Price
    clause: str

    @property
    def brief(self) -> Phrase:
        """The cause in a few words, for a table's cell."""
        return self._words("brief")

    @property
    def whole(self) -> Phrase:
        """The cause as a clause that can follow "it missed:"."""
        return self._words("whole")

    @property
    def sentence(self) -> Phrase:
        return line("why.miss.sentence", self.clause, qty=self.qty, cause=self.whole)

    def _words(self, length: str) -> Phrase:
        entry = self.entry
        side = entry.order.side
        values = {"limit": entry.limit, "price": entry.price, "close": self.close}
        return phrase(f"why.miss.{self.cause}.{length}", side=side, other=OPPOSITE[side], **values)


class _QueuePlace(NamedTuple):
    rank: Rank
    ahead: int  # all the shares ahead, in better ranks and in its own
    earlier: int  # the shares ahead in its own rank
    last_served: Rank | None  # the worst of the better ranks to be given shares


class Misses:
    """Finds why orders missed. Each side's queue is scanned once, however many orders are asked about."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self._queues: dict[Side, dict[int, _QueuePlace]] = {}

    def of(self, order: OrderInCall) -> Miss | None:
        """Returns why the order missed, or None if it filled in full."""
        for entry in order.entries:
            filled = order.filled_from(entry)
            if filled < entry.qty:
                cause = self._cause(entry, filled)
                return Miss(cause, order.qty - order.filled, entry, self._call.price, self._clause(cause))
        return None

    def _clause(self, cause: MissCause) -> str:
        return self._call_clause if cause == "no_call" else _CLAUSES.get(cause, _RANKING_CLAUSE)

    @cached_property
    def _call_clause(self) -> str:
        return clause_of_call(self._call)

    def _cause(self, entry: Entry, filled: int) -> MissCause:
        call = self._call
        if call.pricing is None:
            return "no_call"
        side = entry.order.side
        if entry.kind != "moc" and not _reaches(side, entry.limit, call.price):
            return "limit"
        if entry.kind != "moc" and not _reaches(side, entry.price, call.price):
            if entry.kind != "pegged_loc":
                return "capped"
            return "passive" if call.auction.rules.passive_pegged_fills else "pegged"
        if side not in self._queues:
            self._queues[side] = _queue(call.ranks[side])
        return _cause_in_queue(self._queues[side][id(entry)], filled, call.volume)


def _reaches(side: Side, price: Price, close: Price) -> bool:
    return (price - close) * SIGN[side] >= 0


def _queue(ranks: list[Rank]) -> dict[int, _QueuePlace]:
    """Returns each entry's place in the queue, by the `id()` of the entry."""
    places = {}
    in_better_ranks = 0
    last_served = None
    for rank in ranks:
        earlier = 0
        for entry in rank.entries:
            places[id(entry)] = _QueuePlace(rank, in_better_ranks + earlier, earlier, last_served)
            earlier += entry.qty
        in_better_ranks += rank.shares
        if rank.given:
            last_served = rank
    return places


def _cause_in_queue(place: _QueuePlace, filled: int, volume: int) -> MissCause:
    if filled < volume - place.ahead:
        return "jumped"
    if place.rank.given and place.earlier:
        return "earlier"
    if place.rank.kind == "closing_offset":
        return "offset"
    if place.last_served is None:
        return "too_few"
    if place.last_served.kind == "moc":
        return "moc_first"
    return "hidden" if place.last_served.price == place.rank.price else "better_prices"
