"""Long work off the window's thread, with progress and Cancel."""

from collections.abc import Callable
from threading import Event, Thread
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

Progress = Callable[[float], None]

_POLL_MS = 30


class _JobCancelled(Exception):
    pass


class _Work:
    """The state that the job's thread touches. It holds no Qt object, so the thread cannot call a closed panel."""

    def __init__(self, task: Callable[[Progress], Any]) -> None:
        self.share = 0.0  # how much is done, from 0 to 1
        self.result: Any = None
        self.error: Exception | None = None
        self.cancelled = Event()
        self.thread = Thread(target=self._run, args=(task,), daemon=True)

    def _report(self, share: float) -> None:
        if self.cancelled.is_set():
            raise _JobCancelled
        self.share = share

    def _run(self, task: Callable[[Progress], Any]) -> None:
        try:
            self.result = task(self._report)
        except Exception as error:  # the window's thread reports it, or raises it again
            self.error = error


class Job(QObject):
    """Runs one task at a time. The task is given a `progress(share)` to call, which raises once it is cancelled.

    Give a task `run.copy()`, never the window's own run. Errors of the `expected` kinds go to `failed`.
    """

    progressed = Signal(float)
    done = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject, expected: tuple[type[Exception], ...] = ()) -> None:
        super().__init__(parent)
        self._expected = expected
        self._work: _Work | None = None
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._check_on_work)

    @property
    def running(self) -> bool:
        return self._work is not None

    def start(self, task: Callable[[Progress], Any]) -> None:
        self.cancel()
        self._work = _Work(task)
        self._work.thread.start()
        self._poll.start()

    def cancel(self) -> None:
        if self._work:
            self._work.cancelled.set()
        self._work = None
        self._poll.stop()

    def _check_on_work(self) -> None:
        work = self._work
        if work is None:
            return
        if work.thread.is_alive():
            self.progressed.emit(work.share)
            return
        self.cancel()  # the thread has ended, so this only stops the polling
        if work.error is None:
            self.done.emit(work.result)
        elif isinstance(work.error, self._expected):
            self.failed.emit(work.error)
        else:
            raise work.error
