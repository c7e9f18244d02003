"""Where a draft comes from, and the TOML that it becomes."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.files.atomic import write_atomic
from engine.files.editing.draft import Version, editable
from engine.files.editing.tables import Table, plain
from engine.files.faults import FileError, refusal, too_large
from engine.files.limits import MOST_TOML_BYTES
from engine.files.loading import load
from engine.files.scenarios.reading import read_scenario
from engine.files.scenarios.sections import Document
from engine.files.scenarios.writing import scenario_text, scenario_to_table
from engine.files.tables.table import Progress
from engine.files.text import read_bytes
from engine.simulation.scenario import Scenario

MOST_SCRIPTED = 30_000  # about what the largest scenario file holds


def from_scenario(scenario: Scenario, source: str = "", path: Path | None = None) -> Version:
    """Makes a draft of a scenario. If it belongs to a lesson, `source` is the lesson's text. Raises FileError."""
    if len(scenario.script) > MOST_SCRIPTED:
        raise refusal(scenario.name, "editor.too_many_orders", count=len(scenario.script), most=MOST_SCRIPTED)
    table = editable(scenario_to_table(scenario))
    others = _lesson_keys(tomllib.loads(source)) if source else {}
    return Version(table, scenario.name, path, saved=table, others=others)


def from_file(path: Path, progress: Progress) -> Version:
    """Makes a draft of any file that opens as a run, or of a scenario with faults to mend. Raises FileError."""
    if path.suffix.lower() != ".toml":
        return from_scenario(load(path, progress=progress).scenario)
    text = Document.of_bytes(read_bytes(path), str(path)).text
    try:
        return from_scenario(load(path).scenario, text, path)
    except FileError:
        return _as_written(path, text)


def _as_written(path: Path, text: str) -> Version:
    """Makes a draft straight from the TOML, for a scenario that has faults."""
    whole = tomllib.loads(text)
    others = _lesson_keys(whole)
    table = editable({key: value for key, value in whole.items() if key not in others})
    return Version(table, path.stem, path, saved=table, others=others)


def save(path: Path, scenario: Scenario, others: Mapping[str, Any]) -> None:
    """Raises SaveError, or FileError for a file that would be too large to open again."""
    data = scenario_text(scenario, others).encode("utf-8", "replace")
    if len(data) > MOST_TOML_BYTES:
        raise too_large(str(path), MOST_TOML_BYTES)
    write_atomic(path, data)


def _lesson_keys(whole: Table) -> Table:
    """Returns what a lesson holds besides its scenario. Raises FileError for a newer format."""
    document = Document(whole, file="")
    read_scenario(document, name="")  # only to learn which keys the scenario's reader asks for
    if "step" not in whole:
        return {}  # in a plain scenario, a key that the reader does not know is a fault
    unread: Table = plain({key: value for key, value in whole.items() if key not in document.root.asked})
    return unread
