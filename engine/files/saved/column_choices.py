"""The columns that the user chose in a preview, kept in the settings for the next file with the same header."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.files.tables.column_names import ColumnMap

SETTING = "column_choices"
VERSION = 1
_MOST_HEADERS = 50

HeaderKey = tuple[str, ...]


def _key(header: Sequence[str]) -> HeaderKey:
    """Returns the header without what saving it again may change: case, spaces and empty columns at its end."""
    titles = ["".join(title.casefold().split()) for title in header]
    while titles and not titles[-1]:
        titles.pop()
    return tuple(titles)


@dataclass(frozen=True)
class ColumnMemory:
    choices: dict[HeaderKey, ColumnMap] = field(default_factory=dict)  # the latest comes last
    is_newer: bool = False  # a later version stored them, so they are neither used nor overwritten

    @classmethod
    def of_setting(cls, stored: dict[str, Any]) -> "ColumnMemory":
        """Damaged choices are forgotten."""
        try:
            if stored["version"] > VERSION:
                return cls(is_newer=True)
            return cls({_key(entry["header"]): _column_map(entry["columns"]) for entry in stored["tables"]})
        except (KeyError, TypeError, ValueError, AttributeError):
            return cls()

    def recall(self, header: Sequence[str]) -> ColumnMap:
        chosen = self.choices.get(_key(header), {})
        return {place: name for place, name in chosen.items() if 0 <= place < len(header)}

    def setting_with(self, header: Sequence[str], chosen: ColumnMap) -> dict[str, Any] | None:
        """Returns the setting with these choices for that header, or None if there is nothing to store."""
        key = _key(header)
        if self.is_newer or not key or chosen == self.recall(header):
            return None
        choices = {other: columns for other, columns in self.choices.items() if other != key}
        if chosen:
            choices[key] = chosen
        tables = [{"header": titles, "columns": columns} for titles, columns in choices.items()]
        return {"version": VERSION, "tables": tables[-_MOST_HEADERS:]}


def _column_map(stored: dict[str, Any]) -> ColumnMap:
    return {int(place): name if isinstance(name, str) else None for place, name in stored.items()}
