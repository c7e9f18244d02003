"""The files in a class's folder. Reading takes no lock and changes nothing, so any thread may do it at any time.

The keys and each round's scenario have a spare copy, since the class cannot go on without them.
"""

import json
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from engine.classroom.entries import ClassEntry, DamageFound, SeatRemoved, SeatTaken, decode_entry, encode_entry
from engine.classroom.history import ClassHistory, FinishedRound, KeptRound
from engine.classroom.keys import Keys
from engine.classroom.pars import Pars, StoredPar
from engine.classroom.repair import repair
from engine.classroom.store import finished_round
from engine.files.atomic import write_atomic
from engine.files.saved.lines import JOURNAL, Gap, JournalText, encode_lines, read_lines, write_lines
from engine.files.saved.runs import (
    SUFFIX,
    SavedRun,
    SavedRunError,
    bad_file,
    read_saved_run,
    unreadable,
    write_saved_run,
)
from engine.files.saved.values import DamagedField, decode, encode_fields
from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Scenario
from engine.words.catalogue import in_both

FORMAT = 2
DAMAGED = "damaged-"  # before the name of a damaged file's copy

_KEYS = "keys.json"
_SPARE = "spare-"
_ROUND_FILE = re.compile(rf"(?:{_SPARE})?round-([1-9]\d{{0,8}})(?:-recording)?{re.escape(SUFFIX)}")

T = TypeVar("T")


class NeverBegun(SavedRunError):
    """Its host was killed before the first round began, so there is no class in it."""


@dataclass(frozen=True, slots=True)
class FolderContents:
    history: ClassHistory  # with a warning for each damaged file
    keys: Keys | None  # None if they are lost
    text: JournalText
    damaged_files: Sequence[str]
    is_old: bool  # of an earlier format


def start_name(round: int) -> str:
    return f"round-{round}{SUFFIX}"


def recording_name(round: int) -> str:
    return f"round-{round}-recording{SUFFIX}"


def _pars_name(round: int) -> str:
    return f"round-{round}-par.txt"


# Writing. Each raises SaveError.


def write_keys(folder: Path, keys: Keys) -> None:
    fields = {"code": keys.code, "secret": keys.secret, "checksum": _checksum(keys.code, keys.secret)}
    for name in (_KEYS, _SPARE + _KEYS):
        write_atomic(folder / name, json.dumps(fields).encode())


def write_start(folder: Path, round: int, start: SavedRun) -> None:
    for name in (start_name(round), _SPARE + start_name(round)):
        write_saved_run(folder / name, start)


def write_pars(folder: Path, round: int, pars: Pars) -> None:
    stored = [encode_fields(StoredPar.of(role, par)) for role, par in pars.items()]
    write_lines(folder / _pars_name(round), [["pars", stored]])


def _checksum(code: str, secret: str) -> str:
    return f"{zlib.crc32(json.dumps([code, secret]).encode()):08x}"


# Reading


def read_folder(folder: Path, *, with_recordings: bool = True) -> FolderContents:
    """All that can be trusted. Raises SavedRunError if that is not a class, or if a newer release wrote it.

    Without its recordings it is quick to read, and good for a summary only.
    """
    return _FolderReader(folder).read(with_recordings=with_recordings)


