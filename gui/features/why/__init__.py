"""The Why panel, which comes forward to answer whatever is selected."""

from typing import TYPE_CHECKING

from gui.features.why.panel import Why

if TYPE_CHECKING:
    from gui.shell.window import Window


def install(window: "Window") -> None:
    def show_rule(rule: str) -> None:
        window.features["help"].show_rule(rule)

    window.add_panel("why", "why.panel.title", lambda controller: Why(controller, show_rule))
    window.menus.add(
        "teach", "why.panel.ask", lambda: window.show_panel("why").answer.setFocus(), "Ctrl+Shift+Y", rank=20
    )
    window.controller.selected.connect(lambda: window.show_panel("why").refresh())
