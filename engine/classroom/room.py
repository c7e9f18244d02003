"""All that a class's journal stands for: the seats, the round and the questions. It checks and writes nothing."""

from engine.classroom.polls import Poll, Question
from engine.classroom.round import Round
from engine.classroom.seats import Seat


class Room:
    round: Round  # from the first `begin` on

    def __init__(self) -> None:
        self.seats: dict[str, Seat] = {}  # removed ones too, whose orders still have an owner
        self.locked = False
        self.orders_while_paused = True
        self.polls: list[Poll] = []
        self.poll: Poll | None = None  # the one that is up

    @property
    def present(self) -> list[Seat]:
        return [seat for seat in self.seats.values() if not seat.removed]

    def begin(self, round: Round) -> None:
        """A round that begins again, after lessons, keeps the roles that people have already read."""
        old: Round | None = getattr(self, "round", None)
        kept = old.parts if old and (old.number, old.dealt) == (round.number, round.dealt) else None
        self.round = round
        self.poll = None
        round.seat(*(seat.id for seat in self.present), kept=kept)

    def add(self, seat: Seat) -> None:
        self.seats[seat.id] = seat
        self.round.seat(seat.id)

    def remove(self, id: str) -> None:
        self.seats[id].removed = True
        self.round.unseat(id)
        if self.poll:
            self.poll.replies.pop(id, None)

    def pose(self, question: Question) -> Poll:
        self.poll = Poll(len(self.polls) + 1, question)
        self.polls.append(self.poll)
        return self.poll
