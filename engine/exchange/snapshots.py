"""Copies of a running exchange, for rewinding and for trying an order out."""

import copyreg
import io
import pickle
from typing import Generic, NamedTuple, TypeVar

from engine.auction.call import Call
from engine.auction.depth import Depth
from engine.book.record import Record
from engine.exchange.would_close import Reading
from engine.model.prices import Price

T = TypeVar("T")


class MessageBook(NamedTuple):
    """What an imbalance message was made from, so that its near and far prices can be explained."""

    closing: tuple[Depth, Depth]
    displayed: tuple[dict[Price, int], dict[Price, int]]
    bid: Price | None
    ask: Price | None
    last_sale: Price

    def near_depth(self) -> tuple[Depth, Depth]:
        """The buys and the sells that the near price counts: the closing orders and the displayed shares."""
        buys, sells = self.closing
        bids, asks = self.displayed
        return buys.plus(bids), sells.plus(asks)


class History(Record):
    """The book's record, what lay behind each message, and the call once it has run."""

    def __init__(self) -> None:
        super().__init__()
        self.message_books: list[MessageBook] = []
        self.readings: list[Reading] = []  # only where the exchange was asked to keep them
        self.call: Call | None = None


class Snapshot(Generic[T]):
    """The live state is pickled, in memory only. The record is copied shallowly, so a long history costs little."""

    def __init__(self, state: T, record: History) -> None:
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        # The record is pickled as an empty one. The unpickled state then refers to that one, and `restore` fills it.
        pickler.dispatch_table = {**copyreg.dispatch_table, History: lambda _: (History, ())}
        pickler.dump((state, record))
        self._live = stream.getvalue()
        self._record = History().copy_from(record)

    def restore(self) -> T:
        state: T
        state, record = pickle.loads(self._live)
        record.copy_from(self._record)
        return state
