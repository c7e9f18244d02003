"""How the run did against its task, and against the bundled strategies on the same seed."""

from collections.abc import Callable
from typing import Any, NamedTuple

from engine.files.tables.export import Kind
from engine.model.phrases import Phrase, phrase
from engine.strategies.rivals import Standings
from engine.tasks.score import Score
from engine.words import formats, say, tell
from gui.controller import Controller, Topic
from gui.features.task.trading import Trading
from gui.panels.base import Panel
from gui.theme import theme
from gui.widgets.basics import Figure, Label, column, row
from gui.widgets.columns import Column
from gui.widgets.job import Job
from gui.widgets.table import Table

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


class Scorecard(Panel):
    def __init__(self, controller: Controller, trading: Trading) -> None:
        super().__init__(controller)
        self._trading = trading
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
        self._found: Standings | None = None
        column(
            row(*((figure, 1) for figure in self.figures.values())), self.notes, (self.table, 1), spacing=8, into=self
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
            moved, lines = self._found.impact, [Line(rival.title, rival.score) for rival in self._found.rivals]
            self.figures["impact"].value.setText(formats.number(moved.bps, signed=True))
            notes.append(say("trade.without_you", close=moved.close_without))
            notes += [say("trade.traders_differ")] * moved.traders_differ
            self.table.show_rows(sorted([Line(_YOU, final), *lines], key=lambda line: line.score.rank_key))
        self.notes.setText(" ".join([*notes, *map(tell, final.breaches)]))

    def _compared(self, found: Standings) -> None:
        self._found = found
        self.refresh()
