"""A run's unsaved work, kept cheaply: its start is written once, and each command adds one entry to a journal."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from operator import is_
from pathlib import Path

from engine.files.saved.checks import require, require_order
from engine.files.saved.journal_actions import read_action, require_symbol
from engine.files.saved.lines import JOURNAL, Gap, LineWriter, read_lines
from engine.files.saved.runs import SUFFIX, Progress, SavedRun, SavedRunError, bad_file, read_saved_run, write_saved_run
from engine.files.saved.values import DamagedField, action_row, decode, encode_fields
from engine.model.phrases import Phrase, Text, phrase
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Branch, Run
from engine.simulation.state import Action
from engine.words.catalogue import in_both

FORMAT = 4
_START = f"start{SUFFIX}"


@dataclass(frozen=True, slots=True)
class WindowState:
    """Where the window stood, besides the run itself."""

    symbol: str = ""
    trader: str = ""
    exam: bool = False
    locked: bool = False
    free_play: bool = False
    warnings: Sequence[Text] = ()  # about any damaged journal that this run was recovered from


@dataclass(frozen=True, slots=True)
class UnsavedSummary:
    """What the offer to recover a run says of it."""

    title: Text
    commands: int
    time: Time
    standing: WindowState


@dataclass(frozen=True, slots=True)
class BranchChange:
    """A branch, as the first `shared` commands of the run at the entry before, and then those that were `added`."""

    shared: int
    added: Sequence[Action]
    time: Time
    live_from: Mapping[str, Time]


@dataclass(frozen=True, slots=True)
class RunNoted:
    """The journal's one kind of entry: what has changed since the entry before."""

    summary: UnsavedSummary
    kept: int  # how many of the branches that were left behind are unchanged
    branches: Sequence[BranchChange]  # the changed branches, and last the one that the run is on


@dataclass(frozen=True, slots=True)
class Recovered:
    saved: SavedRun
    run: Run
    standing: WindowState
    is_damaged: bool = False  # if so, the last warning in `standing` says what is missing


class Journal:
    """`write_start` may be called from another thread, and must have ended before the first `note`."""

    def __init__(self, folder: Path, run: Run) -> None:
        self._folder = folder
        self._run = run
        self._lines = LineWriter(folder / JOURNAL)
        self._commands: Sequence[Action] = ()
        self._left_behind: list[Branch] = []

    def write_start(self, progress: Progress | None = None) -> None:
        run = self._run
        recording = run.recording and run.recording.only(run.symbols)
        write_saved_run(self._folder / _START, SavedRun(run.scenario, (), recording), progress)

    def note(self, standing: WindowState) -> None:
        """Once this returns, the run as it stands outlives a kill. After a SaveError, the next note makes up for it."""
        run = self._run
        scenario = run.scenario
        title = Text(scenario.name) if scenario.title == Text() else scenario.title
        summary = UnsavedSummary(title, len(run.commands), run.time, standing)
        kept = _count_in_common(self._left_behind, run.left_behind)
        changes = [self._change(branch) for branch in (*run.left_behind[kept:], run.branch)]
        try:
            self._lines.append([_encode(RunNoted(summary, kept, changes))])
        finally:
            self._lines.close()  # Windows cannot remove a folder with an open file
        self._commands = run.commands
        self._left_behind = list(run.left_behind)

    def clear(self) -> None:
        """Nothing is unsaved any more."""
        with suppress(OSError):  # the next note empties a file that stays
            self._lines.path.unlink()
        self._lines = LineWriter(self._lines.path)
        self._commands = ()
        self._left_behind = []

    def sync(self) -> None:
        """Makes what was noted outlive a power cut too. It may be slow, so call it from another thread."""
        self._lines.sync()

    def _change(self, branch: Branch) -> BranchChange:
        shared = _count_in_common(self._commands, branch.commands)
        return BranchChange(shared, branch.commands[shared:], branch.time, branch.live_from)


def _count_in_common(one: Sequence[object], other: Sequence[object]) -> int:
    """Counts the identical objects at the start of both. It runs at each command, so it avoids a Python loop."""
    are_the_same = map(is_, one, other)
    return len(list(takewhile(bool, are_the_same)))


# Entries as JSON


def _encode(entry: RunNoted) -> object:
    branches = [
        [change.shared, [action_row(action) for action in change.added], change.time, dict(change.live_from)]
        for change in entry.branches
    ]
    return {"format": FORMAT, "summary": encode_fields(entry.summary), "kept": entry.kept, "branches": branches}


def _decode(row: object, path: Path) -> RunNoted:
    match row:
        case {"format": int(format)} if format > FORMAT:
            raise SavedRunError(phrase("saved.newer", file=str(path), format=format, known=FORMAT))
        case {"format": int(), "summary": summary, "kept": int(kept), "branches": list(branches)} if branches:
            changes = [_decode_change(branch) for branch in branches]
            return RunNoted(decode(UnsavedSummary, summary, "summary"), kept, changes)
    raise DamagedField("entry")


def _decode_change(row: object) -> BranchChange:
    match row:
        case [int(shared), list(rows), int(time), live_from] if shared >= 0 and 0 <= time <= END_OF_DAY:
            added = [read_action(action, "commands") for action in rows]
            return BranchChange(shared, added, time, decode(Mapping[str, int], live_from, "branches"))
    raise DamagedField("branches")


