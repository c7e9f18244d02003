"""The leaderboard while the class trades, and the scores after the close. Like roles are compared with like."""

from collections.abc import Callable, Sequence
from itertools import groupby
from time import monotonic
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QWidget

from engine.classroom.roles import DEALT, role_title
from engine.classroom.scores import Par, Standing, measure
from engine.model.phrases import Phrase
from engine.strategies.strategy import title_of
from engine.tasks.score import AnyScore
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.features.host.files import Files
from gui.features.host.live import Live
from gui.panels.base import Panel
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Label, button, column, row, tip
from gui.widgets.columns import Column
from gui.widgets.table import Table

_BOARD_SECONDS = 1.0
_MOST_FLAGS_NAMED = 6


class Line(NamedTuple):
    seat: str
    place: int | None
    name: str
    score: AnyScore | None


def _remarks(line: Line) -> bool:
    return bool(line.score and line.score.remarks)


def _breach_code(breach: Phrase) -> str:
    in_leg = breach.values.get("remark")
    return (in_leg if isinstance(in_leg, Phrase) else breach).key.rpartition(".")[2]


class RoleTable(QWidget):
    def __init__(self, size: int) -> None:
        super().__init__()
        t = theme()

        def hue(line: Line) -> str | None:
            return t.error if _remarks(line) else None

        self.title, self.measure = Label("", size, bold=True, elide=True), Label("", 11, t.muted, elide=True)
        self.par, self.par_score = Label("", 12, t.far, elide=True), Label("", size, t.far)
        self.par_score.setContentsMargins(0, 0, px(5), 0)
        self.table = table = Table(
            say("hosting.panel.scores"),
            [
                Column("#", lambda line: line.place, "qty", lambda _: t.muted),
                Column(say("classroom.column.name"), lambda line: "⚑ " * _remarks(line) + line.name, hue=hue),
                Column(
                    say("classroom.column.score"), lambda line: line.score and line.score.benchmark_bps, "number", hue
                ),
            ],
        )
        table.setFont(font(size))
        table.setMinimumHeight(px(size + 10))
        table.verticalHeader().setDefaultSectionSize(px(size + 10))
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setSelectionMode(Table.SelectionMode.SingleSelection)
        header = table.horizontalHeader()
        header.hide()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(1)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        table.setColumnWidth(2, table.fontMetrics().horizontalAdvance("−000.0") + px(8))
        self._slack = column(
            self.title, self.measure, row((self.par, 1), self.par_score), (table, 1), spacing=1, into=self
        )

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        """Whole rows only: one cut in half would look like a fault."""
        room = self.height() - self.table.y()
        self._slack.setContentsMargins(0, 0, 0, room % self.table.verticalHeader().defaultSectionSize())

    def show_role(self, alike: Sequence[Standing], par: Par | None) -> None:
        part = alike[0].part
        lines = [Line(each.seat, each.place, each.name, each.score) for each in alike]
        for each in (self.par, self.par_score):
            each.setVisible(par is not None)
        if par:
            self.par.setText(say("hosting.scores.par", title=title_of(par.strategy)))
            self.par.setToolTip(tip(say("hosting.scores.par_note", name=title_of(par.strategy))))
            self.par_score.setText(formats.number(par.score.benchmark_bps))
        self.title.setText(tell(role_title(part.role)) if part.role else say("hosting.scores.no_task"))
        self.measure.setText(say(f"hosting.measure.{measure(part.task)}") if part.task else "")
        self.measure.setToolTip(tip(say(f"classroom.measure.{measure(part.task)}") if part.task else ""))
        self.table.show_rows(lines, changes_only=True)


class _ByRole(Panel):
    def __init__(self, controller: Controller, live: Live, size: int) -> None:
        super().__init__(controller)
        self.live = live
        self.roles = [RoleTable(size) for _ in DEALT]
        self.empty = Label("", 13, theme().muted, wrap=True)
        self.empty.setAlignment(CENTRE)
        live.looked.connect(self._look)

    def _look(self) -> None:
        if self.isVisible():
            self.refresh()

    def show_standings(self, standings: Sequence[Standing], empty: str) -> None:
        groups = [list(alike) for _, alike in groupby(standings, key=lambda each: each.part.role)]
        for place, table in enumerate(self.roles):
            table.setVisible(place < len(groups))
        for table, alike in zip(self.roles, groups, strict=False):
            role = alike[0].part.role
            table.show_role(alike, self.live.classroom.pars.get(role) if role else None)
        self.empty.setText(empty)
        self.empty.setVisible(not groups)


