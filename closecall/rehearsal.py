"""The API for many days: strategies over the same seeds."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from decimal import Decimal
from os import PathLike, fspath

from closecall.day import Day, Source, as_day
from engine.model.commands import Side
from engine.model.phrases import phrase
from engine.model.times import MILLISECOND
from engine.simulation.scenario import Scenario
from engine.strategies.account import account
from engine.strategies.batch import Batch, run_batch, to_latency
from engine.strategies.comparison import compare
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import named_apart, read_strategy
from engine.strategies.trials import DEFAULT_RUNS, DEFAULT_TIMEOUT_SECONDS, Plan, TrialOutcome
from engine.tasks.conduct import codes
from engine.tasks.score import MEASURES, AnyScore, BasketScore, Measure, Score, with_task
from engine.tasks.values import RehearsalError, in_dollars, one_of, to_side, to_whole
from engine.words import tell

_DECIMALS = 4


@dataclass(frozen=True)
class LegResult:
    """One leg of a basket, with the figures of a `Result`."""

    symbol: str
    close: Decimal
    filled: int
    cost_bps: float
    close_cost_bps: float
    tracking_bps: float
    conduct: list[str] = field(hash=False)


@dataclass(frozen=True)
class Result:
    """One strategy on one seed. If it failed, `error` says how, and its figures are None."""

    strategy: str
    seed: int
    close: Decimal | None = None  # a basket has none
    filled: int | None = None
    cost_bps: float | None = None  # against the arrival price, positive when worse, the charge included
    close_cost_bps: float | None = None  # the same, against the close
    rejected: int = 0
    error: str | None = None
    line: int | None = None
    tracking_bps: float | None = None  # the distance from the close, either way, the charge included
    conduct: list[str] = field(default_factory=list, hash=False)  # such as "wash"
    conduct_reasons: list[str] = field(default_factory=list, hash=False)  # in words, with the orders
    legs: list[LegResult] = field(default_factory=list, hash=False)  # a basket's


@dataclass(frozen=True)
class Difference:
    """What `cheaper` saves on `dearer`, on average over the seeds that both finished, with its 95% interval."""

    cheaper: str
    dearer: str
    closes: int
    saving_bps: float
    interval: tuple[float, float] | None
    clear: bool


class Rehearsal:
    """What `rehearse` found. Print it for the tables and the verdict."""

    def __init__(self, batch: Batch, against: Measure | None) -> None:
        self._batch = batch
        self._comparison = compare(batch, against)
        self.results: list[Result] = [result_of(outcome) for outcome in batch.outcomes if outcome.score]
        self.failures: list[Result] = [result_of(outcome) for outcome in batch.failures]
        self.differences: list[Difference] = [
            Difference(paired.first, paired.second, paired.pairs, paired.mean, paired.interval, paired.clear)
            for paired in self._comparison.differences
        ]
        self.winner: str | None = self._comparison.winner
        self.verdict: str = tell(self._comparison.verdict)

    def __repr__(self) -> str:
        return account(self._batch, self._comparison)

    def open(self, strategy: Source, seed: int) -> Day:
        """Returns that strategy's day on that seed, at its end. Its orders are replayed, and its code does not run."""
        for outcome in self._batch.outcomes:
            if (outcome.strategy, outcome.seed) == (fspath(strategy), seed):
                return Day(self._batch.plan.open(outcome)).run()
        raise RehearsalError(phrase("rehearsal.no_such_run", name=fspath(strategy), seed=seed))


def _bps(score: AnyScore, measure: Measure) -> float:
    return round(score.bps(measure), _DECIMALS)


def _leg_result(leg: Score) -> LegResult:
    return LegResult(
        symbol=leg.task.symbol,
        close=in_dollars(leg.close),
        filled=leg.done,
        cost_bps=_bps(leg, "arrival"),
        close_cost_bps=_bps(leg, "close"),
        tracking_bps=_bps(leg, "tracking"),
        conduct=list(codes(leg.flags)),
    )


def result_of(outcome: TrialOutcome) -> Result:
    score = outcome.score
    if score is None:
        error = tell(outcome.failure) if outcome.failure else None
        return Result(outcome.strategy, outcome.seed, rejected=outcome.rejected, error=error, line=outcome.line)
    if isinstance(score, BasketScore):
        close = None
        legs = [_leg_result(leg) for leg in score.legs]
    else:
        close = in_dollars(score.close)
        legs = []
    return Result(
        strategy=outcome.strategy,
        seed=outcome.seed,
        close=close,
        filled=score.done,
        cost_bps=_bps(score, "arrival"),
        close_cost_bps=_bps(score, "close"),
        tracking_bps=_bps(score, "tracking"),
        rejected=outcome.rejected,
        conduct=list(codes(score.flags)),
        conduct_reasons=[tell(flag.reason) for flag in score.flags],
        legs=legs,
    )


def make_plan(
    scenario: Scenario,
    strategies: Iterable[Source],
    runs: int,
    latency_ms: float,
    timeout_seconds: float,
    side: Side | None,
    qty: int | None,
) -> Plan:
    if (side is None) != (qty is None):
        raise RehearsalError(phrase("strategy.value.side_and_qty"))
    if side is not None:
        symbol = scenario.task.symbol if scenario.task else None
        scenario = with_task(scenario, to_side(side), to_whole("qty", qty), symbol)
    named = named_apart(read_strategy(fspath(source)) for source in strategies)
    return Plan(scenario, named, to_whole("runs", runs), to_latency(latency_ms), timeout_seconds)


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
) -> Rehearsal:
    """Runs each strategy, a bundled name or a Python file, over the same `runs` seeds of the day's scenario.

    They trade its task, or `qty` shares on `side`. With no `executor`, it spawns `jobs` workers, one a core by default.
    `progress(done, total)` is called after each run; if it raises, the batch stops.
    """
    against = None if against is None else one_of("against", against, MEASURES)
    scenario = as_day(day)._run.scenario
    sources = [strategies] if isinstance(strategies, str | PathLike) else strategies
    plan = make_plan(scenario, sources, runs, latency_ms, timeout_seconds, side, qty)
    return Rehearsal(run_batch(plan, jobs, executor, progress), against)
