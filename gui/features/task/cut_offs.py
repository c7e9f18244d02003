"""A warning before each moment after which something can no longer be done."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from engine.exchange.public import PublicView
from engine.model.times import SECOND, Time
from engine.words import say
from gui.features.task.session import Session

if TYPE_CHECKING:
    from gui.shell.window import Window

_LEAD = 30 * SECOND
_READING_SECONDS = 4  # at speed the warning comes earlier, so that there is time to read it
_LONGEST_LEAD = 120 * SECOND


def next_cut_off(view: PublicView) -> tuple[str, Time] | None:
    """The freeze's is the start of its window, since its real time is secret."""
    rules, period = view.rules, view.period
    if view.instrument.kind != "equity":
        return ("end", rules.call_at) if period == "free_entry" else None
    if period == "free_entry":
        return "imbalance" if rules.modern_close else "single", rules.imbalance_from
    if period == "imbalance" and rules.modern_close:
        return "freeze", rules.freeze_from
    if period in ("imbalance", "freeze"):
        return "call", rules.call_at
    return ("extension", rules.extension_until) if period == "extension" else None


class CutOffs(QObject):
    def __init__(self, window: "Window", session: Session) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._warned: tuple[str, Time] | None = None
        window.controller.frame.connect(self._check)
        window.controller.changed.connect(self._check)

    def _check(self) -> None:
        controller = self._window.controller
        cut_off = next_cut_off(controller.view) if self._session.trading else None
        lead = min(_LONGEST_LEAD, max(_LEAD, controller.speed * _READING_SECONDS * SECOND))
        due = cut_off if cut_off and cut_off[1] - controller.time <= lead else None
        if due != self._warned:
            self._warned = due
            self._window.notices.withdraw("cut-off")
            if due:
                self._window.notices.show(say(f"trade.cut_off.{due[0]}", at=due[1]), key="cut-off")
