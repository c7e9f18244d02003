"""The written report on a batch of strategy runs, for the command line, scripts and the window."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from engine.model.phrases import Phrase, phrase
from engine.model.prices import DOLLAR
from engine.model.times import MILLISECOND
from engine.strategies.batch import Batch
from engine.strategies.comparison import StrategyComparison, leg_means
from engine.strategies.contests import FEWEST_PAIRS, CostDifference
from engine.strategies.negative_sizes import negative_size_warning
from engine.strategies.summaries import StrategySummary, mean_undone_share, spread
from engine.strategies.trials import TrialOutcome
from engine.strategies.verdicts import own_settings_text, verdict_text
from engine.tasks.attribution import CostParts
from engine.tasks.score import Measure, is_unfinished, task_of
from engine.words import formats, say, tell

_MOST_SEEDS_NAMED = 8
_GAP = "  "


def heading(batch: Batch) -> str:
    plan = batch.plan
    task = task_of(plan.scenario)
    kind = "basket" if task.legs else (task.side or "profit")
    sizes = dict.fromkeys(strategy.size or task.qty for strategy in plan.strategies)
    shares = " / ".join(map(formats.qty, sizes))
    if len(plan.seeds) == 1:
        seeds = phrase("rehearsal.one_seed", seed=plan.seeds[0])
    else:
        seeds = phrase("rehearsal.seeds", first=plan.seeds[0], last=plan.seeds[-1])
    return say(
        "rehearsal.heading",
        name=plan.scenario.name,
        aim=phrase(f"rehearsal.aim.{kind}", qty=shares, symbol=task.symbol, count=len(task.legs)),
        seeds=seeds,
        rules=plan.scenario.rules,
        latency=f"{plan.latency / MILLISECOND:g}",
    )


def notes(batch: Batch) -> Iterator[str]:
    """Yields the warnings that a reader needs beside the figures, such as that some runs failed."""
    plan = batch.plan
    if batch.cancelled:
        yield say("rehearsal.note.cancelled", done=len(batch.outcomes), total=plan.trial_count)
    if batch.failures:
        yield say("rehearsal.note.failed", count=len(batch.failures))
    if task_of(plan.scenario).symbol not in plan.scenario.markets:
        yield say("rehearsal.note.no_market")
    for name, outcomes in batch.by_strategy().items():
        yield from _rejection_notes(name, outcomes)
        yield from _flag_notes(name, outcomes)
        undone_share = mean_undone_share(outcomes)
        if is_unfinished(undone_share):
            yield say("rehearsal.note.unfinished", name=name, percent=float(100 * undone_share))
    yield from cures(batch)


def cures(batch: Batch) -> Iterator[str]:
    """Yields how to avoid the one flag that a strategy earns by oversight."""
    in_odd_lots = dict.fromkeys(
        batch.plan.by_label[outcome.strategy].name
        for outcome in batch.outcomes
        if outcome.score and any(flag.code == "odd_lots" for flag in outcome.score.flags)
    )
    if in_odd_lots:
        yield say("rehearsal.note.round_to_lots", names=", ".join(in_odd_lots))


def warnings(batch: Batch) -> Iterator[str]:
    """Yields the doubts about the values typed, and one warning for each file that gave a negative size."""
    yield from map(tell, batch.plan.doubts)
    lines: defaultdict[str, set[int]] = defaultdict(set)
    names: dict[str, str] = {}
    for outcome in batch.outcomes:
        if outcome.negative_lines:
            played = batch.plan.by_label[outcome.strategy]
            name = names.setdefault(played.filename, played.name)
            lines[name].update(outcome.negative_lines)
    for name, own_lines in lines.items():
        yield tell(negative_size_warning(name, own_lines))


def verdict_lines(comparison: StrategyComparison) -> list[str]:
    """Returns, for each size, the verdict, and then the best setting of each strategy that is not the best."""
    against = comparison.against
    lines = []
    for contest in comparison.contests:
        lines.append(verdict_text(contest, against))
        lines += [own_settings_text(settings, against) for settings in comparison.outdone_settings(contest)]
    return lines


def brief_verdict(comparison: StrategyComparison) -> str:
    """Returns the verdict in a few lines, however many sizes there are."""
    if not comparison.has_many_sizes:
        lines = verdict_lines(comparison)
        return " ".join(lines) if len(comparison.settings) == 1 else lines[0]
    finished = [summary for summary in comparison.summaries if summary.costs]
    if not finished:
        return say("strategy.verdict.nothing")
    has_rivals = len(comparison.contests[0].entrants) > 1
    verdict = _winners_by_size(comparison) if has_rivals else _cost_by_size(finished)
    unfinished = dict.fromkeys(summary.played.name for summary in finished if summary.unfinished)
    if unfinished:
        return say("rehearsal.unfinished_at_some", verdict=verdict, names=", ".join(unfinished))
    return verdict


def _cost_by_size(summaries: Sequence[StrategySummary]) -> str:
    smallest = min(summaries, key=lambda summary: summary.played.size or 0)
    largest = max(summaries, key=lambda summary: summary.played.size or 0)
    return say(
        "rehearsal.cost_by_size",
        name=smallest.played.name,
        low=smallest.mean_cost,
        least=smallest.played.size,
        high=largest.mean_cost,
        most=largest.played.size,
    )


def _winners_by_size(comparison: StrategyComparison) -> str:
    contested = [contest for contest in comparison.contests if contest.contenders]
    if contested and not any(contest.winner or contest.has_enough_closes for contest in contested):
        return say("strategy.verdict.too_few", least=FEWEST_PAIRS)
    sizes: defaultdict[str | None, list[str]] = defaultdict(list)
    for contest in comparison.contests:
        winner = contest.winner
        sizes[winner.played.label_at_its_size if winner else None].append(formats.qty(contest.size))
    undecided = sizes.pop(None, [])
    sentences = [say("rehearsal.wins_at", name=name, sizes=" / ".join(won)) for name, won in sizes.items()]
    if undecided:
        sentences.append(say("rehearsal.undecided_at", sizes=" / ".join(undecided)))
    if comparison.settings and (leaders := _leaders_by_size(comparison)):
        sentences.append(say("rehearsal.leaders", leaders=", ".join(leaders)))
    return " ".join(sentences)


def _leaders_by_size(comparison: StrategyComparison) -> list[str]:
    """Names the best on average at each size that has no clear winner."""
    return [
        say("rehearsal.leader_at", name=contest.best.played.label_at_its_size, qty=contest.size)
        for contest in comparison.contests
        if contest.best and contest.is_ranked and not contest.winner
    ]


def standing_texts(comparison: StrategyComparison) -> dict[str, str]:
    return {label: say(f"rehearsal.standing.{standing}") for label, standing in comparison.standings.items()}


def _rejection_notes(name: str, outcomes: Sequence[TrialOutcome]) -> Iterator[str]:
    reasons = [outcome.first_rejection for outcome in outcomes if outcome.first_rejection]
    if reasons:
        count = sum(outcome.rejected for outcome in outcomes)
        yield say("rehearsal.note.rejected", name=name, count=count, reason=reasons[0])


def _flag_notes(name: str, outcomes: Sequence[TrialOutcome]) -> Iterator[str]:
    """Yields a note for each kind of conduct flag, which names the first seed on which it was raised."""
    reasons: defaultdict[str, dict[int, Phrase]] = defaultdict(dict)  # by code, and then by seed
    for outcome in outcomes:
        if outcome.score:
            for flag in outcome.score.flags:
                reasons[flag.code][outcome.seed] = flag.reason
    for by_seed in reasons.values():
        seed = min(by_seed)
        yield say("rehearsal.note.flagged", name=name, count=len(by_seed), seed=seed, reason=by_seed[seed])


def marked_name(summary: StrategySummary, name: str) -> str:
    """Returns the name, with the reason why that strategy cannot win, if there is one."""
    if summary.flagged:
        return say("rehearsal.flagged", name=name)
    if summary.unfinished:
        return say("rehearsal.unfinished", name=name)
    return name


def pair_name(difference: CostDifference, names: Mapping[str, str]) -> str:
    """`names` gives each label as it is shown, with its mark if it cannot win."""
    return say("rehearsal.pair", first=names[difference.first], second=names[difference.second])


def interval_text(interval: tuple[float, float] | None) -> str:
    if interval is None:
        return formats.BLANK
    low, high = interval
    return say("rehearsal.span", low=low, high=high)


def failure_lines(batch: Batch) -> Iterator[str]:
    """Yields one line for each set of seeds on which a strategy failed in the same way."""
    alike: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for outcome in batch.outcomes:
        if outcome.failure:
            alike[outcome.strategy, tell(outcome.failure)].append(outcome.seed)
    for (name, problem), seeds in alike.items():
        named = ", ".join(map(str, seeds[:_MOST_SEEDS_NAMED]))
        if len(seeds) > _MOST_SEEDS_NAMED:
            named = say("rehearsal.more_seeds", seeds=named, more=len(seeds) - _MOST_SEEDS_NAMED)
        yield say("rehearsal.failure", name=name, count=len(seeds), seeds=named, problem=problem)


def account(batch: Batch, comparison: StrategyComparison, *, with_faults: bool = True) -> str:
    """`with_faults` includes the warnings and the failures, which the command line gives on stderr instead."""
    finished = [summary for summary in comparison.summaries if summary.costs]
    sections = [
        [heading(batch), *notes(batch)],
        _sweep_section(finished, comparison) if batch.plan.varied else _summary_section(finished, comparison.against),
        _parts_section(finished),
        _leg_section(batch, finished, comparison.against),
        _difference_section(comparison),
    ]
    if with_faults:
        sections.append([*warnings(batch), *failure_lines(batch)])
    sections.append(verdict_lines(comparison))
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _summary_section(summaries: Sequence[StrategySummary], against: Measure) -> list[str]:
    if not summaries:
        return []
    rows = [_titles("strategy", "closes", "mean", "risk", "median", "middle", "mean_fill", "middle_fill", "mean_money")]
    rows += [_summary_row(summary) for summary in summaries]
    return [say(f"rehearsal.axis.{against}"), *_table(rows)]


def _sweep_section(summaries: Sequence[StrategySummary], comparison: StrategyComparison) -> list[str]:
    if not summaries:
        return []
    standings = standing_texts(comparison)
    rows = [_titles("strategy", "closes", "mean", "interval", "risk", "mean_fill", "mean_money", "standing")]
    rows += [[*_sweep_row(summary), standings.get(summary.strategy, "")] for summary in summaries]
    return [say(f"rehearsal.axis.{comparison.against}"), *_table(rows)]


def _parts_section(summaries: Sequence[StrategySummary]) -> list[str]:
    rows = [
        [summary.strategy, *map(formats.number, summary.parts), formats.number(sum(summary.parts))]
        for summary in summaries
        if summary.parts
    ]
    if not rows:
        return []
    titles = _titles("strategy", *CostParts._fields, "total")
    return [say("rehearsal.axis.parts"), *_table([titles, *rows])]


def _leg_section(batch: Batch, summaries: Sequence[StrategySummary], against: Measure) -> list[str]:
    legs = leg_means(batch, against)
    if not legs:
        return []
    names = [summary.strategy for summary in summaries]
    rows = [_titles("symbol", "side", "qty") + names]
    for leg, means in legs:
        figures = [formats.number(means.get(name)) for name in names]
        rows.append([leg.symbol, say(f"term.side.{leg.side}"), formats.qty(leg.qty), *figures])
    return [say("rehearsal.axis.legs"), *_table(rows)]


def _difference_section(comparison: StrategyComparison) -> list[str]:
    differences = comparison.differences
    if not differences:
        return []
    rows = [_titles("pair", "saving", "interval", "cheaper_on", "clear")]
    names = {summary.strategy: marked_name(summary, summary.strategy) for summary in comparison.summaries}
    rows += [_difference_row(difference, names) for difference in differences]
    return [say("rehearsal.axis.difference"), *_table(rows)]


def _titles(*names: str) -> list[str]:
    return [say(f"rehearsal.column.{name}") for name in names]


def _summary_row(summary: StrategySummary) -> list[str]:
    cost = spread(summary.costs)
    fill = spread(summary.fills)
    return [
        marked_name(summary, summary.strategy),
        formats.qty(len(summary.costs)),
        formats.number(cost.mean),
        formats.number(cost.risk),
        formats.number(cost.median),
        say("rehearsal.span", low=cost.low, high=cost.high),
        formats.number(fill.mean),
        say("rehearsal.span", low=fill.low, high=fill.high),
        _whole_dollars(summary),
    ]


def _sweep_row(summary: StrategySummary) -> list[str]:
    cost = spread(summary.costs)
    return [
        summary.strategy,
        formats.qty(len(summary.costs)),
        formats.number(cost.mean),
        interval_text(summary.cost_interval),
        formats.number(cost.risk),
        formats.number(spread(summary.fills).mean),
        _whole_dollars(summary),
    ]


def _whole_dollars(summary: StrategySummary) -> str:
    money = summary.mean_money
    return formats.number(None if money is None else money / DOLLAR, decimals=0)


def _difference_row(difference: CostDifference, names: Mapping[str, str]) -> list[str]:
    return [
        pair_name(difference, names),
        formats.number(difference.mean),
        interval_text(difference.interval),
        say("rehearsal.progress", done=difference.first_cheaper, total=difference.pairs),
        say("rehearsal.yes" if difference.clear else "rehearsal.no"),
    ]


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yields indented lines, with the names to the left and the figures to the right."""
    columns = zip(*rows, strict=True)
    name_width, *figure_widths = (max(map(len, column)) for column in columns)
    for name, *figures in rows:
        cells = [name.ljust(name_width)]
        cells += [figure.rjust(width) for figure, width in zip(figures, figure_widths, strict=True)]
        yield (_GAP + _GAP.join(cells)).rstrip()
