"""The bundled stories, and how a story's file is told from others. Every start asks, so this imports little."""

import os
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from engine.files.faults import FileError
from engine.files.text import decode
from engine.model.phrases import Text
from resources import read_toml, resource

FOR_NEWCOMERS = "ten-minutes"
TOUR = "tour"
SUFFIX = ".closestory"
MARK = b"Close Call story, format "

_STOP_TABLE = re.compile(r"^\s*\[\[\s*stop\s*\]\]", re.MULTILINE)
_BYTES_SEARCHED = 200_000


class BundledStory(NamedTuple):
    name: str
    title: Text
    summary: Text
    path: Path


@cache
def bundled_stories() -> dict[str, BundledStory]:
    """Returns the stories by name, the newcomer's first."""
    paths = sorted(resource("stories").glob("*.toml"), key=lambda path: (path.stem != FOR_NEWCOMERS, path.stem))
    stories = {}
    for path in paths:
        table = read_toml(path)
        stories[path.stem] = BundledStory(path.stem, Text(**table["title"]), Text(**table["summary"]), path)
    return stories


def is_story(source: str | Path) -> bool:
    """Whether `load_story` is the reader for it. A user's file wins over a bundled name."""
    if not os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return resource("stories", f"{source}.toml") in resource("stories").iterdir()
    path = Path(source)
    try:
        with path.open("rb") as file:
            head = file.read(_BYTES_SEARCHED)
        return _is_saved(path, head) or is_script(path, head)
    except (OSError, FileError):
        return False


def _is_saved(path: Path, head: bytes) -> bool:
    return head.startswith(MARK) or path.suffix.lower() == SUFFIX


def is_script(path: Path, head: bytes) -> bool:
    if path.suffix.lower() != ".toml":
        return False
    text, _ = decode(head, str(path))
    return bool(_STOP_TABLE.search(text.replace("\r", "\n")))
