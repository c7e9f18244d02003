"""The call as steps to walk through: an opening, each tier and its matches in turn, and an ending."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.matches import QueueJump, Walk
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
    """The steps of one call. In public, other people's suppressed trades are left out (7.6)."""

    def __init__(self, call: Call, viewer: Viewer = TRAINER_VIEW) -> None:
        self.call = call
        self.walk = Walk(call)
        self.viewer = viewer
        self.matches = [match for match in call.matches if may_see(viewer, call, match)]
        self.entries: dict[Side, list[Entry]] = {side: call.ranked(side) for side in SIDES}
        self.all = [AllocationStep(tier=None, match=None, made=0)]
        self.starts: dict[int, int] = {}  # each tier's first step
        made = 0
        for tier in TIERS:
            self.starts[tier] = len(self.all)
            self.all.append(AllocationStep(tier, match=None, made=made))
            for match in self.matches:
                if match.tier == tier:
                    made += 1
                    self.all.append(AllocationStep(tier, match, made))
        self.all.append(AllocationStep(tier=None, match=None, made=made))
        self.jumps = [place for place in range(len(self.all)) if self.jump(place)]

    @property
    def last(self) -> int:
        return len(self.all) - 1

    def jump(self, place: int) -> QueueJump | None:
        match = self.all[place].match
        return self.walk.jump(match) if match else None

    def next_tier(self, place: int) -> int:
        return next((start for start in self.starts.values() if start > place), self.last)

    def previous_tier(self, place: int) -> int:
        return max((start for start in self.starts.values() if start < place), default=0)

    def next_jump(self, place: int) -> int:
        """Returns the next step with a jump. After the last such step, it goes round to the first."""
        if not self.jumps:
            return place
        return next((jump for jump in self.jumps if jump > place), self.jumps[0])

    def words(self, place: int) -> list[Phrase]:
        tier, match, _ = self.all[place]
        if match:
            return [self.walk.sentence(match), *self.walk.notes(match)]
        if tier:
            total, rule, *_ = self.walk.tier_lines(tier)  # each jump is told at its own step
            return [total, rule]
        return list(self._opening() if place == 0 else self._ending())

    def _shares(self, side: Side) -> int:
        return sum(entry.qty for entry in self.entries[side])

    def _opening(self) -> Iterator[Phrase]:
        buys = self._shares("buy")
        sells = self._shares("sell")
        yield line("why.step.opening", "7.3", price=self.call.price, buys=buys, sells=sells, volume=self.call.volume)
        yield self.walk.direction

    def _ending(self) -> Iterator[Phrase]:
        call = self.call
        value = call.volume * call.price
        yield line("why.step.ending", "7.4", volume=call.volume, price=call.price, value=value, count=len(self.matches))
        for side in SIDES:
            if left := self._shares(side) - call.volume:
                yield line("why.step.left", "7.7", side=side, qty=left)
