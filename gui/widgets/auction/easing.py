"""Takes the closing book from one picture to the next, so that a change is seen to happen."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.model.commands import SIDES, Side
from engine.picture.bars import Bar, Segment
from engine.picture.book import Arrival, BookPicture, Crossing
from gui.widgets.auction.book import CLOSED_LOCKS, Flash, Motion
from gui.widgets.auction.ink import between, ease

_EASE_SECONDS = 0.22
_LOCK_SECONDS = 0.5
_FLASH_SECONDS = 1.4
_HEADROOM = 1.08  # spare span at each change of scale; a scale that followed every order would hide that a bar grows
_EMPTIEST = 0.72  # the scale is kept until the picture needs less than this share of it


class Easing:
    """Moves smoothly towards the latest picture that it was given. Times are in seconds, from any clock."""

    def __init__(self, picture: BookPicture) -> None:
        self.picture = picture
        self._from = picture
        self._span = picture.span
        self._changed_at = -_LOCK_SECONDS
        self._locks_before = CLOSED_LOCKS[picture.locks]
        self._locked_at = -_LOCK_SECONDS
        self._flashes: dict[Side, tuple[Arrival, float]] = {}

    def go_to(self, picture: BookPicture, now: float) -> None:
        before = self.picture
        tells_the_same_fields = (picture.paired is None) == (before.paired is None)
        if not tells_the_same_fields:  # the fog has moved, and would slide across the bar
            self._changed_at = now - _EASE_SECONDS
        elif (picture.bars, picture.solid, picture.crossings) != (before.bars, before.solid, before.crossings):
            self._from = self.at(now).shape
            self._changed_at = now
        if picture.locks != before.locks:
            self._locks_before = CLOSED_LOCKS[before.locks]
            self._locked_at = now
        known = {arrival.id for _, arrival in before.arrivals}
        for side, arrival in picture.arrivals:
            if arrival.id not in known and not self._is_flashing_larger(side, arrival, now):
                self._flashes[side] = arrival, now
        if not picture.live:
            self._span = picture.span
        elif not _EMPTIEST * self._span <= picture.span <= self._span:
            self._span = round(picture.span * _HEADROOM)
        self.picture = picture

    def is_moving(self, now: float) -> bool:
        eases = now < self._changed_at + _EASE_SECONDS
        locks = now < self._locked_at + _LOCK_SECONDS
        return eases or locks or any(now < began + _FLASH_SECONDS for _, began in self._flashes.values())

    def at(self, now: float) -> Motion:
        shape = replace(self.picture, span=self._span)
        progress = ease((now - self._changed_at) / _EASE_SECONDS)
        if progress < 1:
            shape = _blend(self._from, shape, progress)
        locking = ease((now - self._locked_at) / _LOCK_SECONDS)
        flashes = [
            Flash(side, arrival, 1 - (now - began) / _FLASH_SECONDS)
            for side, (arrival, began) in self._flashes.items()
            if now < began + _FLASH_SECONDS
        ]
        return Motion(shape, between(self._locks_before, CLOSED_LOCKS[self.picture.locks], locking), flashes)

    def _is_flashing_larger(self, side: Side, arrival: Arrival, now: float) -> bool:
        """Whether an order at least as large is still flashing on that side. Its label then stays, to be read."""
        if side not in self._flashes:
            return False
        flashing, began = self._flashes[side]
        return now < began + _FLASH_SECONDS and flashing.qty >= arrival.qty


def _blend(old: BookPicture, new: BookPicture, progress: float) -> BookPicture:
    def shares(start: int | None, end: int | None) -> int:
        return round(between(start or 0, end or 0, progress))

    def crossing(now: Crossing) -> Crossing:
        was = next((earlier for earlier in old.crossings if earlier.name == now.name), now)
        return now._replace(closing=shares(was.closing, now.closing), volume=shares(was.volume, now.volume))

    return replace(
        new,
        span=shares(old.span, new.span),
        solid={side: shares(old.solid[side], new.solid[side]) for side in SIDES},
        bars={side: _blend_bar(old.bars[side], new.bars[side], progress) for side in SIDES},
        crossings=tuple(map(crossing, new.crossings)),
    )


def _blend_bar(old: Bar, new: Bar, progress: float) -> Bar:
    """Returns the bar part of the way from old to new. A new segment grows from nothing, in its final place."""
    old_segments = dict(zip(_identities(old.segments), old.segments, strict=True))
    segments = []
    for identity, segment in zip(_identities(new.segments), new.segments, strict=True):
        was = old_segments.get(identity) or segment._replace(qty=0)
        start = round(between(was.start, segment.start, progress))
        segments.append(segment._replace(start=start, qty=round(between(was.qty, segment.qty, progress))))
    old_starts = {mark.id: mark.start for mark in old.marks}
    marks = [
        mark._replace(start=round(between(old_starts.get(mark.id, mark.start), mark.start, progress)))
        for mark in new.marks
    ]
    return Bar(segments, marks)


def _identities(segments: Sequence[Segment]) -> Iterator[tuple[str, int | None]]:
    """Yields a key for each segment, to match it between pictures.

    The key is its kind and price. A segment with no price, or a pegged LOC, whose price follows the reference, is
    numbered instead.
    """
    seen: Counter[str] = Counter()
    for segment in segments:
        seen[segment.kind] += 1
        if segment.price is None or segment.kind == "pegged_loc":
            yield segment.kind, seen[segment.kind]
        else:
            yield segment.kind, segment.price
