"""The saved run: one line of text with the format's number, then gzipped JSON lines. It holds data and no code.

The first JSON line is the head. Each later one is `[part, symbol, rows]`, with a few thousand rows at most, so that
neither writing nor reading ever holds the whole text.
"""

import gzip
import json
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from engine.files.atomic import SaveError, replacing
from engine.files.saved import upgrades
from engine.files.saved.checks import check_recording, check_scenario, check_task, require, require_order
from engine.files.saved.seating import SavedSeat, Seating
from engine.files.saved.values import ActionReader, DamagedField, action_row, decode, decode_fields, encode_fields
from engine.model.phrases import phrase
from engine.model.rulebooks import RULEBOOKS, Instrument, Rulebook
from engine.model.times import END_OF_DAY, Time
from engine.simulation.recording import MODEL, Recording, SentAtWake
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Scenario
from engine.simulation.state import Action
from engine.words.errors import PhraseError

SUFFIX = ".closecall"
FORMAT = 3
MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_ROWS = 5_000_000  # orders, cancels and the like, whoever sent them
MOST_SYMBOLS = 20_000

Progress = Callable[[float], None]  # told the share that is done; it may raise to cancel

_MARK = b"Close Call saved run, format "
_FIRST_LINE = re.compile(re.escape(_MARK) + rb"([1-9]\d{0,8})\n")
_MOST_LINE_BYTES = 4_000_000
_MOST_LINES = 200_000
_ROWS_A_LINE = 2_000
_SHORT_LINE = 256_000
_OWN_PARTS = ("instruments", "markets", "script", "overrides")


class SavedRunError(PhraseError, ValueError):
    """A saved run cannot be opened. `str` gives the cause in the user's language."""


@dataclass(frozen=True, slots=True)
class SavedRun:
    scenario: Scenario
    commands: Sequence[Action] = ()
    recording: Recording | None = None  # with none, today's traders play
    time: Time = 0
    symbol: str = ""
    trader: str = ""
    exam: bool = False
    model: int = MODEL  # of the simulated traders that it was made against
    seating: Seating | None = None  # of a class
    _scenario_read: Scenario | None = field(default=None, compare=False, repr=False)
    free_play: bool = False  # its orders were not sent for the scenario's task

    @property
    def task_started(self) -> bool:
        return self.exam or (bool(self.commands) and not self.free_play)

    @property
    def is_as_read(self) -> bool:
        """False once options have changed it: saving it over its file would then lose something."""
        return self._scenario_read is self.scenario

    @property
    def is_from_another_model(self) -> bool:
        """Today's traders would act otherwise, so its recording cannot be checked, nor made again if it has none."""
        return self.model != MODEL and bool(self.scenario.markets)

    def open(self, *, rewindable: bool = True) -> Run:
        run = Run(self.scenario, self.commands, self.recording, rewindable=rewindable)
        run.seek(self.time)
        return run

    def is_genuine(self) -> bool:
        """Whether today's simulator, given this scenario and these commands, makes this very recording.

        If not, the file was edited or is from another model.
        """
        return self.recording is None or Run(self.scenario, self.commands).make_recording() == self.recording


@dataclass(frozen=True, slots=True)
class _Head:
    """The head's plain fields. It also has `scenario` and `rulebook`."""

    time: Time
    symbol: str
    trader: str
    exam: bool
    recorded: bool
    freeze_at: Time | None
    overridden: Sequence[str]
    rows: int
    model: int = 1
    free_play: bool = False


def fingerprint(scenario: Scenario) -> str:
    """Equal for two scenarios that give the same market, seed and task, whatever they are called."""
    about = encode_fields(scenario, (*_OWN_PARTS, "name", "title", "description"))
    digest = sha256(_line([about, encode_fields(scenario.rulebook)]))
    for line in _scenario_lines(scenario):
        digest.update(line)
    return digest.hexdigest()


# Writing


