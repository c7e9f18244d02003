"""The two-minute tour."""

from typing import TYPE_CHECKING

from engine.words import say
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.tour.tour import Tour


class TourGuide:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.tour: Tour | None = None
        entry = window.menus.add("help", "tour.start", self.start, rank=2, needs="leave")
        window.services.start_tour = entry.trigger
        # A newcomer opens no menu, so the tour also stands in the bar itself.
        self.button = window.menuBar().addAction("")
        self.button.triggered.connect(entry.trigger)
        window.rebuilt.connect(self._update_button)
        window.controller.changed.connect(self._update_button)
        self._update_button()

    def start(self) -> None:
        from gui.features.tour.tour import Tour

        if self.tour is None:
            self.tour = Tour(self._window)
            self.tour.ended.connect(self._forget_tour)

    def _update_button(self) -> None:
        self.button.setText(say("tour.button"))
        self.button.setVisible(self._window.session.may("leave"))

    def _forget_tour(self) -> None:
        self.tour = None


def install(window: Window) -> TourGuide:
    return TourGuide(window)
