"""The one way between the two threads. The server leaves jobs, and the run's thread does them when it is woken."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from engine.classroom.refusals import Refusal
from engine.classroom.web.streams import Feed
from engine.words import Language, speaking

T = TypeVar("T")


class _Job(NamedTuple):
    work: Callable[[], object]
    language: Language
    answer: "asyncio.Future[tuple[Any, Exception | None]]"


class Mailbox:
    def __init__(self, loop: asyncio.AbstractEventLoop, wake: Callable[[], object]) -> None:
        self._loop = loop
        self._wake = wake
        self._jobs: deque[_Job] = deque()
        self._done: list[tuple[_Job, object, Exception | None]] = []
        self._woken = self._closed = False

    # The server's side

    async def ask(self, work: Callable[[], T], language: Language) -> T:
        if self._closed:
            raise Refusal("stopping")
        job = _Job(work, language, self._loop.create_future())
        self._jobs.append(job)
        self.wake()
        result: T
        result, error = await job.answer
        if error:
            raise error
        return result

    def close(self) -> None:
        """While the run's thread waits for the server to stop."""
        self._closed = True
        self._hand_over([(self._jobs.popleft(), None, Refusal("stopping")) for _ in range(len(self._jobs))], ())

    # The run's side

    @property
    def behind(self) -> bool:
        return bool(self._jobs)

    def wake(self) -> None:
        if not self._woken:
            self._woken = True
            self._wake()

    def work(self, deadline: float) -> None:
        """At least one job, if any waits."""
        self._woken = False
        while self._jobs:
            job = self._jobs.popleft()
            try:
                with speaking(job.language):
                    self._done.append((job, job.work(), None))
            except Exception as error:  # whatever one request breaks, only its sender hears of it
                self._done.append((job, None, error))
            if monotonic() >= deadline:
                return

    def deliver(self, feeds: list[Feed]) -> None:
        done = self._done
        self._done = []
        if done or feeds:
            self._loop.call_soon_threadsafe(self._hand_over, done, feeds)

    @staticmethod
    def _hand_over(done: list[tuple[_Job, object, Exception | None]], feeds: Iterable[Feed]) -> None:
        for job, result, error in done:
            if not job.answer.done():
                job.answer.set_result((result, error))
        for feed in feeds:
            feed.fresh.set()
