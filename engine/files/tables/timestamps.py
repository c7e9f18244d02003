"""Times as people, spreadsheets and order managers write them, and what they are in Toronto."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from operator import add, floordiv
from typing import NamedTuple

from engine.files.faults import BadValue
from engine.files.tables.dates import Days, days_of
from engine.files.tables.zones import TORONTO, is_toronto, may_be_toronto, zones_named
from engine.model.times import HOUR, MILLISECOND, MINUTE, SECOND, Time

# The parts of a written time. They are verbose patterns, in which [ ] is a space.
_NAME = r"[^\W\d_]{3,9}\.?"  # of a month, or of a day of the week
_DATE = rf"""
    (?: {_NAME},?[ ] )??                                                 # Friday,
    (?P<day> \d{{8}}                                                     # 20240301
      | \d{{1,4}}(?:er)? [-/. ] (?:\d{{1,2}}|{_NAME}) [-/. ] \d{{1,4}}   # 2024-03-01, 3/1/24, 1er mars 2024
      | \d\d {_NAME} \d{{4}}                                             # 01MAR2024
      | {_NAME} [- ] \d{{1,2}} (?:,?[ ]|-) \d{{4}}                       # Mar 1, 2024
    )
"""
_AFTER_DATE = r"""
    (?: [T_:-]                          # as in 2024-03-01T15:50
      | [,;][ ]?                        # as in 20240301;155003
      | [ ] (?: à[ ] | at[ ] | -[ ] )?  # as in Mar 1, 2024 at 3:50 PM
    )
"""
_DECIMALS = r"""
    (?: [.,](?P<decimals>\d{1,9})   # as in 15:50:03.25
      | :(?P<milliseconds>\d{3})    # as in 15:50:03:250
    )?
"""
_CLOCK = rf"""
    (?P<hours>\d{{1,2}})            # 15:50:03, 15 h 50 min 03 s, 15:50, 16 h, or the 4 of 4 PM
    (?: [ ]?[:h][ ]? (?P<minutes>\d\d)?
        (?: [ ]?(?::|min|m)[ ]?
            (?: (?P<seconds>\d\d?) {_DECIMALS} [ ]?s? )?
        )?
    )?
"""
_PACKED_CLOCK = rf"""
    (?P<hours>[0-2]\d|[7-9]) (?P<minutes>\d\d) (?P<seconds>\d\d) {_DECIMALS}  # 155003 or 93000
"""
_ZONE = r"""
      (?:UTC|GMT)? [ ]? [-+−]\d\d? (?::?\d\d)?  # -05:00 or GMT-0800
    | [A-Z]+ / [A-Z_/]{2,30}                    # Europe/London
    | [A-Z]{1,9}                                # EST
"""
_AFTER_CLOCK = rf"""
    [ ]? (?P<half> [ap]\.?[ ]?m\b\.? )?     # PM or p.m.
    [ ;]? \(? (?P<zone>{_ZONE})? \)?
    (?: [ ]? [(\[] [^)\]]* [)\]] )?         # a remark: (Pacific Standard Time)
