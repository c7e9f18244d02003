"""A kept class's workbook, as a file. It is made from the class's folder, so any thread may do it."""

from collections.abc import Callable
from pathlib import Path

from engine.classroom.folder import read_folder
from engine.classroom.sheets import scores_workbook
from engine.files.atomic import write_atomic
from engine.files.saved.runs import Progress
from engine.model.phrases import Text


def write_workbook(
    folder: Path, path: Path, progress: Progress = lambda _: None, warn: Callable[[Text], object] = lambda _: None
) -> None:
    """`warn` is given each line of the workbook's sheet of warnings. Raises SaveError or SavedRunError."""
    write_atomic(path, scores_workbook(read_folder(folder).history, progress, warn))
