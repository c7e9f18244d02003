"""The XML parts of an xlsx file, streamed, so that no part is ever held whole."""

import io
import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from urllib.parse import unquote
from xml.parsers import expat

from engine.files.faults import FileError, refusal
from engine.files.limits import MOST_PACKING, MOST_UNPACKED_BYTES

Attributes = dict[str, str]

_BLOCK = 65_536
_LONGEST_TAG = 1_000_000
_SMALL_PART = 20_000_000
_DEEPEST = 10_000
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError,
    EOFError, RuntimeError, OSError, ValueError, LookupError, ArithmeticError,
)  # fmt: skip
_OTHER_KINDS = {"content.xml": "ods", "xl/workbook.bin": "xlsb", "index/document.iwa": "Numbers"}  # by a telling part


@lru_cache(maxsize=2_048)
def column_place(letters: str) -> int:
    place = 0
    for letter in letters[:4].upper():
        place = place * 26 + ord(letter) - ord("A") + 1
    return place - 1


def _key(name: str) -> str:
    """A link is a URL, and writers differ on whether the archive's names are percent-encoded too."""
    return unquote(name).replace("\\", "/").lower()


def _no_doctype(*_: object) -> None:
    raise ValueError("entities could expand without limit")


class Parts:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with self.checked():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_key(part.filename): part for part in self._archive.infolist()}
        if kind := next((kind for part, kind in _OTHER_KINDS.items() if part in self._parts), None):
            raise refusal(file, "file.other_workbook", kind=kind)
        # The sizes can be trusted, since unpacking stops at the size that a part claims.
        if sum(part.file_size for part in self._parts.values()) > MOST_UNPACKED_BYTES:
            raise refusal(file, "file.unpacks_too_large", megabytes=MOST_UNPACKED_BYTES // 1_000_000)
        if any(each.file_size > max(_SMALL_PART, each.compress_size * MOST_PACKING) for each in self._parts.values()):
            raise refusal(file, "file.packed_too_tightly", most=MOST_PACKING)

    @contextmanager
    def checked(self) -> Iterator[None]:
        try:
            yield
        except FileError:
            raise
        except _DAMAGE:
            raise refusal(self.file, "file.bad_workbook") from None

    def size(self, name: str) -> int:
        return self._parts[_key(name)].file_size

    def _blocks(self, name: str) -> Iterator[bytes]:
        part = self._parts[_key(name)]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("other methods unpack without a bound")
        with self._archive.open(part) as stream:
            while block := stream.read(_BLOCK):
                yield block

    def search(self, name: str, pattern: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
        """Far quicker than parsing, for short tags at a part's end. One that spans two blocks may come twice."""
        tail = b""
        for block in self._blocks(name):
            yield from pattern.finditer(tail + block)
            tail = block[-100:]

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[float]:
        """Calls the handlers, and after each block yields the share that is done."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = _no_doctype
        done = depth = 0
        with self.checked():
            for block in self._blocks(name):
                parser.Parse(block)
                done += len(block)
                depth += block.count(b"<") - 2 * block.count(b"</") - block.count(b"/>")
                if done - parser.CurrentByteIndex > _LONGEST_TAG or depth > _DEEPEST + done // 10_000:
                    raise ValueError("no workbook is built like this")
                yield done / self.size(name)
            parser.Parse(b"", True)
        yield 1.0

    def elements(self, name: str, *wanted: str) -> list[tuple[str, Attributes]]:
        """For the small parts. Prefixes are dropped from the names of elements and attributes."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in wanted:
                found.append((tag, {key.rpartition(":")[2]: value for key, value in attributes.items()}))

        if self.size(name) > _SMALL_PART:
            raise ValueError("too large to be what it claims")
        for _ in self.parse(name, start):
            pass
        return found

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """What a part points to, by id: the kind, and the other part's name."""
        folder, base = posixpath.split(name)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, link in self.elements(posixpath.join(folder, "_rels", f"{base}.rels"), "Relationship")
        }
