"""The other seats in a remark. A seat reads "another seat", and only the trainer reads their names."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import cast

from engine.model.phrases import Phrase, phrase

_ONE_UNNAMED = "task.partners.another"
_SEVERAL_UNNAMED = "task.partners.others"


def partners(seats: Iterable[str]) -> Phrase:
    """Returns the value for a remark's blank. It holds the seats' ids, and its words give only their number."""
    distinct = tuple(sorted(set(seats)))
    key = _ONE_UNNAMED if len(distinct) == 1 else _SEVERAL_UNNAMED
    return phrase(key, count=len(distinct), seats=distinct)


def with_partners_named(remark: Phrase, names: Mapping[str, str]) -> Phrase:
    """Returns the remark as the trainer reads it. `names` is by seat, and may lack a seat that was removed."""
    if remark.key in (_ONE_UNNAMED, _SEVERAL_UNNAMED):
        return _named(remark, names)
    values = dict(remark.values)
    for blank, value in remark.values.items():
        if isinstance(value, Phrase):
            values[blank] = with_partners_named(value, names)
    return replace(remark, values=values)


def _named(unnamed: Phrase, names: Mapping[str, str]) -> Phrase:
    seats = cast(tuple[str, ...], unnamed.values["seats"])
    if not all(seat in names for seat in seats):
        return unnamed
    *others, last = (names[seat] for seat in seats)
    if not others:
        return phrase("task.partners.one", name=last)
    return phrase("task.partners.several", others=", ".join(others), last=last)
