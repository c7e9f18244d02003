"""The XML parts of an xlsx or ods file, streamed, so that no part is ever held whole."""

import io
import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from engine.files.faults import FileError, refusal
from engine.files.limits import MEGABYTE, MOST_PACKING, MOST_UNPACKED_BYTES

Attributes = dict[str, str]
Element = tuple[str, Attributes]  # with its tag

OPEN_DOCUMENT_PART = "content.xml"

_BLOCK_BYTES = 65_536
_OVERLAP_BYTES = 100  # searched blocks overlap by this much, which is longer than any tag that is sought
_SMALL_PART_BYTES = 20_000_000
_LONGEST_TAG_BYTES = 1_000_000
_DEEPEST = 10_000  # elements within elements
_BYTES_PER_MISCOUNT = 10_000  # the depth is only estimated, so it may drift by one in so many bytes
# All that reading a damaged workbook can raise.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    expat.ExpatError,
    EOFError,
    RuntimeError,
    OSError,
    ValueError,
    LookupError,
    ArithmeticError,
)
# Other programs' files are archives too. Each has a part that only it has.
_OTHER_KINDS = {OPEN_DOCUMENT_PART: "ods", "xl/workbook.bin": "xlsb", "index/document.iwa": "Numbers"}


class PartLink(NamedTuple):
    kind: str  # such as "worksheet" or "styles"
    part: str


@lru_cache(maxsize=2_048)
def column_place(letters: str) -> int:
    """Returns the place of the column with those letters: A is 0, and AA is 26."""
    number = 0
    for letter in letters[:4].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _key(name: str) -> str:
    """Returns a part's name in one standard form, since programs differ in case, slashes and percent-encoding."""
    return unquote(name).replace("\\", "/").lower()


def _without_prefix(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("entities could expand without limit")


class Parts:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with self.refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_key(part.filename): part for part in self._archive.infolist()}
        self.is_open_document = {"mimetype", OPEN_DOCUMENT_PART} <= self._parts.keys()
        for name, kind in _OTHER_KINDS.items():
            if name in self._parts and not self.is_open_document:
                raise refusal(file, "file.other_workbook", kind=kind)
        # The sizes can be trusted, since unpacking stops at the size that a part claims.
        if sum(part.file_size for part in self._parts.values()) > MOST_UNPACKED_BYTES:
            raise refusal(file, "file.unpacks_too_large", megabytes=MOST_UNPACKED_BYTES // MEGABYTE)
        for part in self._parts.values():
            is_large = part.file_size > _SMALL_PART_BYTES
            if is_large and part.file_size > part.compress_size * MOST_PACKING:
                raise refusal(file, "file.packed_too_tightly", most=MOST_PACKING)

    @contextmanager
    def refusing_damage(self) -> Iterator[None]:
        """Turns what a damaged workbook raises into a FileError."""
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
            while block := stream.read(_BLOCK_BYTES):
                yield block

    def search(self, name: str, pattern: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
        """Yields the pattern's matches in a part, which is far quicker than parsing it.

        The blocks overlap, so a match near the end of one may be yielded twice.
        """
        overlap = b""
        for block in self._blocks(name):
            yield from pattern.finditer(overlap + block)
            overlap = block[-_OVERLAP_BYTES:]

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
        parser.StartDoctypeDeclHandler = _refuse_doctype
        bytes_read = 0
        depth = 0
        with self.refusing_damage():
            for block in self._blocks(name):
                parser.Parse(block)
                bytes_read += len(block)
                end_tags = block.count(b"</")
                start_tags = block.count(b"<") - end_tags - block.count(b"/>")
                depth += start_tags - end_tags
                tag_too_long = bytes_read - parser.CurrentByteIndex > _LONGEST_TAG_BYTES
                too_deep = depth > _DEEPEST + bytes_read // _BYTES_PER_MISCOUNT
                if tag_too_long or too_deep:
                    raise ValueError("no workbook is built like this")
                yield bytes_read / self.size(name)
            parser.Parse(b"", True)  # the document ends here
        yield 1.0

    def elements(self, name: str, *wanted: str) -> list[Element]:
        """Returns a small part's elements with the `wanted` tags. Prefixes are dropped from tags and attributes."""
        elements = []

        def start(tag: str, attributes: Attributes) -> None:
            tag = _without_prefix(tag)
            if tag in wanted:
                elements.append((tag, {_without_prefix(key): value for key, value in attributes.items()}))

        if self.size(name) > _SMALL_PART_BYTES:
            raise ValueError("too large to be what it claims")
        for _ in self.parse(name, start):
            pass
        return elements

    def links(self, name: str) -> dict[str, PartLink]:
        """Returns the parts that the named part links to, by id. A blank name gives the archive's top-level links."""
        folder, base = posixpath.split(name)
        links = {}
        for _, link in self.elements(posixpath.join(folder, "_rels", f"{base}.rels"), "Relationship"):
            kind = link["Type"].rpartition("/")[2]
            part = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
            links[link["Id"]] = PartLink(kind, part)
        return links
