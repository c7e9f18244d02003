"""A class with no window: one thread keeps the clock and answers the server."""

import threading
from pathlib import Path

from engine.classroom.classroom import Classroom
from engine.classroom.clock import PlainClock
from engine.classroom.hosting import PUMP_SECONDS, Host, listen
from engine.classroom.journal import read_scenario
from engine.classroom.replay import Address
from engine.files.loading import Loaded
from engine.simulation.run import Run
from engine.tasks.session import Session


class Headless:
    """Starts a class, or takes up the one in a folder. Call `step` again and again, and then `host.stop`."""

    def __init__(self, source: Loaded | Path, address: Address, dealt: bool | None = None) -> None:
        listening = listen(address)
        try:
            self.session = Session(Run(source.scenario if isinstance(source, Loaded) else read_scenario(source, 1)))
            self.clock = PlainClock(self.session)
            if isinstance(source, Loaded):
                self.classroom = Classroom.start(self.session, self.clock, source, dealt)
            else:
                self.classroom = Classroom.resume(self.session, self.clock, source)
        except BaseException:
            listening.close()
            raise
        self._woken = threading.Event()
        self.host = Host(self.classroom, listening, address, self._woken.set)

    def step(self) -> None:
        self._woken.wait(PUMP_SECONDS)
        self._woken.clear()
        self.clock.tick()
        self.host.pump()