def _read_entries(folder: Path) -> list[RunNoted | Gap]:
    """Raises SavedRunError if the journal cannot be read, or holds nothing but damage."""
    path = folder / JOURNAL
    try:
        entries = [row if isinstance(row, Gap) else _decode(row, path) for row in read_lines(path).rows]
    except DamagedField as bad:
        raise bad_file(path, bad) from None
    if entries and all(isinstance(entry, Gap) for entry in entries):
        raise SavedRunError(phrase("saved.journal.all_lost", file=str(path)))
    return entries


def _last_summary(entries: Sequence[RunNoted | Gap]) -> UnsavedSummary:
    return next(entry.summary for entry in reversed(entries) if isinstance(entry, RunNoted))


# Reading back


def summarize(folder: Path) -> UnsavedSummary | None:
    """Returns the last entry's summary, or None if nothing was noted there. Raises SavedRunError."""
    entries = _read_entries(folder)
    return _last_summary(entries) if entries else None


def is_damaged(folder: Path) -> bool:
    """Whether any of its journal cannot be read."""
    try:
        return any(isinstance(row, Gap) for row in read_lines(folder / JOURNAL).rows)
    except (SavedRunError, DamagedField):
        return True


def recover(folder: Path, progress: Progress | None = None) -> Recovered:
    """Returns the run as it was last noted, with the branches that it had left. Raises SavedRunError."""
    start = read_saved_run(folder / _START, progress)
    run = start.open()
    entries = _read_entries(folder)
    rebuilt = _RebuiltBranches()
    try:
        require(entries, "branches")
        for entry in entries:
            rebuilt.take(entry)
        branches = rebuilt.branches
        for branch in branches:
            require_order((action.time for action in branch.commands), "commands")
            for action in branch.commands:
                require_symbol(action, run.instruments)
    except DamagedField as bad:
        raise bad_file(folder / JOURNAL, bad) from None
    run.resume(branches[-1], branches[:-1])

    summary = _last_summary(entries)
    standing = summary.standing
    if rebuilt.gaps:
        loss = rebuilt.describe_loss(summary)
        warning = in_both(phrase("saved.journal.damaged", file=str(folder / JOURNAL), loss=loss))
        standing = replace(standing, warnings=(*standing.warnings, warning))
    saved = replace(
        start,
        commands=run.commands,
        time=run.time,
        symbol=standing.symbol if standing.symbol in run.symbols else start.symbol,
        trader=standing.trader,
        exam=standing.exam,
        free_play=standing.free_play,
    )
    return Recovered(saved, run, standing, is_damaged=bool(rebuilt.gaps))


class _RebuiltBranches:
    """Applies the entries in turn. After a gap it goes on without the lost commands, unless the run branched there."""

    def __init__(self) -> None:
        self.gaps: list[Gap] = []
        self._first_gap_after: Time | None = None
        self._changes: list[BranchChange] = []  # each branch's last change, which holds its times
        self._commands: list[list[Action | None]] = [[]]  # of each branch, with None for one that was lost
        self._has_just_lost = False
        self._left_out = 0  # sound entries that build on a branch that was lost

    @property
    def branches(self) -> list[Branch]:
        if not self._changes:
            return [Branch()]
        return [
            Branch(tuple(filter(None, commands)), change.time, change.live_from)
            for commands, change in zip(self._commands, self._changes, strict=True)
        ]

    def take(self, entry: RunNoted | Gap) -> None:
        if isinstance(entry, Gap):
            if not self.gaps and self._changes:
                self._first_gap_after = self._changes[-1].time
            self.gaps.append(entry)
            if entry.most:
                self._has_just_lost = True
        elif self._left_out or not self._apply(entry):
            require(self.gaps, "branches")
            self._left_out += 1

    def describe_loss(self, last: UnsavedSummary) -> Phrase:
        lost = sum(gap.fewest for gap in self.gaps) + self._left_out
        if not lost:
            return phrase("saved.journal.nothing_lost")
        is_exact = all(gap.fewest == gap.most for gap in self.gaps)
        key = "saved.journal.lost" if is_exact else "saved.journal.lost_at_least"
        entries = phrase(key, count=lost, after=self._first_gap_after)
        back = len(self.branches[-1].commands)
        if back < last.commands:
            return phrase("saved.journal.commands_lost", entries=entries, back=back, count=last.commands)
        return phrase("saved.journal.commands_back", entries=entries, count=back, at=last.time)

    def _apply(self, entry: RunNoted) -> bool:
        """Returns False, and changes nothing, if the entry does not follow from the branches so far."""
        before = self._commands[-1]
        left_behind = len(self._commands) - 1
        if self._has_just_lost:
            follows = entry.kept == left_behind
        else:
            most_shared = max(change.shared for change in entry.branches)
            follows = 0 <= entry.kept <= left_behind and most_shared <= len(before)
        if not follows:
            return False
        changed = [_commands_after(before, change) for change in entry.branches]
        if self._has_just_lost and not all(map(_is_in_time_order, changed)):
            return False
        self._commands[entry.kept :] = changed
        self._changes[entry.kept :] = entry.branches
        self._has_just_lost = False
        return True


def _commands_after(before: Sequence[Action | None], change: BranchChange) -> list[Action | None]:
    shared = before[: change.shared]
    lost = [None] * (change.shared - len(shared))
    return [*shared, *lost, *change.added]


def _is_in_time_order(commands: Iterable[Action | None]) -> bool:
    times = [action.time for action in commands if action]
    return times == sorted(times)
