"""The messages of a FIX log, whatever it writes between their fields."""

import re
from collections.abc import Iterator
from itertools import pairwise

Message = dict[str, str]  # by tag

_SOH = "\x01"  # FIX's own delimiter
# How logs print it: ^A, <SOH>, [SOH], SOH before a tag, an escape such as \x01, or XML's &#1;
_PRINTED_SOH = re.compile(r"\^A|<SOH>|\[SOH\]|SOH(?=\d+=)|\\x01|\\u0001|\\001|&#x?0?1;")
# Every message has a type, tag 35, so the characters after it show the log's delimiter.
_AFTER_TYPE = re.compile(
    r"""
    (?<!\d) 35=[A-Za-z0-9]{1,2}         # 35=D
    (?P<delimiter> (?:[^\w=]|_){1,4} )  # such as | or a comma and a space
    \d{1,5}=                            # the next tag
    """,
    re.VERBOSE,
)
_TAG = re.compile(r"(?<!\d)\d{1,5}=")
_BEGIN_STRING = re.compile("8=FIX")
# The start of a field that is 8=FIX, alone or after a logger's words.
_BEFORE_BEGIN_STRING = re.compile(r"(?<![^\x01])(?=8=FIX|(?!\d+=)[^\x01]*8=FIX)")
_ENVELOPE = re.compile(r"8=FIX[\w.]*?(?P<delimiter>(?:[^\w=.]|_){1,4})(?:9|35)=")  # 8=FIX.4.4|9=
_CHECKSUM = re.compile(r"(?<!\d)10=\d{3}")
_BEFORE_TYPE = re.compile(r"(?<!\d)(?=35=)")
_LINE_END = re.compile(r"[\s\x01|]*\n\s*")  # with the delimiters and spaces around it
_CHARACTERS_SEARCHED = 100_000


def is_fix_log(text: str) -> bool:
    return bool(_AFTER_TYPE.search(_PRINTED_SOH.sub(_SOH, text[:_CHARACTERS_SEARCHED])))


def fix_messages(text: str) -> Iterator[Message]:
    """Yields the log's messages, and an empty message for each line that has none."""
    text = _PRINTED_SOH.sub(_SOH, text)
    first = _AFTER_TYPE.search(text)
    if first and "\n" in first["delimiter"]:
        text = _one_message_a_line(text)
    for line in text.split("\n"):
        for message in _messages_in(line):
            yield _fields(message)


def _messages_in(line: str) -> list[str]:
    """Splits a line where each message begins. An 8=FIX inside a message, as in 58=FIX desk, begins none."""
    starts: list[int] = []
    for begin in _BEGIN_STRING.finditer(line):
        before = line[starts[-1] if starts else 0 : begin.start()]
        is_other_tag = before[-1:].isdigit() and not _ENVELOPE.match(line, begin.start())
        if not is_other_tag and not _is_inside_message(before, line, begin.start(), has_begun=bool(starts)):
            starts.append(begin.start())
    if not starts:
        return [line]
    return [line[start:end] for start, end in pairwise([*starts, len(line)])]  # the logger's own words come first


def _is_inside_message(before: str, line: str, position: int, *, has_begun: bool) -> bool:
    is_open = (has_begun or _AFTER_TYPE.search(before)) and not _CHECKSUM.search(before)
    envelope = _ENVELOPE.match(line, position)
    starts_a_field = envelope and before.endswith(envelope["delimiter"])
    return bool(is_open and not starts_a_field)


def _one_message_a_line(text: str) -> str:
    """Rewrites a log that has one field on each line, so that each message is on one line."""
    one_line = _LINE_END.sub(_SOH, text)
    message_start = _BEFORE_BEGIN_STRING if _BEFORE_BEGIN_STRING.search(one_line) else _BEFORE_TYPE
    return message_start.sub("\n", one_line).lstrip("\n")


def _fields(text: str) -> Message:
    after_type = _AFTER_TYPE.search(text)
    first_tag = _TAG.search(text)
    if not after_type or not first_tag:
        return {}
    delimiter = after_type["delimiter"]
    # The delimiter counts only before a tag, so that the symbol RY CN stays whole in a log delimited by spaces.
    delimiter_before_tag = re.escape(delimiter) + r"(?=\d{1,5}=)"
    fields = re.split(delimiter_before_tag, text[first_tag.start() :])
    fields[-1] = fields[-1].rstrip(delimiter + ' "')
    message: Message = {}
    for field in reversed(fields):  # so that the first of a repeated tag stays
        tag, _, value = field.partition("=")
        message[tag] = value.strip()
    return message
