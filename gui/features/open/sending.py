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
        self._run_ids: dict[tuple[str, str], str] = {}  # the id that the run gave each order, by symbol and pasted id
        self._sent = 0
        self._refused = 0
        self._was_playing = False
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._send_next)
        window.controller.run_changed.connect(self._abandon)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, commands: Sequence[Command]) -> None:
        """Starts sending the commands. The clock pauses meanwhile, so that they all carry the same time."""
        controller = self._window.controller
        if not self.busy:
            self._run_ids = {}
            self._sent = 0
            self._refused = 0
            self._was_playing = controller.clock.playing
        self._waiting.extend(commands)
        controller.clock.pause()
        stop = say("importing.cancel"), self._waiting.clear
        self._window.notices.show(say("importing.sending", count=len(self._waiting)), stop, key="pasted")
        self._timer.start()

    def _send_next(self) -> None:
        if self._waiting:
            self._send(self._waiting.popleft())
        else:
            self._finish()

    def _send(self, command: Command) -> None:
        pasted_id = command.symbol, command.id
        if isinstance(command, NewOrder):
            # A pasted id could be one that a simulated trader uses later, so the run gives its own.
            blank_order = self._window.session.run.new_order(command.side, command.type, qty=0, symbol=command.symbol)
            self._run_ids[pasted_id] = blank_order.id
        id = self._run_ids.get(pasted_id, command.id)
        events = self._window.controller.commands.send(replace(command, id=id))
        self._sent += 1
        if events is None or any(isinstance(event, Rejected) for event in events):
            self._refused += 1

    def _finish(self) -> None:
        self._timer.stop()
        summary = say("importing.sent", count=self._sent, refused=self._refused)
        self._window.notices.show(summary, key="pasted", seconds=10, error=self._refused > 0)
        if self._was_playing:
            self._window.controller.clock.play()

    def _abandon(self) -> None:
        if self.busy:
            self._timer.stop()
            self._waiting.clear()
            self._window.notices.withdraw("pasted")
