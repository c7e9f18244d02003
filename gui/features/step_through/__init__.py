"""Step through the call, match by match and tier by tier."""

from gui.features.step_through.panel import Stepper
from gui.shell.window import Window


def install(window: Window) -> None:
    dock = window.add_panel("stepper", "stepper.title", Stepper)
    window.menus.add("teach", "stepper.title", lambda: dock.bring_forward().picture.setFocus(), "Ctrl+Shift+M", rank=21)
