"""Something unfinished, such as a scenario in the editor, kept as its editor's own JSON."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from engine.files.atomic import write_atomic
from engine.files.saved.checks import require
from engine.files.saved.runs import SavedRunError, bad_file, parse_line, unreadable
from engine.files.saved.values import DamagedField, decode
from engine.model.phrases import phrase

FORMAT = 1
_FILE = "draft.json"


class KeptDraft(NamedTuple):
    editor: str
    title: str
    data: Any


def write_draft(folder: Path, draft: KeptDraft) -> None:
    write_atomic(folder / _FILE, json.dumps({"format": FORMAT, **draft._asdict()}).encode("ascii"))


def read_draft(folder: Path) -> KeptDraft | None:
    """Returns the draft kept in the folder, or None if there is none. Raises SavedRunError."""
    path = folder / _FILE
    try:
        table = parse_line(path.read_bytes())
        require(type(table) is dict, "format")
        format = decode(int, table.get("format"), "format")
        if format > FORMAT:
            raise SavedRunError(phrase("saved.newer", file=str(path), format=format, known=FORMAT))
        editor = decode(str, table.get("editor"), "editor")
        title = decode(str, table.get("title"), "title")
        return KeptDraft(editor, title, table.get("data"))
    except FileNotFoundError:
        return None
    except OSError as error:
        raise unreadable(path, error) from None
    except DamagedField as damage:
        raise bad_file(path, damage) from None
