"""Where a draft comes from, and the TOML that it becomes."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.files.atomic import write_atomic
from engine.files.editing.draft import Table, Version, editable, plain
from engine.files.faults import FileError, refusal
from engine.files.limits import MOST_TOML_BYTES
from engine.files.loading import load
from engine.files.scenarios.reading import read_scenario
from engine.files.scenarios.sections import Document
from engine.files.scenarios.writing import scenario_text, scenario_to_table
from engine.files.tables.table import Progress
from engine.files.text import decode, read_bytes
from engine.simulation.scenario import Scenario

MOST_SCRIPTED = 30_000  # about what the largest scenario file holds


def from_scenario(scenario: Scenario, source: str = "", path: Path | None = None) -> Version:
    """`source` is the text of the lesson that it belongs to. Raises FileError."""
    if len(scenario.script) > MOST_SCRIPTED:
        raise refusal(scenario.name, "editor.too_many_orders", count=len(scenario.script), most=MOST_SCRIPTED)
    table = editable(scenario_to_table(scenario))
    return Version(table, scenario.name, path, table, _others(tomllib.loads(source)) if source else {})


def from_file(path: Path, progress: Progress) -> Version:
    """Any file that opens as a run. A scenario with faults opens too, to be mended. Raises FileError."""
    if path.suffix.lower() != ".toml":
        return from_scenario(load(path, progress=progress).scenario)
    data = read_bytes(path)
    if len(data) > MOST_TOML_BYTES:
        raise refusal(str(path), "file.too_large", megabytes=MOST_TOML_BYTES // 1_000_000)
    document = Document.parse(decode(data, str(path))[0], str(path))
    try:
        return from_scenario(load(path).scenario, document.text, path)
    except FileError:
        whole = tomllib.loads(document.text)
        others = _others(whole)
        table = editable({key: value for key, value in whole.items() if key not in others})
        return Version(table, path.stem, path, table, others)


def save(path: Path, scenario: Scenario, others: Mapping[str, Any]) -> None:
    """Raises SaveError, or FileError for a file that would be too large to open again."""
    data = scenario_text(scenario, others).encode("utf-8", "replace")
    if len(data) > MOST_TOML_BYTES:
        raise refusal(str(path), "file.too_large", megabytes=MOST_TOML_BYTES // 1_000_000)
    write_atomic(path, data)


def _others(whole: Table) -> Table:
    """A lesson's own keys. In a plain scenario, a key that the reader does not know is a fault."""
    document = Document(whole, "")
    read_scenario(document, "")
    unread = {key: value for key, value in whole.items() if key not in document.root.asked}
    others: Table = plain(unread) if "step" in whole else {}
    return others
