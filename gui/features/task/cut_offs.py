"""A warning before each moment after which something can no longer be done."""

from PySide6.QtCore import QObject

from engine.model.times import SECOND
from engine.tasks.cut_offs import CutOff, next_cut_off
from engine.words import say
from gui.shell.window import Window

_SHORTEST_LEAD = 30 * SECOND
_READING_SECONDS = 4  # at speed the warning comes earlier, so that there is time to read it
_LONGEST_LEAD = 120 * SECOND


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
        """The cut-off that is near enough to warn of."""
        controller = self._window.controller
        if controller.mode not in ("task", "exam"):
            return None
        cut_off = next_cut_off(controller.shown.view)
        if cut_off is None:
            return None
        time_to_read = controller.clock.speed * _READING_SECONDS * SECOND
        lead = min(_LONGEST_LEAD, max(_SHORTEST_LEAD, time_to_read))
        return cut_off if cut_off.time - controller.clock.time <= lead else None
