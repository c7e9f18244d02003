"""A workbook's numbers as text. A cell's format says whether its number is a time, a date or a code such as 007."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from engine.files.tables.cells import unambiguous
from engine.files.tables.workbook_parts import Parts
from engine.model.times import HOUR, time_text

NumberFormat = Callable[[float], str]

_BUILT_IN_TIME_FORMATS = frozenset({*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)})  # by id
_LONGEST_CODE = 255
# The parts of a format's code that do not stand for the number.
_DECORATION = re.compile(
    r"""
      "[^"]*"                       # quoted words
    | \\.                           # an escaped character
    | [_*].                         # padding
    | \[ (?![hms]+\]) [^\]]* \]     # a colour or a locale, but not [h], which is the hours
    """,
    re.VERBOSE,
)
_ONLY_ZEROS = re.compile("00+")  # the code 000 shows 7 as 007
_TIME_LETTER = re.compile("[hmsdy]")

_DAY = 24 * HOUR
_MICROSECOND = 1_000
_MOST_DAYS = 2_000_000
_DATE_NOISE = 10 * _MICROSECOND  # in a number with a date too, Excel's 15 digits hold the time only this exactly


def plain_number(number: float) -> str:
    return str(int(number)) if number.is_integer() else unambiguous(repr(number))


def _with_leading_zeros(digits: int, number: float) -> str:
    return plain_number(number).zfill(digits)


def _date_and_time(epoch: date, days: float) -> str:
    """Returns Excel's count of days as a date, a time, or both, whichever it holds."""
    if not 0 <= days < _MOST_DAYS:
        return plain_number(days)
    moment = round(days * (_DAY // _MICROSECOND)) * _MICROSECOND
    if days >= 1:
        nearest_millisecond = round(moment, -6)  # `moment` is in nanoseconds
        if abs(moment - nearest_millisecond) <= _DATE_NOISE:
            moment = nearest_millisecond
    whole_days, time = divmod(moment, _DAY)
    if not whole_days:
        return time_text(time)
    day = epoch + timedelta(whole_days)
    return f"{day} {time_text(time)}" if time else str(day)


def read_formats(parts: Parts, styles_part: str, epoch: date) -> dict[str, NumberFormat]:
    """Returns the format of each cell style that shows a date, a time or leading zeros."""
    codes: dict[str, str] = {}  # the workbook's own formats, by id
    format_ids: list[str] = []  # by style
    for tag, attributes in parts.elements(styles_part, "numFmt", "cellXfs", "xf"):
        if tag == "numFmt":
            code = attributes["formatCode"][:_LONGEST_CODE].lower()
            codes.setdefault(attributes["numFmtId"], _DECORATION.sub("", code))
        elif tag == "cellXfs":
            format_ids.clear()  # the earlier <xf> elements are named styles, which no cell points to
        else:
            format_ids.append(attributes.get("numFmtId", "0"))
    formats: dict[str, NumberFormat] = {}
    for style, format_id in enumerate(format_ids):
        code = codes.get(format_id, "")
        if _ONLY_ZEROS.fullmatch(code):
            formats[str(style)] = partial(_with_leading_zeros, len(code))
        elif _shows_time(format_id, code):
            formats[str(style)] = partial(_date_and_time, epoch)
    return formats


def _shows_time(format_id: str, code: str) -> bool:
    if code:
        return bool(_TIME_LETTER.search(code))
    return int(format_id) in _BUILT_IN_TIME_FORMATS
