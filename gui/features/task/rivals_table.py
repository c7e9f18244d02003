"""The scorecard's ranking: the user among the bundled strategies."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent

from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Task
from engine.strategies.rivals import Standings
from engine.tasks.places import in_order_of_place, marked
from engine.tasks.score import AnyScore
from engine.words import say, tell
from gui.features.task.score_tables import deciding_columns, remarks_column, score_columns, why_placed_lower
from gui.theme import px, theme
from gui.widgets.columns import Column
from gui.widgets.fitted_table import FittedTable

_YOU = phrase("trade.you")
_WIDTH_FOR_ALL = 860  # a narrower table has no notes, and only the figures that decide a place


class RivalRow(NamedTuple):
    title: Phrase
    score: AnyScore
    place: int | None = None

    @property
    def traded(self) -> bool:
        return self.score.traded

    @property
    def is_own(self) -> bool:
        return self.title is _YOU


def ranked_rows(own: AnyScore, standings: Standings) -> list[RivalRow]:
    rivals = [RivalRow(rival.title, rival.score) for rival in standings.rivals]
    return [line._replace(place=place) for place, line in in_order_of_place([RivalRow(_YOU, own), *rivals])]


def _columns(task: Task | None, *, is_wide: bool, has_notes: bool) -> list[Column]:
    def hue(line: RivalRow) -> str | None:
        return theme().near if line.is_own else None

    def name(line: RivalRow) -> str:
        """A strategy is marked, since a narrow panel hides its note. The user's own is in full above the table."""
        return tell(line.title) if line.is_own else marked(tell(line.title), line.score)

    columns = [
        Column("#", lambda line: line.place, "qty", hue=hue, tooltip=say("trade.place")),
        Column(say("trade.who"), name, hue=hue, cell_tip=lambda line: why_placed_lower(line.score)),
    ]
    columns += score_columns(task) if is_wide else deciding_columns(task)
    if is_wide and has_notes:
        columns.append(remarks_column(why_placed_lower))
    return columns


class RivalsTable(FittedTable):
    """Where only a few rows have room, the user's own is among them."""

    def __init__(self) -> None:
        self._task: Task | None = None
        super().__init__(say("trade.scorecard"), _columns(task=None, is_wide=False, has_notes=False))

    def tint(self, row: RivalRow) -> str | None:
        return theme().near if row.is_own else None

    def show_ranking(self, task: Task | None, lines: Sequence[RivalRow]) -> None:
        was_empty = not self.rows
        self._task = task
        self.show_rows(lines)
        self._choose_columns()
        if was_empty:
            self._scroll_to_own_row()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._choose_columns()
        super().resizeEvent(event)
        self._scroll_to_own_row()

    def _choose_columns(self) -> None:
        has_notes = any(why_placed_lower(line.score) for line in self.rows)
        is_wide = self.width() >= px(_WIDTH_FOR_ALL)
        self.set_columns(_columns(self._task, is_wide=is_wide, has_notes=has_notes))

    def _scroll_to_own_row(self) -> None:
        self.updateGeometries()  # the scroll bar's range must be that of the new rows and their height
        for number, line in enumerate(self.rows):
            if line.is_own:
                self.scrollTo(self.model().index(number, 0), self.ScrollHint.PositionAtBottom)
