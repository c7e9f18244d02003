"""One call staged for a whole room: what everybody sees is worked out once, and each seat's marks are kept apart."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.exchange.exchange import Exchange
from engine.model.commands import SIDES, Side
from engine.picture.allocation import Marking, Thread
from engine.picture.bars import Bar, Mark
from engine.picture.staging import Staging, stage_close

NOBODY = "nobody"  # a participant with no orders


@dataclass(slots=True)
class OwnMarks:
    """Where one participant's shares are. The marks have neither an id nor a name."""

    search: dict[Side, list[Mark]] = field(default_factory=lambda: {side: [] for side in SIDES})
    final: dict[Side, list[Mark]] = field(default_factory=lambda: {side: [] for side in SIDES})
    threads: dict[int, list[Thread]] = field(default_factory=dict)  # by the tier's number


class RoomStaging(NamedTuple):
    common: Staging  # what everybody sees, with no order marked
    marks: Mapping[str, OwnMarks]  # by participant, for those who had an order in the call


def stage_for_room(exchange: Exchange, participants: Iterable[str], detail: int) -> RoomStaging | None:
    """Stages the call once for all the participants. Returns None before the call."""
    everybody = Marking(NOBODY, {participant: participant for participant in participants}, most=sys.maxsize)
    staging = stage_close(exchange, everybody, detail)
    if staging is None:
        return None
    return RoomStaging(_unmarked(staging), _marks_by_name(staging))


def _unmarked(staging: Staging) -> Staging:
    return replace(
        staging,
        search_bars={side: Bar(bar.segments) for side, bar in staging.search_bars.items()},
        final_bars={side: Bar(bar.segments) for side, bar in staging.final_bars.items()},
        tiers=[tier._replace(threads=()) for tier in staging.tiers],
    )


def _marks_by_name(staging: Staging) -> dict[str, OwnMarks]:
    """Sorts the staging's marks by their owner, whose id each mark carries as its name."""
    owned: defaultdict[str, OwnMarks] = defaultdict(OwnMarks)
    for side in SIDES:
        for mark in staging.search_bars[side].marks:
            owned[mark.name].search[side].append(_nameless(mark))
        for mark in staging.final_bars[side].marks:
            owned[mark.name].final[side].append(_nameless(mark))
    for tier in staging.tiers:
        for side, mark, within in tier.threads:
            threads = owned[mark.name].threads.setdefault(tier.number, [])
            threads.append(Thread(side, _nameless(mark), within))
    return dict(owned)


def _nameless(mark: Mark) -> Mark:
    return Mark("", mark.start, mark.qty)
