"""A scenario being edited: its TOML document as plain data, in which any value may be half typed.

An edit copies only the tables on its path. So an old document is an undo step, and a thread may read one safely.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from engine.files.scenarios.reading import FORMAT
from engine.files.scenarios.sections import as_text
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import time_text

Table = dict[str, Any]
Key = tuple[str | int, ...]  # such as ("instrument", 0, "market", "size")

LISTS = ("instrument", "order", "shock", "leg")
_MOST_UNDO = 200
_DEEPEST = 12
_WORDS = ("title", "description")


class Version(NamedTuple):
    table: Table
    name: str
    path: Path | None = None  # where Save writes
    saved: Table | None = None  # the table as it was opened or last saved
    others: Mapping[str, Any] = {}  # what the file holds besides a scenario, such as a lesson's steps


def blank() -> Version:
    market = {"adv": 1_000_000}
    table = {"format": FORMAT, "instrument": [{"symbol": "ABC", "prev_close": "25.00", "market": market}]}
    return Version(table, "scenario", saved=table)


def plain(value: Any, depth: int = 0) -> Any:
    """What both JSON and TOML can hold."""
    if isinstance(value, dict | list) and depth > _DEEPEST:
        return ""
    if isinstance(value, dict):
        return {str(key): plain(each, depth + 1) for key, each in value.items() if each is not None}
    if isinstance(value, list):
        return [plain(each, depth + 1) for each in value if each is not None]
    small = isinstance(value, int) and value.bit_length() < 64
    return value if small or isinstance(value, str | float) else as_text(value)


def editable(document: Any) -> Table:
    """Any document, in the shape that the forms expect."""
    table: Table = plain(document) if isinstance(document, dict) else {}
    for key in map(list_key, LISTS):
        if (rows := _at(table, key)) is not None:
            rows = rows if isinstance(rows, list) else [rows]
            table = _with(table, key, [row for row in rows if isinstance(row, dict)])
    if isinstance(brief := _at(table, ("task", "brief")), str):
        table = _with(table, ("task", "brief"), {"en": brief})
    return table | {name: {"en": table[name]} for name in _WORDS if not isinstance(table.get(name, {}), dict)}


def recovered(data: Any) -> Version:
    """From `Draft.kept`. It has no path, so that Save asks before it writes anywhere."""
    data = data if isinstance(data, dict) else {}
    others = data.get("others")
    name = Path(str(data.get("name") or "scenario")).name
    return Version(editable(data.get("table")), name, others=plain(others) if isinstance(others, dict) else {})


def key_of(path: str) -> Key:
    """From the reader's `instrument[1].market.size`."""
    parts = re.findall(r"\[(\d+)\]|([^.\[\]]+)", path)
    return tuple(int(number) - 1 if number else name for number, name in parts)


def list_key(name: str) -> Key:
    return ("task", name) if name == "leg" else (name,)


def _at(value: Any, key: Key) -> Any:
    for part in key:
        if isinstance(part, int):
            value = value[part] if isinstance(value, list) and part < len(value) else None
        else:
            value = value.get(part) if isinstance(value, dict) else None
    return value


def _with(holder: Any, key: Key, value: Any) -> Any:
    """A copy with that value; None takes the key out."""
    first = key[0]
    rest = key[1:]
    if isinstance(first, int):
        inner = _with(holder[first], rest, value) if rest else value
        return [*holder[:first], *([] if inner is None else [inner]), *holder[first + 1 :]]
    table = dict(holder) if isinstance(holder, dict) else {}
    table[first] = _with(table.get(first), rest, value) if rest else value
    return {name: each for name, each in table.items() if each is not None}


def _symbol(row: Any) -> str:
    return as_text(row.get("symbol", "")).strip() if isinstance(row, dict) else ""


