"""A step that a hosted class would feel waits until the trainer has confirmed it."""

from collections.abc import Callable
from typing import Literal

from engine.tasks.session import Session

ClassStep = Literal["hidden", "skip"]  # showing the hidden book, or skipping to the next period
Asker = Callable[[ClassStep, Callable[[], None]], None]  # takes the step if the trainer agrees


class Confirmation:
    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self._session = session
        self._redraw = redraw
        self._asker: Asker | None = None

    def ask_with(self, asker: Asker | None) -> None:
        self._asker = asker

    def take(self, kind: ClassStep, step: Callable[[], None]) -> None:
        """Takes the step at once, or while a class is trading, once the trainer has confirmed it."""
        if self._asker and self._session.mode == "class":
            self._asker(kind, step)
            self._redraw()  # so that the control that asked shows what still holds
        else:
            step()
