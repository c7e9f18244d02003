"""Who is in the room."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from engine.classroom.limits import LONGEST_NAME
from engine.classroom.refusals import Refusal

_SEAT_ID = re.compile(r"S[1-9][0-9]{0,8}")
_JOINERS = "\u200c\u200d"  # some scripts and emoji need them
_INVISIBLE = ("Cc", "Cf", "Cs", "Co")  # Unicode categories: controls, and marks that could reverse a line
_BLANK_LETTERS = "\u115f\u1160\u3164\uffa0"
_WITHOUT_JOINERS = str.maketrans("", "", _JOINERS)


@dataclass(slots=True)
class Seat:
    id: str  # the owner of its orders, which a rename does not change
    name: str
    nonce: str = ""  # a digest, by which a repeated request to join is known
    salt: str = ""  # random, and part of its tokens: no other seat has them, even one with the same id
    removed: bool = False
    streams: int = 0
    heard_at: float | None = None  # by `time.monotonic`


def seat_id(number: int) -> str:
    return f"S{number}"


@lru_cache(maxsize=1_024)  # it is asked twice of each command in a journal
def is_seat_id(owner: str) -> bool:
    return bool(_SEAT_ID.fullmatch(owner))


def seat_number(id: str) -> int:
    return int(id.removeprefix("S"))


def free_name(typed: object, others: Iterable[Seat]) -> str:
    """Returns the name as one line of visible text, with a number if somebody else has it. Raises Refusal."""
    name = _visible_line(typed) if isinstance(typed, str) else ""
    is_blank = not name.strip(f"{_JOINERS}{_BLANK_LETTERS} ")
    if is_blank or len(name) > LONGEST_NAME:
        raise Refusal("bad_name", most=LONGEST_NAME)
    taken = {_as_read(seat.name) for seat in others}
    free = name
    number = 1
    while _as_read(free) in taken:
        number += 1
        free = f"{name} ({number})"
    return free


def _visible_line(typed: str) -> str:
    line = " ".join(typed.split())
    visible = "".join(letter for letter in line if letter in _JOINERS or unicodedata.category(letter) not in _INVISIBLE)
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _as_read(name: str) -> str:
    """Returns a form that is equal for two names that a reader would take for the same."""
    return unicodedata.normalize("NFKC", name).casefold().translate(_WITHOUT_JOINERS)
