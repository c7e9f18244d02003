"""Pasted rows, sent as the user's own orders. One goes at each turn of the event loop, so the window stays alive."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer

from engine.model.commands import Command, NewOrder
from engine.model.events import Rejected
from engine.words import say
from gui.shell.window import Window


class Sender(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._waiting: deque[Command] = deque()
        self._ids: dict[tuple[str, str], str] = {}
        self._sent = self._refused = 0
        self._resume = False
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._send_next)
        window.controller.run_changed.connect(self._abandon)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, commands: Sequence[Command]) -> None:
        """The clock waits, so that all of them carry one time."""
        controller = self._window.controller
        if not self.busy:
            self._ids = {}
            self._sent = 0
            self._refused = 0
            self._resume = controller.clock.playing
        self._waiting.extend(commands)
        controller.clock.pause()
        stop = say("importing.cancel"), self._waiting.clear
        self._window.notices.show(say("importing.sending", count=len(self._waiting)), stop, key="pasted")
        self._timer.start()

    def _send_next(self) -> None:
        controller = self._window.controller
        if not self._waiting:
            self._timer.stop()
            summary = say("importing.sent", count=self._sent, refused=self._refused)
            self._window.notices.show(summary, key="pasted", seconds=10, error=self._refused > 0)
            if self._resume:
                controller.clock.play()
            return
        command = self._waiting.popleft()
        key = command.symbol, command.id
        if isinstance(command, NewOrder):
            # A pasted id could be one that a simulated trader uses later, so the run gives its own.
            self._ids[key] = self._window.session.run.new_order(command.side, command.type, 0, symbol=command.symbol).id
        events = controller.commands.send(replace(command, id=self._ids.get(key, command.id)))
        self._sent += 1
        self._refused += events is None or any(isinstance(event, Rejected) for event in events)

    def _abandon(self) -> None:
        if self.busy:
            self._timer.stop()
            self._waiting.clear()
            self._window.notices.withdraw("pasted")
