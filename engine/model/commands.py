"""What can be sent to the exchange. Commands are values: nothing changes one once it is made.

They would be frozen dataclasses, but those take three times as long to make. They are final so that
hot paths can ask `type(command) is Cancel`, which is much quicker than an `isinstance` that fails.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, final, get_args

from engine.model.participants import TRAINER
from engine.model.prices import Price
from engine.model.times import Time

Side = Literal["buy", "sell"]
OrderType = Literal[
    "limit", "market", "moc", "loc", "closing_offset",
    "dark", "peg_mid", "peg_primary", "peg_market", "peg_mpi", "sdl1", "sdl2", "cross",
]  # fmt: skip
TimeInForce = Literal["day", "ioc", "fok"]
SelfTrade = Literal["cancel_newest", "cancel_oldest", "decrement", "manage"]
CrossKind = Literal["intentional", "internal", "basis", "vwap", "contingent", "session"]

SIDES: tuple[Side, ...] = get_args(Side)
ORDER_TYPES: tuple[OrderType, ...] = get_args(OrderType)
OPPOSITE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}
SIGN: dict[Side, int] = {"buy": 1, "sell": -1}  # price × sign grows as an order gets more aggressive

DISPLAYED_TYPES = frozenset({"limit", "market"})
CLOSING_TYPES = frozenset({"moc", "loc", "closing_offset"})
PEG_TYPES = frozenset({"peg_mid", "peg_primary", "peg_market", "peg_mpi"})
SEEKING_TYPES = frozenset({"sdl1", "sdl2"})
DARK_TYPES = PEG_TYPES | SEEKING_TYPES | {"dark"}
PRICED_TYPES = frozenset({"limit", "loc", "closing_offset", "cross"})
UNPRICED_TYPES = frozenset({"market", "moc"})

MAX_QTY = 1_000_000_000_000


class Terms(NamedTuple):
    """An order's rarer instructions. Most orders share `PLAIN`."""

    tif: TimeInForce = "day"
    short: bool = False
    display: int | None = None  # the shares that an iceberg shows
    display_range: int | None = None  # how far each display may vary from that, at random
    min_qty: int | None = None
    mis: int | None = None  # the minimum interaction size
    offset: int = 0  # a peg's, in ticks
    anonymous: bool = False
    jitney: bool = False  # entered on behalf of another broker
    bypass: bool = False  # trades with displayed shares only
    long_life: bool = False
    stp: SelfTrade | None = None  # self-trade prevention
    stp_key: str = ""
    cross_kind: CrossKind | None = None

    def __reduce__(self) -> str | tuple[type, tuple[object, ...]]:
        """Unpickling gives back `PLAIN` itself and not a copy, so that the quick test `is PLAIN` still holds."""
        return "PLAIN" if self is PLAIN else (Terms, tuple(self))


PLAIN = Terms()
IOC = Terms(tif="ioc")

# The terms that only some order types take.
TYPES_TAKING: dict[str, frozenset[str]] = {
    "tif": DISPLAYED_TYPES | DARK_TYPES,
    "display": DISPLAYED_TYPES,
    "display_range": DISPLAYED_TYPES,
    "min_qty": DARK_TYPES,
    "mis": DARK_TYPES,
    "offset": frozenset({"peg_primary", "peg_market"}),
    "bypass": DISPLAYED_TYPES,
    "long_life": DISPLAYED_TYPES,
    "cross_kind": frozenset({"cross"}),
}


@final
@dataclass(slots=True)
class NewOrder:
    action: ClassVar[str] = "new"
    time: Time
    symbol: str
    id: str
    side: Side  # a cross is on both sides, and ignores this
    type: OrderType
    qty: int
    price: Price | None = None
    broker: str = ""
    terms: Terms = PLAIN
    owner: str = TRAINER  # a participant, or a simulated trader's name

    @property
    def priority_broker(self) -> str:
        """The broker that counts for broker priority; blank when the order gets none (2.5)."""
        return "" if self.terms.anonymous or self.terms.jitney else self.broker

    def is_self_trade(self, other: "NewOrder") -> bool:
        """Whether self-trade handling applies between the two (3.6)."""
        if not (self.terms.stp and other.terms.stp):
            return False
        same_key = self.terms.stp_key != "" and self.terms.stp_key == other.terms.stp_key
        same_broker = self.broker != "" and self.broker == other.broker
        return same_key and same_broker

    def is_managed_with(self, other: "NewOrder") -> bool:
        """Whether a trade between the two stays off the public tape."""
        return self.terms.stp == "manage" and other.terms.stp == "manage" and self.is_self_trade(other)


@final
@dataclass(slots=True)
class Cancel:
    action: ClassVar[str] = "cancel"
    time: Time
    symbol: str
    id: str
    owner: str = TRAINER  # who asks: only the trainer may touch another's order


@final
@dataclass(slots=True)
class Amend:
    """None leaves a field as it is. `qty` is the new open quantity."""

    action: ClassVar[str] = "amend"
    time: Time
    symbol: str
    id: str
    qty: int | None = None
    price: Price | None = None
    display: int | None = None
    display_range: int | None = None
    min_qty: int | None = None
    mis: int | None = None
    offset: int | None = None
    owner: str = TRAINER  # as in a cancel

    def applied_to(self, terms: Terms) -> Terms:
        changes = {}
        for name in AMENDABLE_TERMS:
            value = getattr(self, name)
            if value is not None:
                changes[name] = value
        return terms._replace(**changes) if changes else terms


AMENDABLE_TERMS = ("display", "display_range", "min_qty", "mis", "offset")


@final
@dataclass(slots=True)
class Away:
    """The other markets' best price on one side; None clears it."""

    action: ClassVar[str] = "away"
    time: Time
    symbol: str
    side: Side
    price: Price | None
    id: str = ""


@final
@dataclass(slots=True)
class Bust:
    """`id` is the symbol's trade number, from 1."""

    action: ClassVar[str] = "bust"
    time: Time
    symbol: str
    id: str


Request = NewOrder | Cancel | Amend  # what a participant may send
Command = Request | Away | Bust
