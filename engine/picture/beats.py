"""The staged call's timing and captions: about eight seconds, in beats."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from engine.auction.call import Call
from engine.auction.curves import Band
from engine.model.phrases import Phrase, phrase
from engine.picture.allocation import TierBlock
from engine.picture.search import TriedPrice

BeatKind = Literal[
    "join",  # the continuous book and its hidden shares join the bars
    "try",  # one price of the search
    "found",
    "part",  # the bars move apart
    "tier",
    "result",
]

_JOIN_SECONDS = 0.9
_SEARCH_SECONDS = 1.9
_LONGEST_TRY_SECONDS = 0.5
_FOUND_SECONDS = 1.0
_PART_SECONDS = 0.4
_PASSIVE_SECONDS = 0.8
_TIERS_SECONDS = 3.2
_LONGEST_TIER_SECONDS = 1.2
_RESULT_SECONDS = 0.6
_DELAY_SECONDS = 2.4  # the clock then goes on by itself, so the notice needs time to be read
_VOLUME_TEST = 1  # the first of the tests that choose the price: the most shares traded
_IMBALANCE_TEST = 2  # TMX's own tie-break, in its other auctions; the later ones are ours


class Beat(NamedTuple):
    kind: BeatKind
    start: float  # in seconds from the call
    seconds: float
    caption: Phrase | None = None
    step: int = 0  # an index into the tried prices, or into the tiers that traded

    @property
    def end(self) -> float:
        return round(self.start + self.seconds, 6)

    def progress(self, seconds: float) -> float:
        """Returns how far the beat has come at that moment: 0 until it starts, and 1 once it has ended."""
        return min(1.0, max(0.0, (seconds - self.start) / self.seconds))


def plan_beats(
    call: Call, tried: Sequence[TriedPrice], tiers: Sequence[TierBlock], delayed_by: Band | None
) -> list[Beat]:
    """`delayed_by` is the band that the price has missed, if the call is put off."""
    beats: list[Beat] = []

    def add(kind: BeatKind, seconds: float, caption: Phrase | None = None, index: int = 0) -> None:
        beats.append(Beat(kind, beats[-1].end if beats else 0.0, seconds, caption, index))

    add("join", _JOIN_SECONDS, phrase("picture.caption.join"))
    if call.pricing:
        direction = "up" if tried[0].price <= call.price else "down"
        seconds = min(_LONGEST_TRY_SECONDS, _SEARCH_SECONDS / len(tried))
        for index in range(len(tried)):
            add("try", seconds, phrase(f"picture.caption.search.{direction}"), index)
        found = [attempt.price for attempt in tried].index(call.price)
        add("found", _FOUND_SECONDS, _why_found(call, delayed_by), found)
    if tiers:
        passive_caption = passive_shares(call)
        if passive_caption:
            add("part", _PASSIVE_SECONDS, passive_caption)
        else:
            add("part", _PART_SECONDS, phrase("picture.caption.part"))
        seconds = min(_LONGEST_TIER_SECONDS, _TIERS_SECONDS / len(tiers))
        for index, tier in enumerate(tiers):
            add("tier", seconds, phrase(f"picture.caption.tier.{tier.number}"), index)
    add("result", _DELAY_SECONDS if delayed_by else _RESULT_SECONDS)
    return beats


def _why_found(call: Call, delayed_by: Band | None) -> Phrase:
    pricing = call.pricing
    assert pricing is not None
    if delayed_by:
        return phrase("picture.caption.found.too_far", price=pricing.price)
    if pricing.gave_way:
        return phrase("picture.caption.found.gave_way", price=pricing.price, beyond=pricing.gave_way)
    if pricing.test == _VOLUME_TEST:
        return phrase("picture.caption.found.most", price=pricing.price)
    key = "picture.caption.found.least" if pricing.test == _IMBALANCE_TEST else "picture.caption.found.tie"
    return phrase(key, test=pricing.test, number=pricing.test, price=pricing.price)


def passive_shares(call: Call) -> Phrase | None:
    """Says why more shares trade than the search found: under 2024, some pegged LOC orders join late (7.5)."""
    if call.pricing is None or call.volume == call.pricing.volume:
        return None
    return phrase("picture.caption.passive", qty=call.volume - call.pricing.volume, found=call.pricing.volume)
