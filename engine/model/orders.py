"""An accepted order, as the exchange keeps it and as others are shown it."""

from typing import Literal, NamedTuple

from engine.model.commands import NewOrder, Terms
from engine.model.prices import Price
from engine.model.times import Time

Status = Literal["open", "filled", "cancelled", "expired"]


class OrderState(NamedTuple):
    """An order at one moment."""

    request: NewOrder
    status: Status
    open: int
    filled: int
    value: int  # price × shares, over its fills
    limit: Price | None  # as amended, or the cap of an order sent with no price
    terms: Terms
    shown: int
    pegged: bool  # an LOC entered in the freeze
    since: Time  # when it took its present place in the queue
    size: int  # as amended

    @property
    def average_price(self) -> Price | None:
        return (2 * self.value + self.filled) // (2 * self.filled) if self.filled else None


class Order:
    """`open` is everything unfilled: `shown` shares, hidden board lots and the `odd` part."""

    own_id: str  # its owner's, if it has one: a guest knows it by another id than the exchange does

    __slots__ = (
        "broker", "filled", "id", "limit", "odd", "open", "own_id", "pegged", "refills", "request",
        "sequence", "shown", "side", "since", "size", "status", "terms", "type", "value",
    )  # fmt: skip

    def __init__(self, request: NewOrder, sequence: int) -> None:
        self.request = request
        self.id = request.id
        self.side = request.side
        self.type = request.type
        self.terms = request.terms
        self.broker = request.broker and request.priority_broker
        self.limit = request.price or 0  # an MOC keeps 0; other unpriced orders get their cap on entry
        self.size = self.open = request.qty
        self.sequence = sequence  # time priority
        self.since = request.time
        self.shown = self.odd = self.filled = self.value = self.refills = 0
        self.pegged = False
        self.status: Status = "open"

    @property
    def lots(self) -> int:
        """The open shares that are in the book."""
        return self.open - self.odd

    @property
    def minimum(self) -> int:
        """The size condition in force: 0 with none, or once the remainder is under it (4.5)."""
        minimum = self.terms.mis or self.terms.min_qty or 0
        return minimum if self.open >= minimum else 0

    def minimum_is_met(self, filled: int) -> bool:
        """By an incoming order's fills together. A minimum interaction size is judged fill by fill instead (4.5)."""
        return bool(self.terms.mis) or filled >= self.minimum

    def state(self) -> OrderState:
        return OrderState(
            self.request, self.status, self.open, self.filled, self.value,
            self.limit or None, self.terms, self.shown, self.pegged, self.since, self.size,
        )  # fmt: skip
