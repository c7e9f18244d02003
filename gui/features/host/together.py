"""Keeps the phones on the lesson's step."""

from PySide6.QtCore import QObject, Signal

from engine.classroom.polls import Poll
from engine.teaching.attempt import Attempt
from engine.words.errors import PhraseError
from gui.features.host.live import LiveClass
from gui.features.host.questions import interlude, question_of, solution_of
from gui.shell.window import Window

Step = tuple[str, int]  # a lesson's name, and a place in it


class Together(QObject):
    moved = Signal()

    def __init__(self, window: Window, live: LiveClass) -> None:
        super().__init__(live)
        self.poll: Poll | None = None  # the room's answers to the step on the stage
        self.showing = False  # how the room answered, ahead of the reveal
        self._live = live
        self._lessons = window.services.lessons
        self._polls: dict[Step, Poll] = {}
        self._sent: object = None
        self._stopped = False

    def begin(self, dock: str) -> None:
        if self._lessons:
            self._lessons.seat_audience(dock)
            self._lessons.watch(self._follow)
            self._live.looked.connect(self._follow)  # for what the disk refused, and for a round put aside
            if self._live.classroom.room.poll:  # from before a kill
                self._sent = self._live.classroom.room.poll

    def stop(self) -> None:
        self._stopped = True
        if self._lessons:
            self._lessons.seat_audience(None)

    def show_answers(self, showing: bool) -> None:
        self.showing = showing
        self.moved.emit()

    def _follow(self) -> None:
        if self._stopped or self._lessons is None:
            return
        attempt = self._lessons.attempt
        round = self._live.classroom.round
        idle = round.set_aside and not round.closed
        wanted = (attempt.scenario.name, attempt.place, attempt.verdict) if attempt else idle or None
        if wanted == self._sent:
            return
        try:
            if attempt:
                self._put(attempt)
            else:
                self._clear(idle)
        except PhraseError:
            return  # the class's `trouble` tells the trainer
        self._sent = wanted
        self._lessons.score_audience(*self._score(attempt.scenario.name if attempt else ""))
        self.moved.emit()

    def _score(self, lesson: str) -> tuple[int, int]:
        """The room's right answers, and all that it gave, to the lesson's questions that were revealed."""
        polls = [poll for (name, _), poll in self._polls.items() if name == lesson and poll.solution]
        marks = [poll.is_right(reply) for poll in polls for reply in poll.replies.values()]
        return sum(marks), len(marks)

    def _put(self, attempt: Attempt) -> None:
        classroom = self._live.classroom
        step = (attempt.scenario.name, attempt.place)
        asked = self._polls.get(step)
        if attempt.verdict and asked and asked is classroom.room.poll and not asked.solution:
            classroom.reveal(solution_of(attempt, asked.replies.values()))
        else:
            posed = classroom.pose(question_of(attempt))
            if attempt.step.ask and not attempt.verdict:
                self._polls[step] = posed
        self.poll = self._polls.get(step)
        self.showing = False

    def _clear(self, idle: bool) -> None:
        classroom = self._live.classroom
        if idle:
            classroom.pose(interlude())
        elif classroom.room.poll:
            classroom.withdraw()
        self.poll = None
