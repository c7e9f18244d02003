"""Who comes first: among a class's seats, in a folder of saved runs, and on the scorecard."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Protocol, TypeVar

from engine.tasks.score import AnyScore, RankKey, judged_by


class Entrant(Protocol):
    @property
    def score(self) -> AnyScore | None: ...
    @property
    def traded(self) -> bool: ...


_Entrant = TypeVar("_Entrant", bound=Entrant)


def in_order_of_place(entrants: Sequence[_Entrant], *, closed: bool = True) -> list[tuple[int | None, _Entrant]]:
    """Returns each entrant with its place, the best first. Equals share a place, and stay in the order given.

    Entrants with no place come last, and among them those who did not trade come last of all.
    """
    keys = [_rank_key(entrant, closed=closed) for entrant in entrants]
    best_first = sorted(key for key in keys if key is not None)
    placed: list[tuple[int, _Entrant]] = []
    unplaced: list[_Entrant] = []
    for entrant, key in zip(entrants, keys, strict=True):
        if key is None:
            unplaced.append(entrant)
        else:
            better = bisect_left(best_first, key)
            placed.append((better + 1, entrant))
    placed.sort(key=lambda place_and_entrant: place_and_entrant[0])
    unplaced.sort(key=lambda entrant: not entrant.traded)
    return [*placed, *((None, entrant) for entrant in unplaced)]


def _rank_key(entrant: Entrant, *, closed: bool) -> RankKey | None:
    """Returns None for an entrant with no place: one who did not trade, or who tracks a close that is not yet known."""
    score = entrant.score
    if score is None or not entrant.traded:
        return None
    if not closed and judged_by(score.task) == "tracking":
        return None
    return score.rank_key
