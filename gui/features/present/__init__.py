"""Presenting: the full screen, captions, the liquidity heatmap, the tour, and pictures of panels."""

from functools import partial
from typing import TYPE_CHECKING

from engine.words import say
from gui.controller import Controller
from gui.features.present.heatmap import Heatmap
from gui.features.present.pictures import Pictures
from gui.features.present.stage import Stage
from gui.panels.base import Panel

if TYPE_CHECKING:
    from gui.features.present.tour import Tour
    from gui.shell.window import Window


class Presenting:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self.tour: Tour | None = None
        window.add_panel("captions", "present.captions", self._captions, beside="blotter")
        self.stage = Stage(window)
        self.heatmap = Heatmap(window)
        self.pictures = Pictures(window)
        window.menus.add("help", "tour.start", self.start_tour, rank=2, enabled=lambda: not window.controller.locked)
        # A newcomer opens no menu, so the tour also stands in the bar itself.
        self.tour_button = window.menuBar().addAction("")
        self.tour_button.triggered.connect(partial(window.menus.actions["tour.start"].trigger))
        window.rebuilt.connect(self._label)
        window.controller.changed.connect(self._label)
        self._label()

    def _captions(self, controller: Controller) -> Panel:
        from gui.features.present.captions import Captions

        return Captions(controller, self)

    def _label(self) -> None:
        self.tour_button.setText(say("tour.button"))
        self.tour_button.setVisible(not self._window.controller.locked)

    def start_tour(self) -> None:
        from gui.features.present.tour import Tour

        if self.tour is None:
            self.tour = Tour(self._window)
            self.tour.ended.connect(self._tour_ended)

    def _tour_ended(self) -> None:
        self.tour = None


def install(window: "Window") -> Presenting:
    return Presenting(window)
