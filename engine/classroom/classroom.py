"""All that the trainer and the seats can do. It belongs to the thread that owns the run.

Each change is checked, then journalled, and only then made. What may not be done raises Refusal.
"""

import secrets
import shutil
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any, Literal, NamedTuple

from engine.classroom import guard, limits, roles, scores
from engine.classroom.blotter import Answer
from engine.classroom.clock import ClassClock
from engine.classroom.journal import Journal, read_keys
from engine.classroom.keys import Holder, Keys, digest
from engine.classroom.polls import Poll, Question, Reply, Solution
from engine.classroom.refusals import Refusal
from engine.classroom.replay import Address, replay, summarize
from engine.classroom.room import Room
from engine.classroom.round import Round
from engine.classroom.scores import Par, SeatStanding
from engine.classroom.seats import Seat, free_name
from engine.files.atomic import SaveError
from engine.files.loading import Loaded
from engine.files.saved.seating import Assignment, Role
from engine.files.saved.values import action_row, encode_fields
from engine.model.commands import NewOrder, Request
from engine.model.participants import exchange_id, guest_of, own_id
from engine.model.phrases import Phrase
from engine.model.times import Time
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action
from engine.tasks.score import AnyScore
from engine.tasks.session import Session
from engine.words.catalogue import in_both

_AWAY_SECONDS = 10
_SEEDS = 10**9

Stage = Literal["waiting", "live", "closed", "lesson"]
Status = Literal["away", "rejected", "idle", "active"]


class RosterRow(NamedTuple):
    """`status` is the first that holds: out of touch, its last command was rejected, it has sent nothing, or none."""

    seat: str
    name: str
    part: Assignment | None
    status: Status
    commands: int
    rejected: int
    last_at: Time | None
    last_rejection: Phrase | None
    answered: bool  # the question that is up


class _Cancelled(Exception):
    pass


