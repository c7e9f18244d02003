"""A sheet's merged cells, read as Excel shows them."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engine.files.limits import MOST_COLUMNS
from engine.files.tables.table import Row, fitted
from engine.files.tables.workbook_parts import Parts, column_place

_MERGE_TAG = re.compile(
    rb"""
    mergeCell \s+ ref \s*=\s* ["']                  # as in <mergeCell ref="D2:E3"/>
    (?P<left>[A-Z]{1,3}) (?P<top>\d{1,7}) :
    (?P<right>[A-Z]{1,3}) (?P<bottom>\d{1,7}) ["']
    """,
    re.VERBOSE,
)


class Merge(NamedTuple):
    """Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


def merges_of(parts: Parts, sheet_part: str) -> list[Merge]:
    """Returns the sheet's merged ranges, from the top down."""
    merges = set()
    for tag in parts.search(sheet_part, _MERGE_TAG):
        left = column_place(tag["left"].decode())
        right = column_place(tag["right"].decode())
        merges.add(Merge(int(tag["top"]), int(tag["bottom"]), left, right))
    return sorted(merges)


def as_shown(rows: Iterable[Row], merges: Iterable[Merge]) -> Iterator[Row]:
    """Yields the rows with each merged value repeated down its range's first column.

    The range's other cells are blank.
    """
    waiting = deque(merges)
    spanning: dict[int, Merge] = {}  # the merges that span the current row, by first column
    values: dict[int, str] = {}  # the value of each merge, by first column
    for number, cells in enumerate(rows, 1):
        row = list(cells)
        while waiting and waiting[0].top <= number:
            merge = waiting.popleft()
            if merge.left < MOST_COLUMNS:
                spanning[merge.left] = merge
                values[merge.left] = row[merge.left] if merge.left < len(row) else ""
        spanning = {left: merge for left, merge in spanning.items() if merge.bottom >= number}
        for merge in spanning.values():
            first_covered = merge.left + 1 if number == merge.top else merge.left
            covered = slice(first_covered, merge.right + 1)
            row[covered] = [""] * len(row[covered])
        if any(row):  # a row with nothing else in it is the lower half of a tall row, not a second order
            for left in spanning:
                if values[left]:
                    row = fitted(row, max(len(row), left + 1))
                    row[left] = values[left]
        yield row
