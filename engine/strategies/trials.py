"""One strategy on one seed, and what comes of it."""

import pickle
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.script import StrategyFault
from engine.strategies.strategy import Strategy
from engine.strategies.whole_day import WholeDay
from engine.tasks.score import AnyScore, task_of

DEFAULT_RUNS = 100
DEFAULT_TIMEOUT_SECONDS = 15.0
_LEGS_PER_TIMEOUT = 10


class Trial(NamedTuple):
    strategy: str
    seed: int

    def failed(self, why: Phrase, line: int | None = None) -> "TrialOutcome":
        return TrialOutcome(self.strategy, self.seed, failure=why, line=line)

    def lost(self, error: BaseException) -> "TrialOutcome":
        """Returns the outcome of a trial that failed through no fault of the strategy."""
        return self.failed(phrase("strategy.fault.lost", cause=f"{type(error).__name__}: {error}"))


@dataclass(frozen=True, slots=True)
class TrialOutcome:
    """What came of one trial. It has a score or a failure, never both."""

    strategy: str
    seed: int
    score: AnyScore | None = None
    failure: Phrase | None = None
    line: int | None = None  # where the strategy raised
    rejected: int = 0
    first_rejection: Phrase | None = None
    packed: bytes = field(default=b"", repr=False)  # the commands sent, pickled to save memory in a large batch


@dataclass(frozen=True, slots=True)
class Plan:
    """Every strategy meets the same seeds, which count up from the scenario's own."""

    scenario: Scenario
    strategies: tuple[Strategy, ...]
    runs: int
    latency: Time = DEFAULT_LATENCY
    timeout_seconds: float = DEFAULT_TIMEOUT_SECONDS

    @property
    def seeds(self) -> range:
        return range(self.scenario.seed, self.scenario.seed + self.runs)

    @property
    def trial_count(self) -> int:
        return self.runs * len(self.strategies)

    @property
    def patience_seconds(self) -> float:
        """How long one trial may take: the timeout, and a tenth more for each leg of a basket after the first."""
        further_legs = max(0, len(task_of(self.scenario).legs) - 1)
        return self.timeout_seconds * (1 + further_legs / _LEGS_PER_TIMEOUT)

    def trials(self) -> list[Trial]:
        """Lists the trials seed by seed, so that a batch cut short still has pairs to compare."""
        return [Trial(strategy.name, seed) for seed in self.seeds for strategy in self.strategies]

    def play(self, trial: Trial) -> TrialOutcome:
        strategy = next(strategy for strategy in self.strategies if strategy.name == trial.strategy)
        run = Run(replace(self.scenario, seed=trial.seed), rewindable=False)
        day = WholeDay(strategy, self.latency)
        try:
            outcome = TrialOutcome(trial.strategy, trial.seed, score=day.play(run))
        except StrategyFault as fault:
            outcome = trial.failed(fault.phrase, fault.line)
        except Exception as error:  # a fault of ours must not lose the other results either
            outcome = trial.lost(error)
        rejections = day.rejections
        return replace(
            outcome,
            rejected=len(rejections),
            first_rejection=rejections[0] if rejections else None,
            packed=pickle.dumps(day.sent),
        )

    def open(self, outcome: TrialOutcome) -> Run:
        """Returns that trial's run at its start, with the strategy's orders as the user's. No strategy's code runs."""
        commands = pickle.loads(outcome.packed) if outcome.packed else ()
        return Run(replace(self.scenario, seed=outcome.seed), commands)
