"""The Why panel, which comes forward to answer whatever is selected."""

from gui.features.why.panel import Why
from gui.shell.window import Window


def install(window: Window) -> None:
    dock = window.add_panel(
        "why", "why.panel.title", lambda controller: Why(controller, window.services.show_rule), "chart lesson_book"
    )
    window.menus.add("teach", "why.panel.ask", lambda: dock.bring_forward().answer.setFocus(), "Ctrl+Shift+Y", rank=20)
    window.controller.focus.selected.connect(lambda: dock.bring_forward().refresh())
