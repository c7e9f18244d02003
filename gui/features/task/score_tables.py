"""The columns in which scores are listed: one a trader or a strategy, or one a leg."""

from collections.abc import Callable
from typing import Any, NamedTuple

from engine.files.tables.export import Kind
from engine.simulation.scenario import Task
from engine.tasks.conduct import codes
from engine.tasks.score import AnyScore, Score, judged_by
from engine.words import say, tell
from gui.theme import theme
from gui.widgets.columns import Column

FIGURES: dict[str, tuple[Callable[[AnyScore], Any], Kind]] = {
    "done": (lambda score: score.done, "qty"),
    "arrival_bps": (lambda score: score.bps("arrival"), "number"),
    "close_bps": (lambda score: score.bps("close"), "number"),
    "tracking_bps": (lambda score: score.bps("tracking"), "number"),
    "profit": (lambda score: score.profit, "money"),
}


class LegLine(NamedTuple):
    score: Score
    adds: float


def figures_for(task: Task | None) -> list[str]:
    """Profit makes way for tracking, where that is what counts."""
    return [
        name for name in FIGURES if name != ("profit" if task and judged_by(task) == "tracking" else "tracking_bps")
    ]


def score_columns(task: Task | None) -> list[Column]:
    """For rows that have a `score`, which may be None."""

    def of(name: str) -> Column:
        figure, kind = FIGURES[name]
        title = say(f"trade.score.{name}")
        tooltip = say(f"trade.score.{name}_tip")
        return Column(title, lambda row: figure(row.score) if row.score else None, kind, None, tooltip)

    return [of(name) for name in figures_for(task)]


def remarks_column() -> Column:
    def in_brief(score: AnyScore) -> str:
        flags = [say(f"task.conduct.name.{code}").capitalize() + "." for code in codes(score.flags)]
        return " ".join([*flags, *map(tell, score.breaches)])

    return Column(say("blotter.column.note"), lambda row: in_brief(row.score), hue=lambda _: theme().error)


def leg_columns(task: Task | None) -> list[Column]:
    return [
        Column(say("basket.column.symbol"), lambda leg: leg.score.task.symbol),
        Column(
            say("basket.column.side"),
            lambda leg: say(f"term.side.{leg.score.task.side}"),
            hue=lambda leg: theme().side(leg.score.task.side),
        ),
        Column(
            say("basket.column.adds"), lambda leg: leg.adds, "number", lambda _: theme().near, say("basket.tip.adds")
        ),
        Column(say("basket.column.target"), lambda leg: leg.score.task.qty, "qty"),
        *score_columns(task),
        remarks_column(),
    ]
