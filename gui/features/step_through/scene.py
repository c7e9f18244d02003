"""Lays one step out in a few rows for each side. A fold is one row that stands for several uninvolved orders."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

from engine.analysis.explaining.ranking import Key, key_of
from engine.analysis.explaining.steps import Steps
from engine.auction.ranks import Entry
from engine.auction.tiers import Match
from engine.model.commands import SIDES, Side

FEWEST_ROWS = 5  # the order, the one it passed, and a fold around each


class RowPair(NamedTuple):
    """The rows of a buyer and a seller who trade."""

    buy: int
    sell: int


class PassedRows(NamedTuple):
    """Broker priority fills one order ahead of another on the same side."""

    side: Side
    winner: int
    loser: int


class QueueRow(NamedTuple):
    entries: list[Entry]  # more than one in a fold
    qty: int
    filled: int  # so far

    @property
    def is_fold(self) -> bool:
        return len(self.entries) > 1


class StepScene(NamedTuple):
    rows: dict[Side, list[QueueRow]]
    made: Counter[RowPair]  # shares, before this step
    making: Counter[RowPair]  # shares in this step; at a tier's first step, in the whole tier
    passed: PassedRows | None


def fold(count: int, focus: list[int], passed: int | None, room: int) -> list[range]:
    """Splits `count` orders into at most `room` rows, and returns each row's range of orders.

    Orders are unfolded a page at a time, so that rows hold still between steps. The page that holds most of `focus`
    is unfolded, and so is the order at `passed`.
    """
    if count <= room:
        return [range(place, place + 1) for place in range(count)]
    rows = _fold_around(_busiest_page(count, focus, size=room - 2), count)  # a fold above, and one below
    if passed is None or range(passed, passed + 1) in rows:
        return rows
    smaller_page = _busiest_page(count, focus, size=room - 4)  # also the passed order, and a third fold
    return _fold_around([*smaller_page, passed], count)


def _busiest_page(count: int, focus: list[int], size: int) -> range:
    page_number = mode(place // size for place in focus)
    first = min(page_number * size, count - size)
    return range(first, first + size)


def _fold_around(unfolded: Sequence[int], count: int) -> list[range]:
    edges = {0, count}
    for place in unfolded:
        edges.update((place, place + 1))
    return [range(start, stop) for start, stop in pairwise(sorted(edges))]


def scene_of(steps: Steps, place: int, room: int) -> StepScene:
    step = steps.all[place]
    so_far = steps.matches[: step.made]
    if step.match:
        before = so_far[:-1]
        making = [step.match]
    else:
        before = so_far
        making = [match for match in steps.matches if match.tier == step.tier]
    in_focus = making or so_far[-1:]
    jump = steps.jump(place)
    filled = _filled_by(so_far)

    rows: dict[Side, list[QueueRow]] = {}
    row_of: dict[Key, int] = {}
    for side in SIDES:
        entries = steps.entries[side]
        places = {key_of(entry): number for number, entry in enumerate(entries)}
        trading = [match.buy if side == "buy" else match.sell for match in in_focus]
        focus = [places[key_of(entry)] for entry in trading] or [0]
        passed_place = places.get(key_of(jump.loser)) if jump else None
        rows[side] = []
        for number, span in enumerate(fold(len(entries), focus, passed_place, max(FEWEST_ROWS, room))):
            group = entries[span.start : span.stop]
            keys = [key_of(entry) for entry in group]
            row_of.update(dict.fromkeys(keys, number))
            qty = sum(entry.qty for entry in group)
            rows[side].append(QueueRow(group, qty, filled=sum(filled[key] for key in keys)))

    passed = None
    if jump:
        passed = PassedRows(jump.loser.order.side, row_of[key_of(jump.winner)], row_of[key_of(jump.loser)])
    return StepScene(rows, _shares_between(before, row_of), _shares_between(making, row_of), passed)


def _filled_by(matches: list[Match]) -> Counter[Key]:
    filled: Counter[Key] = Counter()
    for match in matches:
        filled[key_of(match.buy)] += match.qty
        filled[key_of(match.sell)] += match.qty
    return filled


def _shares_between(matches: list[Match], row_of: dict[Key, int]) -> Counter[RowPair]:
    shares: Counter[tuple[int, int]] = Counter()  # plain pairs, since there may be thousands of matches
    for match in matches:
        shares[row_of[key_of(match.buy)], row_of[key_of(match.sell)]] += match.qty
    return Counter({RowPair(buy, sell): qty for (buy, sell), qty in shares.items()})
