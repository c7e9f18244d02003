"""Two ways to play many trials: on our own worker processes, or on the caller's executor.

Each yields outcomes as they come. It also yields None while it waits, which gives the caller a chance to cancel.
"""

import gc
from collections import Counter, deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic
from typing import NamedTuple

from engine.model.phrases import phrase
from engine.strategies.trials import Plan, Trial, TrialOutcome
from engine.strategies.workers import READY, STARTUP_SECONDS, Worker, wait_for_answers
from engine.tasks.values import RehearsalError

Outcomes = Generator[TrialOutcome | None, None, None]

_POLL_SECONDS = 0.05
_MOST_WORKERS = 60  # Windows waits on no more than 63 handles
_HANGS_TO_GIVE_UP = 3


def _play_in_worker(plan: Plan, trial: Trial) -> TrialOutcome:
    # Nothing else runs in this process, and a trial makes little cyclic garbage. One collection after it is enough.
    if gc.isenabled():
        gc.disable()
        gc.freeze()
    outcome = plan.play(trial)
    gc.collect()
    return outcome


def on_own_workers(plan: Plan, jobs: int) -> Outcomes:
    """A hung run's worker is ended and replaced. A strategy that hangs on its first seeds is not run on the rest."""
    pool = _WorkerPool(plan, min(jobs, _MOST_WORKERS))
    try:
        while pool.has_work:
            pool.hand_out()
            yield from pool.collect()
            yield None
        yield from pool.skipped()
    finally:
        pool.end()


class _WorkInHand(NamedTuple):
    """What a busy worker is doing."""

    trial: Trial | None  # None while it starts
    deadline: float


class _WorkerPool:
    def __init__(self, plan: Plan, most_workers: int) -> None:
        self._plan = plan
        self._most_workers = most_workers
        self._waiting = deque(plan.trials())
        self._busy: dict[Worker, _WorkInHand] = {}
        self._idle: list[Worker] = []
        self._first_seeds = plan.seeds[:_HANGS_TO_GIVE_UP]
        # A strategy's later seeds wait here until one of its first seeds ends without hanging. Its entry is then
        # removed. So which trials are skipped never depends on timing.
        self._held: dict[str, list[Trial]] = {strategy.label: [] for strategy in plan.strategies}
        self._hangs: Counter[str] = Counter()

    @property
    def has_work(self) -> bool:
        return bool(self._waiting) or any(errand.trial for errand in self._busy.values())

    def hand_out(self) -> None:
        """Gives trials to idle workers, and starts as many more workers as there is work for."""
        while self._waiting and (self._idle or len(self._busy) < self._most_workers):
            trial = self._waiting[0]
            if trial.strategy in self._held and trial.seed not in self._first_seeds:
                self._held[trial.strategy].append(self._waiting.popleft())
            elif self._idle:
                worker = self._idle.pop()
                self._busy[worker] = _WorkInHand(self._waiting.popleft(), monotonic() + self._plan.patience_seconds)
                worker.ask(trial)
            elif len(self._waiting) > self._workers_starting():
                worker = Worker(partial(_play_in_worker, self._plan))
                self._busy[worker] = _WorkInHand(trial=None, deadline=monotonic() + STARTUP_SECONDS)
            else:
                return

    def _workers_starting(self) -> int:
        return sum(1 for errand in self._busy.values() if errand.trial is None)

    def collect(self) -> Iterator[TrialOutcome]:
        """Waits a moment, and yields the outcomes of the trials that have ended or hung."""
        now = monotonic()
        answered = wait_for_answers(self._busy, _POLL_SECONDS)
        for worker, (trial, deadline) in list(self._busy.items()):
            if worker in answered:
                answer = worker.answer()
            elif now > deadline:
                answer = None
            else:
                continue
            self._release(worker, is_sound=answer is not None)
            if trial is None:  # the worker was starting
                if answer != READY:
                    raise RehearsalError(phrase("strategy.fault.no_worker"))
            elif worker in answered:
                self._stop_holding(trial.strategy)
                yield answer or trial.failed(phrase("strategy.fault.died"))
            else:
                self._hangs[trial.strategy] += 1
                yield trial.failed(phrase("strategy.fault.hung", seconds=self._plan.patience_seconds))

    def _release(self, worker: Worker, *, is_sound: bool) -> None:
        del self._busy[worker]
        if is_sound:
            self._idle.append(worker)
        else:
            worker.end()

    def _stop_holding(self, strategy: str) -> None:
        """Puts the strategy's held trials at the head of the queue, in their order."""
        held = self._held.pop(strategy, [])
        self._waiting.extendleft(reversed(held))

    def skipped(self) -> Iterator[TrialOutcome]:
        """Yields a failure for each trial that is still held once all others have ended."""
        for strategy, trials in self._held.items():
            why = phrase("strategy.fault.skipped", count=self._hangs[strategy])
            for trial in trials:
                yield trial.failed(why)

    def end(self) -> None:
        for worker in (*self._busy, *self._idle):
            worker.end()


def on_executor(plan: Plan, executor: Executor) -> Outcomes:
    """Each strategy's first seed is submitted alone, so that a strategy that always hangs cannot fill every worker.

    An executor cannot end a run, nor always say when one starts. So once no trial has ended for a whole timeout, the
    unfinished trials are abandoned.
    """
    submitted = _SubmittedTrials(plan, executor)
    first_seed = plan.seeds[0]
    try:
        for strategy in plan.strategies:
            submitted.add(Trial(strategy.label, first_seed))
            yield None
        deadline = monotonic() + plan.patience_seconds
        while submitted.any_unfinished:
            for outcome in submitted.collect(deadline):
                yield outcome
                if outcome.seed == first_seed:
                    for seed in plan.seeds[1:]:
                        submitted.add(Trial(outcome.strategy, seed))
                        yield None
                deadline = monotonic() + plan.patience_seconds
            yield None
    finally:
        submitted.cancel()


class _SubmittedTrials:
    def __init__(self, plan: Plan, executor: Executor) -> None:
        self._plan = plan
        self._executor = executor
        self._unfinished: dict[Future[TrialOutcome], Trial] = {}
        self._ended: SimpleQueue[Future[TrialOutcome]] = SimpleQueue()

    @property
    def any_unfinished(self) -> bool:
        return bool(self._unfinished)

    def add(self, trial: Trial) -> None:
        try:
            future = self._executor.submit(self._plan.only(trial.strategy).play, trial)
        except RuntimeError as error:  # the executor is broken or shut down
            future = Future()
            future.set_exception(error)
        self._unfinished[future] = trial
        future.add_done_callback(self._ended.put)

    def collect(self, deadline: float) -> list[TrialOutcome]:
        """Waits a moment for the next trial to end. If none does and the deadline has passed, all are abandoned."""
        try:
            future = self._ended.get(timeout=_POLL_SECONDS)
        except Empty:
            return self._abandon() if monotonic() > deadline else []
        trial = self._unfinished.pop(future, None)
        if trial is None:  # it was abandoned earlier
            return []
        if future.cancelled():
            return [trial.lost(RuntimeError("cancelled"))]
        if error := future.exception():
            return [trial.lost(error)]
        return [future.result()]

    def _abandon(self) -> list[TrialOutcome]:
        why = phrase("strategy.fault.abandoned", seconds=self._plan.patience_seconds)
        outcomes = [trial.failed(why) for trial in self._unfinished.values()]
        self.cancel()
        return outcomes

    def cancel(self) -> None:
        while self._unfinished:
            future, _ = self._unfinished.popitem()
            future.cancel()
