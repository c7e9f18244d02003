"""The panel that compares the run with another, played aside in a thread."""

from collections.abc import Callable
from typing import Any, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QDockWidget, QProgressBar, QWidget

from engine.files.loading import FileError
from engine.teaching.pairings import Compared, Pairer, Pairing
from engine.words import say, tell
from gui.controller import Controller
from gui.features.compare import rows
from gui.features.compare.moves import Moves
from gui.features.compare.paths import Paths
from gui.panels.base import Panel
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Choice, Label, Picker, button, column, row, stack
from gui.widgets.job import Job
from gui.widgets.table import TableView

_ROOMY = 960, 480  # from this size everything shows at once
_NARROW, _NARROWEST = 560, 400  # under the first width, the moves go above the result


class Compare(Panel):
    def __init__(self, controller: Controller, pairer: Pairer, withheld: Callable[[str], str | None]) -> None:
        super().__init__(controller)
        self._pairer = pairer
        self._withheld = withheld
        self.compared: Compared | None = None
        self._wanted = Pairing("orders")
        self._asked: object = None
        self._offered: object = None
        self.picker = Picker(say("compare.what"), tooltip=say("compare.what_tip"))
        self.pages = Choice({name: say(f"compare.page.{name}") for name in ("paths", "figures", "fills")}, quiet=True)
        self.headline = Label("", 14, bold=True, wrap=True)
        self.notes = Label("", 12, theme().muted, wrap=True)
        self.paths = Paths()
        self.moves = Moves()
        self.tables: dict[str, TableView] = {}
        self._result = QWidget()
        self._waiting = QWidget()
        self._sides = row((self.paths, 11), spacing=14)
        self._body = column((self._sides, 5), spacing=10)
        column(self.headline, (self._body, 1), self.notes, into=self._result)

        self.message = Label("", 14, theme().muted, wrap=True)
        self.message.setAlignment(CENTRE)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumSize(px(320), px(8))
        self.progress.setAccessibleName(say("compare.working"))
        self.cancel = button(say("compare.cancel"), self._cancel)
        self.again = button(say("compare.again"), self._again)
        controls = row(None, (self.progress, 3), self.cancel, self.again, None)
        column(None, self.message, controls, None, into=self._waiting)
        self._stack = stack(self, self._waiting, self._result)
        self._halves = row(self.moves, (self._stack, 1))
        column(row(self.picker, None, self.pages), (self._halves, 1), into=self)

        self.job = Job(self, (FileError,))
        self.job.progressed.connect(self._progressed)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._failed)
        self.picker.picked.connect(self._pick)
        self.moves.changed.connect(self.refresh)
        self.moves.taken_out.connect(controller.commands.take_out)
        self.pages.chosen.connect(self._arrange)
        # Even behind another tab, it must not keep what the view may no longer show.
        controller.changed.connect(self._withhold)

    def remember(self) -> Any:
        return self._wanted, self.pages.value, self.moves.kept

    def recall(self, memory: Any) -> None:
        self._wanted, page, self.moves.kept = memory
        self.pages.choose(page)

    def refresh(self) -> None:
        controller = self.controller
        viewer = self.controller.shown.viewpoint.viewer
        self.caption.setText(controller.shown.symbol)
        if self._offered != (self._pairer.state, controller.shown.symbol):
            self._offered = self._pairer.state, controller.shown.symbol
            self.moves.show_moves(self._pairer.moves(controller.shown.symbol))
            offered = self._pairer.offers()
            self._wanted = self._wanted if self._wanted in offered else Pairing("orders")
            self.picker.offer({pairing: tell(words) for pairing, words in offered.items()})
            self.picker.choose(self._wanted)
        self.moves.bar(controller.bar("rewind") or controller.bar("direct"))
        self.moves.setVisible(self._wanted.kind == "orders" and self.moves.list.count() > 0)
        asked = self._offered, viewer, self._wanted, [id(each) for each in self.moves.kept]
        if not self._withhold() and self._asked != asked:
            self._asked = asked
            self.job.start(self._pairer.task(self._wanted, self.moves.left_out, controller.shown.symbol, viewer))
            self._wait(say("compare.working"))

    def ask_what_if(self) -> None:
        self.picker.choose(Pairing("orders"))
        self._pick(Pairing("orders"))

    def _withhold(self) -> bool:
        """Both runs are played through the close, so they would give the future away."""
        cause = self._withheld(self.controller.shown.symbol)
        if cause is None:
            return False
        self._asked = None
        self.job.cancel()
        self._wait(say(f"compare.hidden.{cause}"))
        return True

    def _wait(self, text: str, *, again: bool = False) -> None:
        self.compared = None
        self.message.setText(text)
        self.progress.setValue(0)
        self.progress.setVisible(self.job.running)
        self.cancel.setVisible(self.job.running)
        self.again.setVisible(again)
        self._stack.setCurrentWidget(self._waiting)

    def _pick(self, pairing: object) -> None:
        self._wanted = cast(Pairing, pairing)
        self.refresh()

    def _progressed(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _cancel(self) -> None:
        self.job.cancel()
        self._wait(say("compare.cancelled"), again=True)

    def _again(self) -> None:
        self._asked = None
        self.refresh()

    def _failed(self, error: FileError) -> None:
        self._wait(str(error))

    def _show(self, compared: Compared) -> None:
        self.compared = compared
        comparison = compared.comparison
        first, second = map(tell, compared.names)
        self.headline.setText(rows.headline(comparison, first, second))
        self.notes.setText(" ".join([*map(tell, compared.notes), say("compare.note.to_the_end")]))
        self.paths.show_runs((comparison.first, comparison.second), (first, second))
        for table in self.tables.values():
            table.hide()
            table.deleteLater()
        self.tables = {
            "figures": TableView(say("compare.page.figures"), rows.figure_columns(first, second)),
            "fills": TableView(say("compare.page.fills"), rows.fill_columns(first, second), say("compare.no_fills")),
        }
        self.tables["figures"].show_rows(rows.figures(comparison))
        self.tables["fills"].show_rows(comparison.fills)
        self._sides.addWidget(self.tables["figures"], 10)
        self._body.addWidget(self.tables["fills"], 3)
        self._arrange()
        self._stack.setCurrentWidget(self._result)

    def _arrange(self) -> None:
        narrow = self.width() < px(_NARROW)
        self._halves.setDirection(QBoxLayout.Direction.TopToBottom if narrow else QBoxLayout.Direction.LeftToRight)
        self._halves.setSpacing(px(2 if narrow else 14))
        self.moves.lie_flat(narrow)
        self.headline.setFont(font(12 if narrow else 14, bold=True))
        self.notes.setFont(font(11 if narrow else 12))
        room = self.width() - (0 if self.moves.isHidden() else self.moves.maximumWidth())
        wide = room >= px(_ROOMY[0]) and self.height() >= px(_ROOMY[1])
        self.pages.setVisible(not wide)
        for name, page in {"paths": self.paths, **self.tables}.items():
            page.setVisible(wide or name == self.pages.value)

    def minimumSizeHint(self) -> QSize:
        least = super().minimumSizeHint()
        return QSize(min(least.width(), px(_NARROWEST)), least.height())  # or it could never be made narrow

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() == Qt.Key.Key_Escape and isinstance(self.window(), QDockWidget):
            self.window().close()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._arrange()
