"""Who comes first: among a class's seats, in a folder of saved runs, and on the scorecard."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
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

    Neither an unfinished run nor one with a remark can win. The first has a place only behind a finished run, and the
    second only behind a clean one. With no place, each still keeps its turn.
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
    anybody_clean = False
    for key, entrant in ranked:
        if not key.unfinished:
            anybody_finished = True
        if not key.has_remarks:
            anybody_clean = True
        better = bisect_left(best_first, key)
        has_a_place = anybody_finished and anybody_clean
        in_order.append((better + 1 if has_a_place else None, entrant))
    return [*in_order, *((None, entrant) for entrant in unranked)]


def out_of(places: Iterable[int | None]) -> int:
    """Returns the 6 of "4 of 6": how many entrants are listed down to the last that has a place."""
    lines_with_a_place = [line for line, place in enumerate(places, start=1) if place is not None]
    return max(lines_with_a_place, default=0)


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
