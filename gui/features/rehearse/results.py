"""A batch's results, a page at a time."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from engine.model.prices import Price
from engine.simulation.scenario import Leg
from engine.strategies.account import strategy_name
from engine.strategies.batch import Batch
from engine.strategies.comparison import StrategyComparison, leg_means
from engine.strategies.trials import TrialOutcome
from engine.tasks.score import AnyScore, Score
from engine.words import say, tell
from gui.features.rehearse.pictures import Differences, Distributions
from gui.theme import theme
from gui.widgets.columns import Column
from gui.widgets.table import TableView

PAGES = ("cost", "fill", "differences", "legs", "runs", "failures")


class _LegCosts(NamedTuple):
    leg: Leg
    means: dict[str, float]  # by strategy


def _trial_columns() -> list[Column]:
    return [
        Column(say("rehearsal.column.strategy"), lambda outcome: outcome.strategy),
        Column(say("rehearsal.column.seed"), lambda outcome: outcome.seed),
    ]


def _run_columns() -> list[Column]:
    def scored(figure: Callable[[AnyScore], object]) -> Callable[[TrialOutcome], object]:
        """Returns a column's reader for that figure of the score. A trial with no score gets a blank."""
        return lambda outcome: figure(outcome.score) if outcome.score else None

    def close(score: AnyScore) -> Price | None:
        return score.close if isinstance(score, Score) else None

    def conduct(score: AnyScore) -> str:
        return " ".join(tell(flag.reason) for flag in score.flags)

    return [
        *_trial_columns(),
        Column(say("rehearsal.column.close"), scored(close), "price"),
        Column(say("rehearsal.column.filled"), scored(lambda score: score.done), "qty"),
        Column(say("rehearsal.column.vs_arrival"), scored(lambda score: score.bps("arrival")), "number"),
        Column(say("rehearsal.column.vs_close"), scored(lambda score: score.bps("close")), "number"),
        Column(say("rehearsal.column.tracking"), scored(lambda score: score.bps("tracking")), "number"),
        Column(say("rehearsal.column.rejected"), lambda outcome: outcome.rejected or None, "qty"),
        Column(say("rehearsal.column.conduct"), scored(conduct), hue=lambda _: theme().error),
    ]


def _failure_columns() -> list[Column]:
    return [
        *_trial_columns(),
        Column(say("rehearsal.column.problem"), lambda outcome: tell(outcome.failure), hue=lambda _: theme().error),
    ]


def _leg_columns(strategies: list[str]) -> list[Column]:
    def mean_of(name: str) -> Column:
        return Column(name, lambda row: row.means.get(name), "number", tooltip=say("rehearsal.axis.legs"))

    return [
        Column(say("rehearsal.column.symbol"), lambda row: row.leg.symbol),
        Column(say("rehearsal.column.side"), lambda row: say(f"term.side.{row.leg.side}")),
        Column(say("rehearsal.column.qty"), lambda row: row.leg.qty, "qty"),
        *map(mean_of, strategies),
        Column("", lambda _: None),  # an empty last column takes up the spare width
    ]


def _scrolling(picture: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setAccessibleName(picture.accessibleName())
    area.setWidget(picture)
    return area


class Results(QStackedWidget):
    opened = Signal(object)  # a TrialOutcome

    def __init__(self) -> None:
        super().__init__()
        self.costs = Distributions(say("rehearsal.page.cost"))
        self.fills = Distributions(say("rehearsal.page.fill"))
        self.differences = Differences(say("rehearsal.page.differences"))
        self.legs = TableView(say("rehearsal.page.legs"), _leg_columns([]))
        self.runs = TableView(say("rehearsal.page.runs"), _run_columns())
        self.failures = TableView(say("rehearsal.page.failures"), _failure_columns(), say("rehearsal.no_failures"))
        # The pages are added in the order of PAGES, which `show_page` relies on.
        for picture in (self.costs, self.fills, self.differences):
            self.addWidget(_scrolling(picture))
        self.addWidget(self.legs)
        for table in (self.runs, self.failures):
            self.addWidget(table)
            table.opened.connect(self.opened)

    @property
    def table(self) -> TableView | None:
        """The page on show, if its rows are runs that can be opened."""
        page = self.currentWidget()
        return page if isinstance(page, TableView) and page is not self.legs else None

    def show_page(self, page: str) -> None:
        self.setCurrentIndex(PAGES.index(page))

    def show_batch(self, batch: Batch, comparison: StrategyComparison) -> None:
        summaries = comparison.summaries
        costs = {strategy_name(summary): summary.costs for summary in summaries}
        fills = {strategy_name(summary): summary.fills for summary in summaries}
        self.costs.show_values(costs, say(f"rehearsal.axis.{comparison.against}"), winner=comparison.winner)
        self.fills.show_values(fills, say("rehearsal.axis.fill"), winner=None)
        self.differences.show_differences(comparison.differences)
        self.legs.set_columns(_leg_columns([summary.strategy for summary in summaries if summary.costs]))
        self.legs.show_rows([_LegCosts(leg, means) for leg, means in leg_means(batch, comparison.against)])
        self.runs.show_rows([outcome for outcome in batch.outcomes if outcome.score])
        self.failures.show_rows(batch.failures)
