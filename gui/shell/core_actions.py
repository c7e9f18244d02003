"""The menu entries that belong to no feature."""

from bisect import bisect_left
from functools import partial
from typing import Protocol

from PySide6.QtCore import Qt

from engine.tasks.session import Session
from engine.words import Language
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.shell.header import other_language
from gui.shell.keyboard import Keyboard
from gui.shell.layouts import LAYOUTS
from gui.shell.menus import Menus
from gui.shell.run_settings import RunSettings
from gui.shell.services import OrderEntry
from gui.theme import theme


class Commanded(Protocol):
    """The part of the window that these menu entries use."""

    controller: Controller
    menus: Menus
    keyboard: Keyboard
    run_settings: RunSettings
    session: Session

    @property
    def layout_name(self) -> str: ...
    def quit(self) -> None: ...
    def order_entry(self) -> OrderEntry: ...
    def use_layout(self, name: str, *, reset: bool = False) -> None: ...
    def set_language(self, chosen: Language) -> None: ...
    def set_look(self, theme_name: str | None = None) -> None: ...
    def remember(self, key: str, value: object) -> None: ...


def add_core_actions(window: Commanded) -> None:
    add = window.menus.add
    add("file", "window.action.quit", window.quit, "Ctrl+Q", rank=90)
    _add_run_menu(window)
    add(None, "window.action.ticket", lambda: window.order_entry().take_focus(), "Ctrl+T")
    _add_layouts(window)
    _add_view_switches(window)


def _add_run_menu(window: Commanded) -> None:
    controller = window.controller
    clock = controller.clock
    add = window.menus.add

    def press_or_play() -> None:
        """Space presses the button that the user has tabbed to. With no such button, it plays or pauses."""
        if chosen := window.keyboard.chosen_button():
            chosen.click()
        else:
            clock.toggle_play()

    def change_speed(steps: int) -> None:
        place = bisect_left(SPEEDS, clock.speed) + steps
        place = min(max(place, 0), len(SPEEDS) - 1)
        clock.set_speed(SPEEDS[place])

    play = add("run", "window.action.play", clock.toggle_play, "Space", rank=0)
    # The menu entry only displays the key. The `menus.space` shortcut is what responds to it.
    play.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    window.menus.space.activated.connect(press_or_play)
    add("run", "window.action.step", clock.step_message, "F8", rank=1)
    add("run", "window.action.next_period", clock.next_period, "F9", rank=2)
    add("run", "window.action.previous_period", clock.previous_period, "F7", rank=3, needs="rewind")
    add("run", "window.action.faster", lambda: change_speed(1), "Ctrl+Up", rank=10)
    add("run", "window.action.slower", lambda: change_speed(-1), "Ctrl+Down", rank=11)
    add("run", "window.action.restart", controller.restart, "Ctrl+R", rank=21, needs="leave")
    add("run", "window.action.settings", window.run_settings.ask, rank=22, needs="leave")
    add(
        "run",
        "window.action.undo_branch",
        controller.commands.undo_branch,
        "Ctrl+Shift+B",
        rank=23,
        enabled=lambda: controller.commands.can_undo_branch,
        needs="rewind",
    )


def _add_layouts(window: Commanded) -> None:
    add = window.menus.add

    def is_in_use(name: str) -> bool:
        return window.layout_name == name

    def is_of_use(name: str) -> bool:
        return name != "basket" or window.session.run.scenario.is_basket or is_in_use(name)

    for number, name in enumerate(LAYOUTS, start=1):
        add(
            "view",
            f"window.layout.{name}",
            partial(window.use_layout, name),
            f"Ctrl+{number}",
            rank=number,
            checked=partial(is_in_use, name),
            listed=partial(is_of_use, name),
        )
    add("view", "window.action.reset_layout", lambda: window.use_layout(window.layout_name, reset=True), rank=9)


def _add_view_switches(window: Commanded) -> None:
    shown = window.controller.shown
    clock = window.controller.clock
    add = window.menus.add

    def is_trader_view() -> bool:
        return not shown.trainer

    def toggle_view() -> None:
        shown.set_trainer(not shown.trainer)

    def is_light() -> bool:
        return theme().name == "light"

    def toggle_theme() -> None:
        window.set_look("dark" if is_light() else "light")

    def toggle_motion() -> None:
        clock.set_motion(not clock.motion)
        window.remember("motion", clock.motion)

    add("view", "window.action.trader_view", toggle_view, "Ctrl+E", rank=10, checked=is_trader_view, needs="see_hidden")
    add("view", "window.action.light", toggle_theme, rank=30, checked=is_light)
    add("view", "window.action.motion", toggle_motion, rank=31, checked=lambda: clock.motion)
    add("view", "window.action.language", lambda: window.set_language(other_language()), "Ctrl+L", rank=32)
