"""Step through the call, match by match and tier by tier."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.step_through.panel import Stepper


def install(window: Window) -> None:
    def make_panel(controller: Controller) -> "Stepper":
        from gui.features.step_through.panel import Stepper

        return Stepper(controller)

    dock = window.add_panel("stepper", "stepper.title", make_panel)
    window.menus.add(None, "stepper.title", lambda: dock.bring_forward().picture.setFocus(), "Ctrl+Shift+M")
