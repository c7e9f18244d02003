"""The menu entries that belong to no feature."""

from functools import partial
from typing import Protocol

from PySide6.QtCore import Qt

from engine.words import Language, language
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.shell.keyboard import Keyboard
from gui.shell.layouts import LAYOUTS
from gui.shell.menus import Menus
from gui.shell.services import OrderEntry
from gui.theme import theme


class Commanded(Protocol):
    """The window, as far as these entries command it."""

    controller: Controller
    menus: Menus
    keyboard: Keyboard
    layout_name: str

    def quit(self) -> None: ...
    def order_entry(self) -> OrderEntry: ...
    def use_layout(self, name: str, *, reset: bool = False) -> None: ...
    def set_language(self, chosen: Language) -> None: ...
    def set_look(self, theme_name: str | None = None) -> None: ...
    def remember(self, key: str, value: object) -> None: ...


def add_core_actions(window: Commanded) -> None:
    controller = window.controller
    add = window.menus.add

    def change_speed(steps: int) -> None:
        place = sum(speed < controller.clock.speed for speed in SPEEDS) + steps
        controller.clock.set_speed(SPEEDS[min(max(place, 0), len(SPEEDS) - 1)])

    def press_or_play() -> None:
        chosen = window.keyboard.chosen_button()
        if chosen:
            chosen.click()
        else:
            controller.clock.toggle_play()

    def toggle_motion() -> None:
        controller.clock.set_motion(not controller.clock.motion)
        window.remember("motion", controller.clock.motion)

    add("file", "window.action.quit", window.quit, "Ctrl+Q", rank=90)
    play = add("run", "window.action.play", controller.clock.toggle_play, "Space", rank=0)
    play.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # shown in the menu; `space` hears the key
    window.menus.space.activated.connect(press_or_play)
    add("run", "window.action.step", controller.clock.step_message, "F8", rank=1)
    add("run", "window.action.next_period", controller.clock.next_period, "F9", rank=2)
    add("run", "window.action.previous_period", controller.clock.previous_period, "F7", rank=3, needs="rewind")
    add("run", "window.action.faster", lambda: change_speed(1), "Ctrl+Up", rank=10)
    add("run", "window.action.slower", lambda: change_speed(-1), "Ctrl+Down", rank=11)
    add("run", "window.action.restart", controller.restart, "Ctrl+R", rank=20, needs="leave")
    add(
        "run", "window.action.undo_branch", controller.commands.undo_branch, "Ctrl+Shift+B",
        rank=21, enabled=lambda: controller.commands.can_undo_branch, needs="rewind",
    )  # fmt: skip
    add("trade", "window.action.ticket", lambda: window.order_entry().take_focus(), "Ctrl+T", rank=0)
    for number, name in enumerate(LAYOUTS, 1):
        add(
            "view", f"window.layout.{name}", partial(window.use_layout, name), f"Ctrl+{number}",
            rank=number, checked=partial(lambda name: window.layout_name == name, name),
        )  # fmt: skip
    add("view", "window.action.reset_layout", lambda: window.use_layout(window.layout_name, reset=True), rank=9)
    add(
        "view", "window.action.trader_view", lambda: controller.shown.set_trainer(not controller.shown.trainer),
        "Ctrl+E", rank=10, checked=lambda: not controller.shown.trainer, needs="see_hidden",
    )  # fmt: skip
    add(
        "view", "window.action.light", lambda: window.set_look("dark" if theme().name == "light" else "light"),
        rank=30, checked=lambda: theme().name == "light",
    )  # fmt: skip
    add("view", "window.action.motion", toggle_motion, rank=31, checked=lambda: controller.clock.motion)
    add(
        "view",
        "window.action.language",
        lambda: window.set_language("en" if language() == "fr" else "fr"),
        "Ctrl+L",
        rank=32,
    )
