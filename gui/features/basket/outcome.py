"""What became of a wave, in words. Its cost is on the same basis as the preview's."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.model.events import Event, Rejected
from engine.tasks.displayed_book import BookEstimate, added_up
from engine.tasks.waves import Slice, outcome_in_book
from engine.words import formats, say


class WaveOutcome(NamedTuple):
    text: str
    fell_short: bool


def wave_outcome(sent: Sequence[Slice], answers: Sequence[Sequence[Event] | None]) -> WaveOutcome:
    """`answers` has the events of each slice, or None for one that never reached the exchange."""
    refused = 0
    in_book = []
    for leg_slice, events in zip(sent, answers, strict=True):
        if events is None or any(isinstance(event, Rejected) for event in events):
            refused += 1
        elif leg_slice.estimate:
            in_book.append(outcome_in_book(leg_slice, events))
    sentences = [say("basket.wave.refused", count=refused)] if refused else []
    undone = 0
    if in_book:
        whole = added_up(in_book)
        undone = whole.undone
        is_limited = any(leg_slice.order.price for leg_slice in sent)
        sentences += _book_sentences(whole, is_limited=is_limited)
    text = " ".join(sentences) or say("basket.wave.sent", count=len(sent))
    return WaveOutcome(text, fell_short=bool(refused or undone))


def _book_sentences(whole: BookEstimate, *, is_limited: bool) -> list[str]:
    if whole.undone:
        key = "basket.wave.short_of_limit" if is_limited else "basket.wave.short"
        sentences = [say(key, qty=whole.filled + whole.undone, filled=whole.filled)]
    else:
        sentences = [say("basket.wave.filled", qty=whole.filled)]
    if whole.filled:
        sentences.append(say("basket.wave.cost", cost=formats.amount(whole.cost), bps=formats.number(whole.cost_bps)))
    return sentences
