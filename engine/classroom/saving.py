"""Each round as a saved run, with who sat where. It is made from the class's folder, so any thread may do it."""

from collections.abc import Callable
from pathlib import Path

from engine.classroom.finishing import saved_round, with_recording
from engine.classroom.folder import read_folder
from engine.classroom.history import play_back
from engine.classroom.room import Room
from engine.files.saved.runs import Progress, write_saved_run
from engine.model.phrases import Text


def save_class(
    folder: Path, path: Path, progress: Progress | None = None, warn: Callable[[Text], object] = lambda _: None
) -> list[Path]:
    """Saves the last round played, and beside it each earlier one as NAME-round-1 and so on. Returns the files.

    `warn` is told of damage, and of a market that has changed. Raises SaveError or SavedRunError.
    """
    history = read_folder(folder).history
    *earlier, last = history.rounds_to_export()
    paths = {number: path.with_name(f"{path.stem}-round-{number}{path.suffix}") for number in earlier}
    paths[last] = path

    def write_round(room: Room) -> None:
        write_saved_run(paths[room.round.number], with_recording(saved_round(room), progress))

    room = play_back(history, paths.__contains__, write_round)
    for warning in room.warnings:
        warn(warning)
    return list(paths.values())
