"""How each seat is getting on, for the trainer."""

from time import monotonic
from typing import Literal, NamedTuple

from engine.classroom.blotter import SeatBlotter
from engine.classroom.room import Room
from engine.classroom.seats import Seat
from engine.files.saved.seating import Assignment
from engine.model.phrases import Phrase
from engine.model.times import Time

_AWAY_SECONDS = 10

SeatStatus = Literal["away", "rejected", "idle", "active"]


class RosterRow(NamedTuple):
    seat: str
    name: str
    part: Assignment | None
    status: SeatStatus
    commands: int
    rejected: int
    last_at: Time | None
    last_rejection: Phrase | None
    answered: bool  # whether it has answered the question that is up


def roster_of(room: Room) -> list[RosterRow]:
    blotters = room.round.blotters
    replies = room.poll.replies if room.poll else {}
    now = monotonic()
    rows = []
    for seat in room.present:
        blotter = blotters[seat.id]
        row = RosterRow(
            seat=seat.id,
            name=seat.name,
            part=room.round.parts.get(seat.id),
            status=_status(seat, blotter, now),
            commands=blotter.commands,
            rejected=blotter.rejected,
            last_at=blotter.last_at,
            last_rejection=blotter.last_rejection,
            answered=seat.id in replies,
        )
        rows.append(row)
    return rows


def _status(seat: Seat, blotter: SeatBlotter, now: float) -> SeatStatus:
    is_silent = seat.heard_at is None or now - seat.heard_at > _AWAY_SECONDS
    if is_silent and not seat.streams:
        return "away"
    if blotter.last_rejection:
        return "rejected"
    return "active" if blotter.commands else "idle"
