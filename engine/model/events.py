"""What the exchange reports. Like commands, events are never changed once they are made."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from engine.model.commands import Command, NewOrder, Side
from engine.model.prices import Price
from engine.model.reasons import Reason
from engine.model.rulebooks import Period
from engine.model.times import Time

# What the resting side of a trade was, or the kind of cross.
TradeKind = Literal[
    "displayed", "reserve", "dark", "odd_lot", "call",
    "intentional", "internal", "basis", "vwap", "contingent", "session",
]  # fmt: skip
OfficialBasis = Literal["call", "last_sale", "recent_sale", "weighted_midpoint", "last_midpoint", "prev_close"]


@dataclass(slots=True)
class Event:
    event: ClassVar[str]
    time: Time
    symbol: str


@dataclass(slots=True)
class Accepted(Event):
    event = "accepted"
    order: NewOrder


@dataclass(slots=True)
class Rejected(Event):
    event = "rejected"
    command: Command
    reason: Reason


@dataclass(slots=True)
class Amended(Event):
    event = "amended"
    id: str
    qty: int
    price: Price | None
    kept_priority: bool


@dataclass(slots=True)
class Deferred(Event):
    """A cancel or amend waits for the end of a long-life order's first second."""

    event = "deferred"
    id: str
    action: str
    until: Time


@dataclass(slots=True)
class Cancelled(Event):
    """`qty` shares are removed, which may be only part of the order."""

    event = "cancelled"
    id: str
    qty: int
    reason: Reason


@dataclass(slots=True)
class Expired(Event):
    event = "expired"
    id: str
    qty: int


@dataclass(slots=True)
class Refilled(Event):
    """An iceberg shows `qty` shares: its first display, or a new one."""

    event = "refilled"
    id: str
    qty: int


@dataclass(slots=True)
class SteppedAway(Event):
    """A resting dark limit has been moved to `price`, out of the way of an order too small to meet it (4.3)."""

    event = "stepped_away"
    id: str
    price: Price


@dataclass(slots=True)
class AwayQuoted(Event):
    event = "away"
    side: Side
    price: Price | None


@dataclass(slots=True)
class Trade(Event):
    """`buy` and `sell` are order ids; the odd-lot dealer has none."""

    event = "trade"
    number: int
    buy: str | None
    sell: str | None
    qty: int
    price: Price
    kind: TradeKind
    tier: int | None = None
    suppressed: bool = False


@dataclass(slots=True)
class Busted(Event):
    event = "busted"
    trade: Trade


@dataclass(slots=True)
class Imbalance(Event):
    """The four-field message; with `full`, the ten-field one. `variation` is in hundredths of a percent."""

    event = "imbalance"
    reference: Price
    side: Side | None
    qty: int
    full: bool = False
    paired: int = 0
    market_side: Side | None = None
    market_qty: int = 0
    near: Price | None = None
    far: Price | None = None
    variation: int | None = None


@dataclass(slots=True)
class PeriodStarted(Event):
    event = "phase"
    period: Period


@dataclass(slots=True)
class Delayed(Event):
    event = "delayed"
    price: Price
    vwap: Price | None


@dataclass(slots=True)
class Close(Event):
    event = "close"
    price: Price
    qty: int
    extended: bool


@dataclass(slots=True)
class Official(Event):
    event = "official"
    close: Price
    bid: Price | None
    ask: Price | None
    basis: OfficialBasis
