"""Each open stream. The run's thread leaves the latest screen in its Feed, and never waits for it to be sent."""

import asyncio
import logging
from collections import deque
from time import monotonic

from engine.classroom.classroom import Classroom
from engine.classroom.limits import MOST_STREAMS
from engine.classroom.web.screens import Parts, Screens
from engine.words import Language, speaking

NO_TOKEN, REMOVED, ENDED, TOO_MANY = 4401, 4403, 4410, 4429  # the codes that a stream closes with
_FAILED = 1011
_EVERY_SECONDS = 0.2
_NOTHING: Parts = {}

_log = logging.getLogger(__name__)


class Feed:
    def __init__(self, seat: str, language: Language) -> None:
        self.seat = seat
        self.language = language
        self.symbol: str | None = None  # None follows the seat's task
        self.latest: tuple[Parts, Parts] | None = None
        self.close_code = 0
        # The server's thread alone touches the rest.
        self.fresh = asyncio.Event()
        self.sent_at = monotonic()
        self.sending = False
        self._sent: tuple[Parts, Parts] = _NOTHING, _NOTHING

    def frame(self, shared: "SharedNews") -> str | None:
        """What has changed since the last one. A slow reader skips frames, and so is never behind."""
        before = self._sent
        latest = self.latest or self._sent
        self._sent = latest
        news = ",".join(filter(None, (shared.between(before[0], latest[0]), _news(before[1], latest[1]))))
        return f"{{{news}}}" if news else None


def _news(before: Parts, after: Parts) -> str:
    return (
        "" if before is after else ",".join(f'"{key}":{text}' for key, text in after.items() if before.get(key) != text)
    )


class SharedNews:
    """Nearly every stream goes from the same public part to the same next one."""

    def __init__(self) -> None:
        self._known: deque[tuple[Parts, Parts, str]] = deque(maxlen=8)

    def between(self, before: Parts, after: Parts) -> str:
        if before is after:
            return ""
        for old, new, news in self._known:
            if old is before and new is after:
                return news
        self._known.appendleft((before, after, news := _news(before, after)))
        return news


class Feeds:
    """The run's side."""

    def __init__(self, classroom: Classroom, screens: Screens) -> None:
        self._classroom = classroom
        self._screens = screens
        self._by_seat: dict[str, list[Feed]] = {}
        self._due: deque[Feed] = deque()
        self._urgent: deque[Feed] = deque()
        self._ended: list[Feed] = []
        self._published_at = 0.0
        self._public: dict[tuple[str, Language], Parts] = {}  # as at the last time that everybody was due
        self._changes = classroom.changes

    @property
    def behind(self) -> bool:
        return bool(self._due or self._urgent)

    def open(self, feed: Feed) -> None:
        feeds = self._by_seat.setdefault(feed.seat, [])
        feeds.append(feed)
        if len(feeds) > MOST_STREAMS:
            feeds[0].close_code = TOO_MANY
            self._ended.append(feeds.pop(0))
        self._count(feed.seat)
        self._public.clear()
        self.hurry(feed.seat)

    def close(self, feed: Feed) -> None:
        if feed in self._by_seat.get(feed.seat, ()):
            self._by_seat[feed.seat].remove(feed)
            self._count(feed.seat)

    def hurry(self, seat: str) -> None:
        """A seat sees the outcome of its own command at once."""
        self._urgent.extend(self._by_seat.get(seat, ()))

    def publish(self, deadline: float) -> list[Feed]:
        """Gives those that have news. It does at least one, and leaves for the next call what there is no time for."""
        if not self._due and monotonic() - self._published_at >= _EVERY_SECONDS:
            self._published_at = monotonic()
            self._public = {}
            self._due.extend(feed for feeds in self._by_seat.values() for feed in feeds)
        if self._changes != self._classroom.changes:  # a new round's or a close's two parts must come together
            self._changes = self._classroom.changes
            self._public = {}
        changed = self._ended
        self._ended = []
        while self.behind:
            turns = [queue.popleft() for queue in (self._urgent, self._due) if queue]  # so that neither starves
            changed += filter(self._refresh, turns)
            if monotonic() >= deadline:
                break
        return changed

    def _refresh(self, feed: Feed) -> bool:
        classroom = self._classroom
        before = feed.latest
        if classroom.room.seats[feed.seat].removed:
            feed.close_code = REMOVED
            return True
        symbol = feed.symbol
        language = feed.language
        if symbol is None or symbol not in classroom.round.run.instruments:
            symbol = self._screens.usual_symbol(feed.seat)
        try:
            with speaking(language):
                if (symbol, language) not in self._public:
                    self._public[symbol, language] = self._screens.public(symbol)
                latest = feed.latest = self._public[symbol, language], self._screens.own(feed.seat, symbol)
        except Exception:  # one seat's screen must not stop the clock for the others
            _log.exception("A seat's screen failed")
            feed.close_code = _FAILED
            return True
        return before is None or before[0] is not latest[0] or before[1] is not latest[1]

    def _count(self, id: str) -> None:
        seat = self._classroom.room.seats[id]
        seat.streams = len(self._by_seat[id])
        seat.heard_at = monotonic()
