"""Whether shares go one way and then the other more regularly than chance would have it."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from engine.tasks.conduct.thresholds import LIKE_SIZE, NEARLY_ALL


class Movement(NamedTuple):
    """Shares that one order moved."""

    way: str  # a side, or the seat that sold
    order: str
    qty: int


def has_rhythm(movements: Sequence[Movement]) -> bool:
    one_way_at_a_time = groupby(movements, key=lambda movement: movement.way)
    passes = [sum(movement.qty for movement in one_way) for _, one_way in one_way_at_a_time]
    orders = {movement.order for movement in movements}
    takes_turns = len(passes) >= NEARLY_ALL * len(orders)  # by chance, about half of the orders change the way
    return takes_turns or _shares_answered(passes) >= NEARLY_ALL * sum(passes)


def _shares_answered(passes: Sequence[int]) -> int:
    """Returns the shares in those passes that are like the one before or the one after."""
    answered: set[int] = set()  # places in `passes`
    for first, second in pairwise(range(len(passes))):
        if are_alike(passes[first], passes[second]):
            answered |= {first, second}
    return sum(passes[place] for place in answered)


def are_alike(shares: int, other: int) -> bool:
    return min(shares, other) >= LIKE_SIZE * max(shares, other)
