"""A table's column: what it reads from a row, and how that is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from engine.files.tables.export import Kind
from engine.words import formats

FORMATS: dict[Kind, Callable[[Any], str]] = {
    "text": str,
    "qty": formats.qty,
    "price": formats.price,
    "money": formats.money,
    "percent": formats.percent,
    "time": formats.clock,
    "number": formats.number,
    "exact": formats.exact,
}


@dataclass(frozen=True)
class Column:
    """One column of a table. `value` returns a row's cell in the engine's units, or None for a blank."""

    title: str
    value: Callable[[Any], Any]
    kind: Kind = "text"
    hue: Callable[[Any], str | None] | None = None
    tooltip: str = ""
    cell_tip: Callable[[Any], str] | None = None  # where a cell has more to say than it shows

    @cached_property
    def is_figure(self) -> bool:
        """Whether the column holds numbers, which are aligned on the right."""
        return self.kind not in ("text", "time")

    def text(self, row: Any) -> str:
        value = self.value(row)
        return "" if value is None else FORMATS[self.kind](value)

    def look(self, row: Any) -> tuple[str, str | None]:
        """Returns the cell's text and its colour."""
        hue = self.hue(row) if self.hue else None
        return self.text(row), hue
