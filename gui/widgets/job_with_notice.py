"""A job that tells the user, in one notice, how far it has got and how it ended."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.words import say
from gui.widgets.job import Job, Progress
from gui.widgets.notices import Answer, Notice, notices_of


@dataclass(frozen=True)
class JobNotice:
    """What the notice says, and when."""

    key: str
    progress: Callable[[int], str]  # words the progress, given the percentage that is done
    done: Callable[[Any], str]  # words the success, given the task's result
    remedies: Callable[[], list[Answer]] = list  # returns the buttons to offer after a failure; none by default
    quiet_seconds: float = 0  # a job that ends sooner shows no progress
    done_seconds: float = 8
    can_hide_progress: bool = True


class JobWithNotice(Job):
    """A job whose progress is shown with a Cancel button. An error of the `expected` kinds shows its own message."""

    cancelled_by_user = Signal()

    def __init__(self, window: QWidget, expected: tuple[type[Exception], ...], notice: JobNotice) -> None:
        super().__init__(window, expected)
        self._notices = notices_of(window)
        self._notice = notice
        self._progress_notice: Notice | None = None
        self._started = 0.0
        self.progressed.connect(self._show_progress)
        self.done.connect(self._show_result)
        self.failed.connect(self._show_failure)

    def start(self, task: Callable[[Progress], Any]) -> None:
        self._notices.withdraw(self._notice.key)
        self._progress_notice = None
        self._started = perf_counter()
        super().start(task)
        self._show_progress(0)

    def _show_progress(self, share: float) -> None:
        """Shows or updates the notice of progress, unless the user has dismissed it."""
        if perf_counter() - self._started < self._notice.quiet_seconds:
            return
        text = self._notice.progress(int(100 * share))
        if self._progress_notice is None:
            cancel = say("save.cancel"), self._cancel_for_user
            self._progress_notice = self._notices.show(text, cancel, key=self._notice.key)
            self._progress_notice.dismiss.setVisible(self._notice.can_hide_progress)
        elif self._progress_notice in self._notices.shown:
            self._progress_notice.label.setText(text)

    def _cancel_for_user(self) -> None:
        self.cancel()
        self.cancelled_by_user.emit()

    def _show_result(self, result: object) -> None:
        self._notices.show(self._notice.done(result), key=self._notice.key, seconds=self._notice.done_seconds)

    def _show_failure(self, error: Exception) -> None:
        self._notices.show(str(error), *self._notice.remedies(), key=self._notice.key, error=True)
