"""Step through the call, match by match and tier by tier."""

from typing import TYPE_CHECKING

from gui.features.step_through.panel import Stepper

if TYPE_CHECKING:
    from gui.shell.window import Window


def install(window: "Window") -> None:
    window.add_panel("stepper", "stepper.title", Stepper)
    window.menus.add(
        "teach", "stepper.title", lambda: window.show_panel("stepper").picture.setFocus(), "Ctrl+Shift+M", rank=21
    )
