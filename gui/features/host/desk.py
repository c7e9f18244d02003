"""Puts a live class in the window: its bar, its panels, and all that the trainer can do with it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDialog

from engine.files.loading import Loaded
from gui.controller import Controller
from gui.features.host.answers import Answers
from gui.features.host.bar import Actions, ClassBar
from gui.features.host.dialogs import confirm
from gui.features.host.door import DoorDialog, JoinPanel
from gui.features.host.files import Files
from gui.features.host.live import LiveClass
from gui.features.host.orders import OrdersPanel
from gui.features.host.people import People
from gui.features.host.roster import Roster
from gui.features.host.scenes import Scenes
from gui.features.host.setup import RoundDialog
from gui.features.host.standings import Leaderboard, Scores
from gui.features.host.together import Together
from gui.panels.base import Panel
from gui.shell.window import Window


class HostControls(QObject):
    def __init__(self, window: Window, live: LiveClass, end: Callable[[], object]) -> None:
        super().__init__(live)
        self.live = live
        self._window = window
        self.scenes = Scenes(window, live)
        self.files = Files(window, live)
        self.together = Together(window, live)
        self.dialog: QDialog | None = None
        self._actions = Actions(
            self.start, self.another_round, self.choose_round, self.teach, self.show_door,
            self.show_roster, self.toggle_full_screen, self.files.export, self.files.save, end,
        )  # fmt: skip
        self._layout_before = "watch" if window.layout_name == "present" else window.layout_name
        self._panels: dict[str, Callable[[Controller], Panel]] = {
            "join": lambda controller: JoinPanel(controller, live),
            "people": lambda controller: People(controller, live),
            "board": lambda controller: Leaderboard(controller, live),
            "scores": lambda controller: Scores(controller, live, self.files, self.ask_about),
            "orders": lambda controller: OrdersPanel(controller, live),
            "answers": lambda controller: Answers(controller, live, self.together),
        }
        for name, make in self._panels.items():
            window.add_panel(f"class_{name}", f"hosting.panel.{name}", make, beside="")
        window.controller.confirmation.ask_with(self._ask_first)
        self.together.begin("class_answers")
        self.scenes.begin()
        self._add_bar()
        window.rebuilt.connect(self._add_bar)
        window.controller.refresh()

    def close(self) -> None:
        window = self._window
        window.controller.confirmation.ask_with(None)
        window.rebuilt.disconnect(self._add_bar)
        self.bar.hide()
        self.bar.deleteLater()
        self.together.stop()
        self.scenes.leave()
        self._show_dialog(None)
        for name in self._panels:
            window.remove_panel(f"class_{name}")
        self.live.stop()
        self.live.deleteLater()
        window.controller.clock.pause()

    def _add_bar(self) -> None:
        self.bar = ClassBar(self._window, self.live, self.scenes, self._actions)
        self._window.header.add_strip(self.bar)

    def _ask_first(self, what: str, then: Callable[[], object]) -> None:
        confirm(self._window, what, then)

    # Rounds and lessons

    def start(self) -> None:
        self.scenes.show("market")
        self._window.controller.clock.play()

    def another_round(self) -> None:
        self._after_this_round(partial(self.live.do, self.live.classroom.begin_round))

    def choose_round(self) -> None:
        def begin(loaded: Loaded, dealt: bool) -> None:
            self.live.classroom.begin_round(loaded, dealt)
            self.live.pump()

        self._after_this_round(lambda: self._show_dialog(RoundDialog(self._window, begin)))

    def teach(self) -> None:
        def show_lessons() -> None:
            if lessons := self._window.services.lessons:
                self.live.do(self.live.classroom.put_aside)
                lessons.show_list()
                self.scenes.give_way()

        self._after_this_round(show_lessons)

    def _after_this_round(self, then: Callable[[], object]) -> None:
        round = self.live.classroom.round
        if round.live and (round.started or round.commands):
            confirm(self._window, "cut_short", then)
        else:
            then()

    def ask_about(self, seat: str) -> None:
        self.scenes.show("why")
        panel = self._window.panel("class_orders")
        assert isinstance(panel, OrdersPanel)
        panel.choose(seat)

    # Beside the scenes

    def toggle_full_screen(self) -> None:
        window = self._window
        if window.layout_name == "present":
            window.set_look(scale=1.0)  # first, since the window may not hold the scene in large type
            window.use_layout(self._layout_before if self.scenes.shown else "teach")
        else:
            self._layout_before = window.layout_name
            window.use_layout("present")

    def show_door(self) -> None:
        self._show_dialog(DoorDialog(self._window, self.live))

    def show_roster(self) -> None:
        self._show_dialog(Roster(self._window, self.live))

    def _show_dialog(self, dialog: QDialog | None) -> None:
        """One at a time, and none blocks the clock's keys."""
        if self.dialog:
            self.dialog.hide()
            self.dialog.deleteLater()
        self.dialog = dialog
        if dialog:
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
            dialog.show()
