"""Time zones by the names that files give them."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

TORONTO = "America/Toronto"
ZONE = r"(?:UTC|GMT)? ?[-+−]\d\d?(?::?\d\d)?|[A-Z]+/[A-Z_/]{2,30}|[A-Z]{1,9}"

# People write EST or PST all year, for the local clock. Saskatchewan and Arizona do keep CST and MST in summer.
_MEANINGS: dict[tuple[str | float, ...], str] = {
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
ZONE_WORDS = {word: meanings for meanings, words in _MEANINGS.items() for word in words.split()}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?):?([0-5]\d)?", re.ASCII)
_MENTION = re.compile(r"(?:UTC|GMT) ?[-+−]\d\d?(?::?\d\d)?|[A-Z][A-Za-z]+/[A-Z][A-Za-z_]+|[A-Z]{2,}|[A-Za-z][a-z]+")


def is_toronto(name: str) -> bool:
    return ZONE_WORDS.get(name.lower()) == (TORONTO,)


def may_be_toronto(name: str) -> bool:
    """Toronto is five hours behind UTC in winter, and four in summer."""
    return _hours(name) in (-4, -5)


def _hours(name: str) -> float | None:
    found = _OFFSET.fullmatch(name.lower().replace("−", "-"))
    return int(f"{found[1]}1") * (int(found[2]) + int(found[3] or 0) / 60) if found else None


@lru_cache(maxsize=256)
def zones_named(name: str) -> tuple[tzinfo, ...]:
    """All that the name may mean; none if it is unknown."""
    from zoneinfo import ZoneInfo  # few files need it

    hours = _hours(name)
    meanings = (hours,) if hours is not None else ZONE_WORDS.get(name.lower(), (name,) if "/" in name else ())
    with suppress(LookupError, ValueError, OSError):
        return tuple(ZoneInfo(each) if isinstance(each, str) else timezone(timedelta(hours=each)) for each in meanings)
    return ()


def other_zone_in(text: str) -> str:
    """The zone other than Toronto's that a header names, as in "Time (UTC)"; blank if none."""
    return next((word for word in _MENTION.findall(text[:200]) if not is_toronto(word) and zones_named(word)), "")
