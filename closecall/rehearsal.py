"""The API for many days: strategies over the same seeds."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path

from closecall.day import Day, Source, as_day
from engine.files.atomic import write_atomic
from engine.model.commands import Side
from engine.model.phrases import phrase
from engine.model.times import MILLISECOND
from engine.simulation.scenario import Scenario
from engine.strategies.account import account, verdict_lines, warnings
from engine.strategies.batch import Batch, run_batch, to_latency
from engine.strategies.comparison import StrategyComparison, compare
from engine.strategies.constants import SIZE, Value
from engine.strategies.contests import Contest, Standing
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.results import LegResult, Result, result_of
from engine.strategies.sheets import batch_bytes, check_table_name
from engine.strategies.strategy import named_apart, read_strategy
from engine.strategies.summaries import spread
from engine.strategies.sweeps import Varied, doubts_about, has_values, swept
from engine.strategies.trials import DEFAULT_RUNS, DEFAULT_TIMEOUT_SECONDS, Plan
from engine.strategies.verdicts import verdict_text
from engine.tasks.score import MEASURES, Measure, with_task
from engine.tasks.values import RehearsalError, one_of, to_side, to_whole

__all__ = ["Difference", "LegResult", "Rehearsal", "Result", "SizeVerdict", "Summary", "make_plan", "rehearse"]

_ANY_SIZE = 1  # of a plain task whose size a sweep sets


@dataclass(frozen=True)
class Difference:
    """What `cheaper` saves on `dearer`, on average over the seeds that both finished, with its 95% interval."""

    cheaper: str
    dearer: str
    closes: int
    saving_bps: float
    interval: tuple[float, float] | None
    clear: bool


@dataclass(frozen=True)
class Summary:
    """One strategy, or one setting of it, over the closes that it finished. Costs are in the verdict's measure."""

    strategy: str
    params: dict[str, Value] = field(hash=False)
    label: str  # its name in `winner`, `differences` and the report, such as "split IN_CALL=25"
    closes: int
    mean_bps: float
    interval: tuple[float, float] | None  # 95%, for the mean
    risk_bps: float | None  # the sample's standard deviation, which one close does not have
    risk_interval: tuple[float, float] | None
    undone_percent: float  # of a task with a side, on average
    standing: Standing | None  # among those of its size; None if it is alone


@dataclass(frozen=True)
class SizeVerdict:
    """The outcome at one size of the task. Strategies are named by their labels."""

    qty: int | None  # None unless the size is varied
    winner: str | None
    best: str | None  # the cheapest of those that may win
    alike: list[str] = field(hash=False)  # the others that cannot be told from it
    text: str


class Rehearsal:
    """What `rehearse` found. Print it for the tables and the verdict."""

    def __init__(self, batch: Batch, against: Measure | None) -> None:
        comparison = compare(batch, against)
        self._batch = batch
        self._comparison = comparison
        self.results: list[Result] = [result_of(batch.plan, outcome) for outcome in batch.outcomes if outcome.score]
        self.failures: list[Result] = [result_of(batch.plan, outcome) for outcome in batch.failures]
        self.summaries: list[Summary] = _summaries(comparison)
        self.differences: list[Difference] = [
            Difference(paired.first, paired.second, paired.pairs, paired.mean, paired.interval, paired.clear)
            for paired in comparison.differences
        ]
        self.winner: str | None = comparison.winner
        self.verdict: str = "\n".join(verdict_lines(comparison))
        self.verdicts: list[SizeVerdict] = [_verdict(contest, comparison.against) for contest in comparison.contests]
        self.warnings: list[str] = list(warnings(batch))

    def __repr__(self) -> str:
        return account(self._batch, self._comparison)

    def open(self, strategy: Source, seed: int, params: Mapping[str, object] | None = None) -> Day:
        """Returns that strategy's day on that seed, at its end. Its orders are replayed, and its code does not run.

        In a sweep, give a label, or a name and the `params` of one setting.
        """
        label = self._label(fspath(strategy), params or {})
        for outcome in self._batch.outcomes:
            if (outcome.strategy, outcome.seed) == (label, seed):
                return Day(self._batch.plan.open(outcome)).run()
        raise RehearsalError(phrase("rehearsal.no_such_run", name=label, seed=seed))

    def save(self, path: Source) -> None:
        """Writes the runs as a table: a workbook, which has a summary too, or CSV. Raises SaveError."""
        target = Path(path)
        check_table_name(target)
        write_atomic(target, batch_bytes(target, self._batch, self._comparison))

    def _label(self, name: str, params: Mapping[str, object]) -> str:
        """Returns the label of the one setting with those values. If there is none, it is a label that no run has."""
        settings = [strategy for strategy in self._batch.plan.strategies if name in (strategy.name, strategy.label)]
        matching = [strategy for strategy in settings if has_values(strategy, params)]
        if len(matching) > 1:
            raise RehearsalError(phrase("rehearsal.which_setting", name=name, example=str(dict(matching[0].params))))
        if matching:
            return matching[0].label
        return " ".join([name, *(f"{varied}={value}" for varied, value in params.items())])


