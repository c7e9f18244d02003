"""One seat's orders in one round, and the answers that it was given."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from engine.model.commands import NewOrder, Request
from engine.model.events import Event, Rejected
from engine.model.phrases import Phrase
from engine.model.times import Time

_ENDED_ORDERS_SHOWN = 50  # how many ended orders a seat is shown


class Stopped(NamedTuple):
    """A command that the task or the class kept from the exchange."""

    request: Request
    code: str
    why: Phrase


Answer = Sequence[Event] | Stopped


def rejection_in(answer: Answer) -> Phrase | None:
    if isinstance(answer, Stopped):
        return answer.why
    if answer and isinstance(answer[0], Rejected):
        return answer[0].reason.phrase
    return None


@dataclass(slots=True)
class SeatOrder:
    order: NewOrder  # with the id that the exchange knows it by
    answer: Answer = ()
    removal: Phrase | None = None  # why its shares were last cancelled, in words that its seat may see
    version: int = 0
    ended: bool = False


class SeatBlotter:
    def __init__(self) -> None:
        self.entries: dict[str, SeatOrder] = {}  # by the seat's own ids
        self.ended: deque[str] = deque(maxlen=_ENDED_ORDERS_SHOWN)
        self.changes: dict[str, Answer] = {}  # the answers to amends and cancels, by nonce
        self.events: list[Event] = []  # only its own orders' events, so that its conduct is quick to judge
        self.version = 0
        self.busts = 0
        self.commands = 0
        self.rejected = 0
        self.last_at: Time | None = None
        self.last_rejection: Phrase | None = None  # if its latest command was rejected

    def count(self, time: Time, answer: Answer) -> None:
        self.last_at = time
        self.last_rejection = rejection_in(answer)
        self.commands += 1
        if self.last_rejection:
            self.rejected += 1
        self.version += 1

    def end(self, id: str) -> None:
        if not self.entries[id].ended:
            self.entries[id].ended = True
            self.ended.append(id)
