"""Where it would close now, for the ladder.

The ladder is drawn at every frame, which is too often to work a call out. So it takes the call that the slower panels
have just read, and shows the same figure as they do.
"""

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.prices import Price
from gui.controller import Controller

# How long the ladder waits for another panel to read the call, before reading the call itself
_PATIENCE_PAUSED_MS = 200
_PATIENCE_PLAYING_MS = 2_000


class WouldClose(QObject):
    changed = Signal()

    def __init__(self, controller: Controller, parent: QObject) -> None:
        super().__init__(parent)
        self._controller = controller
        self._price: Price | None = None
        self._viewpoint_read: object = None
        self._revision_read: object = None
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(self._read)
        controller.shown.call_changed.connect(self._read)

    @property
    def _may_show(self) -> bool:
        """Whether the price may be shown. It may not in a lesson, where it would answer the question."""
        shown = self._controller.shown
        return shown.trainer and self._controller.mode != "lesson" and not shown.viewpoint.call_has_run

    def latest(self) -> Price | None:
        """Returns the price last read, or None if no shares would meet or this view may not know it."""
        if not self._may_show:
            return None
        viewpoint = self._controller.shown.viewpoint
        is_same_book = viewpoint is self._viewpoint_read
        is_up_to_date = is_same_book and viewpoint.revision == self._revision_read
        if not is_up_to_date and not self._patience.isActive():
            self._patience.start(_PATIENCE_PLAYING_MS if self._controller.clock.playing else _PATIENCE_PAUSED_MS)
        return self._price if is_same_book else None

    def _read(self) -> None:
        shown = self._controller.shown
        if not self._may_show or self._controller.staged.staging:
            return
        call = shown.call
        self._patience.stop()
        self._viewpoint_read = shown.viewpoint
        self._revision_read = shown.viewpoint.revision
        self._price = call.price if call and call.pricing else None
        self.changed.emit()