def save_run(
    path: Path,
    run: Run,
    symbol: str = "",
    trader: str = "",
    exam: bool = False,
    progress: Progress | None = None,
    *,
    free_play: bool = False,
    seating: Seating | None = None,
) -> None:
    """Plays the whole day aside and writes it. From another thread, pass `run.copy()`. Raises SaveError."""
    tell_share = progress or _ignore
    recording = run.make_recording(lambda share: tell_share(0.8 * share))
    saved = SavedRun(
        run.scenario, run.commands, recording, run.time, symbol, trader, exam, seating=seating, free_play=free_play
    )
    write_saved_run(path, saved, lambda share: tell_share(0.8 + 0.2 * share))


def write_saved_run(path: Path, saved: SavedRun, progress: Progress | None = None) -> None:
    """The same run always gives the same text: there is no date in it."""
    scenario = saved.scenario
    recording = saved.recording
    rows = _count_rows(saved)
    too_large = SaveError(phrase("saving.run_too_large", file=str(path), rows=MOST_ROWS, symbols=MOST_SYMBOLS))
    if rows > MOST_ROWS or len(scenario.instruments) > MOST_SYMBOLS:
        raise too_large
    freeze_at = recording.freeze_at if recording else None
    overridden = sorted(scenario.overrides)
    model = recording.model if recording else saved.model
    head = _Head(
        saved.time,
        saved.symbol,
        saved.trader,
        saved.exam,
        bool(recording),
        freeze_at,
        overridden,
        rows,
        model,
        saved.free_play,
    )
    about = {"scenario": encode_fields(scenario, _OWN_PARTS), "rulebook": encode_fields(scenario.rulebook)}
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(b"%s%d\n" % (_MARK, FORMAT))
        with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
            for number, line in enumerate(_all_lines(encode_fields(head) | about, saved)):
                packed.write(line)
                if len(line) > _MOST_LINE_BYTES or packed.tell() > MOST_UNPACKED_BYTES or number >= _MOST_LINES:
                    raise too_large
                (progress or _ignore)(min(1.0, number / (1 + rows / _ROWS_A_LINE + len(scenario.markets))))


def _ignore(_: float) -> None:
    pass


def _count_rows(saved: SavedRun) -> int:
    sent = saved.recording.sent.values() if saved.recording else ()
    return len(saved.scenario.script) + len(saved.commands) + sum(len(each.commands) for day in sent for each in day)


def _line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode("ascii") + b"\n"


