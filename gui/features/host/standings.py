"""The leaderboard while the class trades, and the scores after the close. Like roles are compared with like."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from time import monotonic
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QWidget

from engine.classroom.roles import DEALT, role_title
from engine.classroom.scores import Par, SeatStanding, measure, shown_bps
from engine.files.saved.seating import Role
from engine.model.phrases import Phrase
from engine.strategies.strategy import title_of
from engine.tasks.score import AnyScore
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.features.host.files import Files
from gui.features.host.live import LiveClass
from gui.panels.base import Panel
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Label, button, column, row, tip
from gui.widgets.columns import Column
from gui.widgets.table import TableView

_BOARD_SECONDS = 1.0
_MOST_FLAGS_NAMED = 6
_NAME = 1  # its column
_PADDING = 14


class LeaderboardRow(NamedTuple):
    seat: str
    place: int | None
    name: str
    broker: str
    score: AnyScore | None
    traded: bool


@dataclass(frozen=True)
class _Figure(Column):
    no_trade: str = ""  # in place of the score of a seat with no fill

    def text(self, row: LeaderboardRow) -> str:
        return self.no_trade if row.score and not row.traded else super().text(row)


def _remarks(line: LeaderboardRow) -> bool:
    return bool(line.score and line.score.remarks)


def _breach_code(breach: Phrase) -> str:
    in_leg = breach.values.get("remark")
    return (in_leg if isinstance(in_leg, Phrase) else breach).key.rpartition(".")[2]


class _Ranks(TableView):
    def _fit_columns(self, *, first: bool = False) -> None:
        """No title is shown, so each figure takes only its own width, and the names all the rest."""
        metrics = self.fontMetrics()
        for place, each in enumerate(self.columns):
            if place != _NAME:
                widest = max(map(metrics.horizontalAdvance, {each.text(line) for line in self.rows}), default=0)
                self.setColumnWidth(place, widest + _PADDING)


class RoleTable(QWidget):
    def __init__(self, size: int, *, final: bool) -> None:
        """Only `final` scores give brokers, by which the tape would tell whose trades are whose."""
        super().__init__()
        t = theme()
        self._no_trade = say("hosting.scores.no_trade") if final else formats.BLANK

        def hue(line: LeaderboardRow) -> str | None:
            return t.error if _remarks(line) else t.muted if final and not line.traded else None

        def figure(line: LeaderboardRow) -> float | None:
            return shown_bps(line.score) if line.score and line.traded else None

        broker = Column(say("classroom.column.broker"), lambda line: line.broker, hue=lambda _: t.muted)

        self.title = Label("", size, bold=True, elide=True)
        self.measure = Label("", 11, t.muted, elide=True)
        self.par = Label("", 12, t.far, elide=True)
        self.par_score = Label("", size, t.far)
        self.par_score.setContentsMargins(0, 0, px(5), 0)
        self.table = table = _Ranks(
            say("hosting.panel.scores"),
            [
                Column("#", lambda line: line.place, "qty", lambda _: t.muted),
                Column(say("classroom.column.name"), lambda line: "⚑ " * _remarks(line) + line.name, hue=hue),
                *[broker] * final,
                _Figure(say("classroom.column.score"), figure, "number", hue, no_trade=self._no_trade),
            ],
        )
        table.setFont(font(size))
        table.setMinimumHeight(px(size + 10))
        table.verticalHeader().setDefaultSectionSize(px(size + 10))
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        header = table.horizontalHeader()
        header.hide()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(1)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # two of one name differ at the end
        self._slack = column(
            self.title, self.measure, row((self.par, 1), self.par_score), (table, 1), spacing=1, into=self
        )

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        """Whole rows only: one cut in half would look like a fault."""
        room = self.height() - self.table.y()
        self._slack.setContentsMargins(0, 0, 0, room % self.table.verticalHeader().defaultSectionSize())

    def show_role(self, alike: Sequence[SeatStanding], par: Par | None) -> None:
        part = alike[0].part
        lines = [
            LeaderboardRow(each.seat, each.place, each.name, each.part.broker, each.score, each.traded)
            for each in alike
        ]
        for each in (self.par, self.par_score):
            each.setVisible(par is not None)
        if par:
            self.par.setText(say("hosting.scores.par", title=title_of(par.strategy)))
            self.par.setToolTip(tip(say("hosting.scores.par_note", name=title_of(par.strategy))))
            self.par_score.setText(formats.number(shown_bps(par.score)) if par.traded else self._no_trade)
        self.title.setText(tell(role_title(part.role)) if part.role else say("hosting.scores.no_task"))
        self.measure.setText(say(f"hosting.measure.{measure(part.task)}") if part.task else "")
        self.measure.setToolTip(tip(say(f"classroom.measure.{measure(part.task)}") if part.task else ""))
        self.table.show_rows(lines, changes_only=True)


class _ByRole(Panel):
    def __init__(self, controller: Controller, *, final: bool) -> None:
        super().__init__(controller)
        self.roles = [RoleTable(14, final=final) for _ in DEALT]
        self.empty = Label("", 13, theme().muted, wrap=True)
        self.empty.setAlignment(CENTRE)

    def _look(self) -> None:
        if self.isVisible():
            self.refresh()

    def show_standings(self, standings: Sequence[SeatStanding], pars: Mapping[Role, Par], empty: str) -> None:
        groups = [list(alike) for _, alike in groupby(standings, key=lambda each: each.part.role)]
        for place, table in enumerate(self.roles):
            table.setVisible(place < len(groups))
        for table, alike in zip(self.roles, groups, strict=False):
            role = alike[0].part.role
            table.show_role(alike, pars.get(role) if role else None)
        self.empty.setText(empty)
        self.empty.setVisible(not groups)


class Leaderboard(_ByRole):
    """Names, places and figures: nothing of anybody's open orders."""

    def __init__(self, controller: Controller, live: LiveClass) -> None:
        super().__init__(controller, final=False)
        self._live = live
        self._due = 0.0
        self._version = -1
        self.note = Label(say("hosting.scores.so_far"), 12, theme().near, wrap=True)
        self.note.setToolTip(tip(say("hosting.scores.board_tip")))
        column(self.note, *((each, 1) for each in self.roles), (self.empty, 1), spacing=6, into=self)
        live.looked.connect(self._look)

    def refresh(self) -> None:
        classroom = self._live.classroom
        if monotonic() >= self._due or classroom.version != self._version:
            self._due = monotonic() + _BOARD_SECONDS
            self._version = classroom.version
            self.show_standings(classroom.standings(), {}, say("hosting.nobody"))


