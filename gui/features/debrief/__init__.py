"""The debrief of a run, as a PDF."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices

from engine.analysis.explaining.answer import veiled as veiled
from engine.files.atomic import SaveError
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Job
from gui.widgets.saving import ask_where

if TYPE_CHECKING:
    from engine.tasks.debrief import DebriefFacts


class Debrief(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._path = Path()
        self.job = Job(self)
        self.job.progressed.connect(self._progressed)
        self.job.done.connect(self._write)
        window.menus.add("file", "debrief.save", self.save, "Ctrl+P", rank=30)

    def save(self) -> None:
        from engine.tasks.debrief import gather

        window = self._window
        session = self._window.session
        symbol = self._window.controller.shown.symbol
        if session.hides_the_close(symbol):
            window.notices.show(say("debrief.too_early"), key="debrief", seconds=10)
            return
        viewer = session.viewer._replace(public=session.viewer.public or session.stop_at is not None)
        task = partial(
            gather, session.run.copy(), symbol, trader=session.trader, viewer=viewer, task_started=session.task_started
        )
        chosen = ask_where(window, say("debrief.save"), say("debrief.file_name"))
        if not chosen:
            return
        self._path = chosen
        self.job.start(task)
        cancel = say("compare.cancel"), self.job.cancel
        window.notices.show(say("debrief.working", percent=0), cancel, key="debrief")

    def _progressed(self, share: float) -> None:
        for notice in self._window.notices.shown:
            if notice.key == "debrief":
                notice.label.setText(say("debrief.working", percent=int(100 * share)))

    def _write(self, facts: "DebriefFacts") -> None:
        from gui.features.debrief.pages import write_debrief

        notices = self._window.notices
        try:
            write_debrief(facts, self._path)
        except SaveError as error:
            notices.show(str(error), key="debrief", error=True)
        else:
            show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(self._path))
            notices.show(say("debrief.saved", file=self._path), (say("debrief.open"), show), key="debrief", seconds=20)


def install(window: Window) -> Debrief:
    return Debrief(window)
