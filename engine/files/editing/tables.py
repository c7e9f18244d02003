"""A TOML document as plain data that is never changed in place.

A change copies only the tables on its path. So an old document is an undo step, and a thread may read one safely.
"""

import re
from typing import Any

from engine.files.scenarios.sections import as_text

Table = dict[str, Any]
Key = tuple[str | int, ...]  # such as ("instrument", 0, "market", "size")

_DEEPEST = 12
_TOML_INTEGER_BITS = 64  # with its sign
_PATH_STEP = re.compile(r"\[(?P<number>\d+)\]|(?P<name>[^.\[\]]+)")  # the [1] or the size of instrument[1].size


def key_of(path: str) -> Key:
    """Turns a path such as `instrument[1].market.size`, which counts from 1, into a key, which counts from 0."""
    return tuple(step["name"] or int(step["number"]) - 1 for step in _PATH_STEP.finditer(path))


def list_key(name: str) -> Key:
    """Returns the key of a named list. A basket's legs are inside the task, and the other lists are at the top."""
    return ("task", name) if name == "leg" else (name,)


def plain(value: Any, depth: int = 0) -> Any:
    """Returns a copy of the value with only the types that both JSON and TOML can hold."""
    if isinstance(value, dict | list) and depth > _DEEPEST:
        return ""
    if isinstance(value, dict):
        return {str(name): plain(inner, depth + 1) for name, inner in value.items() if inner is not None}
    if isinstance(value, list):
        return [plain(inner, depth + 1) for inner in value if inner is not None]
    if isinstance(value, str | float):
        return value
    if isinstance(value, int) and value.bit_length() < _TOML_INTEGER_BITS:
        return value
    return as_text(value)


def value_at(table: Table, key: Key) -> Any:
    """Returns the value at that key, or None if there is none."""
    value: Any = table
    for step in key:
        if isinstance(step, int):
            value = value[step] if isinstance(value, list) and step < len(value) else None
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def with_value(table: Table, key: Key, value: Any) -> Table:
    """Returns a copy of the table with `value` at that key. A value of None removes the key."""
    changed: Table = _with_value(table, key, value)
    return changed


def _with_value(holder: Any, key: Key, value: Any) -> Any:
    if not key:
        return value
    step = key[0]
    rest = key[1:]
    if isinstance(step, int):
        before = holder[:step]
        after = holder[step + 1 :]
        row = _with_value(holder[step], rest, value) if rest else value
        return [*before, *after] if row is None else [*before, row, *after]
    table = dict(holder) if isinstance(holder, dict) else {}
    table[step] = _with_value(table.get(step), rest, value)
    return {name: inner for name, inner in table.items() if inner is not None}
