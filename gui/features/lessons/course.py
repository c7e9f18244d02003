"""Running a lesson in the window: holding the clock, pointing at panels, and covering those that hold the answer."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog

from engine.files.atomic import SaveError, write_atomic
from engine.files.loading import load
from engine.files.saved.progress import Progress, progress_of, stored_form
from engine.model.commands import NewOrder
from engine.model.events import Event
from engine.model.orders import OrderState
from engine.model.phrases import Phrase
from engine.simulation.state import Action
from engine.words import say
from gui.shell.window import Window

if TYPE_CHECKING:
    from engine.files.scenarios.lesson_figures import Value
    from engine.teaching.attempt import Attempt

_OWN_PANELS = ("lesson", "lesson_book")
_PUBLIC_PANELS = ("ladder", "message", "chart")
_ALWAYS_ON_SHOW = ("reference", "bid", "ask", "last_sale", "shown", "open")
_IN_THE_MESSAGE = (
    "imbalance",
    "imbalance_side",
    "market_imbalance",
    "market_side",
    "paired",
    "near",
    "far",
    "variation",
)


class Course(QObject):
    moved = Signal()  # another step, a verdict, or the list

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._session = window.session
        self.attempt: Attempt | None = None
        self.listing = True
        self._controller = controller = window.controller
        self._staging = False
        controller.run_changed.connect(self._run_changed)
        controller.sent.connect(self._sent)
        window.rebuilt.connect(self._cover)
        window.layout_changed.connect(self._cover)

    def progress(self, name: str) -> Progress:
        return progress_of(self._window.settings, name)

    def show_list(self) -> None:
        self.listing = True
        if self._window.layout_name != "teach":
            self._window.use_layout("teach")
        self._window.show_panel("lesson")
        self.moved.emit()

    def start(self, name: str) -> None:
        self._controller.open(load(name))

    def go(self, steps: int) -> None:
        """Past the last step the lesson is finished, and the list comes back."""
        attempt = self.attempt
        if attempt is None or (steps > 0 and not attempt.settled):
            return
        if attempt.place + steps >= len(attempt.steps):
            best = max(attempt.score[0], self.progress(attempt.scenario.name).best or 0)
            self._remember(Progress(best=best))
            self._release()
            self.show_list()
            return
        attempt.place = max(0, attempt.place + steps)
        right = tuple(place for place, was in attempt.first_tries.items() if was)
        self._remember(self.progress(attempt.scenario.name)._replace(place=attempt.place, right=right))
        self._stage()

    def predict(self, value: "Value") -> None:
        if self.attempt and not self.attempt.verdict:
            self.attempt.predict(value)
            self._stage()

    def try_again(self) -> None:
        if self.attempt:
            self.attempt.try_again()
            self._stage()

    def give_away(self, order: NewOrder) -> None:
        """Sends a right order for the learner, which scores nothing."""
        if self.attempt:
            self.attempt.first_tries.setdefault(self.attempt.place, False)
            self.attempt.send(order)
            self._stage()

    def say_no_solution(self) -> None:
        self._window.notices.show(say("lesson.no_solution"), error=True)

    def state_of(self, order: NewOrder) -> OrderState | None:
        """A lesson lists its own orders in either view, since its questions are worked out from them."""
        return self._session.run.exchange(order.symbol).order(order.id)

    def save_copy(self) -> None:
        lesson, name = self._session.loaded.lesson, self._session.run.scenario.name
        chosen = QFileDialog.getSaveFileName(self._window, say("lesson.menu.copy"), f"{name}.toml", "TOML (*.toml)")[0]
        if lesson and chosen:
            try:
                write_atomic(Path(chosen).with_suffix(".toml"), lesson.source.encode())
            except SaveError as error:
                self._window.notices.show(str(error), error=True)
            else:
                self._window.notices.show(say("lesson.copied"), seconds=10)

    def _remember(self, progress: Progress) -> None:
        self._window.remember(f"lesson.{self._session.run.scenario.name}", stored_form(progress))

    def _release(self) -> None:
        self.attempt, self.listing = None, True
        self._session.follow_lesson(None)
        self._cover()
        self._window.point_at(None)

    def _run_changed(self) -> None:
        if self._staging:
            return
        if self._session.loaded.lesson is None:
            if self.attempt:
                self._release()
                self.moved.emit()
            return
        from engine.teaching.attempt import Attempt

        again = self.attempt is not None and self.attempt.steps is self._session.loaded.lesson.steps
        attempt = self.attempt = Attempt(self._session.loaded.lesson, self._session.run.scenario)
        if self._window.interactive and not again:
            # The learner's orders are not stored, so a lesson resumes no later than its first one.
            earlier = self.progress(attempt.scenario.name)
            first_order = next(
                (place for place, step in enumerate(attempt.steps) if step.goals), len(attempt.steps) - 1
            )
            attempt.place = min(earlier.place, first_order)
            attempt.first_tries = {place: True for place in earlier.right if place < attempt.place}
        self._session.show_hidden(True)
        if self._window.layout_name != "teach":
            self._window.use_layout("teach")
        self._stage()

    def _stage(self) -> None:
        """Makes the window show the attempt's present step."""
        attempt, controller = self.attempt, self._controller
        assert attempt
        scene, step = attempt.scene, attempt.step
        self.listing = False
        if self._session.run.commands != scene.sent:
            self._staging = True
            controller.open(self._session.loaded, scene.run(rewindable=True))
            self._staging = False
        self._session.follow_lesson(self._refusal, scene.time)
        controller.playing = False
        self._cover()
        controller.seek(scene.time)
        asking_for_order = bool(step.goals) and attempt.verdict is None
        answered = attempt.verdict is not None and attempt.settled
        panel = (step.show if answered else None) or step.point or ("ticket" if asking_for_order else None)
        if panel != "orders" and not answered:
            self._window.show_panel("lesson_book")
        self._window.point_at("lesson_book" if panel == "orders" else panel)
        if asking_for_order and "qty" in (given := attempt.given_fields()):
            self._window.order_entry().prepare(qty=given["qty"])
        controller.refresh()
        self.moved.emit()

    def _cover(self) -> None:
        attempt = self.attempt
        ask = attempt.step.ask if attempt and not attempt.verdict else None
        spared: Sequence[str] = _OWN_PANELS
        if attempt and ask:
            now = attempt.step.then == attempt.step.at
            published = ask.name in _IN_THE_MESSAGE and attempt.before.exchange.day.message
            spared = _OWN_PANELS + (() if now and (ask.name in _ALWAYS_ON_SHOW or published) else _PUBLIC_PANELS)
        for name, dock in self._window.docks.items():
            dock.cover(say("lesson.covered") if ask and name not in spared else "")

    def _refusal(self, action: Action) -> Phrase | None:
        return self.attempt.refusal(action, self._controller.time) if self.attempt else None

    def _sent(self, action: Action, _events: Sequence[Event]) -> None:
        if self.attempt and isinstance(action, NewOrder):
            self.attempt.send(action)
            self._stage()
