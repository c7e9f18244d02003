"""The debrief of a run, as a PDF."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices

from engine.files.atomic import SaveError
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job_with_notice import JobNotice, JobWithNotice
from gui.widgets.saving import ask_where

if TYPE_CHECKING:
    from engine.tasks.debrief import DebriefFacts

_NOTICE_KEY = "debrief"


def _working(percent: int) -> str:
    return say("debrief.working", percent=percent)


class Debrief(QObject):
    """A job gathers the facts. The window's thread then writes the PDF, and replaces the job's notice."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._path = Path()
        notice = JobNotice(_NOTICE_KEY, progress=_working, done=lambda _: _working(100))
        self.job = JobWithNotice(window, expected=(), notice=notice)
        self.job.done.connect(self._write)
        window.menus.add("file", "debrief.save", self.save, "Ctrl+P", rank=30)

    def save(self) -> None:
        from engine.tasks.debrief import gather

        window = self._window
        session = window.session
        symbol = window.controller.shown.symbol
        if session.hides_the_close(symbol):
            window.notices.show(say("debrief.too_early"), key=_NOTICE_KEY, seconds=10)
            return
        viewer = session.viewer
        if session.stop_at is not None:
            viewer = viewer._replace(public=True)
        run = session.run.copy()  # copied now, since the clock goes on behind the dialog
        task = partial(gather, run, symbol, trader=session.trader, viewer=viewer, task_started=session.task_started)
        if path := ask_where(window, say("debrief.save"), say("debrief.file_name")):
            self._path = path
            self.job.start(task)

    def _write(self, facts: "DebriefFacts") -> None:
        from gui.features.debrief.pages import write_debrief

        try:
            write_debrief(facts, self._path)
        except SaveError as error:
            self._window.notices.show(str(error), key=_NOTICE_KEY, error=True)
            return
        open_it = say("debrief.open"), partial(QDesktopServices.openUrl, QUrl.fromLocalFile(self._path))
        self._window.notices.show(say("debrief.saved", file=self._path), open_it, key=_NOTICE_KEY, seconds=20)


def install(window: Window) -> Debrief:
    return Debrief(window)
