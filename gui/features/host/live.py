"""A class that is being hosted. It answers the server from the window's thread, and tells the panels what changed."""

import socket
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from engine.analysis.seat_names import SeatNames
from engine.classroom.classroom import Classroom, RosterRow
from engine.classroom.hosting import PUMP_SECONDS, Host
from engine.classroom.replay import Address
from engine.files.saved.seating import SavedSeat, Seating
from engine.words import say
from engine.words.errors import PhraseError
from gui.shell.window import Window

_LOOK_MS = 250


class LiveClass(QObject):
    looked = Signal()  # a few times a second, with a fresh `roster`
    turned = Signal()  # another round, its start, its close, or the trainer went on to something else
    _woken = Signal()

    def __init__(self, window: Window, classroom: Classroom, listening: socket.socket, address: Address) -> None:
        super().__init__(window)
        self.classroom = classroom
        self.roster: list[RosterRow] = classroom.roster()
        self._window = window
        self._traded = self._troubled = False
        self._turn = self._present_turn()
        self._woken.connect(self.pump, Qt.ConnectionType.QueuedConnection)
        self.host = Host(classroom, listening, address, self._woken.emit)
        self._timers = QTimer(self, interval=int(PUMP_SECONDS * 1000)), QTimer(self, interval=_LOOK_MS)
        for timer, then in zip(self._timers, (self.pump, self.look), strict=True):
            timer.timeout.connect(then)
            timer.start()
        window.services.seating = self._seating
        self.look()

    @property
    def on_screen(self) -> bool:
        """Whether the window's run is the class's."""
        return self._window.session.run is self.classroom.round.run

    def pump(self) -> None:
        self._traded |= self.host.pump()
        if self._turn != (turn := self._present_turn()):
            self._turn = turn
            self.look()
            self.turned.emit()
            self._window.controller.refresh()  # the session's mode changes with no signal of its own

    def look(self) -> None:
        controller = self._window.controller
        self.roster = self.classroom.roster()
        names = SeatNames({id: seat.name for id, seat in self.classroom.room.seats.items()})
        if self.on_screen:
            controller.shown.set_names(names)
        if self._traded and not controller.clock.playing:
            controller.redraw()  # a refresh would also play the day ahead, anew after each order
        self._traded = False
        self._tell_trouble()
        self.looked.emit()

    def do(self, change: Callable[[], object]) -> bool:
        """False if the class refused, of which the trainer has been told."""
        try:
            change()
        except PhraseError as error:
            self._window.notices.show(str(error), key="class_refused", error=True, seconds=12)
            return False
        finally:
            self.pump()
            self.look()
        return True

    def stop(self) -> None:
        for timer in self._timers:
            timer.stop()
        self._window.services.seating = None
        self._window.notices.withdraw("class_trouble")
        self.host.stop()

    def _present_turn(self) -> object:
        round = self.classroom.round
        return round.number, round.started, round.closed, round.set_aside

    def _tell_trouble(self) -> None:
        trouble = self.classroom.trouble
        notices = self._window.notices
        if trouble and not self._troubled:
            notices.show(say("hosting.trouble", cause=trouble.phrase), key="class_trouble", error=True)
        elif self._troubled and not trouble:
            notices.withdraw("class_trouble")
        self._troubled = trouble is not None

    def _seating(self) -> Seating | None:
        round = self.classroom.round
        seats = self.classroom.room.seats
        saved = [SavedSeat(id, seats[id].name, part, seats[id].removed) for id, part in round.parts.items()]
        return Seating(round.number, saved) if self.on_screen else None
