"""Times and dates as people, spreadsheets and order managers write them, and what they are in Toronto."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from operator import add, itemgetter

from engine.files.faults import BadValue
from engine.files.tables.zones import TORONTO, ZONE, is_toronto, may_be_toronto, zones_named
from engine.model.times import HOUR, MILLISECOND, MINUTE, SECOND, Time

Stamp = tuple[Time, str, str]  # the time on the writer's clock, then the date and the zone as written, or blank
Days = tuple[date, ...]  # all that a written date may mean, since 03/01/2024 has two readings

_NAME = r"[^\W\d_]{3,9}\.?"
_DAY = (
    rf"\d{{8}}|\d{{1,4}}(?:er)?[-/. ](?:\d{{1,2}}|{_NAME})[-/. ]\d{{1,4}}|\d\d{_NAME}\d{{4}}"
    rf"|{_NAME}[- ]\d{{1,2}}(?:,? |-)\d{{4}}"
)
_DATE = rf"(?:{_NAME},? )??(?P<date>{_DAY})"  # perhaps after the day of the week
_BETWEEN = r"(?:[T_:-]|[,;] ?| (?:à |at |- )?)"
_PART = r"(?:[.,](?P<part>\d{1,9})|:(?P<milli>\d{3}))?"
_CLOCK = rf"(?P<h>\d{{1,2}})(?: ?[:h] ?(?P<m>\d\d)?(?: ?(?::|min|m) ?(?:(?P<s>\d\d?){_PART} ?s?)?)?)?"
_PACKED_CLOCK = rf"(?P<h>[0-2]\d|[7-9])(?P<m>\d\d)(?P<s>\d\d){_PART}"
_AFTER = rf" ?(?P<half>[ap]\.? ?m\b\.?)?[ ;]?\(?(?P<zone>{ZONE})?\)?(?: ?[(\[][^)\]]*[)\]])?"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?:{_DATE}{_BETWEEN})?{_CLOCK}{_AFTER}",
        rf"(?:{_DATE}{_BETWEEN}?)?{_PACKED_CLOCK}{_AFTER}",
        rf"{_CLOCK}{_AFTER},? {_DATE}",
    )
]
_SERIAL = re.compile(r"(0|[3-6]\d{4})[.,](\d{1,20})", re.ASCII)
_UNIX = re.compile(r"(1\d{9})(?:\.(\d{1,9})|((?:\d{3}){0,3}))", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = ("jan", "feb fev", "mar", "apr avr", "may mai", "jun juin", "jul juil", "aug aou", "sep", "oct", "nov", "dec")
_CLEAN_TIMES = re.compile(r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,9})?\n)*+")
_SECOND_PART, _DECIMALS_PART = itemgetter(slice(8)), itemgetter(slice(9, None))  # of HH:MM:SS.123456789


def read_stamp(text: str) -> Stamp:
    if serial := _SERIAL.fullmatch(text):
        # Excel's own form: days, with the time as the fraction. Few digits cannot hold more than the second.
        unit = MILLISECOND if len(serial[2]) > 8 else SECOND
        time = round(Decimal(f"0.{serial[2]}") * 24 * HOUR / unit) * unit
        if time < 24 * HOUR:
            return time, serial[1].lstrip("0"), ""
    if unix := _UNIX.fullmatch(text):
        day, seconds = divmod(int(unix[1]), 86_400)
        return seconds * SECOND + _nanoseconds(unix[2] or unix[3]), str(date(1970, 1, 1) + timedelta(day)), "UTC"
    tidy = " ".join(text.split())
    for form in _FORMS:
        if (found := form.fullmatch(tidy)) and (found["m"] or found["half"] or text[-1] in "hH"):
            break
    else:
        raise BadValue("file.bad_time", value=text)
    hours = int(found["h"])
    minutes = int(found["m"] or 0)
    seconds = int(found["s"] or 0)
    half = found["half"]
    if half and 1 <= hours <= 12:
        hours = hours % 12 + (12 if half[0] in "pP" else 0)
    elif half and (hours < 13 or half[0] in "aA"):
        raise BadValue("file.bad_time", value=text)
    if hours > 23 or minutes > 59 or seconds > 59:
        raise BadValue("file.bad_time", value=text)
    time = hours * HOUR + minutes * MINUTE + seconds * SECOND + _nanoseconds(found["part"] or found["milli"])
    return time, found["date"] or "", found["zone"] or ""


def _nanoseconds(decimals: str | None) -> int:
    return int(decimals.ljust(9, "0")) if decimals else 0


def is_time(text: str) -> bool:
    with suppress(BadValue):
        return bool(read_stamp(text))
    return False


@lru_cache(maxsize=256)
def days_of(text: str) -> Days:
    """Empty for what is no date."""
    if re.fullmatch(r"[3-6][0-9]{4}", text):
        return (_EXCEL_EPOCH + timedelta(int(text)),)
    plain = unicodedata.normalize("NFKD", text[:60].lower()).encode("ascii", "ignore").decode()
    numbers = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", plain))
    words = re.findall("[a-z]+", plain)
    named = [month for word in words for month, starts in enumerate(_MONTHS, 1) if word.startswith((*starts.split(),))]
    if named and len(numbers) == 2:
        numbers.insert(1, str(named[-1]))  # the last, since "mardi" starts as "mars" does
    if len(numbers) != 3:
        return ()
    a, b, c = map(int, numbers)
    readings = [(c, b, a)] if named else [(c, a, b), (c, b, a)]
    if len(numbers[0]) == 4 or (not named and len(numbers[2]) < 4):
        readings = [(a, b, c)] if len(numbers[0]) == 4 else [*readings, (a, b, c)]
    days = []
    for year, month, day in readings:
        with suppress(ValueError, OverflowError):
            days.append(date(year + 2000 * (year < 100), month, day))
    return tuple(dict.fromkeys(day for day in days if 1970 < day.year < 2200))


def in_toronto(stamp: Stamp, text: str) -> tuple[Time, Days]:
    """Toronto's time and date. `text` is the cell, for a fault to quote."""
    time, day, zone = stamp
    if not zone or is_toronto(zone) or (not day and may_be_toronto(zone)):
        return time, days_of(day)
    if not zones_named(zone):
        raise BadValue("file.unknown_zone", value=text, zone=zone)
    if not days_of(day):
        raise BadValue("file.zone_without_date", value=text, zone=zone)
    minutes, days = _converted(time // MINUTE, day, zone)
    if len(minutes) > 1:
        raise BadValue("file.doubtful_zone", value=text, zone=zone)
    return minutes[0] * MINUTE + time % MINUTE, days


@lru_cache(maxsize=2_048)
def _converted(minute: int, day: str, zone: str) -> tuple[list[int], Days]:
    """Under every reading of the date and of the zone."""
    there = [
        datetime(each.year, each.month, each.day, minute // 60, minute % 60, tzinfo=meaning)
        for each in days_of(day)
        for meaning in zones_named(zone)
    ]
    here = [moment.astimezone(UTC).astimezone(*zones_named(TORONTO)) for moment in there]
    return list({each.hour * 60 + each.minute for each in here}), tuple(dict.fromkeys(each.date() for each in here))


class CleanTimes(dict[str, Time]):
    """Reads a whole column of HH:MM:SS, with or without decimals. Times rarely repeat, but their seconds do."""

    def __missing__(self, second: str) -> Time:
        time = self[second] = int(second[:2]) * HOUR + int(second[3:5]) * MINUTE + int(second[6:]) * SECOND
        return time

    def read(self, cells: Sequence[str]) -> list[Time] | None:
        """None if any cell is written another way."""
        joined = "\n".join(cells) + "\n"
        if joined.count("\n") != len(cells) or not _CLEAN_TIMES.fullmatch(joined):
            return None
        seconds = map(self.__getitem__, map(_SECOND_PART, cells))
        nanoseconds = map(int, map(_DECIMALS_PART, map(str.ljust, cells, repeat(18), repeat("0"))))
        return list(map(add, seconds, nanoseconds))
