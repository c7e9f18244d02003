"""The four doors, each with a few plain words."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QGridLayout

from engine.words import say
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import px
from gui.widgets.basics import button
from gui.widgets.cards import Card

_ACROSS = 2


class DoorsPanel(Panel):
    def __init__(
        self, controller: Controller, doors: Mapping[str, Callable[[], object]], save_handout: Callable[[], object]
    ) -> None:
        super().__init__(controller)
        self.doors = {
            name: Card(say(f"doors.{name}.title"), say(f"doors.{name}.sentence"), enter)
            for name, enter in doors.items()
        }
        self.handout = button(say("doors.handout"), save_handout, say("worksheet.timeline.title"), quiet=True)
        self.tools = [self.handout]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(px(6))
        for place, door in enumerate(self.doors.values()):
            down, across = divmod(place, _ACROSS)
            door.setProperty("inviting", True)
            grid.addWidget(door, down, across)
            grid.setColumnStretch(across, 1)

    def refresh(self) -> None:
        self.setEnabled(self.controller.may("leave"))
