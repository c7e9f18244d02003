"""A run's unsaved work, kept cheaply: its start is written once, and each command adds one line to a journal.

A line holds a checksum and what changed since the line before. A kill can tear only the last line, whose command was
never acknowledged.
"""

import json
import os
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from operator import is_
from pathlib import Path
from typing import Any

from engine.files.atomic import save_error
from engine.files.saved.checks import require, require_order
from engine.files.saved.runs import (
    SUFFIX,
    Progress,
    SavedRun,
    SavedRunError,
    bad_file,
    parse_line,
    read_saved_run,
    unreadable,
    write_saved_run,
)
from engine.files.saved.values import ActionReader, DamagedField, action_row, decode, encode_fields
from engine.model.phrases import Text, phrase
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Branch, Run
from engine.simulation.state import Action

FORMAT = 3
_START = f"start{SUFFIX}"
_JOURNAL = "journal.txt"


@dataclass(frozen=True, slots=True)
class WindowState:
    """Where the window stood, besides the run itself."""

    symbol: str = ""
    trader: str = ""
    exam: bool = False
    locked: bool = False
    free_play: bool = False


@dataclass(frozen=True, slots=True)
class UnsavedSummary:
    """Enough to offer a journal back without opening its run."""

    title: Text
    commands: int
    time: Time
    standing: WindowState


@dataclass(frozen=True, slots=True)
class Recovered:
    saved: SavedRun
    run: Run
    standing: WindowState


class Journal:
    """`write_start` may be called from another thread, and must have ended before the first `note`."""

    def __init__(self, folder: Path, run: Run) -> None:
        self._folder = folder
        self._run = run
        self._commands: Sequence[Action] = ()
        self._left_behind: list[Branch] = []
        self._size = 0

    def write_start(self, progress: Progress | None = None) -> None:
        run = self._run
        recording = run.recording and run.recording.only(run.symbols)
        write_saved_run(self._folder / _START, SavedRun(run.scenario, (), recording), progress)

    def note(self, standing: WindowState) -> None:
        """Once this returns, the run as it stands outlives a kill. After a SaveError, the next note makes up for it."""
        run = self._run
        scenario = self._run.scenario
        kept = _in_common(self._left_behind, run.left_behind)
        title = scenario.title if scenario.title.en or scenario.title.fr else Text(scenario.name)
        entry = {
            "format": FORMAT,
            "summary": encode_fields(UnsavedSummary(title, len(run.commands), run.time, standing)),
            "kept": kept,
            "branches": [self._change(branch) for branch in (*run.left_behind[kept:], run.branch)],
        }
        text = json.dumps(entry, separators=(",", ":")).encode("ascii")
        line = b"%08x %s\n" % (zlib.crc32(text), text)
        path = self._folder / _JOURNAL
        try:
            with path.open("r+b" if self._size else "wb") as file:
                file.seek(self._size)  # over whatever a failed write left
                file.write(line)
                file.truncate()
        except OSError as error:
            raise save_error(path, error) from error
        self._size += len(line)
        self._commands = run.commands
        self._left_behind = list(run.left_behind)

    def clear(self) -> None:
        """Nothing is unsaved any more."""
        with suppress(OSError):
            (self._folder / _JOURNAL).unlink()
        self._commands = ()
        self._left_behind = []
        self._size = 0

    def sync(self) -> None:
        """Makes what was noted outlive a power cut too. A disk may take its time, so this is for another thread."""
        with suppress(OSError), (self._folder / _JOURNAL).open("r+b") as file:
            os.fsync(file.fileno())

    def _change(self, branch: Branch) -> list[Any]:
        same = _in_common(self._commands, branch.commands)
        return [same, [action_row(action) for action in branch.commands[same:]], branch.time, dict(branch.live_from)]


def _in_common(one: Sequence[object], other: Sequence[object]) -> int:
    return sum(takewhile(bool, map(is_, one, other)))


def _entries(folder: Path) -> list[dict[str, Any]]:
    """Up to the first line that is not whole."""
    path = folder / _JOURNAL
    entries = []
    try:
        lines = path.read_bytes().splitlines()
    except FileNotFoundError:
        return []
    except OSError as error:
        raise unreadable(path, error) from None
    for line in lines:
        checksum, _, text = line.partition(b" ")
        if checksum != b"%08x" % zlib.crc32(text):
            break
        entry = parse_line(text)
        require(type(entry) is dict and type(entry.get("format")) is int, "format")
        if entry["format"] > FORMAT:
            raise SavedRunError(phrase("saved.newer", file=str(path), format=entry["format"], known=FORMAT))
        entries.append(entry)
    return entries


def summarize(folder: Path) -> UnsavedSummary | None:
    """None if nothing was noted there. Raises SavedRunError."""
    try:
        entries = _entries(folder)
        return decode(UnsavedSummary, entries[-1].get("summary"), "summary") if entries else None
    except DamagedField as bad:
        raise bad_file(folder / _JOURNAL, bad) from None


def recover(folder: Path, progress: Progress | None = None) -> Recovered:
    """The run as it was last noted, with the branches that it had left. Raises SavedRunError."""
    start = read_saved_run(folder / _START, progress)
    run = start.open()
    reader = ActionReader(run.symbols)
    branches = [Branch()]
    try:
        entries = _entries(folder)
        require(entries, "branches")
        for entry in entries:
            kept = decode(int, entry.get("kept"), "kept")
            changes = entry.get("branches")
            require(0 <= kept < len(branches) and type(changes) is list and changes, "branches")
            branches[kept:] = [_branch(change, branches[-1].commands, reader) for change in entry["branches"]]
        standing = decode(UnsavedSummary, entries[-1].get("summary"), "summary").standing
        for branch in branches:
            require_order((action.time for action in branch.commands), "commands")
    except DamagedField as bad:
        raise bad_file(folder / _JOURNAL, bad) from None
    run.resume(branches.pop(), branches)
    symbol = standing.symbol if standing.symbol in run.symbols else start.symbol
    saved = replace(
        start,
        commands=run.commands,
        time=run.time,
        symbol=symbol,
        trader=standing.trader,
        exam=standing.exam,
        free_play=standing.free_play,
    )
    return Recovered(saved, run, standing)


def _branch(change: Any, before: tuple[Action, ...], reader: ActionReader) -> Branch:
    match change:
        case [int(same), rows, int(time), live_from] if 0 <= same <= len(before) and 0 <= time <= END_OF_DAY:
            commands = (*before[:same], *reader.read(rows, "commands"))
            return Branch(commands, time, decode(Mapping[str, int], live_from, "branches"))
    raise DamagedField("branches")