"""
_WRITTEN_FORMS = [
    re.compile(form, re.IGNORECASE | re.VERBOSE)
    for form in (
        rf"(?:{_DATE}{_AFTER_DATE})? {_CLOCK} {_AFTER_CLOCK}",
        rf"(?:{_DATE}{_AFTER_DATE}?)? {_PACKED_CLOCK} {_AFTER_CLOCK}",
        rf"{_CLOCK} {_AFTER_CLOCK} ,?[ ] {_DATE}",
    )
]
# Excel counts days, with the time as the fraction: 45352.6597598380, or 0.659722222 with no date.
_EXCEL_TIME = re.compile(r"(?P<day>0|[3-6]\d{4})[.,](?P<fraction>\d{1,20})", re.ASCII)
_FEWEST_DIGITS_FOR_MILLISECONDS = 9  # of that fraction
_UNIX_TIME = re.compile(
    r"""
    (?P<seconds>1\d{9})                 # 1709326200
    (?: \.(?P<decimals>\d{1,9})         # 1709326200.25
      | (?P<packed>(?:\d{3}){0,3})      # 1709326200250: in milliseconds, microseconds or nanoseconds
    )
    """,
    re.ASCII | re.VERBOSE,
)
_UNIX_EPOCH = date(1970, 1, 1)
_SECONDS_PER_DAY = 86_400

# Lines that each hold HH:MM:SS, with or without decimals.
_CLEAN_TIMES = re.compile(r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,9})?\n)*+")
_ALL_DIGITS = len("HHMMSS123456789")
_WRITTEN_MINUTE = 100 * SECOND  # what one minute counts for among those digits


class Timestamp(NamedTuple):
    time: Time  # on the writer's clock
    day: str  # as written, or blank
    zone: str  # as written, or blank


def read_stamp(text: str) -> Timestamp:
    """Reads a time, with its date and zone if it has them. Raises BadValue."""
    if ":" not in text:
        stamp = _excel_stamp(text) or _unix_stamp(text)
        if stamp:
            return stamp
    tidy = " ".join(text.split())
    for form in _WRITTEN_FORMS:
        written = form.fullmatch(tidy)
        if written and (written["minutes"] or written["half"] or text[-1] in "hH"):  # a bare 15 is no time
            break
    else:
        raise BadValue("file.bad_time", value=text)
    hours = int(written["hours"])
    minutes = int(written["minutes"] or 0)
    seconds = int(written["seconds"] or 0)
    if am_or_pm := written["half"]:
        after_noon = am_or_pm[0] in "pP"
        if 1 <= hours <= 12:
            hours %= 12
            if after_noon:
                hours += 12
        elif hours == 0 or not after_noon:  # 15:50 PM is clear, and 15:50 AM is not
            raise BadValue("file.bad_time", value=text)
    if hours > 23 or minutes > 59 or seconds > 59:
        raise BadValue("file.bad_time", value=text)
    time = hours * HOUR + minutes * MINUTE + seconds * SECOND
    time += _nanoseconds(written["decimals"] or written["milliseconds"])
    return Timestamp(time, written["day"] or "", written["zone"] or "")


def _excel_stamp(text: str) -> Timestamp | None:
    written = _EXCEL_TIME.fullmatch(text)
    if not written:
        return None
    fraction = written["fraction"]
    precision = MILLISECOND if len(fraction) >= _FEWEST_DIGITS_FOR_MILLISECONDS else SECOND
    time = round(Decimal(f"0.{fraction}") * 24 * HOUR / precision) * precision
    if time >= 24 * HOUR:
        return None
    return Timestamp(time, day=written["day"].lstrip("0"), zone="")


def _unix_stamp(text: str) -> Timestamp | None:
    written = _UNIX_TIME.fullmatch(text)
    if not written:
        return None
    days, seconds = divmod(int(written["seconds"]), _SECONDS_PER_DAY)
    time = seconds * SECOND + _nanoseconds(written["decimals"] or written["packed"])
    return Timestamp(time, day=str(_UNIX_EPOCH + timedelta(days)), zone="UTC")


def _nanoseconds(decimals: str | None) -> int:
    return int(decimals.ljust(9, "0")) if decimals else 0


def is_time(text: str) -> bool:
    try:
        read_stamp(text)
    except BadValue:
        return False
    return True


def in_toronto(time: Time, day: str, zone: str, cell: str) -> tuple[Time, Days]:
    """Converts a time, day and zone to Toronto's time and date. Raises BadValue, which quotes `cell`."""
    if not zone or is_toronto(zone) or (not day and may_be_toronto(zone)):
        return time, days_of(day)
    if not zones_named(zone):
        raise BadValue("file.unknown_zone", value=cell, zone=zone)
    if not days_of(day):
        raise BadValue("file.zone_without_date", value=cell, zone=zone)
    minutes, days = _torontos_minutes_and_days(time // MINUTE, day, zone)
    if len(minutes) > 1:
        raise BadValue("file.doubtful_zone", value=cell, zone=zone)
    return minutes[0] * MINUTE + time % MINUTE, days


@lru_cache(maxsize=2_048)
def _torontos_minutes_and_days(minute_of_day: int, written_day: str, zone_name: str) -> tuple[list[int], Days]:
    """Returns each minute of the day, and each date, that this may be in Toronto.

    There are several if the date or the zone is ambiguous.
    """
    hour, minute = divmod(minute_of_day, 60)
    moments = []
    for day in days_of(written_day):
        for zone in zones_named(zone_name):
            there = datetime(day.year, day.month, day.day, hour, minute, tzinfo=zone)
            moments.append(there.astimezone(UTC).astimezone(*zones_named(TORONTO)))
    minutes = {moment.hour * 60 + moment.minute for moment in moments}
    days = dict.fromkeys(moment.date() for moment in moments)
    return list(minutes), tuple(days)


class CleanTimes(dict[int, Time]):
    """Reads a whole column of HH:MM:SS quickly, with or without decimals.

    A time's digits are read as one number, HHMMSSnnnnnnnnn, whose last eleven digits are nanoseconds already. What
    must be added to put the hours and minutes right is cached by HHMM, since those repeat even when the times do not.
    """

    def __missing__(self, clock: int) -> Time:
        hours, minutes = divmod(clock, 100)
        correction = hours * HOUR + minutes * MINUTE - clock * _WRITTEN_MINUTE
        self[clock] = correction
        return correction

    def read(self, cells: Sequence[str]) -> list[Time] | None:
        """Returns the times, or None if any cell is written another way."""
        joined = "\n".join(cells) + "\n"
        if not _CLEAN_TIMES.fullmatch(joined):
            return None
        digits = joined.replace(":", "").replace(".", "").split()
        if len(digits) != len(cells):  # a cell holds a line end
            return None
        # With `map`, no Python code runs for each row.
        numbers = list(map(int, map(str.ljust, digits, repeat(_ALL_DIGITS), repeat("0"))))
        clocks = map(floordiv, numbers, repeat(_WRITTEN_MINUTE))
        return list(map(add, numbers, map(self.__getitem__, clocks)))
