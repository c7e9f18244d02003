"""A batch in words, for the command line, scripts and the window."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from engine.model.phrases import phrase
from engine.model.times import MILLISECOND
from engine.strategies.batch import Batch
from engine.strategies.comparison import CostDifference, StrategyComparison, StrategySummary, leg_means, spread
from engine.tasks.conduct import codes
from engine.tasks.score import task_of
from engine.words import formats, say, tell

_SEEDS_NAMED = 8


def heading(batch: Batch) -> str:
    plan = batch.plan
    task = task_of(batch.plan.scenario)
    kind = "basket" if task.legs else task.side or "profit"
    aim = phrase(f"rehearsal.aim.{kind}", qty=task.qty, symbol=task.symbol, count=len(task.legs))
    return say(
        "rehearsal.heading", name=plan.scenario.name, aim=aim, first=plan.seeds[0], last=plan.seeds[-1],
        rules=plan.scenario.rules, latency=f"{plan.latency / MILLISECOND:g}",
    )  # fmt: skip


def notes(batch: Batch) -> Iterator[str]:
    """What would make the figures mislead if it went unsaid."""
    plan = batch.plan
    if batch.cancelled:
        yield say("rehearsal.note.cancelled", done=len(batch.outcomes), total=plan.runs * len(plan.strategies))
    if batch.failures:
        yield say("rehearsal.note.failed", count=len(batch.failures))
    if task_of(plan.scenario).symbol not in plan.scenario.markets:
        yield say("rehearsal.note.no_market")
    for strategy in plan.strategies:
        own = [outcome for outcome in batch.outcomes if outcome.strategy == strategy.name]
        if first := next((outcome.first_rejection for outcome in own if outcome.first_rejection), None):
            count = sum(outcome.rejected for outcome in own)
            yield say("rehearsal.note.rejected", name=strategy.name, count=count, reason=first)
        flagged = [(outcome.seed, outcome.score.flags) for outcome in own if outcome.score and outcome.score.flags]
        for code in codes(flag for _, flags in flagged for flag in flags):
            found = {seed: flag for seed, flags in flagged for flag in flags if flag.code == code}
            seed, flag = next(iter(found.items()))
            yield say("rehearsal.note.flagged", name=strategy.name, count=len(found), seed=seed, reason=flag.reason)


def strategy_name(summary: StrategySummary) -> str:
    return say("rehearsal.flagged", name=summary.strategy) if summary.flagged else summary.strategy


def pair_name(difference: CostDifference) -> str:
    return say("rehearsal.pair", first=difference.first, second=difference.second)


def interval_text(difference: CostDifference) -> str:
    if difference.interval is None:
        return formats.BLANK
    return say("rehearsal.span", low=difference.interval[0], high=difference.interval[1])


def failure_lines(batch: Batch) -> Iterator[str]:
    """One line for the seeds on which a strategy failed in the same way."""
    alike: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for outcome in batch.outcomes:
        if outcome.failure:
            alike[outcome.strategy, tell(outcome.failure)].append(outcome.seed)
    for (name, problem), seeds in alike.items():
        named = ", ".join(map(str, seeds[:_SEEDS_NAMED]))
        if len(seeds) > _SEEDS_NAMED:
            named = say("rehearsal.more_seeds", seeds=named, more=len(seeds) - _SEEDS_NAMED)
        yield say("rehearsal.failure", name=name, count=len(seeds), seeds=named, problem=problem)


def account(batch: Batch, comparison: StrategyComparison, *, with_failures: bool = True) -> str:
    parts = [[heading(batch), *notes(batch)]]
    if summaries := sorted((each for each in comparison.summaries if each.costs), key=lambda each: each.flagged > 0):
        heads = _heads("strategy", "closes", "mean", "risk", "median", "middle", "mean_fill", "middle_fill")
        parts.append([say(f"rehearsal.axis.{comparison.against}"), *_table([heads, *map(_summary_row, summaries)])])
    if legs := leg_means(batch, comparison.against):
        names = [each.strategy for each in summaries]
        rows = [
            [
                leg.symbol,
                say(f"term.side.{leg.side}"),
                formats.qty(leg.qty),
                *(formats.number(means.get(name)) for name in names),
            ]
            for leg, means in legs
        ]
        parts.append([say("rehearsal.axis.legs"), *_table([[*_heads("symbol", "side", "qty"), *names], *rows])])
    if comparison.differences:
        heads = _heads("pair", "saving", "interval", "cheaper_on", "clear")
        parts.append([say("rehearsal.axis.difference"), *_table([heads, *map(_pair_row, comparison.differences)])])
    parts += [list(failure_lines(batch)) if with_failures else [], [tell(comparison.verdict)]]
    return "\n\n".join("\n".join(part) for part in parts if part)


def _heads(*names: str) -> list[str]:
    return [say(f"rehearsal.column.{name}") for name in names]


def _summary_row(summary: StrategySummary) -> list[str]:
    cost = spread(summary.costs)
    fill = spread(summary.fills)
    return [
        strategy_name(summary), formats.qty(len(summary.costs)),
        formats.number(cost.mean), formats.number(cost.risk), formats.number(cost.median),
        say("rehearsal.span", low=cost.low, high=cost.high),
        formats.number(fill.mean), say("rehearsal.span", low=fill.low, high=fill.high),
    ]  # fmt: skip


def _pair_row(each: CostDifference) -> list[str]:
    return [
        pair_name(each), formats.number(each.mean), interval_text(each),
        say("rehearsal.progress", done=each.first_cheaper, total=each.pairs),
        say("rehearsal.yes" if each.clear else "rehearsal.no"),
    ]  # fmt: skip


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
    for name, *figures in rows:
        yield "  ".join(
            ["", name.ljust(first), *(cell.rjust(width) for cell, width in zip(figures, widths, strict=True))]
        )
