"""Keeps the phones on the lesson's step."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from engine.classroom.polls import Poll
from engine.teaching.attempt import Attempt
from engine.words.errors import PhraseError
from gui.features.host.live import LiveClass
from gui.features.host.questions import interlude, question_of, solution_of
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window


class _LessonPlace(NamedTuple):
    lesson: str
    place: int


class Together(QObject):
    moved = Signal()

    def __init__(self, window: Window, live: LiveClass) -> None:
        super().__init__(live)
        self.poll: Poll | None = None  # the room's answers to the step on the stage
        self.showing = False  # how the room answered, ahead of the reveal
        self._live = live
        self._lessons = window.services.lessons
        self._polls: dict[_LessonPlace, Poll] = {}
        self._on_phones: object = None  # the `_state` that they were last sent
        self._stopped = False

    def begin(self, answers: Dock[Panel]) -> None:
        if self._lessons is None:
            return
        self._lessons.seat_audience(answers)
        self._lessons.watch(self._follow)
        self._live.looked.connect(self._follow)  # to try again what the disk refused, and for a round put aside
        # A class that is taken up after a kill may still have a poll. It equals no state, so it is replaced.
        self._on_phones = self._live.classroom.room.poll

    def stop(self) -> None:
        self._stopped = True
        if self._lessons:
            self._lessons.seat_audience(None)

    def show_answers(self, showing: bool) -> None:
        self.showing = showing
        self.moved.emit()

    @property
    def _has_no_round(self) -> bool:
        """The round was put aside for lessons, so the phones have no market or result to show."""
        round = self._live.classroom.round
        return round.set_aside and not round.closed

    def _state(self, attempt: Attempt | None) -> object:
        """It changes when the phones must."""
        if attempt:
            return attempt.scenario.name, attempt.place, attempt.verdict
        return "interlude" if self._has_no_round else None

    def _follow(self) -> None:
        if self._stopped or self._lessons is None:
            return
        attempt = self._lessons.attempt
        state = self._state(attempt)
        if state == self._on_phones:
            return
        try:
            if attempt:
                self._send_step(attempt)
            else:
                self._clear_phones()
        except PhraseError:
            return  # the class's `trouble` tells the trainer
        self._on_phones = state
        marks = self._marks(attempt.scenario.name) if attempt else []
        self._lessons.score_audience(right=marks.count(True), given=len(marks))
        self.moved.emit()

    def _marks(self, lesson: str) -> list[bool]:
        """Whether each of the room's answers was right, to the lesson's questions that have been revealed."""
        revealed = [poll for step, poll in self._polls.items() if step.lesson == lesson and poll.solution]
        return [poll.is_right(reply) for poll in revealed for reply in poll.replies.values()]

    def _send_step(self, attempt: Attempt) -> None:
        classroom = self._live.classroom
        step = _LessonPlace(attempt.scenario.name, attempt.place)
        asked = self._polls.get(step)
        is_open = asked is not None and asked is classroom.room.poll and not asked.solution
        if asked and is_open and attempt.verdict:
            classroom.reveal(solution_of(attempt, asked.replies.values()))
        else:
            posed = classroom.pose(question_of(attempt))
            if attempt.step.ask and not attempt.verdict:
                self._polls[step] = posed
        self.poll = self._polls.get(step)
        self.showing = False

    def _clear_phones(self) -> None:
        classroom = self._live.classroom
        if self._has_no_round:
            classroom.pose(interlude())
        elif classroom.room.poll:
            classroom.withdraw()
        self.poll = None
