"""What a batch shows: each strategy's distribution, the differences seed by seed, and whether any wins."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from statistics import fmean

from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Leg
from engine.strategies.batch import Batch
from engine.strategies.contests import Contest, CostDifference, Standing, hold_contest
from engine.strategies.strategy import Strategy
from engine.strategies.summaries import StrategySummary, summarise
from engine.strategies.verdicts import verdict_of
from engine.tasks.score import BasketScore, Measure, judged_by, task_of


@dataclass(frozen=True, slots=True)
class StrategyComparison:
    against: Measure
    contests: tuple[Contest, ...]  # one for each size of the task, since costs at different sizes say nothing of skill
    settings: tuple[Contest, ...]  # within each size, one for each strategy whose constants are varied

    @property
    def summaries(self) -> list[StrategySummary]:
        """Size by size, in the batch's order, but with the unfinished after the others and the flagged last."""
        summaries = []
        for contest in self.contests:
            summaries += sorted(contest.entrants, key=lambda entrant: (entrant.flagged > 0, entrant.unfinished))
        return summaries

    @property
    def differences(self) -> list[CostDifference]:
        return [difference for contest in self.contests for difference in contest.differences]

    @property
    def standings(self) -> dict[str, Standing]:
        """By label: how each strategy stands among those of its size."""
        return {label: standing for contest in self.contests for label, standing in contest.standings.items()}

    def outdone_settings(self, contest: Contest) -> list[Contest]:
        """Returns the contests among a strategy's own settings that the verdict at that size does not settle."""
        leader = contest.best.played.name if contest.best else None
        return [
            settings
            for settings in self.settings
            if settings.size == contest.size
            and settings.entrants[0].played.name != leader
            and len(settings.contenders) > 1
            and settings.is_ranked
        ]

    @property
    def has_many_sizes(self) -> bool:
        return len(self.contests) > 1

    @property
    def winner(self) -> str | None:
        """The winner's label. There is none across sizes."""
        winner = None if self.has_many_sizes else self.contests[0].winner
        return winner.strategy if winner else None

    @property
    def verdict(self) -> Phrase:
        if self.has_many_sizes:
            return phrase("strategy.verdict.by_size")
        return verdict_of(self.contests[0], self.against)


def usual_measure(batch: Batch) -> Measure:
    return "tracking" if judged_by(task_of(batch.plan.scenario)) == "tracking" else "arrival"


def compare(batch: Batch, against: Measure | None = None) -> StrategyComparison:
    against = against or usual_measure(batch)
    summaries = summarise(batch, against)
    by_size = _grouped(summaries, lambda played: played.size)
    settings = []
    for same_size in by_size:
        by_name = _grouped(same_size, lambda played: played.name)
        settings += [hold_contest(group) for group in by_name if len(group) > 1]
    return StrategyComparison(against, tuple(map(hold_contest, by_size)), tuple(settings))


def _grouped(summaries: Iterable[StrategySummary], key: Callable[[Strategy], Hashable]) -> list[list[StrategySummary]]:
    groups: dict[Hashable, list[StrategySummary]] = {}
    for summary in summaries:
        groups.setdefault(key(summary.played), []).append(summary)
    return list(groups.values())


def leg_means(batch: Batch, against: Measure) -> list[tuple[Leg, dict[str, float]]]:
    """Returns each leg of a basket, with each strategy's mean cost on that leg."""
    baskets: dict[str, list[BasketScore]] = {}
    for outcome in batch.outcomes:
        if isinstance(outcome.score, BasketScore):
            baskets.setdefault(outcome.strategy, []).append(outcome.score)
    if not baskets:
        return []
    legs = []
    for place, leg in enumerate(task_of(batch.plan.scenario).legs):
        means = {}
        for name, scores in baskets.items():
            means[name] = fmean(score.legs[place].bps(against) for score in scores)
        legs.append((leg, means))
    return legs
