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

    An unfinished run cannot win, so it has a place only behind a finished one. With none it still keeps its turn.
    Entrants that cannot be ranked come last, and among them those who did not trade come last of all.
    """
    ranked: list[tuple[RankKey, _Entrant]] = []
    unranked: list[_Entrant] = []
    for entrant in entrants:
        key = _rank_key(entrant, closed=closed)
        if key is None:
            unranked.append(entrant)
        else:
            ranked.append((key, entrant))
    ranked.sort(key=lambda key_and_entrant: key_and_entrant[0])
    unranked.sort(key=lambda entrant: not entrant.traded)

    best_first = [key for key, _ in ranked]
    in_order: list[tuple[int | None, _Entrant]] = []
    anybody_finished = False
    for key, entrant in ranked:
        if not key.unfinished:
            anybody_finished = True
        better = bisect_left(best_first, key)
        in_order.append((better + 1 if anybody_finished else None, entrant))
    return [*in_order, *((None, entrant) for entrant in unranked)]


def _rank_key(entrant: Entrant, *, closed: bool) -> RankKey | None:
    """Returns None for an entrant who did not trade, or who tracks a close that is not yet known."""
    score = entrant.score
    if score is None or not entrant.traded:
        return None
    if not closed and judged_by(score.task) == "tracking":
        return None
    return score.rank_key


def marked(name: str, score: AnyScore | None) -> str:
    """Returns the name after a sign for whatever lowers its place: ⚑ for a remark, and ◐ for an unfinished task."""
    signs = []
    if score and score.remarks:
        signs.append("⚑")
    if score and score.traded and score.unfinished:
        signs.append("◐")
    return " ".join([*signs, name])
