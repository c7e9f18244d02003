"""Running a lesson in the window: holding the clock, setting the stage, and covering panels that hold the answer."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from engine.files.atomic import SaveError, write_atomic
from engine.files.loading import load
from engine.files.saved.progress import Progress, all_progress, progress_of, stored_form
from engine.model.commands import NewOrder
from engine.model.events import Event
from engine.model.orders import OrderState
from engine.model.phrases import Phrase
from engine.simulation.state import Action
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Job
from gui.widgets.job import Progress as Report
from gui.widgets.saving import ask_where

if TYPE_CHECKING:
    from engine.files.scenarios.lesson_figures import Value
    from engine.teaching.attempt import Attempt

_STAGED_IN = ("teach", "present")
_ZOOMS = range(-3, 9)


class Course(QObject):
    moved = Signal()  # another step, a verdict, or the list
    zoomed = Signal()
    audience_scored = Signal()
    busy = Signal(bool)  # the engine is looking for an order

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._session = window.session
        self.attempt: Attempt | None = None
        self.listing = True
        self.zoom = min(max(window.settings.get("lesson_zoom", 0), _ZOOMS[0]), _ZOOMS[-1])
        self._list_projected = False
        self._audience: str | None = None
        self._audience_score = 0, 0
        self._controller = controller = window.controller
        self._staging = False
        self.search = Job(self)
        self.search.done.connect(self._found)
        controller.run_changed.connect(self._run_changed)
        controller.commands.sent.connect(self._sent)
        controller.focus.selected.connect(self._ask_why)
        window.services.lessons = self
        window.rebuilt.connect(self._cover)
        window.layout_changed.connect(self._layout_changed)

    @property
    def projecting(self) -> bool:
        return self._window.layout_name == "present"

    @property
    def on_stage(self) -> bool:
        """A step, or the list at the projector. A clicker then drives the lessons."""
        return not self.listing or self._list_projected

    # The list

    def progress(self, name: str) -> Progress:
        return progress_of(self._window.settings, name)

    def show_list(self) -> None:
        """Leaves the lesson. Its book stays, to be played with freely."""
        self._release()
        if self._window.layout_name not in _STAGED_IN:
            self._window.use_layout("teach")
        self._list_projected = self.projecting or self._audience is not None
        self._arrange()
        self._window.show_panel("lesson")
        self._controller.refresh()
        self.moved.emit()

    def start(self, name: str) -> None:
        self._controller.open(load(name))

    def project(self) -> None:
        self._window.use_layout("present")
        if self.listing:
            self.show_list()

    def stop_projecting(self) -> None:
        self._window.use_layout("teach")

    def reset_progress(self) -> None:
        """Between two classes."""
        before = all_progress(self._window.settings)

        def store(progress: dict[str, Progress]) -> None:
            for name, each in progress.items():
                self._window.remember(f"lesson.{name}", stored_form(each))
            self.moved.emit()

        store(dict.fromkeys(before, Progress()))
        self.show_list()
        undo = say("window.undo"), lambda: store(before)
        self._window.notices.show(say("lesson.was_reset", count=len(before)), undo, key="lesson_reset", seconds=20)

    def change_zoom(self, steps: int) -> None:
        self.zoom = min(max(self.zoom + steps, _ZOOMS[0]), _ZOOMS[-1])
        self._window.remember("lesson_zoom", self.zoom)
        self.zoomed.emit()

    def watch(self, moved: Callable[[], None]) -> None:
        self.moved.connect(moved)

    def put_away(self) -> None:
        if self.on_stage:
            self._release()
            self.moved.emit()

    def seat_audience(self, dock: str | None) -> None:
        self._audience = dock
        listed = self._list_projected
        self._layout_changed()
        if listed and not self.on_stage:
            self._arrange()
            self.moved.emit()

    def score_audience(self, right: int, given: int) -> None:
        self._audience_score = right, given
        self.audience_scored.emit()

    @property
    def finish_words(self) -> str:
        """A lesson that was only shown has no score, and one taken by a class has the room's."""
        if self._audience:
            right, given = self._audience_score
            return say("lesson.finish_room", right=right, count=given) if given else say("lesson.finish_shown")
        if not (self.attempt and (self.attempt.answered or self.attempt.score[0])):
            return say("lesson.finish_shown")
        right, count = self.attempt.score
        return say("lesson.finish", right=right, count=count)

    # The steps

    def go(self, steps: int) -> None:
        if self.attempt:
            self.go_to(max(0, self.attempt.place + steps))

    def go_to(self, place: int) -> None:
        """Answered or not. Past the last step the lesson is finished, and the list comes back."""
        attempt = self.attempt
        if attempt is None:
            return
        self.stop_search()
        if place >= len(attempt.steps):
            right = 0 if self._audience else attempt.score[0]
            self._remember(Progress(best=max(right, self.progress(attempt.scenario.name).best or 0)))
            self.show_list()
        elif attempt.needs_orders_for(place):
            self._search(lambda twin, report: twin.go_to(place, report))
        else:
            attempt.go_to(place)
            self._stage()

    def predict(self, value: "Value") -> None:
        if self.attempt and not self.attempt.verdict:
            self.attempt.predict(value)
            self._stage()

    def reveal(self) -> None:
        if self.attempt and self.attempt.step.ask:
            self.attempt.reveal()
            self._stage()
        elif self.attempt and self.attempt.step.goals:
            self._search(lambda twin, report: twin.reveal(report))

    def try_again(self) -> None:
        if self.attempt:
            self.attempt.try_again()
            self._stage(afresh=False)

    def stop_search(self) -> None:
        if self.search.running:
            self.search.cancel()
            self.busy.emit(False)

    def _search(self, work: Callable[["Attempt", Report], object]) -> None:
        """Finding an order can take thousands of trials, so a twin of the attempt does it on another thread."""
        assert self.attempt
        twin = self.attempt.twin()

        def task(report: Report) -> "Attempt":
            work(twin, report)
            return twin

        self.search.start(task)
        self.busy.emit(True)

    def _found(self, twin: "Attempt") -> None:
        assert self.attempt
        stayed = twin.place == self.attempt.place
        self.attempt = twin
        if twin.needs_orders_for(twin.place + stayed):
            self._window.notices.show(say("lesson.no_solution"), key="no_solution", error=True, seconds=15)
        self._stage()

    def state_of(self, order: NewOrder) -> OrderState | None:
        """A lesson lists its own orders in either view, since its questions are worked out from them."""
        return self._session.run.exchange(order.symbol).order(order.id)

    def save_copy(self) -> None:
        lesson = self._session.loaded.lesson
        name = self._session.run.scenario.name
        if lesson and (chosen := ask_where(self._window, say("lesson.menu.copy"), f"{name}.toml")):
            try:
                write_atomic(chosen, lesson.source.encode())
            except SaveError as error:
                self._window.notices.show(str(error), error=True)
            else:
                self._window.notices.show(say("lesson.copied"), seconds=10)

    # The window

    def _remember(self, progress: Progress) -> None:
        self._window.remember(f"lesson.{self._session.run.scenario.name}", stored_form(progress))

    def _release(self) -> None:
        self.stop_search()
        self.attempt = None
        self.listing = True
        self._list_projected = False
        if self._session.mode == "lesson":
            self._session.follow_lesson(None)
        self._cover()
        self._window.point_at(None)

    def _run_changed(self) -> None:
        if self._staging:
            return
        lesson = self._session.loaded.lesson
        if lesson is None:
            if self.on_stage:
                self._release()
                self._arrange()
                self.moved.emit()
            return
        from engine.teaching.attempt import Attempt

        again = self.attempt is not None and self.attempt.steps is lesson.steps
        attempt = self.attempt = Attempt(lesson, self._session.run.scenario)
        if self._window.interactive and not again:
            # The learner's orders are not stored, so a lesson resumes no later than its first one.
            earlier = self.progress(attempt.scenario.name)
            first_order = next((place for place, step in enumerate(lesson.steps) if step.goals), len(lesson.steps) - 1)
            attempt.place = min(earlier.place, first_order)
            attempt.first_tries = {place: True for place in earlier.right if place < attempt.place}
        self._session.show_hidden(True)
        self.listing = self._list_projected = False
        if self._window.layout_name not in _STAGED_IN:
            self._window.use_layout("teach")
        self._stage()

    def _stage(self, *, afresh: bool = True) -> None:
        """Makes the window show the attempt's present step. Unless `afresh`, the ticket keeps what was typed."""
        attempt = self.attempt
        controller = self._controller
        assert attempt
        self.stop_search()
        scene = attempt.scene
        step = attempt.step
        right = tuple(place for place, was in attempt.first_tries.items() if was)
        self._remember(self.progress(attempt.scenario.name)._replace(place=attempt.place, right=right))
        if self._session.run.commands != scene.sent:
            self._staging = True
            typed = self._window.panel("ticket").remember()
            controller.open(self._session.loaded, scene.run(rewindable=True))
            self._window.panel("ticket").recall(typed)
            self._staging = False
        self._session.follow_lesson(self._refusal, scene.time)
        controller.clock.pause_quietly()
        self._cover()
        controller.clock.seek(scene.time)
        self._arrange()
        if step.goals and attempt.verdict is None and afresh:
            ticket = self._window.order_entry()
            ticket.start_afresh()  # or the last lesson's broker would answer this one's question
            ticket.prepare(qty=attempt.given_fields().get("qty"))
        controller.refresh()
        self.moved.emit()

    def _layout_changed(self) -> None:
        was_on_stage = self.on_stage
        self._list_projected = self._list_projected and self.projecting
        if self.on_stage:
            self._arrange()
            self._cover()
        if was_on_stage:
            self.moved.emit()

    def _ask_why(self) -> None:
        """The Why panel takes the place of the step's own, and leaves the lesson in view."""
        attempt = self.attempt
        window = self._window
        if attempt and attempt.settled and window.layout_name in _STAGED_IN:
            from gui.features.lessons import staging

            window.stage(staging.arrangement(attempt, self._audience, "why"), staging.ROOM)
            window.point_at("why")

    def _arrange(self) -> None:
        window = self._window
        attempt = self.attempt
        if not self.on_stage:
            window.stage(None)
            return
        from gui.features.lessons import staging

        if attempt is None:
            window.stage(staging.LIST, staging.ROOM)
            return
        if window.layout_name in _STAGED_IN:
            window.stage(staging.arrangement(attempt, self._audience), staging.ROOM)
        window.show_panel("lesson")
        window.point_at(staging.pointed_at(attempt))
        asked = attempt.step.ask.name if attempt.step.ask else ""
        self._controller.focus.study("near" if asked == "near" else "far" if asked == "far" else "close")

    def _cover(self) -> None:
        safe = None
        if self.attempt:
            from gui.features.lessons.staging import spared

            safe = spared(self.attempt)
        for name, dock in self._window.docks.items():
            dock.cover(say("lesson.covered") if safe is not None and name not in (*safe, self._audience) else "")

    def _refusal(self, action: Action) -> Phrase | None:
        return self.attempt.refusal(action, self._controller.clock.time) if self.attempt else None

    def _sent(self, action: Action, _events: Sequence[Event]) -> None:
        if self.attempt and isinstance(action, NewOrder):
            self.attempt.send(action)
            self._stage()
