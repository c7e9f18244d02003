"""A batch's results, a page at a time."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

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


def _scored(figure: Callable[[AnyScore], object]) -> Callable[[TrialOutcome], object]:
    return lambda outcome: figure(outcome.score) if outcome.score else None


def _conduct(score: AnyScore) -> str:
    return " ".join(tell(flag.reason) for flag in score.flags)


def _leg_columns(strategies: list[str]) -> list[Column]:
    def mean_of(name: str) -> Column:
        return Column(name, lambda row: row[1].get(name), "number", None, say("rehearsal.axis.legs"))

    return [
        Column(say("rehearsal.column.symbol"), lambda row: row[0].symbol),
        Column(say("rehearsal.column.side"), lambda row: say(f"term.side.{row[0].side}")),
        Column(say("rehearsal.column.qty"), lambda row: row[0].qty, "qty"),
        *map(mean_of, strategies),
        Column("", lambda _: None),  # the last column stretches
    ]


def _scrolling(picture: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setAccessibleName(picture.accessibleName())
    area.setWidget(picture)
    return area


class Results(QStackedWidget):
    opened = Signal(object)  # an Outcome

    def __init__(self) -> None:
        super().__init__()
        self.costs = Distributions(say("rehearsal.page.cost"))
        self.fills = Distributions(say("rehearsal.page.fill"))
        self.differences = Differences(say("rehearsal.page.differences"))
        which = [
            Column(say("rehearsal.column.strategy"), lambda outcome: outcome.strategy),
            Column(say("rehearsal.column.seed"), lambda outcome: outcome.seed),
        ]
        self.runs = TableView(
            say("rehearsal.page.runs"),
            [
                *which,
                Column(
                    say("rehearsal.column.close"),
                    _scored(lambda score: score.close if isinstance(score, Score) else None),
                    "price",
                ),
                Column(say("rehearsal.column.filled"), _scored(lambda score: score.done), "qty"),
                Column(say("rehearsal.column.vs_arrival"), _scored(lambda score: score.bps("arrival")), "number"),
                Column(say("rehearsal.column.vs_close"), _scored(lambda score: score.bps("close")), "number"),
                Column(say("rehearsal.column.tracking"), _scored(lambda score: score.bps("tracking")), "number"),
                Column(say("rehearsal.column.rejected"), lambda outcome: outcome.rejected or None, "qty"),
                Column(say("rehearsal.column.conduct"), _scored(_conduct), hue=lambda _: theme().error),
            ],
        )
        error = theme().error
        problem = Column(say("rehearsal.column.problem"), lambda outcome: tell(outcome.failure), hue=lambda _: error)
        self.failures = TableView(say("rehearsal.page.failures"), [*which, problem], say("rehearsal.no_failures"))
        for picture in (self.costs, self.fills, self.differences):
            self.addWidget(_scrolling(picture))
        self.legs = TableView(say("rehearsal.page.legs"), _leg_columns([]))
        self.addWidget(self.legs)
        for table in (self.runs, self.failures):
            self.addWidget(table)
            table.opened.connect(self.opened)

    @property
    def table(self) -> TableView | None:
        page = self.currentWidget()
        return page if isinstance(page, TableView) and page is not self.legs else None

    def show_page(self, page: str) -> None:
        self.setCurrentIndex(PAGES.index(page))

    def show_batch(self, batch: Batch, comparison: StrategyComparison) -> None:
        summaries = comparison.summaries
        axis = say(f"rehearsal.axis.{comparison.against}")
        self.costs.show_values({strategy_name(each): each.costs for each in summaries}, axis, comparison.winner)
        self.fills.show_values(
            {strategy_name(each): each.fills for each in summaries}, say("rehearsal.axis.fill"), None
        )
        self.differences.show_differences(comparison.differences)
        self.legs.set_columns(_leg_columns([each.strategy for each in summaries if each.costs]))
        self.legs.show_rows(leg_means(batch, comparison.against))
        self.runs.show_rows([outcome for outcome in batch.outcomes if outcome.score])
        self.failures.show_rows(batch.failures)
