"""What one step looks like in a few rows a side. Orders away from the action fold into one row."""

from collections import Counter
from statistics import mode
from typing import NamedTuple

from engine.analysis.explaining.ranking import Key, key_of
from engine.analysis.explaining.steps import Steps
from engine.auction.ranks import Entry
from engine.auction.tiers import Match
from engine.model.commands import SIDES, Side

FEWEST_ROWS = 5  # the order, the one it passed, and a fold around each

Link = tuple[int, int]  # a buyer's row and a seller's


class QueueRow(NamedTuple):
    entries: list[Entry]  # more than one in a fold
    qty: int
    filled: int  # so far


class StepScene(NamedTuple):
    rows: dict[Side, list[QueueRow]]
    made: Counter[Link]  # shares, before this step
    making: Counter[Link]  # in this step; where a tier begins, in all of that tier
    passed: tuple[Side, int, int] | None  # the rows of the order that broker priority fills, and of the one it passes


def fold(count: int, focus: list[int], passed: int | None, room: int) -> list[range]:
    """At most `room` ranges that cover `count` orders. Rows turn by pages, so that they hold still between steps."""
    if count <= room:
        return [range(place, place + 1) for place in range(count)]

    def around(size: int, *more: int) -> list[range]:
        busiest = mode(place // size for place in focus)
        first = min(busiest * size, count - size)
        alone = {*range(first, first + size), *more}
        edges = sorted({0, count, *alone, *(place + 1 for place in alone)})
        return list(map(range, edges, edges[1:]))

    page = around(room - 2)
    return page if passed is None or range(passed, passed + 1) in page else around(room - 4, passed)


def scene_of(steps: Steps, place: int, room: int) -> StepScene:
    tier, match, made = steps.all[place]
    making = [match] if match else [each for each in steps.matches if each.tier == tier]
    jump = steps.jump(place)
    shown = making or steps.matches[max(0, made - 1) : made]
    filled: Counter[Key] = Counter()
    for _, buy, sell, qty in steps.matches[:made]:
        filled[key_of(buy)] += qty
        filled[key_of(sell)] += qty
    rows: dict[Side, list[QueueRow]] = {}
    row_of: dict[Key, int] = {}
    for side in SIDES:
        entries = steps.entries[side]
        places = {key_of(entry): number for number, entry in enumerate(entries)}
        focus = [places[key_of(each.buy if side == "buy" else each.sell)] for each in shown] or [0]
        rows[side] = []
        for span in fold(len(entries), focus, places.get(key_of(jump.loser)) if jump else None, max(FEWEST_ROWS, room)):
            group = entries[span.start : span.stop]
            row_of.update(dict.fromkeys(map(key_of, group), len(rows[side])))
            rows[side].append(
                QueueRow(group, sum(each.qty for each in group), sum(filled[key_of(each)] for each in group))
            )

    def links(matches: list[Match]) -> Counter[Link]:
        shares: Counter[Link] = Counter()
        for _, buy, sell, qty in matches:
            shares[row_of[key_of(buy)], row_of[key_of(sell)]] += qty
        return shares

    passed = (jump.loser.order.side, row_of[key_of(jump.winner)], row_of[key_of(jump.loser)]) if jump else None
    return StepScene(rows, links(steps.matches[: made - bool(match)]), links(making), passed)
