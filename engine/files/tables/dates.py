"""Dates as people and spreadsheets write them, in English and French."""

import re
import unicodedata
from datetime import date, timedelta
from functools import lru_cache

Days = tuple[date, ...]  # all that a written date may mean, since 03/01/2024 has two readings

EXCEL_EPOCH = date(1899, 12, 30)

_EXCEL_DAY = re.compile(r"[3-6][0-9]{4}")  # days since its epoch: 45352 is 1 March 2024
_PACKED = re.compile(r"^(\d{4})(\d\d)(\d\d)$")  # 20240301
_NUMBER = re.compile(r"\d+")
_WORD = re.compile("[a-z]+")
_LONGEST_DATE = 60  # characters
_YEARS = range(1971, 2200)
_MONTH_PREFIXES = {
    1: ("jan",),
    2: ("feb", "fev"),
    3: ("mar",),
    4: ("apr", "avr"),
    5: ("may", "mai"),
    6: ("jun", "juin"),
    7: ("jul", "juil"),
    8: ("aug", "aou"),
    9: ("sep",),
    10: ("oct",),
    11: ("nov",),
    12: ("dec",),
}


@lru_cache(maxsize=256)
def days_of(text: str) -> Days:
    """Returns every day that the text may mean, or none if it is not a date."""
    if _EXCEL_DAY.fullmatch(text):
        return (EXCEL_EPOCH + timedelta(days=int(text)),)
    plain = unicodedata.normalize("NFKD", text[:_LONGEST_DATE].lower()).encode("ascii", "ignore").decode()
    numbers = _NUMBER.findall(_PACKED.sub(r"\1 \2 \3", plain))
    named_month = _month_named_in(plain)
    if named_month and len(numbers) == 2:
        numbers.insert(1, str(named_month))
    if len(numbers) != 3:
        return ()

    first, second, third = map(int, numbers)
    year_first = _day(year=first, month=second, day=third)
    month_first = _day(month=first, day=second, year=third)
    day_first = _day(day=first, month=second, year=third)
    if len(numbers[0]) == 4:
        readings = [year_first]  # 2024-03-01
    elif named_month:
        readings = [day_first]  # 1 March 2024, or March 1, 2024
    elif len(numbers[2]) >= 4:
        readings = [month_first, day_first]  # 03/01/2024
    else:
        readings = [month_first, day_first, year_first]  # 03/01/24
    return tuple(dict.fromkeys(day for day in readings if day))


def _month_named_in(text: str) -> int | None:
    """Returns the last month named in the text. An earlier word may be "mardi", which begins like "mars"."""
    for word in reversed(_WORD.findall(text)):
        for month, prefixes in _MONTH_PREFIXES.items():
            if word.startswith(prefixes):
                return month
    return None


def _day(*, year: int, month: int, day: int) -> date | None:
    """Returns the date, or None if there is no such day."""
    if year < 100:
        year += 2000
    if year not in _YEARS:
        return None
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None
