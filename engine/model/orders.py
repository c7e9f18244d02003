"""An accepted order, as the exchange keeps it and as others are shown it."""

from typing import Literal, NamedTuple

from engine.model.commands import PLAIN, NewOrder, Terms
from engine.model.prices import Price, round_half_up
from engine.model.times import Time

Status = Literal["open", "filled", "cancelled", "expired"]


class OrderState(NamedTuple):
    """An order at one moment."""

    request: NewOrder
    status: Status
    open: int
    filled: int
    value: int  # price × shares, summed over its fills
    limit: Price | None  # as amended, or the cap of an order sent with no price
    terms: Terms
    shown: int
    pegged: bool  # an LOC entered in the freeze
    since: Time  # when it took its present place in the queue
    size: int  # as amended

    @property
    def average_price(self) -> Price | None:
        """The average price of its fills, to the nearest millionth of a dollar."""
        if not self.filled:
            return None
        return round_half_up(self.value, self.filled) // self.filled


class Order:
    """`open` is everything unfilled: `shown` shares, hidden board lots and the `odd` part."""

    own_id: str  # what its owner calls it, which for a guest is not `id`; unset if it has no owner

    __slots__ = (
        "broker", "filled", "id", "limit", "odd", "open", "own_id", "owner", "pegged", "refills", "request",
        "sequence", "shown", "side", "since", "size", "status", "terms", "type", "value",
    )  # fmt: skip

    def __init__(self, request: NewOrder, sequence: int) -> None:
        self.request = request
        self.id = request.id
        self.side = request.side
        self.type = request.type
        self.owner = request.owner
        self.terms = request.terms
        self.broker = request.broker if self.terms is PLAIN else request.priority_broker  # most are spared a call
        self.limit = request.price or 0  # an MOC keeps 0; other unpriced orders get their cap on entry
        self.size = request.qty
        self.open = request.qty
        self.sequence = sequence  # time priority
        self.since = request.time
        self.shown = 0
        self.odd = 0
        self.filled = 0
        self.value = 0
        self.refills = 0
        self.pegged = False
        self.status: Status = "open"

    @property
    def lots(self) -> int:
        """The open shares that make up whole board lots. It counts shares, and not lots."""
        return self.open - self.odd

    @property
    def minimum(self) -> int:
        """The order's minimum size. It is 0 if the order has none, or has fewer shares than that left (4.5)."""
        minimum = self.terms.mis or self.terms.min_qty or 0
        return minimum if self.open >= minimum else 0

    def minimum_is_met(self, filled: int) -> bool:
        """Whether an incoming order's fills, added up, are enough. An interaction size is judged earlier (4.5)."""
        return bool(self.terms.mis) or filled >= self.minimum

    def state(self) -> OrderState:
        return OrderState(
            self.request,
            self.status,
            self.open,
            self.filled,
            self.value,
            self.limit or None,
            self.terms,
            self.shown,
            self.pegged,
            self.since,
            self.size,
        )
