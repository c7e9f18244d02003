"""A class's orders under their owners' names. The exchange knows only seats, so that a rename changes nothing in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.analysis.explaining import Explanation
from engine.model.participants import MARK, guest_of
from engine.model.phrases import Phrase


@dataclass(frozen=True, slots=True)
class SeatNames:
    by_seat: Mapping[str, str] = field(default_factory=dict)

    def owner(self, id: str) -> str | None:
        """Of the order with that id at the exchange. None if it is no seat's."""
        return self.by_seat.get(guest_of(id) or "")

    def order(self, id: str) -> str:
        name = self.owner(id)
        return f"{name} {MARK} {id.partition(MARK)[2]}" if name else id

    def in_words(self, words: Phrase) -> Phrase:
        def named(value: object) -> object:
            if isinstance(value, Phrase):
                return self.in_words(value)
            return self.order(value) if isinstance(value, str) else value

        return replace(words, values={blank: named(value) for blank, value in words.values.items()})

    def in_answer(self, answer: Explanation) -> Explanation:
        named = self.in_words
        return Explanation(named(answer.title), [*map(named, answer.lines)], [*map(named, answer.what_if)])
