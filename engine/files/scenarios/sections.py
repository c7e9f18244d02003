"""Reading a TOML document key by key: typed values, every fault with its line, and a suggestion for a misspelt key."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import Any, TypeVar

from engine.files.faults import MOST_LISTED, BadValue, Fault, FileError, printable
from engine.files.tables.cells import trimmed
from engine.model.phrases import Phrase, Text, phrase

T = TypeVar("T")
D = TypeVar("D")

_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.]+)\s*\]")
_KEY = re.compile(r"\s*([\w.]+)\s*=")
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]{0,200}+"|'[^'\n]{0,200}+')[ \t]*+){60}""")
_WHERE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


class Document:
    """A parsed file and its faults. `table` may also come from an editor, with no text."""

    def __init__(self, table: Mapping[str, Any], file: str, text: str = "") -> None:
        self.file = file
        self.text = text
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self._sections: list[Section] = []
        self.root = self.section(table, "")

    @classmethod
    def parse(cls, text: str, file: str) -> "Document":
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if deep := _DEEP_KEY.search(text):  # the parser would take quadratic time and memory
            raise FileError(file, [Fault(phrase("file.too_deep"), text.count("\n", 0, deep.end()) + 1)], table=False)
        try:
            return cls(tomllib.loads(text, parse_float=Decimal), file, text)
        except (ValueError, RecursionError, ArithmeticError) as error:
            where = _WHERE.search(str(error))
            line = int(where[1]) if where and where[1] else text.count("\n") + 1
            cause = phrase("file.bad_toml", cause=_WHERE.sub("", str(error))[:200])
            raise FileError(file, [Fault(cause, line)], table=False) from None

    def section(self, table: Mapping[str, Any], path: str) -> "Section":
        self._sections.append(Section(self, table, path))
        return self._sections[-1]

    def fault(self, cause: Phrase, path: str) -> None:
        self.faults.append(Fault(cause, self.line_of(path), path))

    def line_of(self, path: str) -> int | None:
        """Of the key; for one that is missing or inline, of the nearest table or key above it."""
        while path and path not in self._lines:
            path = re.sub(r"\[\d+\]$|\.?[^.\[\]]*$", "", path, count=1) if re.search(r"\[\d+\]$|[^\[\]]$", path) else ""
        return self._lines.get(path)

    def finish(self) -> None:
        """Raises every fault, with each key that nothing asked for."""
        for section in self._sections:
            for key in (key for key in section.table if key not in section.asked):
                if len(self.faults) > MOST_LISTED:
                    break
                close = get_close_matches(key.casefold()[:60], section.asked, 1)
                cause = (
                    phrase("file.unknown_key_like", name=close[0])
                    if close
                    else phrase("file.unknown_key", known=", ".join(sorted(section.asked)))
                )
                self.fault(cause, section.path_of(printable(key)))
        self._sections.clear()
        if self.faults:
            raise FileError(self.file, self.faults, table=False)

    @cached_property
    def _lines(self) -> dict[str, int]:
        lines: dict[str, int] = {}
        counts: dict[str, int] = {}
        table = ""
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := _HEADER.match(line):
                table = ""
                names = header[2].split(".")
                for place, name in enumerate(names, 1):
                    table = f"{table}.{name}".lstrip(".")
                    if header[1] == "[[" and place == len(names):
                        counts[table] = counts.get(table, 0) + 1
                    table += f"[{counts[table]}]" if table in counts else ""
                lines.setdefault(table, number)
            elif key := _KEY.match(line):
                for name in (key[1], key[1].partition(".")[0]):
                    lines.setdefault(f"{table}.{name}".lstrip("."), number)
        return lines


class Section:
    """One table. Its `path` is such as `instrument[2].market`."""

    def __init__(self, document: Document, table: Mapping[str, Any], path: str) -> None:
        self.document = document
        self.table = table
        self.path = path
        self.asked: set[str] = set()

    def path_of(self, key: str) -> str:
        return f"{self.path}.{key}".strip(".")

    def fault(self, key: str, cause: Phrase) -> None:
        self.document.fault(cause, self.path_of(key))

    def get(self, key: str, read: Callable[[str], T], default: D, *, needed: bool = False) -> T | D:
        """`read` gets any single value as text, so that 10.05 and "10,05" are alike. A fault gives the default."""
        self.asked.add(key)
        value = self.table.get(key, "")
        try:
            if isinstance(value, list | dict):
                raise BadValue("file.one_value")
            if text := trimmed(as_text(value)):
                return read(text)
            if needed:
                raise BadValue("file.missing_key")
        except BadValue as error:
            self.fault(key, error.cause)
        return default

    def words(self, key: str, *, needed: bool = False) -> Text:
        """Plain text, or a table with `en` and `fr`."""
        if isinstance(self.table.get(key), dict) and (both := self.section(key)):
            return Text(both.get("en", str, "", needed=needed and "fr" not in both.table), both.get("fr", str, ""))
        return Text(self.get(key, str, "", needed=needed))

    def values(self, key: str, read: Callable[[str], T]) -> list[T]:
        self.asked.add(key)
        given = self.table.get(key, [])
        items = given.split(",") if isinstance(given, str) else given if isinstance(given, list) else [given]
        each = (Section(self.document, {key: item}, self.path).get(key, read, None) for item in items)
        return [value for value in each if value is not None]

    def section(self, key: str) -> "Section | None":
        self.asked.add(key)
        value = self.table.get(key)
        if isinstance(value, dict):
            return self.document.section(value, self.path_of(key))
        if value is not None:
            self.fault(key, phrase("file.needs_table", name=key))
        return None

    def sections(self, key: str) -> list["Section"]:
        self.asked.add(key)
        value = self.table.get(key, [])
        tables: Sequence[Any] = value if isinstance(value, list) else [value]
        if not all(isinstance(table, dict) for table in tables):
            self.fault(key, phrase("file.needs_table", name=f"[{key}]"))
            return []
        return [self.document.section(table, f"{self.path_of(key)}[{place}]") for place, table in enumerate(tables, 1)]


def as_text(value: object) -> str:
    if isinstance(value, Decimal | float):
        text = str(value)
        return text + "0" if len(text.partition(".")[2]) == 3 else text  # so that 1.234 is never thousands
    return "1e99" if isinstance(value, int) and value.bit_length() > 200 else str(value)
