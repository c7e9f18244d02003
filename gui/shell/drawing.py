"""Which panels are redrawn when: the quick ones at every frame, and the slow ones in turn.

One rule comes before speed. The panels that share a topic, such as the trial call, change together, before the
screen is next painted.
"""

from time import perf_counter

from PySide6.QtCore import QEvent, QObject, Qt

from engine.analysis.viewpoint import Viewpoint
from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.arrangement import Docks
from gui.shell.dock import Dock, next_due

_NEVER_WAIT = ("message", "blotter", "captions")  # slow panels that are redrawn as soon as something changes


class Drawing(QObject):
    def __init__(self, controller: Controller, docks: Docks, window: QObject) -> None:
        super().__init__(window)
        self.waiting: list[Dock[Panel]] = []  # slow panels, each of which gets one of the coming frames
        self._controller = controller
        self._docks = docks
        self._viewpoint: Viewpoint | None = None
        self._call_is_ready = False  # the last frame worked out the trial call for the first waiting panel
        self._has_newer_call = False  # than some panel may show
        self._call_due = 0.0  # when the trial call may next be worked out
        # A panel may redraw itself with a newer call, as the ticket does at a keystroke. The others must follow.
        controller.shown.call_changed.connect(self._note_newer_call)
        controller.shown.call_changed.connect(self._keep_in_step, Qt.ConnectionType.QueuedConnection)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        """A paint that was already due comes before a queued signal, as when a panel redraws at a resize."""
        if event.type() == QEvent.Type.UpdateRequest and self._has_newer_call:
            self._keep_in_step()
        return False

    def _note_newer_call(self) -> None:
        self._has_newer_call = True

    def after_change(self) -> None:
        """Redraws the quick panels now, and queues the slow ones.

        If the run, symbol or view has changed, no panel waits: the old one must not stay on screen even for a frame.
        """
        viewpoint = self._controller.shown.viewpoint
        same_viewpoint = viewpoint is self._viewpoint
        self._viewpoint = viewpoint
        self._call_is_ready = False
        slow = sorted(self._in_view(slow=True), key=lambda dock: dock.due)
        self.waiting = [dock for dock in slow if same_viewpoint and dock.name not in _NEVER_WAIT]
        for dock in self.waiting:
            dock.unfinished = None  # its turn will draw something newer
        slow_at_once = [dock for dock in slow if dock not in self.waiting]
        for dock in self._in_view(slow=False) + slow_at_once:
            dock.refresh()
        self._keep_in_step()
        self._ask_for_frames_if_busy()

    def next_frame(self) -> None:
        """Redraws the quick panels, and does one piece of slow work."""
        for dock in self._in_view(slow=False):
            dock.refresh()
        half_drawn = next((dock for dock in self._docks.values() if dock.unfinished), None)
        if half_drawn:
            half_drawn.finish()
        else:
            self._give_slow_panel_a_turn()
        self._keep_in_step()
        self._ask_for_frames_if_busy()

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

    def _ask_for_frames_if_busy(self) -> None:
        if self.busy:
            self._controller.clock.animate(0.1)

    def _give_slow_panel_a_turn(self) -> None:
        """Draws the first waiting panel, unless working out its trial call uses up this frame."""
        if not self.waiting and self._controller.clock.playing:
            self.waiting = self._next_due()
        if not self.waiting:
            return
        needs_call = "call" in self.waiting[0].panel.topics and not self._call_is_ready
        if needs_call and self._make_call():
            self._call_is_ready = True
        else:
            self._call_is_ready = False
            self.waiting.pop(0).refresh_figures()

    def _in_view(self, *, slow: bool) -> list[Dock[Panel]]:
        return [dock for dock in self._docks.values() if dock.in_view and dock.panel.slow == slow]

    def _next_due(self) -> list[Dock[Panel]]:
        """Returns a list of the one slow panel that is longest overdue, or an empty list if none is due.

        The panels that show the trial call change together, so they are all due when the last of them is.
        """
        dues = {dock: dock.due for dock in self._in_view(slow=True)}
        showing_call = [dock for dock in dues if "call" in dock.panel.topics]
        call_due = max([self._call_due, *(dock.due for dock in showing_call)])
        for dock in showing_call:
            dues[dock] = call_due
        first = min(dues, key=lambda dock: dues[dock], default=None)
        if first is None or dues[first] > perf_counter():
            return []
        return [first]

    def _make_call(self) -> bool:
        """Works out the trial call. Returns False if it was already up to date, so that the frame is still free."""
        started = perf_counter()
        if not self._controller.shown.make_call():
            return False
        self._controller.clock.hold_a_frame()  # so that the panels draw the call that was made
        self._call_due = next_due(started, perf_counter())
        return True

    def _keep_in_step(self) -> None:
        """Redraws each panel in view that shows an older version of one of its topics."""
        if self._controller.staged.staging:
            return  # the dimmed panels would give the result away
        for _ in range(2):  # twice, since a panel redrawn in the first pass may work out a newer call
            self._has_newer_call = False
            versions = self._controller.shown.versions()
            behind = [dock for dock in self._docks.values() if dock.in_view and dock.is_behind(versions)]
            if not behind:
                return
            for dock in behind:
                dock.refresh_figures()
            self.waiting = [dock for dock in self.waiting if dock not in behind]
            self._ask_for_frames_if_busy()
