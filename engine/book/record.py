"""What has happened in one symbol. Nothing in it changes afterwards, so a copy is a few shallow list copies."""

from collections import defaultdict
from copy import copy
from typing import NamedTuple

from engine.model.commands import Side
from engine.model.events import Event, Imbalance, Rejected, Trade
from engine.model.orders import Order
from engine.model.packing import large_index
from engine.model.prices import Price
from engine.model.times import Time


class Print(NamedTuple):
    """A trade on the public tape. `sale` is true if it set the last sale (2.3)."""

    time: Time
    qty: int
    price: Price
    sale: bool
    busted: bool = False
    buyer: str = ""  # the brokers, as published; blank for the odd-lot dealer and for an order that named none
    seller: str = ""

    def counts_in_vwap(self, lot: int) -> bool:
        """Every published board-lot trade counts, even a cross that sets no last sale (8.1)."""
        return self.qty >= lot and not self.busted


class Fill(NamedTuple):
    """One side of a trade, as its owner sees it: under its own id, with no counterparty."""

    time: Time
    id: str
    side: Side
    qty: int
    price: Price
    tier: int | None
    suppressed: bool


class QuoteChange(NamedTuple):
    """A new bid and ask, both present (9.4). `prints` is how long the tape was then."""

    time: Time
    bid: Price
    ask: Price
    prints: int


class Record:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self.rejections: list[Rejected] = []
        self.trades: list[Trade] = []
        self.tape: list[Print] = []
        # Trade numbers are kept apart from the tape and the fills, since a gap would reveal a suppressed trade.
        self.tape_numbers: list[int] = []
        self.quotes: list[QuoteChange] = []
        self.messages: list[Imbalance] = []
        self.finished: dict[str, Order] = large_index()
        self.fills: defaultdict[str, list[Fill]] = defaultdict(list)  # by owner
        self.fill_numbers: defaultdict[str, list[int]] = defaultdict(list)  # each fill's trade number
        self.busted: set[int] = set()
        self.odd_lots_sold = 0  # the shares that the odd-lot dealer has sold, less those bought

    def copy_from(self, other: "Record") -> "Record":
        for name, value in vars(other).items():
            setattr(self, name, copy(value))
        # These two hold lists, which a shallow copy would share.
        self.fills.update({owner: fills.copy() for owner, fills in other.fills.items()})
        self.fill_numbers.update({owner: numbers.copy() for owner, numbers in other.fill_numbers.items()})
        return self