class _FolderReader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._damaged_files: list[str] = []
        self._warnings: list[Phrase] = []

    def read(self, *, with_recordings: bool) -> FolderContents:
        # The host may be writing. It stores a round's scenario before its entries, and its recording after them.
        recorded = {number for number in self._round_numbers() if (self._folder / recording_name(number)).exists()}
        path = self._folder / JOURNAL
        try:
            text = read_lines(path)
            format = _format_of(text, path)
            rows = _entries_of(text, format)
        except DamagedField as bad:
            raise bad_file(path, bad) from None
        numbers = self._round_numbers()
        if numbers and not text.rows:  # it had a first line before any round was stored
            raise SavedRunError(phrase("saved.journal.all_lost", file=str(path)))

        rounds = {}
        for number in numbers:
            if kept := self._read_round(number, reads_recording=with_recordings and number in recorded):
                rounds[number] = kept
        keys = self._read_keys()
        repaired = repair(rows, rounds, unreadable_rounds=set(numbers) - rounds.keys(), source=str(path))
        if not repaired.entries:
            raise self._no_round(is_damaged=repaired.is_damaged)
        if repaired.is_damaged:
            self._damaged_files.append(JOURNAL)
        entries = repaired.entries
        if self._warnings:
            entries.insert(1, DamageFound([in_both(warning) for warning in self._warnings]))
        history = ClassHistory(str(path), entries, rounds)
        return FolderContents(history, keys, text, self._damaged_files, is_old=format != FORMAT)

    def _no_round(self, *, is_damaged: bool) -> SavedRunError:
        error = phrase("classroom.kept.no_round", folder=str(self._folder))
        return SavedRunError(error) if is_damaged else NeverBegun(error)

    def _round_numbers(self) -> list[int]:
        matches = (_ROUND_FILE.fullmatch(path.name) for path in self._folder.glob(f"*{SUFFIX}"))
        return sorted({int(match[1]) for match in matches if match})

    def _read_keys(self) -> Keys | None:
        keys = self._read_or_spare(_KEYS, _read_keys)
        if keys is None:
            self._warnings.append(phrase("classroom.kept.keys_lost"))
        return keys

    def _read_round(self, number: int, *, reads_recording: bool) -> KeptRound | None:
        start = self._read_or_spare(start_name(number), read_saved_run)
        if start is None and (self._folder / recording_name(number)).exists():
            start = self._read(recording_name(number), _read_recording)  # it holds the scenario too
        if start is None:
            return None
        finished = self._read_finished(number, start.scenario) if reads_recording else None
        return KeptRound(start.scenario, start.model, finished)

    def _read_finished(self, number: int, scenario: Scenario) -> FinishedRound | None:
        saved = self._read(recording_name(number), _read_recording)
        if saved is None:
            self._warnings.append(phrase("classroom.kept.recording_lost", round=number))
            return None
        pars = None
        if (self._folder / _pars_name(number)).exists():
            pars = self._read(_pars_name(number), partial(_read_pars, scenario=scenario))
            if pars is None:
                self._warnings.append(phrase("classroom.kept.par_lost", round=number))
        return finished_round(saved, pars, partial(_read_recording, self._folder / recording_name(number)))

    def _read_or_spare(self, name: str, read: Callable[[Path], T]) -> T | None:
        warnings = len(self._warnings)
        first = self._read(name, read)
        spare = None
        if (self._folder / f"{_SPARE}{name}").exists():  # format 1 had none
            spare = self._read(_SPARE + name, read)
        sound = first or spare
        if sound and len(self._warnings) > warnings:
            self._warnings.append(phrase("classroom.kept.other_copy", name=name))
        return sound

    def _read(self, name: str, read: Callable[[Path], T]) -> T | None:
        """None if it is damaged or missing."""
        path = self._folder / name
        try:
            return read(path)
        except (SavedRunError, DamagedField):
            self._damaged_files.append(name)
            self._warnings.append(phrase("classroom.kept.file_damaged", file=str(path)))
            return None


def _format_of(text: JournalText, path: Path) -> int | None:
    """None if its first line is lost."""
    match text.rows:
        case [["class", int(format), *_], *_]:
            if format > FORMAT:
                raise SavedRunError(phrase("saved.newer", file=str(path), format=format, known=FORMAT))
            return format
        case [] | [Gap(), *_]:
            return None
    raise DamagedField("format")


def _entries_of(text: JournalText, format: int | None) -> list[ClassEntry | Gap]:
    entries: list[ClassEntry | Gap] = []
    for row in text.rows:
        match row:
            case Gap():
                entries.append(row)
                if format == 1 and row.remains:
                    seats = {entry.seat for entry in entries if isinstance(entry, SeatTaken)}
                    entries += _removals_in(row.remains, sorted(seats))
            case ["class", int(), *_]:
                pass
            case _:
                entries.append(decode_entry(row))
    return entries


def _removals_in(remains: bytes, seats: Sequence[str]) -> list[SeatRemoved]:
    """Format 1 wrote a removal only once. Its damaged line is still known by its checksum, or else by its text."""
    by_checksum = []
    by_text = []
    for removal in map(SeatRemoved, seats):
        checksum, text = encode_lines([encode_entry(removal)]).split()
        if checksum + b" " in remains:
            by_checksum.append(removal)
        elif text in remains:
            by_text.append(removal)
    return by_checksum or by_text


def _read_keys(path: Path) -> Keys:
    try:
        fields = json.loads(path.read_bytes())
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, RecursionError):
        raise DamagedField("keys") from None
    match fields:
        case {"code": str(code), "secret": str(secret), **rest} if code and secret:
            is_format_1 = not rest
            if is_format_1 or rest == {"checksum": _checksum(code, secret)}:
                return Keys(code, secret)
    raise DamagedField("keys")


def _read_recording(path: Path) -> SavedRun:
    saved = read_saved_run(path)
    if not (saved.recording and saved.seating):
        raise bad_file(path, DamagedField("recording"))
    return saved


def _read_pars(path: Path, scenario: Scenario) -> Pars:
    match read_lines(path).rows:
        case [["pars", rows]]:
            stored: Sequence[StoredPar] = decode(Sequence[StoredPar], rows, "pars")
            return {par.role: par.restore(scenario) for par in stored}
    raise DamagedField("pars")
