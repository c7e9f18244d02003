"""The base class of every panel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.controller import Controller
from gui.controller.shown import Topic
from gui.theme import theme
from gui.widgets.basics import RIGHT, Label


class Panel(QWidget):
    """Built when first shown, and built anew when the language or theme changes. Connect signals to its methods,
    never to lambdas, so that they end with it.

    `refresh` is called while the panel is visible: after every change, and at every frame while the clock runs.
    A `slow` panel gets only a few of those frames a second, and never shares one with another.
    But the panels that share a topic are all redrawn before the screen is, so that two figures for it never differ.
    """

    slow = True
    follows_staging = False  # it moves with the staged call, while the other panels wait dimmed
    shows_title = True  # in its title bar; without it, the caption has the room
    reshaped = Signal()  # it needs more room than before, or less

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.caption = Label("", 12, theme().muted, elide=True)  # in the title bar, on the right
        self.caption.setAlignment(RIGHT)
        self.tools: list[QWidget] = []  # in the title bar, after the caption

    @property
    def topics(self) -> tuple[Topic, ...]:
        """The topics of which the panel now shows a figure."""
        return ()

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_figures(self) -> Callable[[], None] | None:
        """Redraws the figures of the panel's topics. A slow panel may return a function that draws the rest later."""
        self.refresh()
        return None

    def remember(self) -> Any:
        """What the user has typed or chosen, for `recall` on the panel that replaces this one."""
        return None

    def recall(self, memory: Any) -> None:
        pass
