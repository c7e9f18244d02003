"""The call while it is being staged. The run's time stands still, and the panels keep their last picture before it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from engine.analysis.viewpoint import Viewpoint
from engine.picture.staging import Staging
from gui.controller.shown import Shown

_LINGER_SECONDS = 2.5  # the result has the room to itself before the other panels come back


class StagedCall(QObject):
    """Tracks how far the staging has got, from the seconds that the window's clock gives it. It paints nothing."""

    began = Signal()
    moved = Signal()
    ended = Signal()

    def __init__(self, shown: Shown, parent: QObject) -> None:
        super().__init__(parent)
        self._shown = shown
        self._staging: Staging | None = None
        self._seconds = 0.0
        self._staged_for: tuple[Viewpoint, object] | None = None
        self._afterwards: Callable[[], None] | None = None

    @property
    def staging(self) -> Staging | None:
        """The call that is being staged, or None."""
        return self._staging

    @property
    def seconds(self) -> float:
        return self._seconds

    @property
    def is_current(self) -> bool:
        """False once the run, the symbol or the view has changed under it."""
        return self._staged_for == self._situation()

    def begin(self, afterwards: Callable[[], None], seconds: float = 0.0) -> bool:
        """Starts the staging, or returns False if this view has none.

        `afterwards` is called when it ends or is skipped.
        """
        staging = self._shown.staging
        if staging is None:
            return False
        self._staging = staging
        self._seconds = seconds
        self._staged_for = self._situation()
        self._afterwards = afterwards
        self.began.emit()
        return True

    def advance(self, seconds: float) -> None:
        if self._staging is None:
            return
        self._seconds += seconds
        linger = 0 if self._staging.ending == "delayed" else _LINGER_SECONDS
        if self._seconds < self._staging.seconds + linger:
            self.moved.emit()
        else:
            self._finish()

    def skip(self) -> None:
        """Goes to the result. A class's scores take the panel's place afterwards, so there it stays on the stage."""
        staging = self._staging
        if staging and self._shown.projects_class and self._seconds < staging.seconds:
            self._seconds = staging.seconds
            self.moved.emit()
        else:
            self._finish()

    def _finish(self) -> None:
        afterwards = self._afterwards
        self.abandon()
        if afterwards:
            afterwards()

    def abandon(self) -> None:
        """Ends the staging without calling `afterwards`, so the clock is left as the user has since set it."""
        if self._staging is not None:
            self._staging = None
            self._staged_for = None
            self._afterwards = None
            self.ended.emit()

    def _situation(self) -> tuple[Viewpoint, object]:
        viewpoint = self._shown.viewpoint
        replay, _events = viewpoint.revision
        return viewpoint, (replay, viewpoint.view.time, self._shown.holds_answer)
