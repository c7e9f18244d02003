"""The Why panel, which comes forward to answer whatever is selected."""

from gui.controller import Controller
from gui.features.why.panel import Why
from gui.shell.window import Window


def install(window: Window) -> None:
    def make_panel(controller: Controller) -> Why:
        return Why(controller, window.services.show_rule)

    dock = window.add_panel("why", "why.panel.title", make_panel, beside="chart lesson_book")
    window.menus.add(None, "why.panel.ask", lambda: dock.bring_forward().answer.setFocus(), "Ctrl+Shift+Y")
    window.controller.focus.selected.connect(lambda: dock.bring_forward().refresh())
