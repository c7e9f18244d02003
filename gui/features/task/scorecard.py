"""How the run did against its task, and against the bundled strategies on the same seed."""

from typing import NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Task
from engine.strategies.rivals import Standings
from engine.tasks.score import AnyScore, BasketScore, judged_by
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.features.task.cost_split import CostSplit
from gui.features.task.score_tables import FIGURES, LegLine, figures_for, leg_columns, remarks_column, score_columns
from gui.features.task.trading import Trading
from gui.panels.base import Panel
from gui.theme import theme
from gui.widgets.basics import Choice, Figure, Label, column, row, tip
from gui.widgets.columns import FORMATS, Column
from gui.widgets.job import Job
from gui.widgets.table import TableView

_YOU = phrase("trade.you")
_MOST_REMARKS = 3  # the table has the rest


class ScorecardRow(NamedTuple):
    title: Phrase
    score: AnyScore


def _columns(task: Task | None) -> list[Column]:
    who = Column(
        say("trade.who"), lambda line: tell(line.title), hue=lambda e: theme().near if e.title is _YOU else None
    )
    return [who, *score_columns(task), remarks_column()]


class Scorecard(Panel):
    def __init__(self, controller: Controller, trading: Trading) -> None:
        super().__init__(controller)
        self._trading = trading
        self.figures = {
            name: Figure(say(f"trade.score.{name}"), say(f"trade.score.{name}_tip"), 19)
            for name in (*FIGURES, "impact")
        }
        self.split = CostSplit()
        self.remarks = Label("", 13, theme().error, wrap=True)
        self.remarks.setToolTip(tip(say("task.conduct.caveat")))
        self.notes = Label("", 13, wrap=True)
        self.table = TableView(say("trade.scorecard"), _columns(None))
        self.legs = TableView(say("basket.score.legs"), leg_columns(None))
        self.legs.picked.connect(self._pick)
        self.pages = Choice({page: say(f"basket.score.{page}") for page in ("legs", "rivals")}, quiet=True)
        self.pages.chosen.connect(self.refresh)
        self.tools = [self.pages]
        self._job = Job(self)
        self._job.done.connect(self._compared)
        self._job.progressed.connect(self._progressed)
        self._for: object = None
        self._found: Standings | None = None
        self._listed: AnyScore | None = None
        column(
            row(*((figure, 1) for figure in self.figures.values()), spacing=16),
            self.remarks, self.split, self.notes, (self.table, 1), (self.legs, 1),
            spacing=6, into=self,
        )  # fmt: skip

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("own",)

    def refresh(self) -> None:
        task = self._trading.task
        mine = self._trading.score()
        seed = self._trading.seed
        final = mine if mine and mine.final else None
        key = self._trading.play() if final else None
        if key != self._for:
            self._for = key
            self._found = None
            if final:
                self._job.start(self._trading.standings())
            else:
                self._job.cancel()
        self.caption.setText(say("trade.seed", seed=seed) if final and seed is not None else "")
        self._show_figures(task, mine, final)
        self.remarks.setText(" ".join(map(tell, mine.remarks[:_MOST_REMARKS])) if mine else "")
        self.remarks.setVisible(bool(mine and mine.remarks))
        self.split.show_split(self._found.impact.split if self._found else None, task)
        self.notes.setText(" ".join(self._notes(final)) if final else "")
        self._show_tables(task, final)

    def _show_figures(self, task: Task | None, mine: AnyScore | None, final: AnyScore | None) -> None:
        t = theme()
        judged = f"{judged_by(task)}_bps" if task and task.side else "profit"
        for name, (figure, kind) in FIGURES.items():
            shown = mine if name == "done" else final
            if shown is None:
                text = formats.BLANK
            else:
                signed = name in ("arrival_bps", "close_bps")
                text = formats.number(figure(shown), signed=True) if signed else FORMATS[kind](figure(shown))
            self.figures[name].value.show_text(text, t.near if final and name == judged else t.text)
            self.figures[name].setVisible(name in figures_for(task))
        self.figures["impact"].value.setText(
            formats.number(self._found.impact.bps, signed=True) if self._found else formats.BLANK
        )

    def _notes(self, final: AnyScore) -> list[str]:
        if isinstance(final, BasketScore):
            notes = [tell(final.costliest_phrase)]
        else:
            notes = [say("trade.prices", arrival=final.arrival, close=final.close)]
        notes.append(tell(final.charge_phrase))
        if moved := self._found.impact if self._found else None:
            notes += [say("trade.without_you", close=moved.close_without)] if moved.close_without else []
            notes += [say("trade.traders_differ")] * moved.traders_differ
        return notes

    def _show_tables(self, task: Task | None, final: AnyScore | None) -> None:
        basket = final if isinstance(final, BasketScore) else None
        by_leg = basket is not None and self.pages.value == "legs"
        self.pages.setVisible(basket is not None)
        self.legs.setVisible(by_leg)
        self.table.setVisible(not by_leg)
        if basket is not self._listed:
            self._listed = basket
            self.legs.set_columns(leg_columns(task))
            self.legs.show_rows([LegLine(*each) for each in basket.costliest()] if basket else [])
        waiting = "basket.score.waiting" if task and task.legs else "trade.until_the_close"
        waiting = waiting if self._trading.started else "debrief.task.how_to_start"
        self.table.empty = say("trade.comparing" if final else waiting if task else "trade.no_task_help")
        self.table.set_columns(_columns(task))
        lines = (
            [ScorecardRow(_YOU, final), *(ScorecardRow(e.title, e.score) for e in self._found.rivals)]
            if final and self._found
            else []
        )
        lines.sort(key=lambda line: line.score.rank_key)
        is_new = not self.table.rows
        self.table.show_rows(lines)
        if lines and is_new:
            mine = next(place for place, line in enumerate(lines) if line.title is _YOU)
            self.table.scrollTo(self.table.model().index(mine, 0))

    def _pick(self, leg: LegLine) -> None:
        self.controller.shown.show_symbol(leg.score.task.symbol)

    def _progressed(self, share: float) -> None:
        self.caption.setText(say("trade.comparing_share", share=int(100 * share)))

    def _compared(self, found: Standings) -> None:
        self._found = found
        self.refresh()
