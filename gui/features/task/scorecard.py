"""How the run did against its task, and against the bundled strategies on the same seed."""

from collections.abc import Callable
from typing import Any, NamedTuple

from engine.files.tables.export import Kind
from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Task
from engine.strategies.rivals import Standings
from engine.tasks.conduct import codes
from engine.tasks.score import Score, judged_by
from engine.words import formats, say, tell
from gui.controller import Controller, Topic
from gui.features.task.cost_split import CostSplit
from gui.features.task.trading import Trading
from gui.panels.base import Panel
from gui.theme import theme
from gui.widgets.basics import Figure, Label, column, row, tip
from gui.widgets.columns import Column
from gui.widgets.job import Job
from gui.widgets.table import Table

_YOU = phrase("trade.you")


class Line(NamedTuple):
    title: Phrase
    score: Score


def score_columns(tracking: bool) -> list[Column]:
    """For rows that have a `score`, which may be None. Profit makes way for tracking, where that is what counts."""

    def of(name: str) -> Callable[[Any], Any]:
        return lambda row: getattr(row.score, name) if row.score else None

    kinds: dict[str, Kind] = {"done": "qty", "arrival_bps": "number", "close_bps": "number"}
    kinds |= {"tracking_bps": "number"} if tracking else {"profit": "money"}
    return [
        Column(say(f"trade.score.{name}"), of(name), kind, None, say(f"trade.score.{name}_tip"))
        for name, kind in kinds.items()
    ]


def is_tracked(task: Task | None) -> bool:
    return task is not None and judged_by(task) == "tracking"


def held_against(score: Score) -> str:
    """In brief, for a table's cell."""
    return " ".join(
        [
            *(say(f"task.conduct.name.{code}").capitalize() + "." for code in codes(score.flags)),
            *map(tell, score.breaches),
        ]
    )


def _columns(tracking: bool) -> list[Column]:
    t = theme()
    title = Column(
        say("trade.who"), lambda line: tell(line.title), hue=lambda line: t.near if line.title is _YOU else None
    )
    note = Column(say("blotter.column.note"), lambda line: held_against(line.score), hue=lambda _: t.error)
    return [title, *score_columns(tracking), note]


class Scorecard(Panel):
    def __init__(self, controller: Controller, trading: Trading) -> None:
        super().__init__(controller)
        self._trading = trading
        self.figures = {
            name: Figure(say(f"trade.score.{name}"), say(f"trade.score.{name}_tip"), 19)
            for name in ("done", "arrival_bps", "close_bps", "tracking_bps", "profit", "impact")
        }
        self.split = CostSplit()
        self.remarks = Label("", 13, theme().error, wrap=True)
        self.remarks.setToolTip(tip(say("task.conduct.caveat")))
        self.notes = Label("", 13, wrap=True)
        self.table = Table(say("trade.scorecard"), _columns(False))
        self._job = Job(self)
        self._job.done.connect(self._compared)
        self._for: object = None
        self._found: Standings | None = None
        column(
            row(*((figure, 1) for figure in self.figures.values())),
            self.remarks,
            self.split,
            self.notes,
            (self.table, 1),
            spacing=6,
            into=self,
        )

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("own",)

    def refresh(self) -> None:
        mine, seed, t = self._trading.score(), self._trading.seed, theme()
        final = mine if mine and mine.final else None
        key = self._trading.play() if final else None
        if key != self._for:
            self._for, self._found = key, None
            self._job.start(self._trading.standings()) if final else self._job.cancel()
        for figure in self.figures.values():
            figure.value.show_text(formats.BLANK, t.text)
        self.table.empty = say(
            "trade.comparing" if final else "trade.until_the_close" if mine else "trade.no_task_help"
        )
        self.caption.setText(say("trade.seed", seed=seed) if final and seed is not None else "")
        tracking = is_tracked(mine.task if mine else None)
        self.table.set_columns(_columns(tracking))
        self.figures["tracking_bps"].setVisible(tracking)
        self.figures["profit"].setVisible(not tracking)
        self.remarks.setText(" ".join(map(tell, mine.remarks)) if mine else "")
        self.remarks.setVisible(bool(mine and mine.remarks))
        self.split.show_split(self._found.impact.split if self._found else None, final.task if final else None)
        if mine:
            self.figures["done"].value.setText(formats.qty(mine.done))
        if final is None:
            self.notes.setText("")
            self.table.show_rows([])
            return
        judged = f"{judged_by(final.task)}_bps" if final.task.side else "profit"
        texts = {name: formats.number(getattr(final, name), signed=True) for name in ("arrival_bps", "close_bps")}
        texts |= {"tracking_bps": formats.number(final.tracking_bps), "profit": formats.money(final.profit)}
        for name, text in texts.items():
            self.figures[name].value.show_text(text, t.near if name == judged else t.text)
        notes = [say("trade.prices", arrival=final.arrival, close=final.close), tell(final.charge_phrase)]
        if self._found:
            moved, lines = self._found.impact, [Line(rival.title, rival.score) for rival in self._found.rivals]
            self.figures["impact"].value.setText(formats.number(moved.bps, signed=True))
            notes.append(say("trade.without_you", close=moved.close_without))
            notes += [say("trade.traders_differ")] * moved.traders_differ
            self.table.show_rows(sorted([Line(_YOU, final), *lines], key=lambda line: line.score.rank_key))
        self.notes.setText(" ".join(notes))

    def _compared(self, found: Standings) -> None:
        self._found = found
        self.refresh()
