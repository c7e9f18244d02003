"""Who is in the room."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from engine.classroom.limits import LONGEST_NAME
from engine.classroom.refusals import Refusal

_JOINERS = "\u200c\u200d"  # some scripts and emoji need them
_UNSEEN = ("Cc", "Cf", "Cs", "Co")  # controls, and marks that would turn the projector's line around
_BLANK_LETTERS = "\u115f\u1160\u3164\uffa0"


@dataclass(slots=True)
class Seat:
    id: str  # the owner of its orders, which a rename does not change
    name: str
    nonce: str = ""  # a digest, by which a repeated request to join is known
    removed: bool = False
    streams: int = 0
    heard_at: float | None = None  # by `time.monotonic`


def free_name(typed: object, others: Iterable[Seat]) -> str:
    """One line of visible text, numbered if somebody else has it. Raises Refusal."""
    line = " ".join(typed.split()) if isinstance(typed, str) else ""
    kept = "".join(each for each in line if each in _JOINERS or unicodedata.category(each) not in _UNSEEN)
    name = unicodedata.normalize("NFC", " ".join(kept.split()))
    if not name.strip(f"{_JOINERS}{_BLANK_LETTERS} ") or len(name) > LONGEST_NAME:
        raise Refusal("bad_name", most=LONGEST_NAME)
    taken = {_as_read(seat.name) for seat in others}
    tries = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(each for each in tries if _as_read(each) not in taken)


def _as_read(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().translate(dict.fromkeys(map(ord, _JOINERS)))
