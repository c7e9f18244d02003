"""The state that a class's journal records: the seats, the round and the questions. It checks and writes nothing."""

from engine.classroom.entries import (
    DamageFound,
    QuestionPosed,
    QuestionWithdrawn,
    ReplyGiven,
    RoomEntry,
    RoomSet,
    SeatRemoved,
    SeatRenamed,
    SeatTaken,
    SolutionRevealed,
)
from engine.classroom.polls import Poll
from engine.classroom.round import Round
from engine.classroom.seats import Seat, seat_number
from engine.model.phrases import Phrase, Text
from engine.words.catalogue import in_both


class Room:
    def __init__(self, first: Round) -> None:
        self.round = first
        self.seats: dict[str, Seat] = {}  # removed ones too, whose orders still have an owner
        self.locked = False
        self.orders_while_paused = True
        self.polls: list[Poll] = []
        self.poll: Poll | None = None  # the one that is up
        self.last_seat = 0  # the highest numbers that may have been given out
        self.last_round = first.number
        self._to_do: list[Text] = []
        self._facts: list[Text] = []
        self._copies: list[Text] = []

    @property
    def warnings(self) -> list[Text]:
        """The lines that tell the trainer of damage or of a changed market, each once.

        What the trainer must do comes first, and where the damaged files are kept comes last.
        """
        return list(dict.fromkeys([*self._to_do, *self._facts, *self._copies]))

    @property
    def present(self) -> list[Seat]:
        return [seat for seat in self.seats.values() if not seat.removed]

    def begin(self, round: Round) -> None:
        """A round that begins again, after lessons, keeps the roles that people have already read."""
        old = self.round
        begins_again = old.number == round.number and old.dealt == round.dealt
        self.round = round
        self.last_round = max(self.last_round, round.number)
        self.poll = None
        round.seat([seat.id for seat in self.present], kept=old.parts if begins_again else {})

    def apply(self, entry: RoomEntry) -> None:
        """The one way in which the room changes, in a live class and in a replay."""
        match entry:
            case SeatTaken(id, name, nonce, salt):
                self.seats[id] = Seat(id, name, nonce, salt)
                self.last_seat = max(self.last_seat, seat_number(id))
                self.round.seat([id], kept={})
            case SeatRenamed(id, name):
                self.seats[id].name = name
            case SeatRemoved(id):
                self.seats[id].removed = True
                self.round.unseat(id)
                if self.poll:
                    self.poll.replies.pop(id, None)
            case RoomSet(locked, orders_while_paused):
                self.locked = locked
                self.orders_while_paused = orders_while_paused
            case QuestionPosed(question, poll):
                self.poll = Poll(poll, question)
                self.polls.append(self.poll)
            case ReplyGiven(id, reply) if self.poll:
                self.poll.replies[id] = reply
            case SolutionRevealed(solution) if self.poll:
                self.poll.solution = solution
            case QuestionWithdrawn():
                self.poll = None
            case DamageFound():
                self.last_seat = max(self.last_seat, entry.last_seat)
                self.last_round = max(self.last_round, entry.last_round)
                self._to_do += entry.to_do
                self._facts += entry.warnings
                self._copies += entry.copies

    def warn(self, warning: Phrase | Text) -> None:
        """Any thread may call it."""
        words = in_both(warning) if isinstance(warning, Phrase) else warning
        if words not in self.warnings:
            self._facts.append(words)
