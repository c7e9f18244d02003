"""The window's clock, as a class drives it."""

from engine.files.loading import Loaded
from engine.model.times import Time
from engine.simulation.run import Run
from gui.controller import Controller


class WindowClassClock:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller

    @property
    def playing(self) -> bool:
        return self._controller.clock.playing

    @property
    def speed(self) -> int:
        return self._controller.clock.speed

    def play(self) -> None:
        self._controller.clock.play()

    def pause(self) -> None:
        self._controller.clock.pause()

    def set_speed(self, speed: int) -> None:
        self._controller.clock.set_speed(speed)

    def seek(self, time: Time) -> None:
        self._controller.clock.seek(time)

    def open(self, loaded: Loaded, run: Run) -> bool:
        return self._controller.open(loaded, run)
