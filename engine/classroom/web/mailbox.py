"""The only link between the two threads. The server leaves jobs, and the run's thread does them when it is woken."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar

from engine.classroom.refusals import Refusal
from engine.classroom.web.streams import Feed
from engine.words import Language, speaking

T = TypeVar("T")


@dataclass(slots=True)
class _Errand:
    work: Callable[[], Any]
    language: Language
    done: "asyncio.Future[None]"
    result: Any = None
    error: Exception | None = None


class Mailbox:
    def __init__(self, loop: asyncio.AbstractEventLoop, wake: Callable[[], object]) -> None:
        self._loop = loop
        self._wake = wake
        self._jobs: deque[_Errand] = deque()
        self._done: list[_Errand] = []
        self._woken = False
        self._closed = False

    # The server's side

    async def ask(self, work: Callable[[], T], language: Language) -> T:
        if self._closed:
            raise Refusal("stopping")
        job = _Errand(work, language, self._loop.create_future())
        self._jobs.append(job)
        self.wake()
        await job.done
        if job.error:
            raise job.error
        result: T = job.result
        return result

    def close(self) -> None:
        """Refuses the waiting jobs and all later ones. The run's thread is waiting for the server to stop meanwhile."""
        self._closed = True
        waiting = list(self._jobs)
        self._jobs.clear()
        for job in waiting:
            job.error = Refusal("stopping")
        self._hand_over(waiting, feeds=())

    # The run's side

    @property
    def behind(self) -> bool:
        return bool(self._jobs)

    def wake(self) -> None:
        if not self._woken:
            self._woken = True
            self._wake()

    def work(self, deadline: float) -> None:
        """Does jobs until the deadline, and at least one if any is waiting."""
        self._woken = False
        while self._jobs:
            job = self._jobs.popleft()
            try:
                with speaking(job.language):
                    job.result = job.work()
            except Exception as error:  # whatever one request breaks, only its sender hears of it
                job.error = error
            self._done.append(job)
            if monotonic() >= deadline:
                return

    def deliver(self, feeds: list[Feed]) -> None:
        """Hands the finished jobs, and the feeds that have news, to the server's thread."""
        done = self._done
        self._done = []
        if done or feeds:
            self._loop.call_soon_threadsafe(self._hand_over, done, feeds)

    @staticmethod
    def _hand_over(done: list[_Errand], feeds: Iterable[Feed]) -> None:
        for job in done:
            if not job.done.cancelled():  # its caller may have gone
                job.done.set_result(None)
        for feed in feeds:
            feed.fresh.set()
