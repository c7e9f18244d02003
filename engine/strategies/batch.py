"""Strategies over the same seeds."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace

from engine.model.phrases import phrase
from engine.model.times import MILLISECOND, Time
from engine.strategies.pools import on_executor, on_own_workers
from engine.strategies.trials import Plan, Trial, TrialOutcome
from engine.strategies.workers import usable_cores
from engine.tasks.score import task_of
from engine.tasks.values import RehearsalError

MOST_RUNS = 1_000_000
LONGEST_LATENCY_MS = 60_000


@dataclass(frozen=True, slots=True)
class Batch:
    plan: Plan
    outcomes: tuple[TrialOutcome, ...]  # by strategy, then by seed

    @property
    def cancelled(self) -> bool:
        return len(self.outcomes) < self.plan.runs * len(self.plan.strategies)

    @property
    def failures(self) -> list[TrialOutcome]:
        return [outcome for outcome in self.outcomes if outcome.failure]


def to_latency(milliseconds: float) -> Time:
    _check_range("latency", milliseconds, 0, LONGEST_LATENCY_MS)
    return round(milliseconds * MILLISECOND)


def run_batch(
    plan: Plan,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Batch:
    """With no executor, it starts `jobs` workers of its own, one a core by default. Cancelling keeps what is done."""
    if not plan.strategies:
        raise RehearsalError(phrase("strategy.value.no_strategies"))
    _check_range("runs", plan.runs, 1, MOST_RUNS)
    _check_range("jobs", 1 if jobs is None else jobs, 1, 1_000)
    _check_range("timeout", plan.timeout_seconds, 0.001, 86_400)
    task = task_of(plan.scenario)
    # Each symbol plays alone, so the others need not travel to the workers.
    light = plan if task.legs else replace(plan, scenario=plan.scenario.only(task.symbol))
    done: dict[Trial, TrialOutcome] = {}
    with closing(on_executor(light, executor) if executor else on_own_workers(light, jobs or usable_cores())) as stream:
        for outcome in stream:
            if outcome:
                done[Trial(outcome.strategy, outcome.seed)] = outcome
                if progress:
                    progress(len(done), plan.runs * len(plan.strategies))
            if cancelled():
                break
    place = {strategy.name: index for index, strategy in enumerate(plan.strategies)}
    return Batch(plan, tuple(sorted(done.values(), key=lambda outcome: (place[outcome.strategy], outcome.seed))))


def _check_range(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise RehearsalError(phrase("strategy.value.range", name=name, value=value, least=least, most=most))
