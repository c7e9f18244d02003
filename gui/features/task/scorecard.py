"""How the run did against its task, and against the bundled strategies on the same seed."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from engine.model.phrases import Phrase, phrase
from engine.simulation.run import Run
from engine.strategies.rivals import rivals
from engine.tasks.score import Impact, Score, impact, score
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.features.task.session import Session
from gui.panels.base import Panel
from gui.theme import theme
from gui.widgets.basics import Figure, Label, column, row
from gui.widgets.job import Job, Progress
from gui.widgets.table import Column, Kind, Table

_YOU = phrase("trade.you")


class Line(NamedTuple):
    title: Phrase
    score: Score


def score_columns() -> list[Column]:
    """For rows that have a `score`, which may be None."""

    def of(name: str) -> Callable[[Any], Any]:
        return lambda row: getattr(row.score, name) if row.score else None

    kinds: dict[str, Kind] = {"done": "qty", "arrival_bps": "number", "close_bps": "number", "profit": "money"}
    return [
        Column(say(f"trade.score.{name}"), of(name), kind, None, say(f"trade.score.{name}_tip"))
        for name, kind in kinds.items()
    ]


def _compare(run: Run, progress: Progress) -> tuple[Impact, list[Line]]:
    lines = []
    for rival in rivals(run):
        progress(0)
        lines.append(Line(rival.title, rival.score))
    return impact(run), lines


class Scorecard(Panel):
    def __init__(self, controller: Controller, _session: Session) -> None:
        super().__init__(controller)
        self.figures = {
            name: Figure(say(f"trade.score.{name}"), say(f"trade.score.{name}_tip"), 19)
            for name in ("done", "arrival_bps", "close_bps", "profit", "impact")
        }
        self.notes = Label("", 13, wrap=True)
        title = Column(
            say("trade.who"),
            lambda line: tell(line.title),
            hue=lambda line: theme().near if line.title is _YOU else None,
        )
        note = Column(
            say("blotter.column.note"),
            lambda line: " ".join(map(tell, line.score.breaches)),
            hue=lambda _: theme().error,
        )
        self.table = Table(say("trade.scorecard"), [title, *score_columns(), note])
        self._job = Job(self)
        self._job.done.connect(self._compared)
        self._for: object = None
        self._found: tuple[Impact, list[Line]] | None = None
        column(
            row(*((figure, 1) for figure in self.figures.values())), self.notes, (self.table, 1), spacing=8, into=self
        )

    def refresh(self) -> None:
        run, t = self.controller.run, theme()
        mine = score(run) if run.scenario.task else None
        final = mine if mine and mine.final else None
        key = (run, run.commands) if final else None
        if key != self._for:
            self._for, self._found = key, None
            self._job.start(partial(_compare, run.copy())) if final else self._job.cancel()
        for figure in self.figures.values():
            figure.value.show_text(formats.BLANK, t.text)
        self.table.empty = say(
            "trade.comparing" if final else "trade.until_the_close" if mine else "trade.no_task_help"
        )
        self.caption.setText(say("trade.seed", seed=run.scenario.seed) if final and not self.controller.locked else "")
        if mine:
            self.figures["done"].value.setText(formats.qty(mine.done))
        if final is None:
            self.notes.setText("")
            self.table.show_rows([])
            return
        judged = f"{final.task.benchmark}_bps" if final.task.side else "profit"
        texts = {name: formats.number(getattr(final, name), signed=True) for name in ("arrival_bps", "close_bps")}
        for name, text in (texts | {"profit": formats.money(final.profit)}).items():
            self.figures[name].value.show_text(text, t.near if name == judged else t.text)
        notes = [say("trade.prices", arrival=final.arrival, close=final.close), tell(final.charge_phrase)]
        if self._found:
            moved, lines = self._found
            self.figures["impact"].value.setText(formats.number(moved.bps, signed=True))
            notes.append(say("trade.without_you", close=moved.close_without))
            notes += [say("trade.traders_differ")] * moved.traders_differ
            self.table.show_rows(sorted([Line(_YOU, final), *lines], key=lambda line: line.score.rank_key))
        self.notes.setText(" ".join([*notes, *map(tell, final.breaches)]))

    def _compared(self, found: tuple[Impact, list[Line]]) -> None:
        self._found = found
        self.refresh()