def _summaries(comparison: StrategyComparison) -> list[Summary]:
    standings = comparison.standings
    return [
        Summary(
            strategy=summary.played.name,
            params=dict(summary.played.params),
            label=summary.strategy,
            closes=len(summary.costs),
            mean_bps=summary.mean_cost,
            interval=summary.cost_interval,
            risk_bps=spread(summary.costs).risk,
            risk_interval=summary.risk_interval,
            undone_percent=float(100 * summary.undone_share),
            standing=standings.get(summary.strategy),
        )
        for summary in comparison.summaries
        if summary.costs
    ]


def _verdict(contest: Contest, against: Measure) -> SizeVerdict:
    winner = contest.winner
    best = contest.best
    return SizeVerdict(
        qty=contest.size,
        winner=winner.strategy if winner else None,
        best=best.strategy if best else None,
        alike=[summary.strategy for summary in contest.alike],
        text=verdict_text(contest, against),
    )


def make_plan(
    scenario: Scenario,
    strategies: Iterable[Source],
    runs: int,
    latency_ms: float,
    timeout_seconds: float,
    side: Side | None,
    qty: int | None,
    vary: Varied | None = None,
    *,
    breakdown: bool = False,
) -> Plan:
    varied = _by_name(vary)
    if side is not None and qty is None and SIZE in varied:
        qty = _ANY_SIZE
    if (side is None) != (qty is None):
        raise RehearsalError(phrase("strategy.value.side_and_qty"))
    if side is not None:
        symbol = scenario.task.symbol if scenario.task else None
        scenario = with_task(scenario, to_side(side), to_whole("qty", qty), symbol)
    named = named_apart(read_strategy(fspath(source)) for source in strategies)
    settings = swept(scenario, named, varied)
    doubts = doubts_about(named, varied)
    return Plan(scenario, settings, to_whole("runs", runs), to_latency(latency_ms), timeout_seconds, breakdown, doubts)


def _by_name(vary: object) -> Varied:
    if vary is None:
        return {}
    if not isinstance(vary, Mapping):
        raise RehearsalError(phrase("strategy.vary.not_by_name", value=repr(vary)))
    return vary


def rehearse(
    day: Day | Source,
    strategies: Iterable[Source] | Source,
    runs: int = DEFAULT_RUNS,
    *,
    side: Side | None = None,
    qty: int | None = None,
    against: Measure | None = None,
    latency_ms: float = DEFAULT_LATENCY / MILLISECOND,
    timeout_seconds: float = DEFAULT_TIMEOUT_SECONDS,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    vary: Varied | None = None,
    breakdown: bool = False,
) -> Rehearsal:
    """Runs each strategy, a bundled name or a Python file, over the same `runs` seeds of the day's scenario.

    They trade its task, or `qty` shares on `side`. With no `executor`, it spawns `jobs` workers, one a core by default.
    `progress(done, total)` is called after each run; if it raises, the batch stops.
    `vary` gives values for the strategies' constants or the task's `qty`, such as `{"IN_CALL": [0, 50, 100]}`.
    `breakdown` splits each cost into spread, impact, luck and the charge.
    """
    against = None if against is None else one_of("against", against, MEASURES)
    scenario = as_day(day)._run.scenario
    sources = [strategies] if isinstance(strategies, str | PathLike) else strategies
    plan = make_plan(scenario, sources, runs, latency_ms, timeout_seconds, side, qty, vary, breakdown=breakdown)
    return Rehearsal(run_batch(plan, jobs, executor, progress), against)
