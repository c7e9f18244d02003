"""Reads a class back from its journal, by doing again what each entry says was done."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

from engine.classroom.blotter import Stopped
from engine.classroom.journal import FORMAT, JOURNAL, idle_folders, read_scenario, whole_lines
from engine.classroom.polls import Question, Solution
from engine.classroom.room import Room
from engine.classroom.round import Round
from engine.classroom.seats import Seat
from engine.files.saved.checks import check_task, require
from engine.files.saved.runs import SavedRunError, bad_file, parse_line
from engine.files.saved.seating import Assignment
from engine.files.saved.values import ActionReader, DamagedField, decode
from engine.model.commands import Request
from engine.model.phrases import Phrase, Text, phrase
from engine.model.sources import SOURCES
from engine.model.times import Time

_OF_A_ROUND = ("part", "time", "sent", "stopped", "directed", "aside")


@dataclass(frozen=True, slots=True)
class Address:
    """Where a class listens. Port 0 takes any that is free."""

    bind: str = "127.0.0.1"
    port: int | None = None  # None prefers the usual one
    allow_hosts: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class PastClass:
    """Enough to offer a class back without playing it."""

    folder: Path
    title: Text
    seats: int
    round: int
    played: tuple[int, ...]  # the rounds in which the clock moved or anything was sent
    time: Time
    speed: int | None
    address: Address
    ended: bool  # by its trainer, and not by a kill


def entries(folder: Path) -> Iterator[list[Any]]:
    """Raises SavedRunError or BadValue."""
    for number, line in enumerate(whole_lines(folder)):
        entry = parse_line(line[9:])
        require(type(entry) is list and entry, "entry")
        if number:
            yield entry
        elif entry[0] != "class" or len(entry) < 2 or type(entry[1]) is not int:
            raise DamagedField("format")
        elif entry[1] > FORMAT:
            raise SavedRunError(phrase("saved.newer", file=str(folder / JOURNAL), format=entry[1], known=FORMAT))


def summarize(folder: Path) -> PastClass:
    """Raises SavedRunError."""
    seats = 0
    round = 0
    time = 0
    address = Address()
    last = ""
    speed: int | None = None
    start = 0
    played = set[int]()
    try:
        for entry in entries(folder):
            last = entry[0]
            seats += (last == "seat") - (last == "remove")
            match entry:
                case ["round", int(round), _, int(start)]:
                    time = start
                case ["time", int(time), int(speed)] if time > start:
                    played.add(round)
                case ["sent" | "directed", *_]:
                    played.add(round)
                case ["listen", fields]:
                    address = decode(Address, fields, "listen")
        require(round, "round")
    except DamagedField as bad:
        raise bad_file(folder / JOURNAL, bad) from None
    scenario = read_scenario(folder, round)
    title = scenario.title if scenario.title.en or scenario.title.fr else Text(scenario.name)
    return PastClass(folder, title, seats, round, tuple(sorted(played)), time, speed, address, last == "end")


def past_classes() -> list[PastClass]:
    """Those that can be taken up: the interrupted ones before those that were ended, and the latest first."""
    found = []
    for folder in idle_folders():
        with suppress(SavedRunError):
            found.append(summarize(folder))
    return sorted(found, key=lambda each: each.ended)


def replay(folder: Path, wanted: Callable[[int], bool], each_round: Callable[[Room], object] | None = None) -> Room:
    """The room as it was left. Only the `wanted` rounds are played, and `each_round` sees each as it ended.

    Raises SavedRunError.
    """
    room = Room()
    playing = False
    try:
        for entry, following in pairwise(chain(entries(folder), [[""]])):
            match entry:
                case ["time", int(time), _] if (
                    playing and following[0] == "time" and time < room.round.run.rules.call_at
                ):
                    pass  # a frame in which nothing was sent
                case ["round", int(number), bool(dealt), _]:
                    if playing and each_round and number != room.round.number:  # one put aside untouched begins again
                        each_round(room)
                    room.begin(Round(number, read_scenario(folder, number), dealt, rewindable=not each_round))
                    playing = wanted(number)
                case [kind, *_] if kind in _OF_A_ROUND:
                    if playing:
                        _play(room.round, entry)
                case _:
                    _apply(room, entry)
        require(hasattr(room, "round"), "round")
    except DamagedField as bad:
        raise bad_file(folder / JOURNAL, bad) from None
    if playing and each_round:
        each_round(room)
    return room


def _apply(room: Room, entry: list[Any]) -> None:
    require(hasattr(room, "round"), "round")
    match entry:
        case ["seat", str(id), str(name), str(nonce)] if id.isalnum():
            room.add(Seat(id, name, nonce))
        case ["name", str(id), str(name)] if id in room.seats:
            room.seats[id].name = name
        case ["remove", str(id)] if id in room.seats:
            room.remove(id)
        case ["room", bool(locked), bool(orders_while_paused)]:
            room.locked = locked
            room.orders_while_paused = orders_while_paused
        case ["poll", fields]:
            room.pose(decode(Question, fields, "poll"))
        case ["reply", str(id), number] if room.poll and id in room.seats:
            room.poll.replies[id] = decode(Fraction, number, "reply")
        case ["reveal", fields] if room.poll:
            room.poll.solution = decode(Solution, fields, "reveal")
        case ["withdraw"]:
            room.poll = None
        case ["listen", _] | ["end"]:
            pass
        case _:
            raise DamagedField(str(entry[0])[:20])


def _play(round: Round, entry: list[Any]) -> None:
    match entry:
        case ["part", str(id), fields]:
            part = decode(Assignment, fields, "part")
            check_task(part.task, round.run.symbols)
            round.settle(id, part)
        case ["time", int(time), _]:
            round.run.seek(max(time, round.time))
            round.follow()
        case ["sent", row, str(nonce)]:
            request = _request(round, row)
            require(round.live and request.owner in round.parts, "sent")
            with suppress(Exception):  # then it failed the first time too, and was answered so
                round.take(request, None, nonce)
        case ["stopped", row, str(nonce), str(code), words, None | str() as clause]:
            request = _request(round, row)
            told = {"words": decode(Text, words, "stopped")}
            why = Phrase("classroom.stopped.as_told", told, clause if clause in SOURCES else None)
            round.take(request, Stopped(request, code, why), nonce)
        case ["directed", row]:
            (action,) = ActionReader(round.run.symbols).read([row], "directed")
            require(round.live and action.time >= round.time, "directed")
            round.run.seek(action.time)
            round.run.send(action)
            round.follow()
        case ["aside"]:
            round.put_aside()
        case _:
            raise DamagedField(entry[0])


def _request(round: Round, row: object) -> Request:
    (action,) = ActionReader(round.run.symbols).read([row], "sent")
    if not isinstance(action, Request) or action.time != round.time:
        raise DamagedField("sent")
    return action
