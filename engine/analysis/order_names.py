"""Shows an order's id with who sent it. Events and files keep the bare id."""

from collections.abc import Callable
from dataclasses import dataclass, field
from string import digits

from engine.analysis.explaining import Explanation
from engine.analysis.naming import rename_ids
from engine.analysis.seat_names import SeatNames
from engine.model.orders import OrderState
from engine.model.participants import DIRECTOR, guest_of
from engine.model.phrases import OrderId, Phrase
from engine.simulation.traders.hidden import HiddenTrader
from engine.simulation.traders.index_fund import IndexFund
from engine.simulation.traders.market_maker import MarketMakers
from engine.simulation.traders.noise import NoiseTrader
from engine.simulation.traders.offsetter import Offsetter
from engine.words import say

_SENDERS = {
    MarketMakers.prefix: "market_maker",
    NoiseTrader.prefix: "small_trader",
    IndexFund.prefix: "index_fund",
    Offsetter.prefix: "offsetter",
    HiddenTrader.prefix: "hidden_trader",
    DIRECTOR: "director",
}


def with_sender(id: str, owner: str) -> str:
    """Returns the id, and who sent it if a simulated trader or the director did, as in "IX2-1 (index fund)".

    The owner decides, never the id, since a user's file may have an order called IX2-1 too.
    """
    is_a_guests = guest_of(id) is not None  # a guest may have any name, even IX2
    sender = None if is_a_guests else _SENDERS.get(owner.rstrip(digits))
    return say("sender.order", id=id, sender=sender) if sender else id


@dataclass(frozen=True, slots=True)
class OrderNames:
    """`find` gives an order only if the viewer may know it, so the Trader view learns of no sender."""

    seats: SeatNames = field(default_factory=SeatNames)
    find: Callable[[str], OrderState | None] = lambda _: None

    def order(self, id: str) -> str:
        order = self.find(id)
        if order is None or self.seats.owner(id):
            return self.seats.order(id)
        return with_sender(id, order.request.owner) if id == order.request.id else id

    def in_words(self, words: Phrase) -> Phrase:
        return rename_ids(words, self._named)

    def in_answer(self, answer: Explanation) -> Explanation:
        return answer.reworded(self.in_words)

    def _named(self, value: object) -> object:
        return OrderId(self.order(value)) if isinstance(value, OrderId) else value
