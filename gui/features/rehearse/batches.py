"""Runs a batch (each strategy over many closes) in the background, and keeps the last batch's results."""

from dataclasses import replace
from threading import Event

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QCloseEvent

from engine.files.loading import Loaded
from engine.simulation.scenario import Scenario
from engine.strategies.batch import Batch, run_batch
from engine.strategies.trials import Plan, TrialOutcome
from engine.tasks.score import task_of
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Job, Progress


class Batches(QObject):
    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.batch: Batch | None = None
        self.done = 0
        self.total = 0
        self._window = window
        self._loaded_at_start = window.session.loaded  # what the window had open when the running batch began
        self._batch_loaded = window.session.loaded  # what the window had open when `batch` began
        self._cancelled = Event()
        self._job = Job(self, expected=(ValueError, OSError))
        self._job.progressed.connect(self._progressed)
        self._job.done.connect(self._finished)
        self._job.failed.connect(self._failed)
        window.closing.connect(self._closing)

    @property
    def running(self) -> bool:
        return self._job.running

    @property
    def scenario(self) -> Scenario:
        """The window's scenario, which a new batch would rehearse."""
        return self._window.session.run.scenario

    def start(self, plan: Plan) -> None:
        self._start(plan, self._window.session.loaded)

    def break_down(self) -> None:
        """Plays the last batch again, and splits each cost into its parts."""
        if self.batch and not self.running:
            self._start(replace(self.batch.plan, breakdown=True), self._batch_loaded)

    def _start(self, plan: Plan, loaded: Loaded) -> None:
        # Job.cancel would throw away the closes already played, so the batch has its own flag.
        cancelled = Event()
        self._cancelled = cancelled

        def work(progress: Progress) -> Batch:
            return run_batch(plan, progress=lambda done, total: progress(done / total), cancelled=cancelled.is_set)

        self._loaded_at_start = loaded
        self.done = 0
        self.total = plan.trial_count
        self._job.start(work)
        self.changed.emit()

    def cancel(self) -> None:
        self._cancelled.set()

    def open(self, outcome: TrialOutcome) -> None:
        """Opens that trial's run in the window, at its close."""
        if self.batch is None:
            return
        run = self.batch.plan.open(outcome)
        symbol = task_of(run.scenario).symbol
        run.seek(run.rules.call_at)
        if run.view(symbol).delayed:
            run.seek(run.rules.extension_until)
        loaded = replace(self._batch_loaded, scenario=run.scenario, saved=None, lesson=None)
        if not self._window.controller.open(loaded, run, symbol=symbol):
            return
        opened = say("rehearsal.opened", name=outcome.strategy, seed=outcome.seed)
        self._window.notices.show(opened, key="rehearsal", seconds=8)

    def _progressed(self, share: float) -> None:
        done = round(share * self.total)
        if done != self.done:
            self.done = done
            self.changed.emit()

    def _finished(self, batch: Batch) -> None:
        if batch.outcomes:
            self.batch = batch
            self._batch_loaded = self._loaded_at_start
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self._window.notices.show(str(error), key="rehearsal", error=True)
        self.changed.emit()

    def _closing(self, event: QCloseEvent) -> None:
        if event.isAccepted():
            self.cancel()
            self._job.cancel()
