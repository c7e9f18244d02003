"""Processes of our own for strategies to run in, so that one that hangs can be ended."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import wait
from types import ModuleType
from typing import Any

from engine.strategies.streams import prepare_streams
from engine.words import Language, language, set_language

READY = "ready"
STARTUP_SECONDS = 120  # a cold start under a virus scanner is slow, and is not the strategy's doing
_starting = threading.Lock()


class Worker:
    """A process that sends READY, and then answers each request with `answer(request)`. `answer` must be picklable."""

    def __init__(self, answer: Callable[[Any], object]) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, workers_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(workers_end, answer, language()), daemon=True)
        with _starting:
            # Spawn would run the caller's script again in the worker, which needs nothing from it.
            main = sys.modules["__main__"]
            sys.modules["__main__"] = ModuleType("__main__")
            try:
                self._process.start()
            finally:
                sys.modules["__main__"] = main
        workers_end.close()

    def ask(self, request: object) -> None:
        with suppress(OSError):  # if the process has died, `self.answer()` will say so
            self.connection.send(request)

    def answer(self) -> Any:
        """Returns the answer, or None if the process has died. It blocks unless `wait_for_answers` gave this worker."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            return None

    def end(self) -> None:
        if not self.connection.closed:
            self._process.kill()
            self._process.join()
            self._process.close()
            self.connection.close()


def _serve(connection: Any, answer: Callable[[Any], object], spoken: Language) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which ends its workers
    prepare_streams()
    sys.stdout = sys.stderr  # what a strategy prints must not mix with the results
    set_language(spoken)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        connection.send(READY)
        while True:
            request = connection.recv()
            connection.send(answer(request))
    except (EOFError, ConnectionError):
        return


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)


def wait_for_answers(workers: Iterable[Worker], seconds: float) -> list[Worker]:
    """Waits up to `seconds` for any worker to answer or die, and returns the workers that have."""
    # `wait` is used because a connection's own `poll` raises on Windows once its process is dead.
    by_connection: dict[Any, Worker] = {worker.connection: worker for worker in workers}
    if not by_connection:
        return []
    return [by_connection[ready] for ready in wait(list(by_connection), seconds)]


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    if affinity:
        return len(affinity(0))
    return os.cpu_count() or 1
