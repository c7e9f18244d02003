"""`--out`: the file that a command writes."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from engine.files.atomic import SaveError, replacing
from engine.model.phrases import phrase
from engine.words import say


def protect_inputs(out: Path, inputs: Iterable[str | Path | None], complaint: str = "cli.error.out_is_input") -> None:
    """Raises SaveError if `out` is, under any name, a file that the command reads.

    An input that is no file, such as a bundled name or None, is passed over. `complaint` is a key of the catalogue.
    """
    if not _is_file(out):
        return
    for source in inputs:
        if source and _is_file(source) and out.samefile(source):
            raise SaveError(phrase(complaint, file=str(out)))


def _is_file(path: str | Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on a name that is too long)


def add_out_argument(parser: argparse.ArgumentParser, about: str = "cli.option.out_text") -> None:
    """Adds `--out` to a command that otherwise prints.

    Some shells garble piped text: Windows PowerShell does so with French.
    """
    parser.add_argument("--out", type=Path, metavar="PATH", help=say(about))


@contextmanager
def output(path: Path | None, *inputs: str) -> Iterator[TextIO]:
    """Yields stdout, or a stream to `path`.

    The file is opened before the work, so that a wrong path fails at once. It is kept only if the work succeeds.
    """
    if path is None:
        yield sys.stdout
        return
    with draft_of(path, *inputs) as draft, draft.open("w", encoding="utf-8", errors="replace") as stream:
        yield stream


@contextmanager
def draft_of(path: Path, *inputs: str) -> Iterator[Path]:
    """Yields a file that becomes `path` if the work succeeds. Raises SaveError at once if it never could."""
    protect_inputs(path, inputs)
    with replacing(path) as draft:
        if _is_file(path):
            path.open("ab").close()  # Windows refuses this while Excel has the file open
        yield draft
