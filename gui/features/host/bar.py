"""The class's strip under the timeline. It stays in every layout, and stands in for the menus in the full screen."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, get_args

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from engine.words import say
from gui.features.host.door import show_help, spaced, typed_address
from gui.features.host.live import LiveClass
from gui.features.host.scenes import Scene, Scenes
from gui.shell.window import Window
from gui.theme import font, px, theme
from gui.widgets.basics import RIGHT, Label, button, restyle, row, tip

Then = Callable[[], object]


class Actions(NamedTuple):
    start: Then
    another_round: Then
    choose_round: Then
    teach: Then
    show_door: Then
    show_roster: Then
    toggle_full_screen: Then
    export: Then
    save: Then
    end: Then


class ClassBar(QWidget):
    def __init__(self, window: Window, live: LiveClass, scenes: Scenes, actions: Actions) -> None:
        super().__init__()
        self._window = window
        self._live = live
        self._scenes = scenes
        self._actions = actions
        self.setAccessibleName(say("hosting.bar.name"))
        code = say("hosting.bar.code", address=typed_address(live), code=spaced(live.classroom.keys.code))
        self.code = button(code, actions.show_door, say("hosting.bar.code_tip"))
        self.tabs = {
            scene: button(
                say(f"hosting.scene.{scene}"),
                partial(self._show, scene),
                say(f"hosting.scene_tip.{scene}"),
                quiet=True,
                checkable=True,
            )
            for scene in get_args(Scene)
        }
        self.lessons = button(
            say("hosting.bar.lessons"), actions.teach, say("hosting.bar.lessons_tip"), quiet=True, checkable=True
        )
        self.lessons.clicked.connect(self.refresh)
        self.count = Label("", 12, theme().muted, elide=True)
        self.count.setAlignment(RIGHT)
        self.roster = button(say("hosting.roster.button"), actions.show_roster, say("hosting.roster.tip"))
        self.direct = button(say("hosting.bar.direct"), scenes.toggle_directing, say("directing.title"))
        self.rewind = button(say("hosting.bar.rewind"), scenes.rewind, say("hosting.bar.rewind_tip"))
        self.start = button(say("hosting.bar.start"), actions.start, tone="near", solid=True)
        self.again = button(
            say("hosting.bar.again"), actions.another_round, say("hosting.bar.again_tip"), tone="near", solid=True
        )
        self.more = button(say("hosting.bar.more") + " ▾")
        self.entries = self._fill_menu(actions)
        buttons = self.roster, self.direct, self.rewind, self.start, self.again, self.more
        for each in (self.code, *buttons):
            each.setFont(font(12, bold=each is self.code))
            each.setFixedHeight(px(25))
            each.setStyleSheet(f"QPushButton {{ padding: 0 {px(8)}px; }}")
        tabs = row(*self.tabs.values(), self.lessons, spacing=0)
        row(self.code, tabs, (self.count, 1), *buttons, spacing=6, into=self).setContentsMargins(0, 0, 0, px(4))
        for signal in (live.looked, scenes.moved, window.controller.changed):
            signal.connect(self.refresh)
        self.refresh()

    def _fill_menu(self, actions: Actions) -> dict[str, QAction]:
        menu = QMenu(self)
        live = self._live
        window = self._window
        room = live.classroom.room
        set_room = live.classroom.set_room
        groups: list[dict[str, Then]] = [
            {
                "lock": lambda: live.do(lambda: set_room(locked=not room.locked)),
                "hold": lambda: live.do(lambda: set_room(orders_while_paused=not room.orders_while_paused)),
            },
            {
                "hidden": lambda: window.controller.shown.set_trainer(not window.controller.shown.trainer),
                "full_screen": actions.toggle_full_screen,
            },
            {"again": actions.another_round, "other": actions.choose_round},
            {"export": actions.export, "save": actions.save},
            {"help": lambda: show_help(window, live), "end": actions.end},
        ]
        entries = {}
        for group in groups:
            menu.addSeparator()
            for name, then in group.items():
                entries[name] = menu.addAction(say(f"hosting.menu.{name}"))
                entries[name].triggered.connect(lambda _=False, then=then: then())
        for name in ("lock", "hold", "hidden", "full_screen"):
            entries[name].setCheckable(True)
        menu.aboutToShow.connect(self.refresh)
        self.more.setMenu(menu)
        return entries

    def _show(self, scene: Scene) -> None:
        """A lesson keeps its stage while a latecomer joins."""
        if scene == "join" and not self._live.on_screen:
            self._actions.show_door()
        else:
            self._scenes.show(scene)
        self.refresh()

    def refresh(self) -> None:
        classroom = self._live.classroom
        controller = self._window.controller
        scenes = self._scenes
        round = classroom.round
        room = classroom.room
        for scene, tab in self.tabs.items():
            tab.setChecked(scene == scenes.shown)
            tab.setEnabled(scenes.can_show(scene))
        self.lessons.setChecked(self._window.docks["lesson"].in_view)
        waiting = round.live and not (round.started or controller.clock.playing)
        self.start.setVisible(waiting)
        self.direct.setVisible(round.live and not waiting)
        self.rewind.setVisible(round.closed and self._live.on_screen and not self.lessons.isChecked())
        self.again.setVisible(not round.live)
        restyle(self.again, "solid", scenes.shown is not None)
        self.again.setText(say("hosting.bar.again" if round.started else "hosting.bar.trade"))
        for name, checked in (
            ("lock", room.locked),
            ("hold", not room.orders_while_paused),
            ("hidden", controller.shown.trainer),
            ("full_screen", self._window.layout_name == "present"),
        ):
            self.entries[name].setChecked(checked)
        self._show_count()

    def _show_count(self) -> None:
        """Numbers only, which tell nothing of anybody's orders."""
        classroom = self._live.classroom
        roster = self._live.roster
        counts = Counter[str](each.status for each in roster)
        statuses = ("away", "idle", "rejected") if classroom.stage == "live" else ("away",)
        parts = [say("hosting.count.seats", count=len(roster))]
        parts += [say(f"hosting.count.{status}", count=counts[status]) for status in statuses if counts[status]]
        parts += [say("hosting.count.locked")] * classroom.room.locked
        parts += [say("hosting.count.held")] * (classroom.round.live and not classroom.trading)
        text = say("hosting.count.trouble") if classroom.trouble else " · ".join(parts)
        if text != self.count.text():
            self.count.show_text(text, theme().error if classroom.trouble else theme().muted)
            self.count.setToolTip(tip(text))
