"""A file's bytes, and its text in any usual encoding."""

import codecs
import re
from pathlib import Path

from engine.files.faults import Fault, FileError, printable, refusal
from engine.files.limits import MOST_BYTES
from engine.model.phrases import phrase

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2\xa0|\xe2\x80[\x90-\xaf]")  # such as é, which would read as Ã©
_CODE_PAGES = {"Windows-1252": "cp1252", "Mac Roman": "mac_roman", "DOS 850": "cp850"}  # Excel's three kinds of CSV
# Nothing marks a code page, so the one is taken that leaves the fewest characters that English and French never use.
_FOREIGN = re.compile(
    r"[^\x00-\x7fàâçéèêëîïôùûüœÀÂÇÉÈÊËÎÏÔÙÛÜŒíóúñÑ«»‘’“”–—…\xa0¢€£°®™]"
    r"|(?<=[a-zé])[ÀÂÇÉÈÊËÎÏÔÙÛÜŒ]|(?<![A-Za-z])[âçêëîïôùûüÂÇÊËÎÏÔÙÛÜ](?![A-Za-z])"
    r"|(?<=[A-Z]{2})[àâçéèêëîïôùûü]|(?<=[A-Za-z])[…™«‘“](?=[A-Za-z])"
)
_ACCENT = re.compile(r"[^\x00-\x7f]")
_BETWEEN_WORDS = re.compile(r'[,;|"\t\r\n]')
_SAMPLE = 200_000


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise refusal(str(path), "file.is_folder")
        with path.open("rb") as file:
            # A pipe has no size, so the reading is bounded too.
            data = b"" if path.stat().st_size > most else file.read(most + 1 if not path.is_file() else -1)
        if max(len(data), path.stat().st_size) > most:
            raise refusal(str(path), "file.too_large", megabytes=most // 1_000_000)
    except PermissionError:
        raise refusal(str(path), "file.no_permission") from None
    except OSError as error:
        raise refusal(str(path), "file.unreadable", cause=error.strerror or str(error)) from None
    return data


def decode(data: bytes, file: str) -> tuple[str, str]:
    """The text, and the encoding that it was in."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    head = data[:400]
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    name = encoding.removesuffix("-sig").replace("utf", "UTF") or "UTF-8"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if name == "UTF-8" and (encoding or _UTF8_LETTER.search(data)) and 0 not in head:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise FileError(file, [Fault(phrase("file.mixed_encodings"), line)]) from None
        if encoding:
            raise refusal(file, "file.not_text") from None
        name = _code_page(data[max(0, error.start - 2) :][:_SAMPLE])
        text = data.decode(_CODE_PAGES[name], "replace")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise refusal(file, "file.not_text")
    return text, name


def _code_page(sample: bytes) -> str:
    return min(_CODE_PAGES, key=lambda name: len(_FOREIGN.findall(sample.decode(_CODE_PAGES[name], "replace"))))


def code_page_doubts(text: str, encoding: str) -> list[Fault]:
    """A warning that quotes a word to check. Plain French in Windows' code page leaves no doubt."""
    if encoding not in _CODE_PAGES:
        return []
    accents = _ACCENT.finditer(text)
    if encoding == "Windows-1252":
        accents = (each for each in accents if _FOREIGN.match(text, each.start()))
    if not (found := next(accents, None)):
        return []
    before = text[: found.start()]
    word = _BETWEEN_WORDS.split(before[-30:])[-1] + _BETWEEN_WORDS.split(text[found.start() : found.start() + 30])[0]
    line = max(before.count("\n"), before.count("\r")) + 1
    return [Fault(phrase("file.code_page_guessed", encoding=encoding, word=printable(word)), line)]
