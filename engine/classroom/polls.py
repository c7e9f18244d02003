"""A question put to the whole room. Whoever poses it brings the words and the answer."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from engine.model.phrases import Text
from engine.words.formats import SPACE

_MOST_BARS = 6

Reply = int | Fraction  # a choice's place, or a typed number


@dataclass(frozen=True, slots=True)
class Question:
    """The answer is one of `choices`, or a number in `unit`, which may be blank. With neither, it is only to be read.

    `columns` and `rows` are a small table.
    """

    title: Text = field(default_factory=Text)
    text: Text = field(default_factory=Text)
    question: Text = field(default_factory=Text)
    columns: Sequence[Text] = ()
    rows: Sequence[Sequence[Text]] = ()
    choices: Sequence[Text] = ()
    unit: Text | None = None
    lesson: Text = field(default_factory=Text)  # where it comes from, for the workbook
    step: int | None = None  # counted from 1


@dataclass(frozen=True, slots=True)
class Solution:
    """`right` is a choice's place or the number. `answer` puts it in words, where the bare number would not do."""

    right: Fraction
    explanation: Text = field(default_factory=Text)
    answer: Text = field(default_factory=Text)
    also: Sequence[Fraction] = ()  # other replies that count as right


class VoteBar(NamedTuple):
    label: Text | None  # None gathers the rarer numbers
    votes: int
    right: bool  # False until the reveal


@dataclass(slots=True)
class Poll:
    id: int
    question: Question
    replies: dict[str, Reply] = field(default_factory=dict)  # by seat
    solution: Solution | None = None

    def label(self, reply: Reply) -> Text:
        if self.question.choices:
            return self.question.choices[int(reply)]
        whole, _, decimals = number_text(abs(Fraction(reply))).partition(".")
        if not decimals and self.question.unit and self.question.unit.en.startswith("$"):
            decimals = "00"  # as the prices beside it are written
        text = f"{'-' * (reply < 0)}{int(whole):,}{'.' * bool(decimals)}{decimals}"
        return Text(text, text.replace(",", SPACE).replace(".", ","))

    @property
    def right_answer(self) -> Text | None:
        if self.solution is None:
            return None
        return self.label(self.solution.right) if self.solution.answer == Text() else self.solution.answer

    def is_right(self, reply: Reply) -> bool:
        return self.solution is not None and reply in (self.solution.right, *self.solution.also)

    def tally(self) -> list[VoteBar]:
        """Every choice; or the commonest numbers in rising order, with the right one once it is revealed."""
        votes = Counter(self.replies.values())
        shown: Sequence[Reply] = range(len(self.question.choices))
        if not shown:
            right = {self.solution.right, *self.solution.also} if self.solution else set()
            shown = sorted({*sorted(votes, key=lambda reply: (-votes[reply], reply))[:_MOST_BARS], *right})
        bars = [VoteBar(self.label(reply), votes[reply], self.is_right(reply)) for reply in shown]
        rest = len(self.replies) - sum(bar.votes for bar in bars)
        return [*bars, VoteBar(None, rest, False)] if rest else bars


def number_text(number: Reply) -> str:
    """To six decimals, and to at least two if it has any, as prices are written."""
    whole, part = divmod(round(abs(Fraction(number)) * 10**6), 10**6)
    decimals = "." + f"{part:06d}".rstrip("0").ljust(2, "0") if part else ""
    return f"{'-' * (number < 0)}{whole}{decimals}"