class Leaderboard(_ByRole):
    """Names, places and figures: nothing of anybody's open orders."""

    def __init__(self, controller: Controller, live: Live) -> None:
        super().__init__(controller, live, 14)
        self._due, self._version = 0.0, -1
        column(*((each, 1) for each in self.roles), (self.empty, 1), spacing=6, into=self).setContentsMargins(
            0, px(6), 0, 0
        )
        self.caption.setToolTip(tip(say("hosting.scores.board_tip")))

    def refresh(self) -> None:
        classroom = self.live.classroom
        if monotonic() >= self._due or classroom.version != self._version:
            self._due, self._version = monotonic() + _BOARD_SECONDS, classroom.version
            self.show_standings(classroom.standings(), say("hosting.nobody"))
            self.caption.setText(say("hosting.scores.lowest"))


class Scores(_ByRole):
    def __init__(self, controller: Controller, live: Live, files: Files, ask_about: Callable[[str], None]) -> None:
        super().__init__(controller, live, 14)
        self._ask_about = ask_about
        self._shown: object = None
        self.chosen: Line | None = None
        self.note = Label("", 13, wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.note.setFixedHeight(3 * self.note.fontMetrics().lineSpacing() + px(2))
        self.why = button(say("hosting.scores.why"), self._ask, say("hosting.choose_first"))
        self.export = button(say("hosting.menu.export"), files.export, say("hosting.files.export_tip"))
        self.save = button(say("hosting.menu.save"), files.save, say("hosting.files.save_tip"))
        tables = row(*((each, 1) for each in self.roles), (self.empty, 1), spacing=12)
        tables.setContentsMargins(0, px(6), 0, 0)
        column((tables, 1), self.note, row(self.why, None, self.export, self.save, spacing=6), into=self)
        for each in self.roles:
            each.table.picked.connect(self._pick)
            each.table.opened.connect(self._ask)

    def refresh(self) -> None:
        classroom = self.live.classroom
        if self._shown == (now := (classroom.version, len(classroom.pars))):
            return
        self._shown, closed = now, classroom.round.closed
        standings = classroom.standings() if closed else []
        self.show_standings(standings, say("hosting.scores.nobody" if closed else "hosting.scores.not_yet"))
        self.caption.setText(say("hosting.scores.caption", round=classroom.round.number))
        self.chosen = None
        self.why.setEnabled(False)
        self._show_flags([each for each in standings if each.score and each.score.remarks], bool(standings))

    def _show_flags(self, flagged: Sequence[Standing], scored: bool) -> None:
        def flags(score: AnyScore) -> str:
            codes = [*(flag.code for flag in score.flags), *map(_breach_code, score.breaches)]
            return ", ".join(say(f"hosting.flag.{code}") for code in dict.fromkeys(codes))

        named = [f"{each.name} ({flags(each.score)})" for each in flagged[:_MOST_FLAGS_NAMED] if each.score]
        named += [say("hosting.scores.more", count=len(flagged) - len(named))] * (len(flagged) > len(named))
        if flagged:
            self._say(say("hosting.scores.flagged", names=" · ".join(named)), flagged=True)
        else:
            self._say(say("hosting.scores.clean") if scored else "", flagged=False)

    def _pick(self, line: Line) -> None:
        for each in self.roles:
            if each.table.selected is not line:
                each.table.clearSelection()
        self.chosen, score = line, line.score
        self.why.setEnabled(True)
        if score is None:
            self._say("", flagged=False)
        else:
            done = say("hosting.scores.done", name=line.name, percent=round(score.fill_percent), profit=score.profit)
            self._say(" ".join([done, *map(tell, score.remarks or [score.charge_phrase])]), flagged=_remarks(line))

    def _say(self, text: str, *, flagged: bool) -> None:
        self.note.show_text(text, theme().error if flagged else theme().muted)
        self.note.setToolTip(tip(f"{text}\n{say('task.conduct.caveat')}" if flagged else text))

    def _ask(self) -> None:
        if self.chosen:
            self._ask_about(self.chosen.seat)