class FinalScores(_ByRole):
    """The roles side by side, over a note on the flags or on the name that was clicked."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, final=True)
        self.chosen: LeaderboardRow | None = None
        self.note = Label("", 13, wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.note.setFixedHeight(3 * self.note.fontMetrics().lineSpacing() + px(2))
        self.buttons = row(spacing=6)
        tables = row(*((each, 1) for each in self.roles), (self.empty, 1), spacing=8)
        tables.setContentsMargins(0, px(6), 0, 0)
        column((tables, 1), self.note, self.buttons, into=self)
        for each in self.roles:
            each.table.picked.connect(self._pick)

    def show_standings(self, standings: Sequence[SeatStanding], pars: Mapping[Role, Par], empty: str) -> None:
        super().show_standings(standings, pars, empty)
        self.chosen = None
        key = say("hosting.scores.key") + f" {say('hosting.scores.par_key')}" * bool(pars)
        self._show_flags([each for each in standings if each.score and each.score.remarks], key * bool(standings))

    def _show_flags(self, flagged: Sequence[SeatStanding], key: str) -> None:
        def flags(score: AnyScore) -> str:
            codes = [*(flag.code for flag in score.flags), *map(_breach_code, score.breaches)]
            return ", ".join(say(f"hosting.flag.{code}") for code in dict.fromkeys(codes))

        named = [f"{each.name} ({flags(each.score)})" for each in flagged[:_MOST_FLAGS_NAMED] if each.score]
        named += [say("hosting.scores.more", count=len(flagged) - len(named))] * (len(flagged) > len(named))
        if flagged:
            self._say(f"{say('hosting.scores.flagged', names=' · '.join(named))} {key}", flagged=True)
        else:
            self._say(key and f"{say('hosting.scores.clean')} {key}", flagged=False)

    def _pick(self, line: LeaderboardRow) -> None:
        for each in self.roles:
            if each.table.selected is not line:
                each.table.clearSelection()
        self.chosen = line
        score = line.score
        if score is None:
            self._say("", flagged=False)
        else:
            done = say("hosting.scores.done", name=line.name, percent=round(score.fill_percent), profit=score.profit)
            done = done if line.traded else say("hosting.scores.unplaced", name=line.name)
            self._say(" ".join([done, *map(tell, score.remarks or [score.charge_phrase])]), flagged=_remarks(line))

    def _say(self, text: str, *, flagged: bool) -> None:
        self.note.show_text(text, theme().error if flagged else theme().muted)
        self.note.setToolTip(tip(f"{text}\n{say('task.conduct.caveat')}" if flagged else text))


class Scores(FinalScores):
    def __init__(self, controller: Controller, live: LiveClass, files: Files, ask_about: Callable[[str], None]) -> None:
        super().__init__(controller)
        self._live = live
        self._ask_about = ask_about
        self._shown: object = None
        self.why = button(say("hosting.scores.why"), self._ask, say("hosting.choose_first"))
        self.export = button(say("hosting.menu.export"), files.export, say("hosting.files.export_tip"))
        self.save = button(say("hosting.menu.save"), files.save, say("hosting.files.save_tip"))
        self.buttons.addLayout(row(self.why, None, self.export, self.save, spacing=6))
        for each in self.roles:
            each.table.opened.connect(self._ask)
        live.looked.connect(self._look)

    def refresh(self) -> None:
        classroom = self._live.classroom
        if self._shown == (now := (classroom.version, len(classroom.pars))):
            return
        self._shown = now
        closed = classroom.round.closed
        empty = say("hosting.scores.nobody" if closed else "hosting.scores.not_yet")
        self.show_standings(classroom.standings() if closed else [], classroom.pars, empty)
        self.caption.setText(say("hosting.scores.caption", round=classroom.round.number))
        self.why.setEnabled(False)

    def _pick(self, line: LeaderboardRow) -> None:
        super()._pick(line)
        self.why.setEnabled(True)

    def _ask(self) -> None:
        if self.chosen:
            self._ask_about(self.chosen.seat)