def _renamed(table: Table, place: int, symbol: str | None) -> Table:
    """Its orders, shocks and task, and the words that name it, follow its new symbol. With None, the first three go."""
    symbols = [_symbol(row) for row in table["instrument"]]
    old = symbols[place]
    if not old or symbols.count(old) > 1:
        return table
    for key in map(list_key, ("order", "shock", "leg")):
        if isinstance(rows := _at(table, key), list):
            kept = [row for row in rows if symbol is not None or _symbol(row) != old]
            table = _with(table, key, [{**row, "symbol": symbol} if _symbol(row) == old else row for row in kept])
    if _symbol(table.get("task")) == old or (symbol is None and _at(table, list_key("leg")) == []):
        table = _with(table, ("task",) if symbol is None else ("task", "symbol"), symbol)
    for key in (("title",), ("description",), ("task", "brief")):
        if symbol and _at(table, key):
            table = _with(table, key, _reworded(_at(table, key), old, symbol))
    return table


def _reworded(words: Any, old: str, new: str) -> Any:
    """Wherever the symbol stands as a word. One letter is left, since it may be an article or an order's name."""
    if isinstance(words, str) and len(old) > 1:
        return re.sub(rf"(?<!\w){re.escape(old)}(?!\.?\w)", lambda _: new, words)
    if isinstance(words, dict):
        return {key: _reworded(each, old, new) for key, each in words.items()}
    return [_reworded(each, old, new) for each in words] if isinstance(words, list) else words


def _retimed(table: Table, rules: str) -> Table:
    """As `under_rules` does: traders who waited for the first message wait for the new rulebook's."""
    books = RULEBOOKS.get(as_text(table.get("rules", "2021"))), RULEBOOKS.get(rules)
    old, new = (time_text(book.imbalance_from) if book else "" for book in books)
    overrides = table.get("overrides")
    if not (old and new) or (isinstance(overrides, dict) and "imbalance_from" in overrides):
        return table
    rows = [
        _with(row, ("market", "starts"), new)
        if isinstance(row.get("market"), dict) and row["market"].get("starts") == old
        else row
        for row in table.get("instrument", ())
    ]
    return {**table, "instrument": rows}


class Draft:
    def __init__(self) -> None:
        self.version = blank()
        self.history: list[Version] = []
        self._typing: Key | None = None

    @property
    def table(self) -> Table:
        return self.version.table

    @property
    def unsaved(self) -> bool:
        return self.table is not self.version.saved and self.table != self.version.saved

    @property
    def kept(self) -> Table:
        return {"name": self.version.name, "table": self.table, "others": self.version.others}

    def rows(self, name: str) -> list[Table]:
        rows = self.get(list_key(name))
        return rows if isinstance(rows, list) else []

    def get(self, key: Key) -> Any:
        return _at(self.table, key)

    def start(self, version: Version) -> None:
        """Undo brings back what it replaces, if that was not saved."""
        self.history = [*self.history, self.version] if self.unsaved else []
        self.version = version
        self._typing = None

    def set(self, key: Key, value: Any) -> None:
        """Typing in one field is one step. Each keystroke starts from the table before it, so that a symbol
        which is for a moment blank, or another's, takes no orders that are not its own."""
        before = self.history[-1] if key == self._typing else self.version
        table = before.table
        others = before.others
        if key[0] == "instrument" and key[2:] == ("symbol",):
            old = _symbol(_at(table, key[:2]))
            renamed = _renamed(table, int(key[1]), value or "")
            table = renamed
            others = _reworded(others, old, value) if value else others
        elif key == ("rules",):
            table = _retimed(table, value or "2021")
        self._change(_with(table, key, value), key)
        self.version = self.version._replace(others=others)

    def add(self, name: str, row: Table) -> None:
        self._change(_with(self.table, list_key(name), [*self.rows(name), row]))

    def remove(self, key: Key) -> None:
        table = _renamed(self.table, int(key[1]), None) if key[0] == "instrument" and len(key) == 2 else self.table
        self._change(_with(table, key, None))

    def undo(self) -> None:
        if self.history:
            self.version = self.history.pop()
            self._typing = None

    def mark_saved(self, path: Path) -> None:
        old = self.version.saved
        now: Table = {"name": path.stem, "path": path, "saved": self.table}
        self.history = [each._replace(**now) if each.saved is old else each for each in self.history]
        self.version = self.version._replace(**now)

    def _change(self, table: Table, typing: Key | None = None) -> None:
        if typing is None or typing != self._typing:
            self.history = [*self.history[-_MOST_UNDO:], self.version]
        self.version = self.version._replace(table=table)
        self._typing = typing
