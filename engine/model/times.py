"""Exchange time: whole nanoseconds since midnight, with no date and no time zone."""

import re

Time = int

MILLISECOND = 1_000_000
SECOND = 1_000 * MILLISECOND
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
END_OF_DAY = 24 * HOUR - 1

_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?", re.ASCII)


def at(text: str) -> Time:
    """Reads a time such as "15:50", "15:50:03" or "15:50:03.25". Raises ValueError for any other text."""
    match = _TIME.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a time such as 15:50 or 15:50:03")
    hours, minutes, seconds, decimals = match.groups(default="0")
    return int(hours) * HOUR + int(minutes) * MINUTE + int(seconds) * SECOND + int(decimals.ljust(9, "0"))


def time_text(time: Time) -> str:
    """Returns HH:MM:SS, with decimals only when needed."""
    seconds, nanoseconds = divmod(time, SECOND)
    text = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    return f"{text}.{nanoseconds:09d}".rstrip("0") if nanoseconds else text
