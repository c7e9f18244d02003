"""What a conduct rule gives."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from engine.model.phrases import Phrase, phrase

Code = Literal["wash", "spoof", "marking", "odd_lots"]

_MOST_IDS_NAMED = 6


class Flag(NamedTuple):
    code: Code
    ids: tuple[str, ...]  # the participant's own
    reason: Phrase


def flag_orders(code: Code, ids: Iterable[str], key: str, **values: object) -> Flag:
    """Its reason is the phrase `key`, which names the first few orders."""
    distinct = tuple(dict.fromkeys(ids))
    named: str | Phrase = ", ".join(distinct[:_MOST_IDS_NAMED])
    if len(distinct) > _MOST_IDS_NAMED:
        named = phrase("task.conduct.more", ids=named, more=len(distinct) - _MOST_IDS_NAMED)
    return Flag(code, distinct, phrase(key, ids=named, **values))


def codes(flags: Iterable[Flag]) -> list[Code]:
    """Each once, in order."""
    return list(dict.fromkeys(flag.code for flag in flags))
