"""A round as a saved run, with who sat where. It is made from the journal, so any thread may do it, at any time."""

from collections.abc import Callable
from pathlib import Path

from engine.classroom.replay import replay, summarize
from engine.classroom.room import Room
from engine.files.saved.runs import SavedRun, write_saved_run
from engine.files.saved.seating import SavedSeat, Seating

Progress = Callable[[float], None]  # told the share that is done; it may raise to cancel


def save_round(folder: Path, path: Path, number: int, progress: Progress | None = None) -> None:
    """Raises SaveError or SavedRunError."""
    replay(folder, lambda each: each == number, lambda room: _write(room, path, progress))


def save_class(folder: Path, path: Path, progress: Progress | None = None) -> list[Path]:
    """The last round that was played, and beside it each earlier one as NAME-round-1 and so on. Gives the files."""
    past = summarize(folder)
    played = past.played or (past.round,)
    paths = {number: path.with_name(f"{path.stem}-round-{number}{path.suffix}") for number in played}
    paths[played[-1]] = path
    replay(folder, paths.__contains__, lambda room: _write(room, paths[room.round.number], progress))
    return list(paths.values())


def _write(room: Room, path: Path, progress: Progress | None) -> None:
    round = room.round
    seats = [SavedSeat(id, room.seats[id].name, part, room.seats[id].removed) for id, part in round.parts.items()]
    recording = round.run.make_recording(progress)
    saved = SavedRun(round.scenario, round.commands, recording, round.time, seating=Seating(round.number, seats))
    write_saved_run(path, saved)
