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
        self.showing = False  # whether the room's votes are on show before the answer is revealed
        self._live = live
        self._lessons = window.services.lessons
        self._polls: dict[_LessonPlace, Poll] = {}
        self._on_phones: object = None  # the `_state` that the phones were last sent
        self._stopped = False

    def begin(self, answers: Dock[Panel]) -> None:
        if self._lessons is None:
            return
        self._lessons.seat_audience(answers)
        self._lessons.watch(self._follow)
        # This retries after a failed write to disk, and notices a round that was put aside.
        self._live.looked.connect(self._follow)
        # A resumed class may still have a poll. A poll equals no `_state`, so `_follow` will replace it.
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
        """Whether the round was put aside for lessons, which leaves the phones no market or result to show."""
        round = self._live.classroom.round
        return round.set_aside and not round.closed

    def _state(self, attempt: Attempt | None) -> object:
        """Returns a value that changes whenever the phones must show something else."""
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
        """Returns True or False for each answer that the room gave to the lesson's revealed questions."""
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
