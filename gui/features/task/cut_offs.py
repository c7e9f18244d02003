"""Warns a trader shortly before each cut-off, such as the last moment at which an MOC order is sure to be taken."""

from PySide6.QtCore import QObject

from engine.model.times import SECOND
from engine.tasks.cut_offs import CutOff, next_cut_off
from engine.words import say
from gui.shell.window import Window

# The lead is how long before the cut-off the warning comes, on the market's clock.
_SHORTEST_LEAD = 30 * SECOND
_LONGEST_LEAD = 120 * SECOND
_READING_SECONDS = 4  # of real time; a fast clock lengthens the lead, so that the warning can still be read


class CutOffs(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._warned: CutOff | None = None
        window.controller.clock.frame.connect(self._check)
        window.controller.changed.connect(self._check)

    def _check(self) -> None:
        due = self._due()
        if due == self._warned:
            return
        self._warned = due
        self._window.notices.withdraw("cut-off")
        if due:
            self._window.notices.show(say(f"trade.cut_off.{due.name}", at=due.time), key="cut-off")

    def _due(self) -> CutOff | None:
        """Returns the next cut-off, if it is near enough to warn of."""
        controller = self._window.controller
        if controller.mode not in ("task", "exam"):
            return None
        cut_off = next_cut_off(controller.shown.view)
        if cut_off is None:
            return None
        time_to_read = controller.clock.speed * _READING_SECONDS * SECOND
        lead = min(_LONGEST_LEAD, max(_SHORTEST_LEAD, time_to_read))
        time_left = cut_off.time - controller.clock.time
        return cut_off if time_left <= lead else None
