"""A contest's outcome in words."""

from collections.abc import Sequence

from engine.model.phrases import Phrase, phrase
from engine.strategies.contests import FEWEST_PAIRS, Contest
from engine.strategies.strategy import Strategy
from engine.strategies.summaries import StrategySummary
from engine.tasks.score import Measure
from engine.words import say, tell

_MOST_NAMED = 10


def verdict_text(contest: Contest, against: Measure) -> str:
    return _at_its_size(contest, tell(verdict_of(contest, against)))


def own_settings_text(settings: Contest, against: Measure) -> str:
    """Says which setting suits a strategy that is not the best of all."""
    verdict = say("strategy.verdict.own_settings", verdict=_on_contenders(settings, against))
    return _at_its_size(settings, verdict)


def _at_its_size(contest: Contest, verdict: str) -> str:
    if contest.size is None:
        return verdict
    starts_with_a_name = any(verdict.startswith(f"{entrant.played.name} ") for entrant in contest.entrants)
    if not starts_with_a_name:
        verdict = verdict[0].lower() + verdict[1:]
    return say("strategy.verdict.at_size", qty=contest.size, verdict=verdict)


def verdict_of(contest: Contest, against: Measure) -> Phrase:
    verdict = _on_contenders(contest, against)
    winner = contest.winner
    if winner and winner.failed:
        verdict = phrase("strategy.verdict.but_failed", verdict=verdict, count=winner.failed)
    if contest.unfinished:
        verdict = phrase("strategy.verdict.unfinished", verdict=verdict, names=_names(contest, contest.unfinished))
    if contest.flagged:
        verdict = _with_flagged(verdict, contest)
    return verdict


def _on_contenders(contest: Contest, against: Measure) -> Phrase:
    best = contest.best
    if best is None:
        return phrase("strategy.verdict.none_may_win" if contest.unfinished else "strategy.verdict.nothing")
    name = best.played.label_at_its_size
    is_alone = len(contest.contenders) == 1
    if is_alone and not contest.unfinished:
        if best.played.params:
            return phrase("strategy.verdict.costs", name=name, bps=best.mean_cost)
        return phrase("strategy.verdict.alone", name=name)
    if contest.winner is None and not contest.has_enough_closes:
        return phrase("strategy.verdict.too_few", least=FEWEST_PAIRS)
    if is_alone:
        key = "only_unflagged" if contest.flagged else "only_finisher"
        return phrase(f"strategy.verdict.{key}", name=name)
    if contest.winner and not contest.is_of_settings:
        return _victory(contest, best, against)
    if best.played.setting:
        return _on_settings(contest, best)
    is_undercut = any(other.mean_cost < best.mean_cost for other in (*contest.unfinished, *contest.flagged))
    key = "no_winner_of_rest" if is_undercut else "no_winner"
    return phrase(f"strategy.verdict.{key}", name=name, others=_names(contest, contest.alike))


def _on_settings(contest: Contest, best: StrategySummary) -> Phrase:
    name = best.played.name
    setting = best.played.setting
    alike = contest.alike
    if not alike:
        return phrase("strategy.verdict.best_setting", name=name, setting=setting, bps=best.mean_cost)
    others = _names(contest, alike, subject=name)
    return phrase(
        "strategy.verdict.alike", name=name, setting=setting, bps=best.mean_cost, others=others, count=len(alike)
    )


def _victory(contest: Contest, winner: StrategySummary, against: Measure) -> Phrase:
    narrowest = min(contest.clear_wins(winner), key=lambda win: win.mean)
    runner_up = next(rival for rival in contest.contenders if rival.strategy == narrowest.second)
    assert narrowest.interval is not None  # a clear win always has one
    low, high = narrowest.interval
    return phrase(
        "strategy.verdict.closest" if against == "tracking" else "strategy.verdict.winner",
        name=winner.played.label_at_its_size,
        other=runner_up.played.label_at_its_size,
        bps=narrowest.mean,
        low=low,
        high=high,
        pairs=narrowest.pairs,
    )


def _with_flagged(verdict: Phrase, contest: Contest) -> Phrase:
    """Adds to the verdict the names of the strategies that were left out for their conduct."""
    names = _names(contest, contest.flagged)
    if len(contest.contenders) > 1 or contest.unfinished:
        return phrase("strategy.verdict.flagged.2", verdict=verdict, names=names)
    if best := contest.best:
        return phrase("strategy.verdict.flagged.1", name=best.played.label_at_its_size, names=names)
    return phrase("strategy.verdict.flagged.0", names=names)


def _names(contest: Contest, entrants: Sequence[StrategySummary], subject: str | None = None) -> Phrase | str:
    """Lists the entrants, strategy by strategy: `split (IN_CALL=0, 25) and moc`.

    The strategy that the sentence is about comes first, and is not named again.
    """
    if contest.is_of_settings:
        subject = contest.entrants[0].played.name
    named = entrants[:_MOST_NAMED]
    by_name: dict[str, list[Strategy]] = {entrant.played.name: [] for entrant in named}
    for entrant in contest.entrants:  # for the settings' own order
        if entrant in named:
            by_name[entrant.played.name].append(entrant.played)
    groups = [_group_text(name, settings) for name, settings in by_name.items() if name != subject]
    if subject in by_name:
        groups.insert(0, _settings_text(by_name[subject]))
    if len(entrants) > _MOST_NAMED:
        return phrase("strategy.verdict.and_more", names=", ".join(groups), more=len(entrants) - _MOST_NAMED)
    *others, last = groups
    return phrase("strategy.verdict.and_last", names=", ".join(others), last=last) if others else last


def _group_text(name: str, settings: Sequence[Strategy]) -> str:
    if len(settings) == 1:
        return settings[0].label_at_its_size
    return f"{name} ({_settings_text(settings)})"


def _settings_text(settings: Sequence[Strategy]) -> str:
    """Where one constant is varied, it is named only once."""
    first, *others = settings
    if len(first.set_constants) != 1:
        return ", ".join(strategy.setting for strategy in settings)
    values = [str(value) for strategy in others for value in strategy.set_constants.values()]
    return ", ".join([first.setting, *values])
