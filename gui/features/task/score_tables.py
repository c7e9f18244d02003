"""The columns of the score tables, in which a row is a trader, a strategy or a basket's leg."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from engine.files.tables.export import Kind
from engine.simulation.scenario import Task
from engine.tasks.conduct import codes
from engine.tasks.score import AnyScore, Score, judged_by
from engine.words import say, tell
from gui.theme import theme
from gui.widgets.columns import Column


class ScoreFigure(NamedTuple):
    read: Callable[[AnyScore], float]
    kind: Kind


FIGURES = {
    "done": ScoreFigure(lambda score: score.done, "qty"),
    "arrival_bps": ScoreFigure(lambda score: score.bps("arrival"), "number"),
    "close_bps": ScoreFigure(lambda score: score.bps("close"), "number"),
    "tracking_bps": ScoreFigure(lambda score: score.bps("tracking"), "number"),
    "cost": ScoreFigure(lambda score: score.cost("arrival"), "money"),
    "profit": ScoreFigure(lambda score: score.profit, "money"),
}
_ALWAYS_SHOWN = ("done", "arrival_bps", "close_bps")


class _ScoredRow(Protocol):
    @property
    def score(self) -> AnyScore | None: ...


class LegLine(NamedTuple):
    score: Score
    adds: float  # the basis points that this leg adds to the basket's figure


def judged_figures(task: Task | None) -> list[str]:
    """Returns the names of the figures that the task is judged by."""
    if task is None or task.side is None:
        return ["profit"]
    return ["arrival_bps", "cost"] if judged_by(task) == "arrival" else ["tracking_bps"]


def figures_for(task: Task | None) -> list[str]:
    """Returns the names of the figures to show: those of every task, and those that this one is judged by."""
    shown = {*_ALWAYS_SHOWN, *judged_figures(task)}
    return [name for name in FIGURES if name in shown]


def score_columns(task: Task | None) -> list[Column]:
    return [_score_column(name) for name in figures_for(task)]


def deciding_columns(task: Task | None) -> list[Column]:
    """Returns only the figures that decide a place: the shares done, and those that the task is judged by."""
    return [_score_column(name) for name in ("done", *judged_figures(task))]


def columns_with_cost(task: Task | None) -> list[Column]:
    """As `score_columns`, with the cost in dollars whatever judges the task."""
    names = dict.fromkeys([*figures_for(task), "cost"])
    return [_score_column(name) for name in names]


def _score_column(name: str) -> Column:
    figure = FIGURES[name]

    def value(row: _ScoredRow) -> float | None:
        return figure.read(row.score) if row.score else None

    return Column(say(f"trade.score.{name}"), value, figure.kind, tooltip=say(f"trade.score.{name}_tip"))


def remarks_column(in_brief: Callable[[AnyScore], str]) -> Column:
    return Column(say("blotter.column.note"), lambda row: in_brief(row.score), hue=lambda _: theme().error)


def why_placed_lower(score: AnyScore) -> str:
    """Returns, in brief, all that puts a whole run after the others."""
    if not score.unfinished:
        return _remarks_in_brief(score)
    undone = say("task.unfinished_brief", percent=score.undone_percent)
    return f"{undone} {_remarks_in_brief(score)}".strip()


def _remarks_in_brief(score: AnyScore) -> str:
    """Returns the name of each conduct flag, and then the full text of each breach."""
    flags = [say(f"task.conduct.name.{code}").capitalize() + "." for code in codes(score.flags)]
    breaches = [tell(breach) for breach in score.breaches]
    return " ".join(flags + breaches)


def leg_columns(task: Task | None) -> list[Column]:
    symbol = Column(say("basket.column.symbol"), lambda leg: leg.score.task.symbol)
    side = Column(
        say("basket.column.side"),
        lambda leg: say(f"term.side.{leg.score.task.side}"),
        hue=lambda leg: theme().side(leg.score.task.side),
    )
    adds = Column(
        say("basket.column.adds"),
        lambda leg: leg.adds,
        "number",
        hue=lambda _: theme().near,
        tooltip=say("basket.tip.adds"),
    )
    target = Column(say("basket.column.target"), lambda leg: leg.score.task.qty, "qty")
    return [symbol, side, adds, target, *score_columns(task), remarks_column(_remarks_in_brief)]
