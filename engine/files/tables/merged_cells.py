"""A sheet's merged cells, read as Excel shows them."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engine.files.limits import MOST_COLUMNS
from engine.files.tables.table import Row
from engine.files.tables.workbook_parts import column_place

MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")


class Merge(NamedTuple):
    top: int
    bottom: int
    left: int
    right: int


def merges_of(found: Iterable[re.Match[bytes]]) -> list[Merge]:
    return sorted(
        {
            Merge(int(each[2]), int(each[4]), column_place(each[1].decode()), column_place(each[3].decode()))
            for each in found
        }
    )


def as_shown(rows: Iterable[Row], merges: Iterable[Merge]) -> Iterator[Row]:
    """The value goes to each row that it spans, in its first column only. What the merge covers is dropped."""
    waiting = deque(merges)
    spanning: dict[int, tuple[Merge, str]] = {}  # by first column
    for number, cells in enumerate(rows, 1):
        row = list(cells)
        while waiting and waiting[0].top <= number:
            merge = waiting.popleft()
            if merge.left < MOST_COLUMNS:
                spanning[merge.left] = merge, row[merge.left] if merge.left < len(row) else ""
        spanning = {left: each for left, each in spanning.items() if each[0].bottom >= number}
        for merge, _ in spanning.values():
            covered = slice(merge.left + (merge.top == number), merge.right + 1)
            row[covered] = [""] * len(row[covered])
        if any(row):  # or else this is the lower half of a tall row, and no second order
            for left, (_, value) in spanning.items():
                if value:
                    row += [""] * (left + 1 - len(row))
                    row[left] = value
        yield row
