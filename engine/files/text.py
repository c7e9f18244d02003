"""A file's bytes, and its text in any usual encoding."""

import codecs
import re
from pathlib import Path

from engine.files.faults import Fault, FileError, refusal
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
    for each in (encoding,) if encoding else ("utf-8", "cp1252"):
        try:
            text = data.decode(each)
        except UnicodeDecodeError as error:
            if each.startswith("utf-8") and (encoding or _UTF8_LETTER.search(data)) and 0 not in head:
                line = error.object.count(b"\n", 0, error.start) + 1
                raise FileError(file, [Fault(phrase("file.mixed_encodings"), line)]) from None
            continue
        text = text.lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" not in text:
            return text, each.removesuffix("-sig").replace("cp", "Windows-").replace("utf", "UTF")
    raise refusal(file, "file.not_text")
