"""A batch's results, a page at a time."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from engine.model.prices import Price
from engine.simulation.scenario import Leg
from engine.strategies.account import marked_name
from engine.strategies.batch import Batch
from engine.strategies.comparison import StrategyComparison, leg_means
from engine.strategies.curves import setting_title, short_names, sweep_picture
from engine.strategies.sheets import kind_of_setting, setting_cell
from engine.strategies.trials import Plan, TrialOutcome
from engine.tasks.attribution import CostParts
from engine.tasks.score import AnyScore, Score
from engine.words import say, tell
from gui.features.rehearse.pictures import Causes, Differences, Distributions
from gui.features.rehearse.sweep_chart import SweepChart
from gui.theme import theme
from gui.widgets.basics import CENTRE, Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.table import TableView

PAGES = ("sweep", "cost", "fill", "differences", "causes", "legs", "runs", "failures")


class _LegCosts(NamedTuple):
    leg: Leg
    means: dict[str, float]  # by strategy


def _trial_columns(plan: Plan) -> list[Column]:
    def setting(name: str) -> Column:
        def value(outcome: TrialOutcome) -> object:
            return setting_cell(dict(plan.by_label[outcome.strategy].params), name)

        return Column(setting_title(name), value, kind_of_setting(plan, name))

    return [
        Column(say("rehearsal.column.strategy"), lambda outcome: plan.by_label[outcome.strategy].name),
        *map(setting, plan.varied),
        Column(say("rehearsal.column.seed"), lambda outcome: outcome.seed),
    ]


def _run_columns(plan: Plan) -> list[Column]:
    def scored(figure: Callable[[AnyScore], object]) -> Callable[[TrialOutcome], object]:
        """Returns a column's reader for that figure of the score. A trial with no score gets a blank."""
        return lambda outcome: figure(outcome.score) if outcome.score else None

    def close(score: AnyScore) -> Price | None:
        return score.close if isinstance(score, Score) else None

    def conduct(score: AnyScore) -> str:
        return " ".join(tell(flag.reason) for flag in score.flags)

    def part(name: str) -> Column:
        return Column(say(f"rehearsal.column.{name}"), lambda outcome: getattr(outcome.parts, name), "number")

    parts = CostParts._fields if plan.breakdown else ()
    return [
        *_trial_columns(plan),
        Column(say("rehearsal.column.close"), scored(close), "price"),
        Column(say("rehearsal.column.filled"), scored(lambda score: score.done), "qty"),
        Column(say("rehearsal.column.vs_arrival"), scored(lambda score: score.bps("arrival")), "number"),
        Column(say("rehearsal.column.money"), scored(lambda score: score.cost("arrival")), "money"),
        *map(part, parts),
        Column(say("rehearsal.column.vs_close"), scored(lambda score: score.bps("close")), "number"),
        Column(say("rehearsal.column.tracking"), scored(lambda score: score.bps("tracking")), "number"),
        Column(say("rehearsal.column.rejected"), lambda outcome: outcome.rejected or None, "qty"),
        Column(say("rehearsal.column.conduct"), scored(conduct), hue=lambda _: theme().error),
    ]


def _failure_columns(plan: Plan) -> list[Column]:
    return [
        *_trial_columns(plan),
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


class _CausesPage(QWidget):
    """The chart of each cost's parts, or else an offer to work them out, which takes time."""

    def __init__(self, on_ask: Callable[[], object]) -> None:
        super().__init__()
        self.chart = Causes(say("rehearsal.page.causes"))
        self.ask_button = button(say("rehearsal.causes.ask"), on_ask)
        about = Label(say("rehearsal.causes.about"), 13, theme().muted, wrap=True)
        about.setAlignment(CENTRE)
        self._offer = QWidget()
        column(None, about, row(None, self.ask_button, None), None, into=self._offer)
        self.setAccessibleName(self.chart.accessibleName())
        column(self.chart, self._offer, into=self)

    def show_parts(self, by_strategy: dict[str, CostParts]) -> None:
        self.chart.show_parts(by_strategy)
        self.chart.setVisible(bool(by_strategy))
        self._offer.setVisible(not by_strategy)


class _RunsTable(TableView):
    """Its menu exports the whole rehearsal, as the panel's button does."""

    export_asked = Signal()

    def export(self) -> None:
        self.export_asked.emit()


class Results(QStackedWidget):
    opened = Signal(object)  # a TrialOutcome
    breakdown_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sweep = SweepChart()
        self.causes = _CausesPage(self.breakdown_asked.emit)
        self.costs = Distributions(say("rehearsal.page.cost"))
        self.fills = Distributions(say("rehearsal.page.fill"))
        self.differences = Differences(say("rehearsal.page.differences"))
        self.legs = TableView(say("rehearsal.page.legs"), _leg_columns([]))
        self.runs = _RunsTable(say("rehearsal.page.runs"), [])
        self.failures = TableView(say("rehearsal.page.failures"), [], say("rehearsal.no_failures"))
        # The pages are added in the order of PAGES, which `show_page` relies on.
        for picture in (self.sweep, self.costs, self.fills, self.differences, self.causes):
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
        short = short_names(batch.plan)
        names = {summary.strategy: marked_name(summary, short[summary.strategy]) for summary in summaries}
        marked = {names[summary.strategy]: summary for summary in summaries}
        costs = {name: summary.costs for name, summary in marked.items()}
        fills = {name: summary.fills for name, summary in marked.items()}
        unfinished = {summary.strategy for summary in summaries if summary.unfinished}
        winner = names[comparison.winner] if comparison.winner else None
        self.sweep.show_picture(sweep_picture(batch.plan, comparison), comparison.against)
        self.causes.show_parts({name: summary.parts for name, summary in marked.items() if summary.parts})
        self.costs.show_values(costs, say(f"rehearsal.axis.{comparison.against}"), winner)
        self.fills.show_values(fills, say("rehearsal.axis.fill"), winner=None)
        self.differences.show_differences(comparison.differences, names, unfinished)
        self.legs.set_columns(_leg_columns([summary.strategy for summary in summaries if summary.costs]))
        self.legs.show_rows([_LegCosts(leg, means) for leg, means in leg_means(batch, comparison.against)])
        _fill(self.runs, _run_columns(batch.plan), [outcome for outcome in batch.outcomes if outcome.score])
        _fill(self.failures, _failure_columns(batch.plan), batch.failures)


def _fill(table: TableView, columns: list[Column], outcomes: list[TrialOutcome]) -> None:
    """Columns read one plan's outcomes only, so they are replaced even under the same titles."""
    table.show_rows([])
    table.set_columns([])
    table.set_columns(columns)
    table.show_rows(outcomes)
