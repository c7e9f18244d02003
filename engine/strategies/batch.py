"""Runs a batch, in which every strategy plays the same seeds."""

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
_MOST_JOBS = 1_000
_SHORTEST_TIMEOUT_SECONDS = 0.001
_LONGEST_TIMEOUT_SECONDS = 86_400


@dataclass(frozen=True, slots=True)
class Batch:
    plan: Plan
    outcomes: tuple[TrialOutcome, ...]  # by strategy, then by seed

    @property
    def cancelled(self) -> bool:
        return len(self.outcomes) < self.plan.trial_count

    @property
    def failures(self) -> list[TrialOutcome]:
        return [outcome for outcome in self.outcomes if outcome.failure]

    def by_strategy(self) -> dict[str, list[TrialOutcome]]:
        """Returns the outcomes by label, in the plan's order. A strategy that was never run has an empty list."""
        outcomes: dict[str, list[TrialOutcome]] = {strategy.label: [] for strategy in self.plan.strategies}
        for outcome in self.outcomes:
            outcomes[outcome.strategy].append(outcome)
        return outcomes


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
    """Plays every trial of the plan. If it is cancelled, it returns the outcomes so far.

    With no executor it starts `jobs` worker processes, by default one for each core.
    """
    _check_plan(plan, jobs)
    trimmed = _without_other_symbols(plan)
    stream = on_executor(trimmed, executor) if executor else on_own_workers(trimmed, jobs or usable_cores())
    done: dict[Trial, TrialOutcome] = {}
    with closing(stream):
        for outcome in stream:
            if outcome:  # None comes while the workers are busy, as a chance to cancel
                done[Trial(outcome.strategy, outcome.seed)] = outcome
                if progress:
                    progress(len(done), plan.trial_count)
            if cancelled():
                break
    place = {strategy.label: index for index, strategy in enumerate(plan.strategies)}
    in_order = sorted(done.values(), key=lambda outcome: (place[outcome.strategy], outcome.seed))
    return Batch(plan, tuple(in_order))


def _without_other_symbols(plan: Plan) -> Plan:
    """No symbol affects another, so the symbols outside the task need not be sent to the workers."""
    task = task_of(plan.scenario)
    if task.legs:
        return plan
    return replace(plan, scenario=plan.scenario.only(task.symbol))


def _check_plan(plan: Plan, jobs: int | None) -> None:
    if not plan.strategies:
        raise RehearsalError(phrase("strategy.value.no_strategies"))
    _check_range("runs", plan.runs, 1, MOST_RUNS)
    if jobs is not None:
        _check_range("jobs", jobs, 1, _MOST_JOBS)
    _check_range("timeout", plan.timeout_seconds, _SHORTEST_TIMEOUT_SECONDS, _LONGEST_TIMEOUT_SECONDS)


def _check_range(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise RehearsalError(phrase("strategy.value.range", name=name, value=value, least=least, most=most))
