"""One strategy on one seed, and what comes of it."""

import pickle
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from engine.strategies.draws import script_maker
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.script import StrategyFault
from engine.strategies.strategy import Strategy
from engine.strategies.sweeps import with_size
from engine.strategies.whole_day import WholeDay
from engine.tasks.attribution import CostParts
from engine.tasks.score import AnyScore, BasketScore, task_of

DEFAULT_RUNS = 100
DEFAULT_TIMEOUT_SECONDS = 15.0
_LEGS_PER_TIMEOUT = 10


class Trial(NamedTuple):
    strategy: str  # its label
    seed: int

    def failed(self, why: Phrase, line: int | None = None) -> "TrialOutcome":
        return TrialOutcome(self.strategy, self.seed, failure=why, line=line)

    def lost(self, error: BaseException) -> "TrialOutcome":
        """Returns the outcome of a trial that failed through no fault of the strategy."""
        return self.failed(phrase("strategy.fault.lost", cause=f"{type(error).__name__}: {error}"))


@dataclass(frozen=True, slots=True)
class TrialOutcome:
    """What came of one trial. It has a score or a failure, never both."""

    strategy: str  # its label
    seed: int
    score: AnyScore | None = None
    failure: Phrase | None = None
    line: int | None = None  # where the strategy raised
    rejected: int = 0
    first_rejection: Phrase | None = None
    packed: bytes = field(default=b"", repr=False)  # the commands sent, pickled to save memory in a large batch
    negative_lines: tuple[int, ...] = ()  # where the strategy gave a negative size
    leg_parts: tuple[CostParts, ...] = ()  # with a breakdown: for each leg, or for the one symbol

    @property
    def parts(self) -> CostParts | None:
        """With a breakdown, where the cost against the arrival price came from."""
        if self.score is None or not self.leg_parts:
            return None
        if isinstance(self.score, BasketScore):
            return CostParts(*map(self.score.weighted, zip(*self.leg_parts, strict=True)))
        return self.leg_parts[0]


@dataclass(frozen=True)
class Plan:
    """Every strategy meets the same seeds, which count up from the scenario's own."""

    scenario: Scenario
    strategies: tuple[Strategy, ...]
    runs: int
    latency: Time = DEFAULT_LATENCY
    timeout_seconds: float = DEFAULT_TIMEOUT_SECONDS
    breakdown: bool = False  # whether each cost is split into spread, impact and luck
    doubts: tuple[Phrase, ...] = ()  # where the values of a sweep could have been meant otherwise

    @cached_property
    def by_label(self) -> dict[str, Strategy]:
        return {strategy.label: strategy for strategy in self.strategies}

    @property
    def varied(self) -> list[str]:
        """The names that a sweep sets."""
        return list(dict.fromkeys(name for strategy in self.strategies for name, _ in strategy.params))

    def only(self, label: str) -> "Plan":
        return replace(self, strategies=(self.by_label[label],))

    def scenario_of(self, label: str, seed: int) -> Scenario:
        """Returns the scenario that a trial plays, with its seed and its task's size."""
        scenario = replace(self.scenario, seed=seed)
        size = self.by_label[label].size
        return scenario if size is None else with_size(scenario, size)

    @property
    def seeds(self) -> range:
        return range(self.scenario.seed, self.scenario.seed + self.runs)

    @property
    def trial_count(self) -> int:
        return self.runs * len(self.strategies)

    @property
    def patience_seconds(self) -> float:
        """How long one trial may take: the timeout, and a tenth more for each leg of a basket after the first.

        A breakdown doubles it.
        """
        further_legs = max(0, len(task_of(self.scenario).legs) - 1)
        seconds = self.timeout_seconds * (1 + further_legs / _LEGS_PER_TIMEOUT)
        return 2 * seconds if self.breakdown else seconds

    def trials(self) -> list[Trial]:
        """Lists the trials seed by seed, so that a batch cut short still has pairs to compare."""
        return [Trial(label, seed) for seed in self.seeds for label in self.by_label]

    def play(self, trial: Trial) -> TrialOutcome:
        strategy = self.by_label[trial.strategy]
        run = Run(self.scenario_of(trial.strategy, trial.seed), rewindable=False)
        with script_maker(strategy) as make_script:
            day = WholeDay(strategy, self.latency, make_script, self.breakdown)
            try:
                score = day.play(run)
                outcome = TrialOutcome(trial.strategy, trial.seed, score, leg_parts=tuple(day.leg_parts))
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
            negative_lines=tuple(sorted(day.negative_lines)),
        )

    def open(self, outcome: TrialOutcome) -> Run:
        """Returns that trial's run at its start, with the strategy's orders as the user's. No strategy's code runs."""
        commands = pickle.loads(outcome.packed) if outcome.packed else ()
        return Run(self.scenario_of(outcome.strategy, outcome.seed), commands)