class Classroom:
    def __init__(self, session: Session, clock: ClassClock, keys: Keys, journal: Journal, room: Room) -> None:
        """Use `start` or `resume`."""
        self.keys = keys
        self.journal = journal
        self.room = room
        self.clock = clock
        self.id = journal.folder.name[-8:]
        self.changes = 0  # to the seats, the settings, the question or the round
        self._replies = 0
        self.pars: Mapping[Role, Par] = {}  # they come in a moment after the close
        self.trouble: SaveError | None = None  # why the journal cannot be written, which stops every command
        self._session = session
        self._noted: tuple[Time, int] | None = None
        self._scores: dict[str, AnyScore | None] = {}
        self._final: list[SeatStanding] | None = None
        self._scoring: tuple[threading.Thread, threading.Event] | None = None
        for seat in room.seats:
            self._issue(seat)
        session.command_listeners.append(self._keep_trainers)

    @classmethod
    def start(
        cls, session: Session, clock: ClassClock, loaded: Loaded | None = None, dealt: bool | None = None
    ) -> "Classroom":
        """With a first round, as `begin_round` makes it. Raises Refusal or SaveError."""
        loaded = loaded or session.loaded
        if barred := session.bar("leave"):
            raise Refusal("barred", cause=barred)
        _check(loaded.scenario, dealt)
        keys = Keys.draw()
        classroom = cls(session, clock, keys, Journal.start(keys), Room())
        try:
            classroom._begin(1, loaded, dealt)
        except BaseException:
            classroom.end()
            raise
        return classroom

    @classmethod
    def resume(cls, session: Session, clock: ClassClock, folder: Path) -> "Classroom":
        """Paused, where it was left. Raises Refusal, SavedRunError or SaveError."""
        if barred := session.bar("leave"):
            raise Refusal("barred", cause=barred)
        past = summarize(folder)
        keys = read_keys(folder)
        journal = Journal(folder)
        try:
            room = replay(folder, lambda number: number == past.round)
        except BaseException:
            journal.close()
            raise
        classroom = cls(session, clock, keys, journal, room)
        classroom._open(Loaded(room.round.scenario))
        clock.set_speed(past.speed or clock.speed)
        return classroom

    def end(self) -> None:
        """The session is the trainer's own again. The class can still be taken up, unless nobody ever joined."""
        self._stop_scoring()
        self._session.command_listeners.remove(self._keep_trainers)
        self._session.hold_class(False)
        self.journal.note("end")
        self.journal.close()
        if not self.room.seats:
            shutil.rmtree(self.journal.folder, ignore_errors=True)

    # What holds now

    @property
    def round(self) -> Round:
        return self.room.round

    @property
    def version(self) -> int:
        """It rises with `changes`, and with each answer to a question, which no other seat is shown."""
        return self.changes + self._replies

    @property
    def stage(self) -> Stage:
        round = self.round
        if self.room.poll:
            return "lesson"
        return "closed" if round.closed else "live" if round.live and round.started else "waiting"

    @property
    def playing(self) -> bool:
        """For the seats: after the close, the trainer's clock is the debrief's."""
        return self.clock.playing and self.round.live

    @property
    def trading(self) -> bool:
        return self.round.live and (self.clock.playing or self.room.orders_while_paused)

    def seat(self, id: str) -> Seat:
        seat = self.room.seats.get(id)
        if seat is None or seat.removed:
            raise Refusal("no_seat")
        return seat

    def name_of(self, owner_or_id: str) -> str | None:
        """From an order's owner, or its id at the exchange. None if it is no seat's."""
        seat = self.room.seats.get(guest_of(owner_or_id) or owner_or_id)
        return seat.name if seat else None

    def roster(self) -> list[RosterRow]:
        round = self.round
        poll = self.room.poll
        now = monotonic()
        rows = []
        for seat in self.room.present:
            own = round.blotters[seat.id]
            away = not seat.streams and (seat.heard_at is None or now - seat.heard_at > _AWAY_SECONDS)
            status: Status = (
                "away" if away else "rejected" if own.last_rejection else "active" if own.commands else "idle"
            )
            rows.append(
                RosterRow(
                    seat.id, seat.name, round.parts.get(seat.id), status, own.commands, own.rejected,
                    own.last_at, own.last_rejection, bool(poll and seat.id in poll.replies),
                )
            )  # fmt: skip
        return rows

    def standings(self, *, judged: bool = False) -> list[SeatStanding]:
        """Role by role, the best first. Before the close, conduct is left out unless it is asked for."""
        round = self.round
        if not round.closed:
            return scores.standings(round, self.room.present, partial(scores.score_seat, round, judged=judged))
        if self._final is None:
            self.score_some(inf)
            self._final = scores.standings(round, self.room.present, self._scores.get)
        return self._final

    def score_some(self, deadline: float) -> bool:
        """Scores a closed round a few seats at a time, so that the call's frames go on. True once none is left."""
        round = self.round
        for seat in round.parts.keys() - self._scores.keys() if round.closed else ():
            self._scores[seat] = scores.score_seat(round, seat)
            if monotonic() >= deadline:
                return False
        return True

    # Time

    def follow(self) -> None:
        """Takes in the run's clock. Call it before anything of the run is told to a seat."""
        round = self.round
        was_closed = self.round.closed
        if self._session.run is not round.run:
            self._put_aside()
        round.follow()
        if self._noted != (now := (round.time, self.clock.speed)):
            self._noted = now
            self.journal.note("time", *now)
        for id in sorted(round.unsettled) if round.started else ():
            self._settle(id)
        if round.closed and not was_closed:
            self._session.hold_class(False)
            self._start_scoring()
            self.changes += 1

    def go_to(self, time: Time) -> None:
        if time < self.round.time:
            raise Refusal("earlier_time", now=self.round.time)
        self.clock.seek(time)
        self.follow()

    # Rounds

    def begin_round(self, loaded: Loaded | None = None, dealt: bool | None = None, seed: int | None = None) -> None:
        """Paused at the start, with the same seats. Raises Refusal or SaveError.

        With no `loaded` it is the last scenario again, on a seed that nobody can know. `dealt` gives roles in place
        of the scenario's task; by default, only if it has none.
        """
        self.follow()
        old = self.round
        if not old.live and (barred := self._session.bar("leave")):
            raise Refusal("barred", cause=barred)
        # A class that went straight to the lessons has not had its first round.
        number = old.number + (not (loaded is None and old.set_aside and old.untouched))
        if loaded is None:
            loaded = Loaded(old.scenario)
            dealt = old.dealt if dealt is None else dealt
            seed = secrets.randbelow(_SEEDS) if seed is None else seed
        if seed is not None:
            loaded = replace(loaded, scenario=replace(loaded.scenario, seed=seed))
        _check(loaded.scenario, dealt)
        self._begin(number, loaded, dealt)

    def put_aside(self) -> None:
        """Ends the round where it stands, so that the trainer may open something else, such as a lesson."""
        self.follow()
        self._put_aside()

    def _put_aside(self) -> None:
        if not self.round.set_aside:
            self.journal.note("aside")
            self.round.put_aside()
            self._session.hold_class(False)
            self.changes += 1

    def _begin(self, number: int, loaded: Loaded, dealt: bool | None) -> None:
        scenario = loaded.scenario
        round = Round(number, scenario, roles.deals_by_default(scenario) if dealt is None else dealt)
        self.journal.write_scenario(number, scenario)
        self.journal.write("round", number, round.dealt, round.start)
        self.room.begin(round)
        self._open(Loaded(scenario, loaded.warnings, None if loaded.saved else loaded.path))

    def _open(self, loaded: Loaded) -> None:
        self._stop_scoring()
        self.pars = {}
        self._scores = {}
        self._final = None
        self._noted = None
        self.changes += 1
        self._session.hold_class(False)
        self._session.show_hidden(False)  # before the window can draw the new run
        self.clock.open(loaded, self.round.run)
        self._session.hold_class(self.round.live)
        self.clock.pause()
        if self.round.closed:
            self._start_scoring()

    def _start_scoring(self) -> None:
        scenario = self.round.scenario
        commands = self.round.commands
        tasks = scores.par_tasks(self.round)
        cancelled = threading.Event()

        def go_on() -> None:
            if cancelled.is_set():
                raise _Cancelled

        def play() -> None:
            with suppress(_Cancelled):
                self.pars = {role: scores.play_par(scenario, commands, task, go_on) for role, task in tasks.items()}

        self._scoring = threading.Thread(target=play, name="class scores", daemon=True), cancelled
        self._scoring[0].start()

    def _stop_scoring(self) -> None:
        if self._scoring:
            self._scoring[1].set()
            self._scoring[0].join()
            self._scoring = None

    # The room

    def join(self, name: object, nonce: str = "") -> Seat:
        room = self.room
        known = nonce and digest(nonce)
        if again := next((seat for seat in room.present if known and seat.nonce == known), None):
            return again
        if room.locked:
            raise Refusal("locked")
        if len(room.present) >= limits.MOST_SEATS:
            raise Refusal("full", most=limits.MOST_SEATS)
        seat = Seat(f"S{len(room.seats) + 1}", free_name(name, room.present), known, heard_at=monotonic())
        self.follow()
        self._change("seat", seat.id, seat.name, seat.nonce)
        room.add(seat)
        self._issue(seat.id)
        self.follow()
        return seat

    def rename(self, id: str, name: object) -> None:
        seat = self.seat(id)
        free = free_name(name, (other for other in self.room.present if other is not seat))
        self._change("name", id, free)
        seat.name = free

    def remove(self, id: str) -> None:
        """Its token dies, and its orders are cancelled, but for those that the period protects."""
        self.seat(id)
        self.follow()
        for cancel in self.round.cancels_for(id):
            self._write("sent", action_row(cancel), "")
            self.round.take(cancel, None)
        self._change("remove", id)
        self.room.remove(id)

    def set_room(self, *, locked: bool | None = None, orders_while_paused: bool | None = None) -> None:
        room = self.room
        settings = (
            room.locked if locked is None else locked,
            room.orders_while_paused if orders_while_paused is None else orders_while_paused,
        )
        self._change("room", *settings)
        room.locked, room.orders_while_paused = settings

    def note_address(self, address: Address) -> None:
        self.journal.note("listen", encode_fields(address))

    def _issue(self, id: str) -> None:
        self.keys.issue(Holder("seat", id))
        self.keys.issue(Holder("reader", id))

    # Orders

    def send(self, request: Request, nonce: str = "") -> Answer:
        """The request has a seat as its owner, and that seat's own id. An id or a nonce that is known sends nothing."""
        self.follow()
        round = self.round
        seat = request.owner
        blotter = round.blotters[seat]
        id = own_id(seat, request.id)
        if isinstance(request, NewOrder):
            if id in blotter.entries:
                return blotter.entries[id].answer
        elif nonce in blotter.changes:
            return blotter.changes[nonce]
        if blotter.commands >= limits.MOST_COMMANDS:
            raise Refusal("too_many_commands", most=limits.MOST_COMMANDS)
        request = replace(request, time=round.time, id=exchange_id(seat, id))
        stopped = guard.stop(request, "paused") if round.live and not self.trading else round.check(request)
        if stopped:
            words = encode_fields(in_both(stopped.why))  # a later release may not have the same catalogue
            self._write("stopped", action_row(request), nonce, stopped.code, words, stopped.why.rule)
        else:
            if seat in round.unsettled:
                self._settle(seat)
            self._write("sent", action_row(request), nonce)
        return round.take(request, stopped, nonce)

    def _settle(self, id: str) -> None:
        part = self.round.parts[id]
        self.journal.note("part", id, encode_fields(part))
        self.round.settle(id, part)

    def _keep_trainers(self, action: Action) -> None:
        if self._session.run is self.round.run and self.round.live:
            self.journal.note("directed", action_row(action))
            self.follow()

    # Questions

    def pose(self, question: Question) -> Poll:
        self._change("poll", encode_fields(question))
        return self.room.pose(question)

    def reply(self, id: str, poll_id: int, reply: Reply) -> None:
        poll = self.open_poll(poll_id)
        if poll.replies.get(id) != reply:
            self._write("reply", id, str(Fraction(reply)))
            self._replies += 1
            poll.replies[id] = reply

    def reveal(self, solution: Solution) -> None:
        poll = self.open_poll()
        if poll.question.choices and solution.right not in range(len(poll.question.choices)):
            raise Refusal("bad_field", field="choice", cause=Phrase("classroom.cause.choice"))
        self._change("reveal", encode_fields(solution))
        poll.solution = solution

    def withdraw(self) -> None:
        """Takes the question off the seats' screens."""
        self._change("withdraw")
        self.room.poll = None

    def open_poll(self, id: int | None = None) -> Poll:
        poll = self.room.poll
        if poll is None or id not in (None, poll.id) or not (poll.question.choices or poll.question.unit):
            raise Refusal("no_poll")
        if poll.solution:
            raise Refusal("poll_closed")
        return poll

    # The journal

    def _change(self, *entry: Any) -> None:
        self._write(*entry)
        self.changes += 1
        if entry[0] in ("name", "remove"):
            self._final = None

    def _write(self, *entry: Any) -> None:
        try:
            self.journal.write(*entry)
        except SaveError as error:
            self.trouble = error
            raise Refusal("no_journal") from error
        self.trouble = None


def _check(scenario: Scenario, dealt: bool | None) -> None:
    if len(scenario.instruments) > limits.MOST_SYMBOLS:
        raise Refusal("too_many_symbols", most=limits.MOST_SYMBOLS, count=len(scenario.instruments))
    if dealt and not roles.can_deal(scenario):
        raise Refusal("no_roles")
