"""A file's bytes, and its text in any usual encoding."""

import codecs
import re
from pathlib import Path

from engine.files.faults import Fault, FileError, printable, refusal, too_large
from engine.files.limits import MOST_BYTES
from engine.model.phrases import phrase

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # tried first, since it starts with UTF-16's mark
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {"Windows-1252": "cp1252", "Mac Roman": "mac_roman", "DOS 850": "cp850"}  # Excel's three kinds of CSV
_UTF8_CHARACTER = re.compile(
    rb"""
      \xc3[\x80-\xbf]       # an accented letter
    | \xc2\xa0              # a no-break space
    | \xe2\x80[\x90-\xaf]   # a dash, a curly quotation mark, or the like
    """,
    re.VERBOSE,
)
# Signs that English or French text was decoded with the wrong code page.
_MISREAD = re.compile(
    r"""
      [^\x00-\x7fàâçéèêëîïôùûüœÀÂÇÉÈÊËÎÏÔÙÛÜŒíóúñÑ«»‘’“”–—…\xa0¢€£°®™]  # any character but these
    | (?<=[a-zé]) [ÀÂÇÉÈÊËÎÏÔÙÛÜŒ]                                     # an accented capital after a small letter
    | (?<![A-Za-z]) [âçêëîïôùûüÂÇÊËÎÏÔÙÛÜ] (?![A-Za-z])                # one of these letters on its own
    | (?<=[A-Z]{2}) [àâçéèêëîïôùûü]                                    # a small accented letter after two capitals
    | (?<=[A-Za-z]) […™«‘“] (?=[A-Za-z])                               # punctuation inside a word
    """,
    re.VERBOSE,
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_CELL_END = re.compile(r'[,;|"\t\r\n]')
_HEAD_BYTES = 400  # enough to tell UTF-16 by its zeros
_SAMPLE_BYTES = 200_000  # enough to tell a code page
_QUOTED_AROUND = 30  # characters on each side of a doubtful one
_END_PADDING = "\0\x1a"  # zeros, and DOS's end-of-file mark


def read_bytes(path: Path) -> bytes:
    """Returns the file's bytes. Raises FileError if it is unreadable or too large."""
    file = str(path)
    try:
        if path.is_dir():
            raise refusal(file, "file.is_folder")
        with path.open("rb") as stream:
            if path.stat().st_size > MOST_BYTES:
                raise too_large(file, MOST_BYTES)
            # A pipe has no size, so the reading is bounded too.
            data = stream.read() if path.is_file() else stream.read(MOST_BYTES + 1)
    except PermissionError:
        raise refusal(file, "file.no_permission") from None
    except OSError as error:
        raise refusal(file, "file.unreadable", cause=error.strerror or str(error)) from None
    if len(data) > MOST_BYTES:
        raise too_large(file, MOST_BYTES)
    return data


def with_plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def line_at(text: str, position: int) -> int:
    """Returns the number, from 1, of the line that this position is on."""
    return text.count("\n", 0, position) + 1


def decode(data: bytes, file: str) -> tuple[str, str]:
    """Returns the text, and the name of the encoding that it was in. Raises FileError."""
    codec = _evident_codec(data)
    encoding = (codec or "utf-8").removesuffix("-sig").replace("utf", "UTF")
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        if _is_partly_utf8(data, codec):
            line = error.object.count(b"\n", 0, error.start) + 1
            raise FileError(file, [Fault(phrase("file.mixed_encodings"), line)]) from None
        if codec:
            raise refusal(file, "file.not_text") from None
        start = max(0, error.start - 2)  # the two letters before an accent help to judge it
        encoding = _likeliest_code_page(data[start : start + _SAMPLE_BYTES])
        text = data.decode(_CODE_PAGES[encoding], "replace")
    text = text.lstrip("\ufeff").rstrip(_END_PADDING)
    if "\0" in text:
        raise refusal(file, "file.not_text")
    return text, encoding


def _evident_codec(data: bytes) -> str | None:
    """Returns the codec that a byte-order mark names, or UTF-16 if many bytes are zero, or else None."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return codec
    head = data[:_HEAD_BYTES]
    if head.count(0) <= len(head) // 4:
        return None
    zeros_come_second = head[1::2].count(0) > head[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _is_partly_utf8(data: bytes, codec: str | None) -> bool:
    """Whether a file that failed to decode has some UTF-8 in it. A code page would then turn its é into Ã©."""
    if 0 in data[:_HEAD_BYTES]:
        return False
    if codec:
        return codec == "utf-8-sig"
    return bool(_UTF8_CHARACTER.search(data))


def _likeliest_code_page(sample: bytes) -> str:
    """Returns the code page that gives the fewest odd characters, since a file does not say which it uses."""

    def oddities(encoding: str) -> int:
        return len(_MISREAD.findall(sample.decode(_CODE_PAGES[encoding], "replace")))

    return min(_CODE_PAGES, key=oddities)


def code_page_doubts(text: str, encoding: str) -> list[Fault]:
    """Returns a warning that quotes a word to check, if the encoding was a guess."""
    position = _first_doubtful_character(text, encoding)
    if position is None:
        return []
    before = text[:position]
    word_start = _CELL_END.split(before[-_QUOTED_AROUND:])[-1]
    word_end = _CELL_END.split(text[position : position + _QUOTED_AROUND])[0]
    line = max(before.count("\n"), before.count("\r")) + 1
    return [Fault(phrase("file.code_page_guessed", encoding=encoding, word=printable(word_start + word_end)), line)]


def _first_doubtful_character(text: str, encoding: str) -> int | None:
    """Returns the position of the first character that may be misread.

    Plain French in Windows' code page is trusted.
    """
    if encoding not in _CODE_PAGES:
        return None
    for character in _NOT_ASCII.finditer(text):
        if encoding != "Windows-1252" or _MISREAD.match(text, character.start()):
            return character.start()
    return None
