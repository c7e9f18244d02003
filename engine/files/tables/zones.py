"""Time zones by the names that files give them."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

TORONTO = "America/Toronto"

ZoneMeaning = str | float  # a name in the time zone database, or the hours ahead of UTC

# People write EST or PST all year, for the local clock. Saskatchewan and Arizona do keep CST and MST in summer.
_WORDS_BY_MEANINGS: dict[tuple[ZoneMeaning, ...], str] = {
    (TORONTO,): "et est edt he hne hae eastern toronto montreal"
    " america/toronto america/montreal america/new_york canada/eastern us/eastern",
    (0,): "z utc gmt tuc zulu",
    ("America/St_Johns",): "nst ndt hnt hat",
    ("America/Halifax",): "ast adt hna haa atlantic atlantique halifax",
    ("America/Chicago",): "ct cdt hac central chicago",
    ("America/Chicago", -6): "cst hnc",
    ("America/Winnipeg",): "winnipeg",
    ("America/Denver",): "mt mdt har mountain",
    ("America/Denver", -7): "mst hnr",
    ("America/Edmonton",): "calgary edmonton",
    ("America/Los_Angeles",): "pt pst pdt hnp hap pacific pacifique",
    ("America/Vancouver",): "vancouver",
    ("Europe/London",): "bst london londres",
    ("Europe/Paris",): "cet cest paris",
    (8,): "hkt sgt",
    (9,): "jst",
}
ZONE_WORDS = {word: meanings for meanings, words in _WORDS_BY_MEANINGS.items() for word in words.split()}

# As in -5, +05:30 or gmt-0800.
_OFFSET = re.compile(r"(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?", re.ASCII)
# The words of a header that may name a zone.
_POSSIBLE_ZONE = re.compile(
    r"""
      (?:UTC|GMT) [ ]? [-+−]\d\d? (?::?\d\d)?   # UTC+01:00
    | [A-Z][A-Za-z]+ / [A-Z][A-Za-z_]+          # Europe/London
    | [A-Z]{2,}                                 # PST
    | [A-Za-z][a-z]+                            # Pacific
    """,
    re.VERBOSE,
)
_LONGEST_HEADER = 200


def is_toronto(name: str) -> bool:
    return ZONE_WORDS.get(name.lower()) == (TORONTO,)


def may_be_toronto(name: str) -> bool:
    """Whether the name is an offset that Toronto has: five hours behind UTC in winter, or four in summer."""
    return _hours_ahead(name) in (-4, -5)


def _hours_ahead(name: str) -> float | None:
    """Returns the hours ahead of UTC in an offset such as +05:30, or None if the name is not an offset."""
    offset = _OFFSET.fullmatch(name.lower().replace("−", "-"))
    if not offset:
        return None
    hours = int(offset["hours"]) + int(offset["minutes"] or 0) / 60
    return -hours if offset["sign"] == "-" else hours


@lru_cache(maxsize=256)
def zones_named(name: str) -> tuple[tzinfo, ...]:
    """Returns every zone that the name may mean, or none if it is unknown."""
    try:
        return tuple(map(_zone, _meanings(name)))
    except (LookupError, ValueError, OSError):
        return ()


def _meanings(name: str) -> tuple[ZoneMeaning, ...]:
    hours = _hours_ahead(name)
    if hours is not None:
        return (hours,)
    if name.lower() in ZONE_WORDS:
        return ZONE_WORDS[name.lower()]
    return (name,) if "/" in name else ()


def _zone(meaning: ZoneMeaning) -> tzinfo:
    from zoneinfo import ZoneInfo  # imported late, since few files need it

    return ZoneInfo(meaning) if isinstance(meaning, str) else timezone(timedelta(hours=meaning))


def other_zone_in(header: str) -> str:
    """Returns the zone that a header such as "Time (UTC)" names, or "" if it names none or Toronto's."""
    words: list[str] = _POSSIBLE_ZONE.findall(header[:_LONGEST_HEADER])
    for word in words:
        if not is_toronto(word) and zones_named(word):
            return word
    return ""
