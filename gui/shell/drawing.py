"""Which panels are redrawn when: the quick ones at every frame, and the slow ones in turn.

One rule comes before speed. The panels that share a topic change together, before the screen is next painted.
"""

from time import perf_counter

from PySide6.QtCore import QObject, Qt

from engine.analysis.viewpoint import Viewpoint
from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.arrangement import Docks
from gui.shell.dock import Dock, next_due

_AT_ONCE = ("message", "blotter")  # the slow panels that never wait for a later frame


class Drawing(QObject):
    def __init__(self, controller: Controller, docks: Docks, parent: QObject) -> None:
        super().__init__(parent)
        self.waiting: list[Dock[Panel]] = []  # slow panels, each of which gets one of the coming frames
        self._controller = controller
        self._docks = docks
        self._viewpoint: Viewpoint | None = None
        self._call_is_made = False  # the last frame made it, for the first panel that is waiting
        self._call_due = 0.0  # when the trial call may next be made
        # For a panel that redraws itself, as the ticket does at a key. Qt delivers this before it paints.
        controller.shown.call_changed.connect(self._keep_in_step, Qt.ConnectionType.QueuedConnection)

    def after_change(self) -> None:
        """Nothing of another run, symbol or view stays on screen, even for a frame."""
        viewpoint = self._controller.shown.viewpoint
        same_viewpoint = viewpoint is self._viewpoint
        self._viewpoint = viewpoint
        self._call_is_made = False
        slow = sorted(self._in_view(slow=True), key=lambda dock: dock.due)
        self.waiting = [dock for dock in slow if same_viewpoint and dock.name not in _AT_ONCE]
        for dock in self.waiting:
            dock.unfinished = None  # its turn will draw something newer
        slow_at_once = [dock for dock in slow if dock not in self.waiting]
        for dock in self._in_view(slow=False) + slow_at_once:
            dock.refresh()
        self._keep_in_step()
        self._keep_going()

    def next_frame(self) -> None:
        for dock in self._in_view(slow=False):
            dock.refresh()
        half_drawn = next((dock for dock in self._docks.values() if dock.unfinished), None)
        if half_drawn:
            half_drawn.finish()
        else:
            self._take_a_turn()
        self._keep_in_step()
        self._keep_going()

    @property
    def busy(self) -> bool:
        return bool(self.waiting) or any(dock.unfinished for dock in self._docks.values())

    def settle(self) -> None:
        """Draws at once whatever was waiting for a later frame."""
        while self.waiting:
            self.waiting.pop(0).refresh()
        for dock in self._docks.values():
            dock.finish()

    def forget(self, removed: Dock[Panel]) -> None:
        self.waiting = [dock for dock in self.waiting if dock is not removed]

    def _keep_going(self) -> None:
        if self.busy:
            self._controller.clock.animate(0.1)

    def _take_a_turn(self) -> None:
        if not self.waiting and self._controller.clock.playing:
            self.waiting = self._next_due()
        if not self.waiting:
            return
        needs_call = "call" in self.waiting[0].panel.topics and not self._call_is_made
        if needs_call and self._make_call():
            self._call_is_made = True
        else:
            self._call_is_made = False
            self.waiting.pop(0).refresh_figures()

    def _in_view(self, *, slow: bool) -> list[Dock[Panel]]:
        return [dock for dock in self._docks.values() if dock.in_view and dock.panel.slow == slow]

    def _next_due(self) -> list[Dock[Panel]]:
        """The slow panel that has been due the longest, if any is. Those of the call go at the slowest one's pace."""
        dues = {dock: dock.due for dock in self._in_view(slow=True)}
        of_the_call = [dock for dock in dues if "call" in dock.panel.topics]
        call_due = max([self._call_due, *(dock.due for dock in of_the_call)])
        for dock in of_the_call:
            dues[dock] = call_due
        first = min(dues, key=lambda dock: dues[dock], default=None)
        if first is None or dues[first] > perf_counter():
            return []
        return [first]

    def _make_call(self) -> bool:
        """Works out the trial call. True if that took work, and so this whole frame."""
        started = perf_counter()
        if not self._controller.shown.make_call():
            return False
        self._controller.clock.hold_a_frame()  # so that the panels draw the call that was made
        self._call_due = next_due(started, perf_counter())
        return True

    def _keep_in_step(self) -> None:
        for _ in range(2):  # one that is redrawn for another topic may read a newer call
            versions = self._controller.shown.versions()
            behind = [dock for dock in self._docks.values() if dock.in_view and dock.is_behind(versions)]
            if not behind:
                return
            for dock in behind:
                dock.refresh_figures()
            self.waiting = [dock for dock in self.waiting if dock not in behind]
            self._keep_going()
