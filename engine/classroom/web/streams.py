"""Each open stream. The run's thread leaves the latest screen in its Feed, and never waits for it to be sent."""

import asyncio
from collections import deque
from time import monotonic

from engine.classroom.classroom import Classroom
from engine.classroom.limits import MOST_STREAMS
from engine.classroom.web.screens import Parts, Screens, joined
from engine.words import Language, speaking

NO_TOKEN, REMOVED, TOO_MANY = 4401, 4403, 4429  # the codes that a stream closes with
_EVERY_SECONDS = 0.2


class Feed:
    def __init__(self, seat: str, language: Language) -> None:
        self.seat, self.language = seat, language
        self.symbol: str | None = None  # None follows the seat's task
        self.latest: tuple[Parts, Parts] | None = None
        self.close_code = 0
        self.fresh = asyncio.Event()  # the server's thread alone touches this and `_sent`
        self._sent: dict[str, str] = {}

    def frame(self) -> str | None:
        """What has changed since the last one. A slow reader skips frames, and so is never behind."""
        sent = self._sent
        news = {key: text for parts in self.latest or () for key, text in parts.items() if sent.get(key) != text}
        sent.update(news)
        return joined(news) if news else None


class Feeds:
    """The run's side."""

    def __init__(self, classroom: Classroom, screens: Screens) -> None:
        self._classroom, self._screens = classroom, screens
        self._by_seat: dict[str, list[Feed]] = {}
        self._due: deque[Feed] = deque()
        self._ended: list[Feed] = []
        self._published_at = 0.0

    @property
    def behind(self) -> bool:
        return bool(self._due)

    def open(self, feed: Feed) -> None:
        feeds = self._by_seat.setdefault(feed.seat, [])
        feeds.append(feed)
        if len(feeds) > MOST_STREAMS:
            feeds[0].close_code = TOO_MANY
            self._ended.append(feeds.pop(0))
        self._count(feed.seat)
        self.hurry(feed.seat)

    def close(self, feed: Feed) -> None:
        if feed in self._by_seat.get(feed.seat, ()):
            self._by_seat[feed.seat].remove(feed)
            self._count(feed.seat)

    def hurry(self, seat: str) -> None:
        """A seat sees the outcome of its own command at once."""
        self._due.extendleft(self._by_seat.get(seat, ()))

    def publish(self, deadline: float) -> list[Feed]:
        """Gives those that have news. It does at least one, and leaves for the next call what there is no time for."""
        if not self._due and monotonic() - self._published_at >= _EVERY_SECONDS:
            self._published_at = monotonic()
            self._due.extend(feed for feeds in self._by_seat.values() for feed in feeds)
        changed, self._ended = self._ended, []
        while self._due:
            if self._refresh(feed := self._due.popleft()):
                changed.append(feed)
            if monotonic() >= deadline:
                break
        return changed

    def _refresh(self, feed: Feed) -> bool:
        classroom, before = self._classroom, feed.latest
        if classroom.room.seats[feed.seat].removed:
            feed.close_code = REMOVED
            return True
        symbol = feed.symbol if feed.symbol in classroom.round.run.instruments else None
        with speaking(feed.language):
            latest = feed.latest = self._screens.of(feed.seat, symbol or self._screens.usual_symbol(feed.seat))
        return before is None or before[0] is not latest[0] or before[1] is not latest[1]

    def _count(self, id: str) -> None:
        seat = self._classroom.room.seats[id]
        seat.streams, seat.heard_at = len(self._by_seat[id]), monotonic()
