"""The call as steps to walk through: an opening, each tier and its matches in turn, and an ending."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.matches import Jump, Walk
from engine.analysis.viewer import TRAINER_VIEW, Viewer, may_see
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.auction.tiers import TIERS, Match
from engine.model.commands import SIDES, Side
from engine.model.phrases import Phrase


class AllocationStep(NamedTuple):
    tier: int | None  # None for the opening and the ending
    match: Match | None  # None where a tier begins
    made: int  # how many matches have been made, this one included


class Steps:
    """In public, other people's suppressed trades are left out (7.6)."""

    def __init__(self, call: Call, viewer: Viewer = TRAINER_VIEW) -> None:
        self.call = call
        self.walk = Walk(call)
        self.viewer = viewer
        self.matches = [match for match in call.matches if may_see(viewer, call, match)]
        self.entries: dict[Side, list[Entry]] = {
            side: [entry for rank in call.ranks[side] for entry in rank.entries] for side in SIDES
        }
        self.all = [AllocationStep(None, None, 0)]
        self.starts: dict[int, int] = {}  # each tier's first step
        for tier in TIERS:
            self.starts[tier] = len(self.all)
            self.all.append(AllocationStep(tier, None, self.all[-1].made))
            for match in self.matches:
                if match.tier == tier:
                    self.all.append(AllocationStep(tier, match, self.all[-1].made + 1))
        self.all.append(AllocationStep(None, None, len(self.matches)))
        self.jumps = [place for place in range(len(self.all)) if self.jump(place)]

    @property
    def last(self) -> int:
        return len(self.all) - 1

    def jump(self, place: int) -> Jump | None:
        match = self.all[place].match
        return self.walk.jump(match) if match else None

    def next_tier(self, place: int) -> int:
        return next((start for start in self.starts.values() if start > place), self.last)

    def previous_tier(self, place: int) -> int:
        return max((start for start in self.starts.values() if start < place), default=0)

    def next_jump(self, place: int) -> int:
        """After the last comes the first."""
        return next((each for each in self.jumps if each > place), self.jumps[0] if self.jumps else place)

    def words(self, place: int) -> list[Phrase]:
        tier, match, _ = self.all[place]
        if match:
            return [self.walk.sentence(match), *self.walk.notes(match)]
        if tier:
            return self.walk.tier_lines(tier)[:2]
        return list(self._ending() if place else self._opening())

    def _opening(self) -> Iterator[Phrase]:
        buys, sells = (sum(entry.qty for entry in self.entries[side]) for side in SIDES)
        yield line("why.step.opening", "7.3", price=self.call.price, buys=buys, sells=sells, volume=self.call.volume)
        yield self.walk.direction

    def _ending(self) -> Iterator[Phrase]:
        call = self.call
        yield line("why.step.ending", "7.4", volume=call.volume, price=call.price, count=len(self.matches))
        for side in SIDES:
            if left := sum(entry.qty for entry in self.entries[side]) - call.volume:
                yield line("why.step.left", "7.7", side=side, qty=left)
