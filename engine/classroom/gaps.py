"""Finds the damaged lines that cost nothing, because what they said is known from elsewhere."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.classroom.entries import ClassEntry, SeatRemoved, SeatTaken, encode_entry
from engine.files.saved.lines import Gap, encode_lines

_LONG_LINE_NUMBER = 100_000

WrittenTwice = SeatTaken | SeatRemoved  # so that one damaged line neither shuts somebody out nor lets them back in
HARMLESS = Gap(fewest=0, most=0)


def holds_only(gap: Gap, row: object) -> bool:
    """Whether the gap is one line, with no room for more than that row of JSON."""
    if gap.fewest != 1:
        return False
    return gap.most == 1 or len(gap.remains) <= len(encode_lines([row], _LONG_LINE_NUMBER))


def discount_second_copies(rows: Sequence[ClassEntry | Gap]) -> list[ClassEntry | Gap]:
    """Returns the rows with smaller gaps: a line is not counted as lost if the copy beside it is sound."""
    copies = Counter(row for row in rows if isinstance(row, WrittenTwice))
    discounted = list(rows)
    for place, row in enumerate(rows):
        if not isinstance(row, WrittenTwice) or copies[row] > 1:
            continue
        for beside in (place - 1, place + 1):
            gap = discounted[beside] if 0 <= beside < len(rows) else None
            if isinstance(gap, Gap) and gap.most:
                discounted[beside] = _without_line(gap, encode_entry(row))
                break
    return discounted


def _without_line(gap: Gap, row: object) -> Gap:
    if holds_only(gap, row):
        return HARMLESS
    return replace(gap, fewest=max(1, gap.fewest - 1), most=gap.most - 1)
