"""The table that a trainer draws to find a price, with prices struck out test by test."""

from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.window import Window


def install(window: Window) -> None:
    def make_panel(controller: Controller) -> Panel:
        from gui.features.worked_table.panel import WorkedTable

        return WorkedTable(controller)

    def follow_visibility(visible: bool) -> None:
        """Without the table, the curves go back to the close."""
        window.controller.focus.set_table_on_show(visible)
        if not visible:
            window.controller.focus.study("close")

    dock = window.add_panel("table", "working.title", make_panel)
    dock.visibilityChanged.connect(follow_visibility)
    window.menus.add(None, "working.title", dock.bring_forward, "Ctrl+Shift+W")
