"""What a damaged journal has lost, and the words that tell the trainer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.classroom.history import KeptRound
from engine.classroom.seats import seat_number
from engine.files.saved.lines import Gap
from engine.model.phrases import Phrase, phrase
from engine.model.times import Time

_SEAT_ID = re.compile(rb'"(S\d+)["\\]')


@dataclass(slots=True)
class _LostEntries:
    """Of one round."""

    after: Time | None
    fewest: int = 0
    most: int = 0


@dataclass(slots=True)
class Losses:
    is_damaged: bool = False
    left_out: int = 0  # sound entries that made no sense without those that were lost
    seats: set[str] = field(default_factory=set)  # whose own entry was lost, and with it their token
    rounds: set[int] = field(default_factory=set)  # that cannot be played at all
    restored: set[int] = field(default_factory=set)  # the rounds that took commands from their recording
    begun_unseen: set[int] = field(default_factory=set)  # the rounds whose first entry was lost
    _entries: dict[int, _LostEntries] = field(default_factory=dict)  # by round
    _seats_named: set[str] = field(default_factory=set)  # in the bytes that could not be read

    def __bool__(self) -> bool:
        return bool(self.is_damaged or self.left_out or self.seats or self.rounds or self.restored)

    def add_gap(self, gap: Gap, round: int, after: Time | None) -> None:
        self.is_damaged = True
        if gap.most:
            lost = self._entries.setdefault(round, _LostEntries(after))
            lost.fewest += gap.fewest
            lost.most += gap.most
            self._seats_named.update(id.decode() for id in _SEAT_ID.findall(gap.remains))

    def describe(self, rounds: Mapping[int, KeptRound], names: Mapping[str, str]) -> list[Phrase]:
        """`names` are the seats', by id."""
        told = []
        for number, lost in self._entries.items():
            key = "saved.journal.lost" if lost.fewest == lost.most else "saved.journal.lost_at_least"
            entries = phrase(key, count=lost.fewest, after=lost.after)
            if number in rounds and rounds[number].finished:
                told.append(phrase("classroom.kept.gap_in_finished", round=number, entries=entries))
            else:
                told.append(phrase("classroom.kept.gap", round=number, entries=entries))
        for number in sorted((self.restored | self.begun_unseen) - self._entries.keys()):
            key = "classroom.kept.restored" if rounds[number].finished else "classroom.kept.beginning_lost"
            told.append(phrase(key, round=number))
        if self._entries:
            told.append(phrase("classroom.kept.maybe_lost"))
        if named := self._seats_named & names.keys():
            told.append(phrase("classroom.kept.seats_named", seats=_listed(named, names)))
        if self.seats:
            told.append(phrase("classroom.kept.seats_lost", seats=_listed(self.seats, names)))
        for number in sorted(self.rounds):
            told.append(phrase("classroom.kept.round_lost", round=number))
        if self.left_out:
            told.append(phrase("classroom.kept.left_out", count=self.left_out))
        return told or [phrase("saved.journal.nothing_lost")]


def _listed(seats: set[str], names: Mapping[str, str]) -> str:
    return ", ".join(names.get(id, id) for id in sorted(seats, key=seat_number))
