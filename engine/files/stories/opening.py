"""Opens a story: a bundled one by its name, a user's saved one, or a script."""

import os
from pathlib import Path

from engine.files.faults import Fault, FileError, refusal
from engine.files.saved.runs import SavedRunError
from engine.files.scenarios.sections import Document
from engine.files.stories.saved import read_story
from engine.files.stories.script import read_story_script
from engine.files.stories.story import Story
from engine.files.story_library import MARK, bundled_stories, is_script
from engine.files.text import read_bytes


def load_story(source: str | Path) -> Story:
    """Loads a file, or the bundled story of that name if there is no such file. Raises FileError."""
    path = _find(source)
    data = read_bytes(path)
    if not data.startswith(MARK) and is_script(path, data):
        return read_story_script(Document.of_bytes(data, str(path)))
    try:
        return read_story(data, path)
    except SavedRunError as error:
        raise FileError("", [Fault(error.phrase)]) from None  # the phrase names the file


def _find(source: str | Path) -> Path:
    name = str(source)
    if name in bundled_stories() and not Path(name).is_file():
        return bundled_stories()[name].path
    if os.path.exists(source):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return Path(source)
    raise refusal(name, "story.fault.not_found", names=", ".join(bundled_stories()))
