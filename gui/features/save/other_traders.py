"""Warns when the user trades in a saved run whose simulated traders no longer behave as the file recorded."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from engine.simulation.run import Run
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Job, Progress

_AFTER_MS = 200  # the check waits this long, so that the order reaches the screen first


class OtherTraders(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._as_saved: Run | None = None
        self._checked: set[str] = set()
        self.job = Job(self)
        self.job.done.connect(self._tell)
        self._soon = QTimer(self, singleShot=True, interval=_AFTER_MS)
        self._soon.timeout.connect(self._check)
        window.controller.run_changed.connect(self._start_over)
        window.controller.commands.sent.connect(self._sent)

    def stop(self) -> None:
        self._soon.stop()
        self.job.cancel()

    def _start_over(self) -> None:
        run = self._window.session.run
        self.stop()
        self._as_saved = run.copy() if run.recording else None
        self._checked = set()
        self._window.notices.withdraw("other_traders")

    def _sent(self) -> None:
        if self._as_saved:
            self._soon.start()

    def _check(self) -> None:
        symbol = self._window.controller.shown.symbol
        if self.job.running:
            self._soon.start()
        elif self._as_saved and symbol not in self._checked:
            self._checked.add(symbol)
            self.job.start(partial(_differ_all_day, self._as_saved.copy(), symbol))

    def _tell(self, differ: bool) -> None:
        if differ:
            self._as_saved = None
            self._window.notices.show(say("save.other_traders"), key="other_traders")


def _differ_all_day(run: Run, symbol: str, _: Progress) -> bool:
    run.finish()
    return run.traders_differ(symbol)
