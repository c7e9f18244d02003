"""Two ways to play many trials. Each yields outcomes as they come, and None while it waits, so that it can be left."""

import gc
import random
from collections import Counter, deque
from collections.abc import Generator
from concurrent.futures import Executor, Future
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic

from engine.model.phrases import phrase
from engine.strategies.trials import Plan, Trial, TrialOutcome
from engine.strategies.workers import READY, STARTUP_SECONDS, Worker, has_answered
from engine.tasks.values import RehearsalError

Outcomes = Generator[TrialOutcome | None, None, None]

_POLL_SECONDS = 0.05
_MOST_WORKERS = 60  # Windows waits on no more than 63 handles
_HANGS_TO_GIVE_UP = 3


def _play_in_worker(plan: Plan, trial: Trial) -> TrialOutcome:
    # The process is ours. A close makes little cyclic garbage, so one collection after it is enough.
    if gc.isenabled():
        gc.disable()
        gc.freeze()
    random.seed(0)  # a strategy that draws from `random` must not depend on what its worker ran before
    outcome = plan.play(trial)
    gc.collect()
    return outcome


def on_own_workers(plan: Plan, jobs: int) -> Outcomes:
    """A hung run's worker is ended and replaced. A strategy that hangs on its first seeds is not run on the rest."""
    waiting = deque(plan.trials())
    busy: dict[Worker, tuple[Trial | None, float]] = {}  # its trial, or None while it starts; and its deadline
    first_seeds = plan.seeds[:_HANGS_TO_GIVE_UP]
    early_hangs: Counter[str] = Counter()
    # Later seeds are held while every first seed so far has hung, so what is skipped never depends on timing.
    held: dict[str, list[Trial]] = {strategy.name: [] for strategy in plan.strategies}
    idle: list[Worker] = []
    try:
        while waiting or any(trial for trial, _ in busy.values()):
            while waiting and (idle or len(busy) < min(jobs, _MOST_WORKERS)):
                if waiting[0].strategy in held and waiting[0].seed not in first_seeds:
                    held[waiting[0].strategy].append(waiting.popleft())
                elif idle:
                    worker = idle.pop()
                    next_trial = waiting.popleft()
                    busy[worker] = next_trial, monotonic() + plan.patience_seconds
                    worker.ask(next_trial)
                elif len(waiting) > sum(trial is None for trial, _ in busy.values()):
                    busy[Worker(partial(_play_in_worker, plan))] = None, monotonic() + STARTUP_SECONDS
                else:
                    break
            now = monotonic()
            ready = has_answered(busy, _POLL_SECONDS)
            for worker, (trial, deadline) in list(busy.items()):
                if (answered := worker in ready) or now > deadline:
                    answer = worker.answer() if answered else None
                    del busy[worker]
                    if answer:
                        idle.append(worker)
                    else:
                        worker.end()
                    if trial is None:
                        if answer != READY:
                            raise RehearsalError(phrase("strategy.fault.no_worker"))
                        continue
                    if answered:
                        waiting.extendleft(reversed(held.pop(trial.strategy, ())))
                        yield answer or TrialOutcome(*trial, failure=phrase("strategy.fault.died"))
                    else:
                        early_hangs[trial.strategy] += 1
                        yield TrialOutcome(*trial, failure=phrase("strategy.fault.hung", seconds=plan.patience_seconds))
            yield None
        for name, trials in held.items():
            skipped = phrase("strategy.fault.skipped", count=early_hangs[name])
            yield from (TrialOutcome(*trial, failure=skipped) for trial in trials)
    finally:
        for worker in (*busy, *idle):
            worker.end()


def on_executor(plan: Plan, executor: Executor) -> Outcomes:
    """An executor cannot end a run, nor always say when one starts. So once none has ended for the whole timeout,
    those still out are abandoned. Each strategy's first seed goes alone, lest one that always hangs fill every worker.
    """
    out: dict[Future[TrialOutcome], Trial] = {}
    ended: SimpleQueue[Future[TrialOutcome]] = SimpleQueue()

    def submit(name: str, seeds: range) -> Outcomes:
        for trial in (Trial(name, seed) for seed in seeds):
            try:
                future = executor.submit(plan.play, trial)
            except RuntimeError as error:  # it is broken or shut down
                future = Future()
                future.set_exception(error)
            out[future] = trial
            future.add_done_callback(ended.put)
            yield None

    try:
        for strategy in plan.strategies:
            yield from submit(strategy.name, plan.seeds[:1])
        deadline = monotonic() + plan.patience_seconds
        while out:
            outcomes = []
            try:
                future = ended.get(timeout=_POLL_SECONDS)
                if trial := out.pop(future, None):
                    error = RuntimeError("cancelled") if future.cancelled() else future.exception()
                    outcomes = [_lost(trial, error) if error else future.result()]
            except Empty:
                if monotonic() > deadline:
                    abandoned = phrase("strategy.fault.abandoned", seconds=plan.patience_seconds)
                    outcomes = [TrialOutcome(*trial, failure=abandoned) for trial in out.values()]
                    _drop(out)
            for outcome in outcomes:
                yield outcome
                if outcome.seed == plan.seeds[0]:
                    yield from submit(outcome.strategy, plan.seeds[1:])
                deadline = monotonic() + plan.patience_seconds
            yield None
    finally:
        _drop(out)


def _lost(trial: Trial, error: BaseException) -> TrialOutcome:
    return TrialOutcome(*trial, failure=phrase("strategy.fault.lost", cause=f"{type(error).__name__}: {error}"))


def _drop(out: dict[Future[TrialOutcome], Trial]) -> None:
    while out:
        out.popitem()[0].cancel()
