"""Who is idle, rejected or away. It is a window of its own, which can go on a screen that the room does not see."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from engine.classroom.classroom import RosterRow
from engine.classroom.roles import role_title
from engine.words import say, tell
from gui.features.host.dialogs import SeatButtons
from gui.features.host.live import LiveClass
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.screen import Dialog
from gui.widgets.table import TableView

_MOST_REASONS = 3


@dataclass(slots=True)
class _Line:
    """It lasts while its seat does, so that a selection holds."""

    now: RosterRow


class Roster(Dialog):
    def __init__(self, parent: QWidget, live: LiveClass) -> None:
        super().__init__(parent)
        self._live = live
        self._lines: dict[str, _Line] = {}
        self.setWindowTitle(say("hosting.roster.title"))
        self.table = TableView(self.windowTitle(), self._columns(), say("hosting.nobody"))
        self.table.setSortingEnabled(True)
        self.buttons = SeatButtons(live, self._chosen)
        note = Label(say("hosting.roster.note"), 12, theme().muted, wrap=True)
        self.reason = Label("", 13, theme().error, wrap=True)
        foot = row((self.buttons, 1), button(say("hosting.close"), self.close), spacing=6)
        column(note, (self.table, 1), self.reason, foot, spacing=8, into=self).setContentsMargins(*[px(12)] * 4)
        self.resize(min(px(900), parent.width() - px(60)), min(px(480), parent.height() - px(60)))
        self.table.selectionModel().selectionChanged.connect(self._show_chosen)
        self.table.opened.connect(self.buttons.ask_for_name)
        live.looked.connect(self._look)
        self._refresh()

    def _columns(self) -> list[Column]:
        t = theme()
        hues = {"away": t.muted, "rejected": t.error, "idle": t.near, "active": t.filled}

        def title(name: str) -> str:
            return say(f"classroom.column.{name}")

        def role(line: _Line) -> str | None:
            part = line.now.part
            return tell(role_title(part.role)) if part and part.role else None

        return [
            Column(title("name"), lambda line: line.now.name),
            Column(
                title("status"),
                lambda line: say(f"hosting.status.{self._status(line.now)}"),
                hue=lambda line: hues["active" if self._status(line.now) == "answered" else line.now.status],
                tooltip=say("hosting.roster.status_tip"),
            ),
            Column(title("role"), role),
            Column(title("broker"), lambda line: line.now.part and line.now.part.broker),
            Column(title("commands"), lambda line: line.now.commands, "qty"),
            Column(title("rejected"), lambda line: line.now.rejected, "qty"),
            Column(say("hosting.roster.last"), lambda line: line.now.last_at, "time"),
        ]

    def _status(self, seat: RosterRow) -> str:
        poll = self._live.classroom.room.poll
        if seat.status == "away" or not (poll and (poll.question.choices or poll.question.unit)):
            return seat.status
        return "answered" if seat.answered else "unanswered"

    def _chosen(self) -> str | None:
        line = self.table.selected
        return line.now.seat if line else None

    def _look(self) -> None:
        if self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        lines = []
        for each in self._live.roster:
            line = self._lines.setdefault(each.seat, _Line(each))
            line.now = each
            lines.append(line)
        self.table.show_rows(lines, changes_only=True)
        self._show_chosen()

    def _show_chosen(self) -> None:
        """A reason is too long for a column. It is the chosen seat's, or else the latest few."""
        seats = [line.now] if (line := self.table.selected) else self._live.roster
        reasons = [
            say("hosting.roster.rejection", name=each.name, why=each.last_rejection)
            for each in sorted(seats, key=lambda each: -(each.last_at or 0))
            if each.last_rejection
        ]
        self.reason.setText("\n".join(reasons[:_MOST_REASONS]))
        self.reason.setVisible(bool(reasons))
        self.buttons.refresh()
