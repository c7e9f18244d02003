"""A warning before each moment after which something can no longer be done."""

from PySide6.QtCore import QObject

from engine.model.times import SECOND, Time
from engine.tasks.cut_offs import next_cut_off
from engine.words import say
from gui.shell.window import Window

_LEAD = 30 * SECOND
_READING_SECONDS = 4  # at speed the warning comes earlier, so that there is time to read it
_LONGEST_LEAD = 120 * SECOND


class CutOffs(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._warned: tuple[str, Time] | None = None
        window.controller.clock.frame.connect(self._check)
        window.controller.changed.connect(self._check)

    def _check(self) -> None:
        controller = self._window.controller
        cut_off = next_cut_off(controller.shown.view) if controller.mode in ("task", "exam") else None
        lead = min(_LONGEST_LEAD, max(_LEAD, controller.clock.speed * _READING_SECONDS * SECOND))
        due = cut_off if cut_off and cut_off[1] - controller.clock.time <= lead else None
        if due != self._warned:
            self._warned = due
            self._window.notices.withdraw("cut-off")
            if due:
                self._window.notices.show(say(f"trade.cut_off.{due[0]}", at=due[1]), key="cut-off")
