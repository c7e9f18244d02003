"""What a damaged journal has lost, and the words that tell the trainer."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from engine.classroom.history import KeptRound
from engine.classroom.seats import seat_number
from engine.files.saved.lines import Gap
from engine.model.phrases import Phrase, phrase
from engine.model.times import Time

_SEAT_ID = re.compile(rb'"(S\d+)["\\]')


@dataclass(slots=True)
class _LostEntries:
    after: Time | None
    fewest: int = 0
    most: int = 0


@dataclass(slots=True)
class Losses:
    is_damaged: bool = False  # the journal itself is, rather than a file that it depends on
    left_out: int = 0  # sound entries that made no sense without those that were lost
    seats: set[str] = field(default_factory=set)  # the seats whose own entry was lost, and with it their token
    rounds: set[int] = field(default_factory=set)  # the rounds that cannot be played at all
    incomplete: set[int] = field(default_factory=set)  # the rounds that may have lost commands from the journal
    past_the_end: set[int] = field(default_factory=set)  # the rounds that began after the journal's last line
    _entries: dict[tuple[int, int], _LostEntries] = field(default_factory=dict)  # by their first and last round
    _early_end: Phrase | None = None
    _seats_named: set[str] = field(default_factory=set)  # in the bytes that could not be read

    def __bool__(self) -> bool:
        return bool(self.is_damaged or self.left_out or self.seats or self.rounds or self.incomplete)

    def add_gap(self, gap: Gap, first_round: int, last_round: int, after: Time | None) -> None:
        self.is_damaged = True
        lost = self._entries.setdefault((first_round, last_round), _LostEntries(after))
        lost.fewest += gap.fewest
        lost.most += gap.most
        self.incomplete.update((first_round, last_round))
        self._seats_named.update(id.decode() for id in _SEAT_ID.findall(gap.remains))

    def add_early_end(self, round: int, after: Time | None) -> None:
        self.is_damaged = True
        self.incomplete.add(round)
        self._early_end = phrase("classroom.kept.ends_early", round=round, after=after)

    def to_do(self, names: Mapping[str, str], removed: set[str]) -> Iterator[Phrase]:
        """Yields what the trainer must do. `names` are the seats', by id."""
        if shut_out := self.seats - removed:
            yield phrase("classroom.kept.seats_lost", seats=_listed(shut_out, names))
        if self._entries or self._early_end:
            yield phrase("classroom.kept.check_roster")

    def facts(self, rounds: Mapping[int, KeptRound], names: Mapping[str, str]) -> list[Phrase]:
        facts = list(self._missing_entries())
        if named := self._seats_named & names.keys():
            facts.append(phrase("classroom.kept.seats_named", seats=_listed(named, names)))
        for number in sorted(self.incomplete | self.past_the_end | self.rounds):
            facts.append(phrase(f"classroom.kept.{self._fate_of(number, rounds.get(number))}", round=number))
        if self.left_out:
            facts.append(phrase("classroom.kept.left_out", count=self.left_out))
        if not (facts or self.seats):
            return [phrase("classroom.kept.nothing_lost")]
        if self.is_damaged:
            facts.insert(0, phrase("classroom.kept.damaged"))
        return facts

    def _missing_entries(self) -> Iterator[Phrase]:
        for (first_round, last_round), lost in self._entries.items():
            key = "saved.journal.lost" if lost.fewest == lost.most else "saved.journal.lost_at_least"
            entries = phrase(key, count=lost.fewest, after=lost.after)
            if first_round == last_round:
                yield phrase("classroom.kept.gap", round=first_round, entries=entries)
            else:
                yield phrase("classroom.kept.long_gap", first=first_round, last=last_round, entries=entries)
        if self._early_end:
            yield self._early_end

    def _fate_of(self, number: int, kept: KeptRound | None) -> str:
        """Returns the key of the sentence that says what became of that round."""
        if kept is None:
            return "round_lost"
        if kept.finished:
            return "restored"
        return "orders_lost" if number in self.past_the_end else "may_differ"


def _listed(seats: Iterable[str], names: Mapping[str, str]) -> str:
    return ", ".join(names.get(id, id) for id in sorted(seats, key=seat_number))
