"""Copies of a running exchange, for rewinding and for trying an order out."""

import copyreg
import io
import pickle
from typing import Generic, TypeVar

from engine.auction.call import Call
from engine.book.record import Record

T = TypeVar("T")


class History(Record):
    """The book's record, and the call once it has run."""

    call: Call | None = None


class Snapshot(Generic[T]):
    """Only the live state is pickled, and never stored. The record is copied shallowly, so history costs little."""

    def __init__(self, state: T, record: History) -> None:
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = {**copyreg.dispatch_table, History: lambda _: (History, ())}
        pickler.dump((state, record))
        self._live = stream.getvalue()
        self._record = History().copy_from(record)

    def restore(self) -> T:
        state: T
        state, record = pickle.loads(self._live)
        record.copy_from(self._record)
        return state
