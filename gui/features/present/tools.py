"""The presenter's tools: the order ticket and Direct, each opened and put away without leaving the full screen."""

from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window


class PresenterTools:
    def __init__(self, window: Window) -> None:
        self._window = window

    @property
    def docks(self) -> dict[str, Dock[Panel]]:
        window = self._window
        return {"ticket": window.first_screen.ticket, "directing": window.services.shared_docks.directing}

    @property
    def any_open(self) -> bool:
        """Whether a tool is open that is no part of a lesson's or a story's own arrangement."""
        return not self._window.stage.is_set and any(dock.is_docked for dock in self.docks.values())

    def toggle(self, name: str) -> None:
        dock = self.docks[name]
        if dock.in_view:
            dock.close()
        else:
            dock.bring_forward()

    def put_away(self) -> None:
        for dock in self.docks.values():
            dock.close()
        self._window.setFocus()
