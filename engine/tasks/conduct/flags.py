"""The flag that a conduct rule raises: its code, the orders concerned and the reason in words."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from engine.model.phrases import Phrase, phrase

Code = Literal["wash", "spoof", "marking", "odd_lots", "prearranged"]

_MOST_IDS_NAMED = 6


class Flag(NamedTuple):
    code: Code
    ids: tuple[str, ...]  # of the orders, as the participant knows them
    reason: Phrase


def flag_orders(code: Code, ids: Iterable[str], key: str, **values: object) -> Flag:
    """Makes a flag whose reason is the phrase `key`, filled with `values` and the first few of the ids."""
    distinct = tuple(dict.fromkeys(ids))
    named: str | Phrase = ", ".join(distinct[:_MOST_IDS_NAMED])
    if len(distinct) > _MOST_IDS_NAMED:
        named = phrase("task.conduct.more", ids=named, more=len(distinct) - _MOST_IDS_NAMED)
    orders = phrase("task.conduct.orders", count=len(distinct), ids=named)
    return Flag(code, distinct, phrase(key, ids=orders, **values))


def codes(flags: Iterable[Flag]) -> list[Code]:
    """Returns the flags' codes in order, without repeats."""
    return list(dict.fromkeys(flag.code for flag in flags))
