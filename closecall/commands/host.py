"""`closecall host`: a class with no window."""

import argparse
import errno
import gc
import json
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from closecall.commands.common import add_file_arguments, checked, load_file
from engine.classroom.classroom import Classroom
from engine.classroom.clock import FASTEST
from engine.classroom.headless import Headless
from engine.classroom.replay import Address, past_classes
from engine.classroom.roles import role_title
from engine.classroom.saving import save_class
from engine.classroom.scores import measure, shown_bps
from engine.classroom.web.addresses import interfaces, is_loopback
from engine.classroom.workbook import write_workbook
from engine.files.atomic import save_error
from engine.files.run_settings import OPTIONS, whole
from engine.model.phrases import phrase
from engine.words import say
from engine.words.errors import PhraseError

_UNUSABLE = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, default="")
    add = parser.add_argument
    add("--bind", metavar="ADDRESS", help=say("classroom.option.bind"))
    add("--port", type=checked(whole(0, 65_535)), metavar="N", help=say("classroom.option.port"))
    add("--allow-host", action="append", default=[], metavar="NAME", help=say("classroom.option.allow_host"))
    add("--deal", choices=("roles", "task"), help=say("classroom.option.deal"))
    add("--no-orders-while-paused", action="store_true", help=say("classroom.option.hold"))
    add("--out", type=Path, metavar="class.closecall", help=say("classroom.option.out"))
    add("--scores", type=Path, metavar="scores.xlsx", help=say("classroom.option.scores"))
    add("--json", action="store_true", help=say("classroom.option.json_host"))
    add("--resume", action="store_true", help=say("classroom.option.resume"))


def run(args: argparse.Namespace) -> int:
    try:
        with _stop_signals() as stops:
            headless = _start(args)
            try:
                gc.freeze()  # or each full collection would hold every seat up while it walks the libraries
                _announce(headless, args.json)
                console = None if args.json else _Console(headless.classroom)
                while not stops:
                    headless.step()
                    if console:
                        console.step()
                headless.host.close()
                _save(headless.classroom, args)
            finally:
                headless.host.stop()
    except PhraseError as error:
        print(error, file=sys.stderr)
        return _UNUSABLE
    return 0


def _start(args: argparse.Namespace) -> Headless:
    about_a_file = args.file or args.deal or any(getattr(args, name) is not None for name in OPTIONS)
    if about_a_file if args.resume else not args.file:
        raise PhraseError(phrase("classroom.host.file_or_resume"))
    for path in (args.out, args.scores):  # now, rather than when the class is over
        if path and (path.is_dir() or not path.absolute().parent.is_dir()):
            code = errno.EISDIR if path.is_dir() else errno.ENOENT
            raise save_error(path, OSError(code, os.strerror(code)))
    past = next(iter(past_classes()), None) if args.resume else None
    if args.resume and not past:
        raise PhraseError(phrase("classroom.host.nothing_to_resume"))
    address = past.address if past else Address()
    address = replace(
        address,
        bind=address.bind if args.bind is None else args.bind,
        port=address.port if args.port is None else args.port,
        allow_hosts=tuple(dict.fromkeys((*address.allow_hosts, *args.allow_host))),
    )
    headless = Headless(past.folder if past else load_file(args), address, args.deal and args.deal == "roles")
    if args.no_orders_while_paused:
        headless.classroom.set_room(orders_while_paused=False)
    return headless


def _announce(headless: Headless, as_json: bool) -> None:
    host = headless.host
    keys = headless.classroom.keys
    round = headless.classroom.round
    if as_json:
        about = {"url": host.url, "code": keys.code, "trainer_token": keys.trainer_token, "link": host.link}
        print(json.dumps(about), flush=True)
        return
    for url in host.urls:
        print(say("classroom.host.join_at", url=url, code=keys.code))
    if is_loopback(host.address.bind) and (others := [each for each, _ in interfaces() if not is_loopback(each)]):
        print(say("classroom.host.only_here", addresses=", ".join(others)))
    print(say("classroom.host.token", token=keys.trainer_token))
    print(say("classroom.host.paused_at", round=round.number, time=round.time), flush=True)


def _save(classroom: Classroom, args: argparse.Namespace) -> None:
    folder = classroom.journal.folder
    told = sys.stderr if args.json else sys.stdout
    try:
        for path in save_class(folder, args.out) if args.out else ():
            print(say("cli.saved", file=str(path)), file=told)
        if args.scores:
            write_workbook(folder, args.scores)
            print(say("cli.saved", file=str(args.scores)), file=told)
    finally:
        if classroom.room.seats:
            print(say("classroom.host.kept"), file=told)


@contextmanager
def _stop_signals() -> Iterator[list[int]]:
    """They are only noted, so that none can cut a command or a save in two."""
    stops: list[int] = []
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda number, _: stops.append(number)) for number in numbers}
    try:
        yield stops
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class _Console:
    """Tells who joins and how a round ended. At a terminal, it also takes the clock's keys."""

    def __init__(self, classroom: Classroom) -> None:
        self._classroom = classroom
        self._seats = len(classroom.room.seats)
        self._closed = 0
        self._typed: deque[str] = deque()
        if sys.stdin and sys.stdin.isatty():
            print(say("classroom.host.keys"), flush=True)
            threading.Thread(target=self._read, args=(sys.stdin.fileno(),), daemon=True).start()

    def step(self) -> None:
        classroom = self._classroom
        room = self._classroom.room
        while self._typed:
            try:
                self._obey(self._typed.popleft().strip().lower())
            except PhraseError as error:
                print(error, flush=True)
        for seat in list(room.seats.values())[self._seats :]:
            print(say("classroom.host.joined", name=seat.name, count=len(room.present)), flush=True)
        self._seats = len(room.seats)
        if classroom.round.closed and self._closed != classroom.round.number:
            self._closed = classroom.round.number
            print(say("classroom.host.closed", round=self._closed), flush=True)
            for each in classroom.standings():
                if each.score and each.part.role:
                    about = {"role": role_title(each.part.role), "place": each.place, "name": each.name}
                    key = "classroom.host.standing" if each.place else "classroom.host.unplaced"
                    measured = say(f"hosting.measure.{measure(each.score.task)}")
                    print(say(key, score=shown_bps(each.score), measure=measured, **about), flush=True)

    def _read(self, terminal: int) -> None:
        """Not through `sys.stdin`, whose lock this thread would hold as the program ends."""
        with suppress(OSError):
            while line := os.read(terminal, 200):
                self._typed.append(line.decode("ascii", "replace"))

    def _obey(self, typed: str) -> None:
        classroom = self._classroom
        clock = self._classroom.clock
        if typed == "n":
            classroom.begin_round()
            print(say("classroom.host.paused_at", round=classroom.round.number, time=classroom.round.time), flush=True)
            return
        if typed.isdecimal():
            clock.set_speed(min(max(1, int(typed)), FASTEST))
        elif typed:
            raise PhraseError(phrase("classroom.host.keys"))
        else:
            if clock.playing:
                clock.pause()
            else:
                clock.play()
        key = "classroom.host.playing" if clock.playing else "classroom.host.paused"
        print(say(key, speed=clock.speed, time=classroom.round.time), flush=True)
