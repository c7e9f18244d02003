"""The menu bar. Actions are kept by their catalogue key, so that they follow the language."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Literal, get_args

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QApplication, QMenu

from engine.words import language, say
from gui.controller import SPEEDS
from gui.panels.base import Dock
from gui.shell.layouts import LAYOUTS
from gui.theme import theme

if TYPE_CHECKING:
    from gui.shell.window import Window

MenuName = Literal["file", "run", "view", "teach", "trade", "help"]


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._docks: dict[Dock, QAction] = {}
        self._ranks: dict[QAction, int] = {}
        self._checked: dict[QAction, Callable[[], bool]] = {}
        self._enabled: dict[QAction, Callable[[], bool]] = {}
        self.space = QShortcut(QKeySequence("Space"), window)
        bar = window.menuBar()
        bar.setNativeMenuBar(False)  # the scenario picker shares its row
        self.menus: dict[str, QMenu] = {name: bar.addMenu("") for name in get_args(MenuName)}
        self._panels = self.menus["panels"] = QMenu(bar)
        self._insert(self.menus["view"], self._panels.menuAction(), 20)
        for menu in self.menus.values():
            menu.aboutToShow.connect(self._update)
            menu.aboutToHide.connect(self._enable_all)
        self.retranslate()

    def add(
        self,
        menu: MenuName,
        key: str,
        then: Callable[[], object],
        shortcut: str | QKeySequence.StandardKey = "",
        *,
        rank: int = 50,
        checked: Callable[[], bool] | None = None,
        enabled: Callable[[], bool] | None = None,
    ) -> QAction:
        """Actions go in the order of their `rank`, with a line between the tens."""
        action = self.actions[key] = QAction(say(key), self._window)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(lambda: (enabled is None or enabled()) and then())
        if checked:
            action.setCheckable(True)
            self._checked[action] = checked
        if enabled:
            self._enabled[action] = enabled
        self._insert(self.menus[menu], action, rank)
        return action

    def add_panel(self, dock: Dock) -> None:
        action = self._docks[dock] = self._panels.addAction(say(dock.title_key))
        action.setCheckable(True)
        action.triggered.connect(partial(self._toggle_panel, dock))
        self._checked[action] = lambda: dock.in_view

    def retranslate(self) -> None:
        for name, menu in self.menus.items():
            menu.setTitle(say(f"window.menu.{name}"))
        for key, action in self.actions.items():
            action.setText(say(key))
        for dock, action in self._docks.items():
            action.setText(say(dock.title_key))

    def _toggle_panel(self, dock: Dock, _checked: bool = False) -> None:
        dock.close() if dock.in_view else self._window.show_panel(dock.name)
        self._window.keep_arrangement()

    def _insert(self, menu: QMenu, action: QAction, rank: int) -> None:
        ranked = [each for each in menu.actions() if each in self._ranks]
        additions = [(action, 2 * rank + 1)]
        if not any(self._ranks[each] // 20 == rank // 10 for each in ranked):
            line = QAction(menu)
            line.setSeparator(True)
            additions.insert(0, (line, rank // 10 * 20))
        for addition, place in additions:
            self._ranks[addition] = place
            later = next((each for each in ranked if self._ranks[each] > place), None)
            menu.insertAction(later, addition) if later else menu.addAction(addition)

    def _update(self) -> None:
        for action, checked in self._checked.items():
            action.setChecked(checked())
        for action, enabled in self._enabled.items():
            action.setEnabled(enabled())

    def _enable_all(self) -> None:
        """A disabled action would stay deaf to its shortcut; triggering one asks `enabled` afresh."""
        for action in self._enabled:
            action.setEnabled(True)


def add_core_actions(window: "Window") -> None:
    controller, add = window.controller, window.menus.add

    def free() -> bool:
        return not controller.locked

    def change_speed(steps: int) -> None:
        place = sum(speed < controller.speed for speed in SPEEDS) + steps
        controller.set_speed(SPEEDS[min(max(place, 0), len(SPEEDS) - 1)])

    def press_or_play() -> None:
        """Space belongs to the clock, unless the keyboard is on a button or a check box."""
        focused = QApplication.focusWidget()
        focused.click() if isinstance(focused, QAbstractButton) else controller.toggle_play()

    def toggle_motion() -> None:
        controller.motion = not controller.motion
        window.remember("motion", controller.motion)

    add("file", "window.action.quit", window.close, "Ctrl+Q", rank=90)
    play = add("run", "window.action.play", controller.toggle_play, "Space", rank=0)
    play.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # shown in the menu; `space` hears the key
    window.menus.space.activated.connect(press_or_play)
    add("run", "window.action.step", controller.step_message, "F8", rank=1)
    add("run", "window.action.next_period", controller.next_period, "F9", rank=2)
    add("run", "window.action.previous_period", controller.previous_period, "F7", rank=3, enabled=free)
    add("run", "window.action.faster", lambda: change_speed(1), "Ctrl+Up", rank=10)
    add("run", "window.action.slower", lambda: change_speed(-1), "Ctrl+Down", rank=11)
    add("run", "window.action.restart", controller.restart, "Ctrl+R", rank=20, enabled=free)
    add(
        "run", "window.action.undo_branch", controller.undo_branch, "Ctrl+Shift+B",
        rank=21, enabled=lambda: free() and bool(controller.run.left_behind),
    )  # fmt: skip
    add("trade", "window.action.ticket", lambda: window.show_panel("ticket").take_focus(), "Ctrl+T", rank=0)
    for number, name in enumerate(LAYOUTS, 1):
        add(
            "view", f"window.layout.{name}", partial(window.use_layout, name), f"Ctrl+{number}",
            rank=number, checked=partial(lambda name: window.layout_name == name, name),
        )  # fmt: skip
    add("view", "window.action.reset_layout", lambda: window.use_layout(window.layout_name, reset=True), rank=9)
    add(
        "view", "window.action.trader_view", lambda: controller.set_trainer(not controller.trainer), "Ctrl+E",
        rank=10, checked=lambda: not controller.trainer, enabled=free,
    )  # fmt: skip
    add(
        "view", "window.action.light", lambda: window.set_look("dark" if theme().name == "light" else "light"),
        rank=30, checked=lambda: theme().name == "light",
    )  # fmt: skip
    add("view", "window.action.motion", toggle_motion, rank=31, checked=lambda: controller.motion)
    add(
        "view",
        "window.action.language",
        lambda: window.set_language("en" if language() == "fr" else "fr"),
        "Ctrl+L",
        rank=32,
    )
