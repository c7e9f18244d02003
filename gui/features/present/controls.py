"""The presenter's buttons, in the caption's title bar. They stand in for the menus, which the full screen hides."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.words import say
from gui.features.present.tools import PresenterTools
from gui.shell.window import Window
from gui.widgets.basics import button, row


class PresenterControls(QWidget):
    def __init__(self, window: Window, tools: PresenterTools) -> None:
        super().__init__()
        self._window = window
        self._tools = tools
        self.toggles = {
            name: button(
                say(f"present.tool.{name}"),
                partial(tools.toggle, name),
                say(f"present.tool_tip.{name}"),
                quiet=True,
                checkable=True,
            )
            for name in tools.docks
        }
        row(*self.toggles.values(), spacing=2, into=self)
        for dock in tools.docks.values():
            dock.visibilityChanged.connect(self.refresh)

    @property
    def are_of_use(self) -> bool:
        """False while a lesson, a story or a class has the stage, and so chooses the run and the panels."""
        return not self._window.stage.is_set

    @property
    def tool_is_open(self) -> bool:
        return self._window.arranger.tool is not None

    def refresh(self) -> None:
        for name, dock in self._tools.docks.items():
            self.toggles[name].setChecked(not dock.isHidden())
        self.toggles["directing"].setVisible(self._window.controller.may("direct"))
