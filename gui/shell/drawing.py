"""Which panels are redrawn when: the quick ones at every frame, and the slow ones in turn.

One rule comes before speed. The panels that share a topic change together, before the screen is next painted.
"""

from collections.abc import Mapping
from time import perf_counter

from PySide6.QtCore import QObject, Qt

from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.dock import Dock, next_due

_AT_ONCE = ("message", "blotter")  # the slow panels that never wait for a later frame


class Drawing(QObject):
    def __init__(self, controller: Controller, docks: Mapping[str, Dock[Panel]], parent: QObject) -> None:
        super().__init__(parent)
        self.waiting: list[Dock[Panel]] = []
        self._controller = controller
        self._docks = docks
        self._viewpoint: object = None
        self._call_is_made = False
        self._call_due = 0.0
        # For a panel that redraws itself, as the ticket does at a key. Qt delivers this before it paints.
        controller.shown.call_changed.connect(self._keep_in_step, Qt.ConnectionType.QueuedConnection)

    def after_change(self) -> None:
        """Nothing of another run, symbol or view stays on screen, even for a frame."""
        viewpoint = self._controller.shown.viewpoint
        before = self._viewpoint
        self._viewpoint = viewpoint
        self._call_is_made = False
        slow = sorted(self._in_view(slow=True), key=lambda dock: dock.due)
        self.waiting = [dock for dock in slow if viewpoint is before and dock.name not in _AT_ONCE]
        for dock in self.waiting:
            dock.rest = None  # its turn will draw something newer
        for dock in (*self._in_view(slow=False), *(dock for dock in slow if dock not in self.waiting)):
            dock.refresh()
        self._keep_in_step()
        self._keep_going()

    def next_frame(self) -> None:
        for dock in self._in_view(slow=False):
            dock.refresh()
        if unfinished := next((dock for dock in self._docks.values() if dock.rest), None):
            unfinished.finish()
        else:
            self._take_a_turn()
        self._keep_in_step()
        self._keep_going()

    @property
    def busy(self) -> bool:
        return bool(self.waiting) or any(dock.rest for dock in self._docks.values())

    def settle(self) -> None:
        """Draws at once whatever was waiting for a later frame."""
        while self.waiting:
            self.waiting.pop(0).refresh()
        for dock in self._docks.values():
            dock.finish()

    def _keep_going(self) -> None:
        if self.busy:
            self._controller.clock.animate(0.1)

    def _take_a_turn(self) -> None:
        if not self.waiting and self._controller.clock.playing:
            self.waiting = self._next_due()
        if self.waiting and not self._makes_call_first(self.waiting[0]):
            self.waiting.pop(0).refresh_figures()

    def _in_view(self, *, slow: bool) -> list[Dock[Panel]]:
        return [dock for dock in self._docks.values() if dock.in_view and dock.panel.slow == slow]

    def _next_due(self) -> list[Dock[Panel]]:
        """The panels of the call go at the pace of the slowest among them."""
        slow = self._in_view(slow=True)
        call_due = max([self._call_due, *(dock.due for dock in slow if "call" in dock.panel.topics)])
        dues = {dock: call_due if "call" in dock.panel.topics else dock.due for dock in slow}
        first = min(dues, key=dues.__getitem__, default=None)
        return [first] if first and dues[first] <= perf_counter() else []

    def _makes_call_first(self, dock: Dock[Panel]) -> bool:
        """The trial call takes a frame of its own."""
        started = perf_counter()
        needs_call = not self._call_is_made and "call" in dock.panel.topics
        self._call_is_made = needs_call and self._controller.shown.make_call()
        if self._call_is_made:
            self._controller.clock.hold_a_frame()  # so that the panels draw the call that was made
            self._call_due = next_due(started, perf_counter())
        return self._call_is_made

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