def _lines(part: str, symbol: str, rows: Iterable[Any], most: int = _ROWS_A_LINE) -> Iterator[bytes]:
    rows = iter(rows)
    while some := list(islice(rows, most)):
        line = _line([part, symbol, some])
        if len(line) > _SHORT_LINE and len(some) > 1:
            yield from _lines(part, symbol, some, (len(some) + 1) // 2)
        else:
            yield line


def _scenario_lines(scenario: Scenario) -> Iterator[bytes]:
    yield from _lines("instruments", "", map(encode_fields, scenario.instruments))
    yield from _lines(
        "markets", "", ([name, encode_fields(scenario.markets[name])] for name in sorted(scenario.markets))
    )
    yield from _lines("script", "", map(action_row, scenario.script))


def _all_lines(head: Mapping[str, Any], saved: SavedRun) -> Iterator[bytes]:
    yield _line(head)
    yield from _scenario_lines(saved.scenario)
    yield from _lines("commands", "", map(action_row, saved.commands))
    if seating := saved.seating:
        yield _line(["round", "", [seating.round]])
        yield from _lines("seats", "", map(encode_fields, seating.seats))
    if recording := saved.recording:
        for symbol, sent in recording.sent.items():
            rows = ([slot, [action_row(each) for each in commands]] for _, slot, commands in sent)
            yield from _lines("sent", symbol, rows, _ROWS_A_LINE // 4)
        for symbol, displays in recording.refills.items():
            pieces = (
                [id, sizes[first : first + _ROWS_A_LINE]]
                for id, sizes in displays.items()
                for first in range(0, len(sizes), _ROWS_A_LINE)
            )
            yield from _lines("refills", symbol, pieces)


# Reading


def is_saved_run(head: bytes) -> bool:
    """From a file's first bytes."""
    return head.startswith(_MARK)


def read_saved_run(path: Path, progress: Progress | None = None) -> SavedRun:
    """Raises SavedRunError for whatever is wrong with the file."""
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MOST_BYTES:
                raise _TooLarge
            format = _format_of(path, file.readline(64))
            body = file.tell()
            # A first pass keeps nothing, so that a damaged or swollen file is refused before it takes any memory.
            size = sum(map(len, _unpack(file)))
            file.seek(body)
            return _build(_unpack(file), format, size, progress or _ignore)
    except _TooLarge:
        raise SavedRunError(
            phrase(
                "saved.too_large", file=str(path), megabytes=MOST_BYTES // 10**6,
                unpacked=MOST_UNPACKED_BYTES // 10**6, rows=MOST_ROWS, symbols=MOST_SYMBOLS,
            )
        ) from None  # fmt: skip
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise SavedRunError(phrase("saved.damaged", file=str(path))) from None
    except DamagedField as bad:
        raise bad_file(path, bad) from None
    except OSError as error:
        raise unreadable(path, error) from None


def bad_file(path: Path, bad: DamagedField) -> SavedRunError:
    return SavedRunError(phrase("saved.bad_value", file=str(path), field=bad.args[0]))


def unreadable(path: Path, error: OSError) -> SavedRunError:
    return SavedRunError(phrase("saved.unreadable", file=str(path), cause=error.strerror or str(error)))


class _TooLarge(Exception):
    pass


def _format_of(path: Path, line: bytes) -> int:
    found = _FIRST_LINE.fullmatch(line)
    if not found:
        raise SavedRunError(phrase("saved.damaged" if is_saved_run(line) else "saved.not_a_run", file=str(path)))
    if int(found[1]) > FORMAT:
        raise SavedRunError(phrase("saved.newer", file=str(path), format=int(found[1]), known=FORMAT))
    return int(found[1])


def _unpack(file: BinaryIO) -> Iterator[bytes]:
    size = 0
    with gzip.GzipFile(fileobj=file, mode="rb") as packed:
        for number, line in enumerate(iter(lambda: packed.readline(_MOST_LINE_BYTES + 1), b"")):
            size += len(line)
            if len(line) > _MOST_LINE_BYTES or size > MOST_UNPACKED_BYTES or number >= _MOST_LINES:
                raise _TooLarge
            yield line
    if not size:
        raise EOFError


def parse_line(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        raise DamagedField("JSON") from None


@dataclass(slots=True)
class _Parts:
    """Gathers the lines after the head."""

    rows_left: int
    refills_left: int = 4 * MOST_ROWS
    instruments: list[Instrument] = field(default_factory=list)
    markets: dict[str, Market] = field(default_factory=dict)
    script: list[Action] = field(default_factory=list)
    commands: list[Action] = field(default_factory=list)
    sent: defaultdict[str, list[SentAtWake]] = field(default_factory=lambda: defaultdict(list))
    refills: defaultdict[str, dict[str, list[int]]] = field(default_factory=lambda: defaultdict(dict))
    round: int | None = None
    seats: list[SavedSeat] = field(default_factory=list)
    reader: ActionReader | None = None

    def take(self, line: Any) -> None:
        match line:
            case ["instruments", "", list(rows)] if self.reader is None:
                self.instruments += decode(Sequence[Instrument], rows, "instruments")
            case ["markets", "", list(rows)]:
                for symbol, table in _pairs(rows, str, "markets"):
                    require(symbol not in self.markets, "markets")
                    self.markets[symbol] = decode(Market, table, "markets")
            case ["script", "", rows]:
                self.script += self._actions(rows, "script")
            case ["commands", "", rows]:
                self.commands += self._actions(rows, "commands")
            case ["round", "", [number]]:
                self.round = decode(int, number, "round")
            case ["seats", "", list(rows)] if self.round:
                self.seats += decode(Sequence[SavedSeat], rows, "seats")
            case ["sent", str(symbol), list(rows)]:
                for slot, each in _pairs(rows, int, "sent"):
                    commands: list[Any] = self._actions(each, "sent")  # check_recording refuses a shock here
                    require(commands, "sent")
                    self.sent[symbol].append(SentAtWake(commands[0].time, slot, commands))
            case ["refills", str(symbol), list(rows)]:
                for id, sizes in _pairs(rows, str, "refills"):
                    require(type(sizes) is list and all(type(size) is int for size in sizes), "refills")
                    self.refills[symbol].setdefault(id, []).extend(sizes)
                    self.refills_left -= 4 + len(sizes)
            case _:
                raise DamagedField("part")
        if self.refills_left < 0 or max(len(self.instruments), len(self.markets), len(self.seats)) > MOST_SYMBOLS:
            raise _TooLarge

    def _actions(self, rows: Any, name: str) -> list[Action]:
        self.reader = self.reader or ActionReader(instrument.symbol for instrument in self.instruments)
        actions = self.reader.read(rows, name)
        self.rows_left -= len(actions)
        require(self.rows_left >= 0, "rows")
        return actions


def _pairs(rows: list[Any], first: type, name: str) -> list[Any]:
    require(all(type(row) is list and len(row) == 2 and type(row[0]) is first for row in rows), name)
    return rows


def _build(lines: Iterator[bytes], format: int, size: int, progress: Progress) -> SavedRun:
    table = parse_line(next(lines))
    require(type(table) is dict and type(table.get("scenario")) is dict, "head")
    require(table["scenario"].keys().isdisjoint(_OWN_PARTS), "scenario")
    about = decode_fields(Scenario, table.pop("scenario"), "scenario")
    rules = decode_fields(Rulebook, table.pop("rulebook", None), "rulebook")
    head: _Head = decode(_Head, table, "head")
    require("name" in about and about.get("rules") in RULEBOOKS, "scenario")
    if head.rows > MOST_ROWS:
        raise _TooLarge
    parts = _Parts(head.rows)
    done = 0
    for line in lines:
        parts.take(parse_line(line))
        done += len(line)
        progress(done / size)
    require(not parts.rows_left, "rows")

    if format == 1:
        rules = upgrades.RULES_OF_FORMAT_1 | rules
        for sent in parts.sent.values():
            upgrades.sign_cancels(sent)

    # Whatever differs from today's rulebook of that name becomes an override, so the day keeps its own rules.
    today = RULEBOOKS[about["rules"]]
    overrides = {name: rule for name, rule in rules.items() if name in head.overridden or rule != getattr(today, name)}
    scenario = Scenario(
        **about,
        instruments=tuple(parts.instruments),
        markets=parts.markets,
        script=tuple(parts.script),
        overrides=overrides,
    )
    check_scenario(scenario)
    symbols = [instrument.symbol for instrument in parts.instruments]
    recording = Recording(head.freeze_at, dict(parts.sent), dict(parts.refills), head.model)
    check_recording(recording, symbols)
    require_order((action.time for action in parts.commands), "commands")
    require(0 <= head.time <= END_OF_DAY, "time")
    symbol = head.symbol if head.symbol in symbols else symbols[0]
    kept = recording if head.recorded else None
    seating = Seating(parts.round, tuple(parts.seats)) if parts.round else None
    for seat in parts.seats:
        check_task(seat.part.task, symbols)
    return SavedRun(
        scenario, tuple(parts.commands), kept, head.time, symbol, head.trader, head.exam, head.model,
        seating, scenario, head.free_play,
    )  # fmt: skip
