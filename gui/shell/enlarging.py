"""Gives one panel the whole window, so that a room can read its charts and tables."""

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QPushButton

from engine.words import say
from gui.panels.base import Panel
from gui.shell.arrangement import across
from gui.shell.dock import Dock
from gui.shell.stage import StageHolder
from gui.shell.window import Window
from gui.widgets.basics import button


class Enlarger(QObject):
    changed = Signal()

    def __init__(self, window: Window, dock: Dock[Panel]) -> None:
        super().__init__(window)
        self._stage = window.stage
        self._dock = dock
        self._holder = StageHolder(window.stage, on_lost=self.changed.emit)
        window.controller.run_changed.connect(self.shrink)  # whoever opens a run wants to see it
        dock.installEventFilter(self)

    @property
    def is_enlarged(self) -> bool:
        return self._holder.has_stage

    @property
    def is_available(self) -> bool:
        """A lesson or a class keeps the stage."""
        return self.is_enlarged or self._stage.holder is None

    def make_button(self) -> QPushButton:
        return button(say("window.enlarge"), self.toggle, say("window.enlarge_tip"), quiet=True)

    def refresh_button(self, enlarge_button: QPushButton) -> None:
        enlarge_button.setVisible(self.is_available)
        enlarge_button.setText(say("window.shrink" if self.is_enlarged else "window.enlarge"))

    def toggle(self) -> None:
        if self.is_enlarged:
            self.shrink()
        elif self.is_available:
            self._holder.take()
            self._holder.arrange(across((self._dock, 1)))
            self.changed.emit()

    def shrink(self) -> None:
        if self.is_enlarged:
            self._holder.leave()
            self._dock.bring_forward()
            self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        """Brings the layout back once the only panel has been closed."""
        if event.type() == QEvent.Type.Close:
            QTimer.singleShot(0, self, self._leave)
        return False

    def _leave(self) -> None:
        self._holder.leave()
        self.changed.emit()
