"""The caption under the panels, in type that the back of the room can read."""

from collections.abc import Callable

from engine.model.times import SECOND
from engine.words import cite, cite_briefly, say, tell
from gui.controller import Controller
from gui.features.present.stage import Stage
from gui.panels.base import Panel
from gui.widgets.basics import button, column
from gui.widgets.subtitle import Subtitle

_READING_SECONDS = 4


class Captions(Panel):
    def __init__(self, controller: Controller, stage: Stage, start_tour: Callable[[], None] | None) -> None:
        super().__init__(controller)
        self._stage = stage
        self._has_tour = start_tour is not None
        self.subtitle = Subtitle()
        self.tour = button(say("tour.button"), start_tour, say("tour.start"), quiet=True)
        self.leave = button(say("present.leave"), self._stage.leave, quiet=True)
        self.tools = [self.tour, self.leave]
        column(self.subtitle, into=self)

    def refresh(self) -> None:
        controller = self.controller
        hold = _READING_SECONDS * controller.clock.speed * SECOND if controller.clock.playing else 0
        words = controller.shown.viewpoint.caption(hold).words
        self.subtitle.show_text(tell(words))
        source = cite(words.rule) if words.rule else ""
        fits = self.caption.fontMetrics().horizontalAdvance(source) <= self.caption.width()
        self.caption.setText(cite_briefly(words.rule) if words.rule and not fits else source)
        self.leave.setVisible(self._stage.active)
        self.tour.setVisible(self._has_tour and controller.may("leave"))
