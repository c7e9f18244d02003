"""Reading a TOML document key by key: typed values, every fault with its line, and a suggestion for a misspelt key."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import Any, TypeVar

from engine.files.faults import MOST_LISTED, BadValue, Fault, FileError, printable, too_large
from engine.files.limits import MOST_TOML_BYTES
from engine.files.run_settings import Readers
from engine.files.scenarios.key_lines import KeyLines
from engine.files.tables.cells import trimmed, unambiguous
from engine.files.text import decode, line_at, with_plain_line_ends
from engine.model.phrases import Phrase, Text, phrase

T = TypeVar("T")
Default = TypeVar("Default")

# A key with 60 dots, on which the parser would spend quadratic time and memory.
_DEEP_KEY = re.compile(
    r"""
    (?: \. [ \t]*+
        (?: [\w-]++ | "[^"\n]{0,200}+" | '[^'\n]{0,200}+' )  # a name, bare or quoted
        [ \t]*+
    ){60}
    """,
    re.VERBOSE,
)
# How the parser's messages end: " (at line 3, column 7)" or " (at end of document)".
_PLACE_IN_MESSAGE = re.compile(r" \(at (?:line (?P<line>\d+), column (?P<column>\d+)|end of document)\)")
_NO_BREAK_SPACES = "\u00a0\u2007\u202f"
# The parser stops at such a space, or at the start of the bare word that it ends.
_ODD_SPACE = re.compile(r"[\w.+-]*[\u00a0\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]")
_LONGEST_MESSAGE = 200
_LONGEST_MISSPELT_KEY = 60
_MOST_INTEGER_BITS = 200  # Python refuses to write a huge integer as text


class Document:
    """A parsed file and its faults. `table` may also come from an editor, with no text."""

    def __init__(self, table: Mapping[str, Any], file: str, text: str = "") -> None:
        self.file = file
        self.text = text
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self._sections: list[Section] = []
        self.root = self.section(table, path="")

    @classmethod
    def of_bytes(cls, data: bytes, file: str) -> "Document":
        """Parses a file's bytes. Raises FileError if they are not TOML."""
        if len(data) > MOST_TOML_BYTES:
            raise too_large(file, MOST_TOML_BYTES)
        text, _ = decode(data, file)
        text = with_plain_line_ends(text)
        if deep_key := _DEEP_KEY.search(text):
            raise FileError(file, [Fault(phrase("file.too_deep"), line_at(text, deep_key.end()))], table=False)
        try:
            return cls(tomllib.loads(text, parse_float=Decimal), file, text)
        except (ValueError, RecursionError, ArithmeticError) as error:
            raise FileError(file, [_syntax_fault(str(error), text)], table=False) from None

    def section(self, table: Mapping[str, Any], path: str) -> "Section":
        section = Section(self, table, path)
        self._sections.append(section)
        return section

    def fault(self, cause: Phrase, path: str) -> None:
        self.faults.append(Fault(cause, self.line_of(path), path))

    def line_of(self, path: str) -> int | None:
        return self._key_lines.line_of(path)

    @cached_property
    def _key_lines(self) -> KeyLines:
        return KeyLines(self.text)

    def finish(self) -> None:
        """Raises FileError with all the faults, if there are any. A key that no reader asked for is a fault too."""
        for section in self._sections:
            for key in section.table:
                if key not in section.asked and len(self.faults) <= MOST_LISTED:
                    section.fault(printable(key), _unknown_key(key, section.asked))
        self._sections.clear()
        if self.faults:
            raise FileError(self.file, self.faults, table=False)


def _syntax_fault(message: str, text: str) -> Fault:
    place = _PLACE_IN_MESSAGE.search(message)
    line = int(place["line"]) if place and place["line"] else line_at(text, len(text))
    if place and place["column"]:
        from_error = text.split("\n")[line - 1][int(place["column"]) - 1 :]
        if space := _ODD_SPACE.match(from_error):
            key = "file.no_break_space" if space[0][-1] in _NO_BREAK_SPACES else "file.odd_space"
            return Fault(phrase(key, column=int(place["column"]) + space.end() - 1), line)
    cause = _PLACE_IN_MESSAGE.sub("", message)[:_LONGEST_MESSAGE]
    return Fault(phrase("file.bad_toml", cause=cause), line)


def _unknown_key(key: str, known: set[str]) -> Phrase:
    if near_misses := get_close_matches(key.casefold()[:_LONGEST_MISSPELT_KEY], known, n=1):
        return phrase("file.unknown_key_like", name=near_misses[0])
    return phrase("file.unknown_key", known=", ".join(sorted(known)))


class Section:
    """One table of the document, with a `path` such as `instrument[2].market`."""

    def __init__(self, document: Document, table: Mapping[str, Any], path: str) -> None:
        self.document = document
        self.table = table
        self.path = path
        self.asked: set[str] = set()  # the keys that the reader knows

    def path_of(self, key: str) -> str:
        return f"{self.path}.{key}".strip(".")

    def fault(self, key: str, cause: Phrase) -> None:
        self.document.fault(cause, self.path_of(key))

    def get(self, key: str, read: Callable[[str], T], default: Default, *, needed: bool = False) -> T | Default:
        """Returns the key's value, or the default if it is missing or faulty.

        `read` gets the value as text, so that 10.05 and "10,05" are read alike.
        """
        self.asked.add(key)
        try:
            if text := _single_text(self.table.get(key, "")):
                return read(text)
            if needed:
                raise BadValue("file.missing_key")
        except BadValue as error:
            self.fault(key, error.cause)
        return default

    def given(self, readers: Readers) -> dict[str, Any]:
        """Returns the value of each key in `readers` that is present and can be read."""
        values = {key: self.get(key, read, default=None) for key, read in readers.items()}
        return {key: value for key, value in values.items() if value is not None}

    def words(self, key: str, *, needed: bool = False) -> Text:
        """Reads a text that is either a string, or a table with `en`, `fr` or both."""
        value = self.table.get(key)
        if not isinstance(value, dict):
            return Text(self.get(key, str, default="", needed=needed))
        self.asked.add(key)
        languages = self.document.section(value, self.path_of(key))
        english = languages.get("en", str, default="", needed=needed and "fr" not in value)
        french = languages.get("fr", str, default="")
        return Text(english, french)

    def values(self, key: str, read: Callable[[str], T]) -> list[T]:
        """Reads several values, given as a list, as text with commas, or as a single value."""
        self.asked.add(key)
        given = self.table.get(key, [])
        items = given.split(",") if isinstance(given, str) else _as_list(given)
        values = []
        for item in items:
            try:
                if text := _single_text(item):
                    values.append(read(text))
            except BadValue as error:
                self.fault(key, error.cause)
        return values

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
        tables = _as_list(self.table.get(key, []))
        if not all(isinstance(table, dict) for table in tables):
            self.fault(key, phrase("file.needs_table", name=f"[{key}]"))  # the sentence adds a pair: [[key]]
            return []
        return [self.document.section(table, f"{self.path_of(key)}[{place}]") for place, table in enumerate(tables, 1)]


def _as_list(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list) else [value]


def _single_text(value: object) -> str:
    """Returns the value as trimmed text. Raises BadValue for a list or a table."""
    if isinstance(value, list | dict):
        raise BadValue("file.one_value")
    return trimmed(as_text(value))


def as_text(value: object) -> str:
    """Returns a TOML value as a person would type it."""
    if isinstance(value, Decimal | float):
        return unambiguous(str(value))
    if isinstance(value, int) and value.bit_length() > _MOST_INTEGER_BITS:
        return "1e99"  # like the real value, this is beyond every reader's range
    return str(value)
