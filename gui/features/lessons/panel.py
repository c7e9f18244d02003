"""The lesson panel: the list, or the present step with its buttons."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QScrollArea

from engine.model.commands import NewOrder
from engine.words import say
from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.features.lessons.listing import Listing
from gui.features.lessons.page import Page
from gui.panels.base import Panel
from gui.theme import px
from gui.widgets.basics import button, column, row
from gui.widgets.job import Job


class LessonPanel(Panel):
    def __init__(self, controller: Controller, course: Course) -> None:
        super().__init__(controller)
        self._course = course
        self.page: Page | Listing = (
            Listing(course) if course.listing or not course.attempt else Page(course, course.attempt)
        )
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.back = button(say("lesson.back"), lambda: course.go(-1))
        self.again = button(say("lesson.try_again"), course.try_again, tone="near", solid=True)
        self.reveal = button(say("lesson.show_me"), self._solve, say("lesson.show_me_tip"))
        self.next = button("", lambda: course.go(1), tone="near", solid=True)
        self.all = button(say("lesson.all"), course.show_list, quiet=True)
        self.tools = [self.all]
        self._job = Job(self)
        self._job.done.connect(self._solved)
        column((self._scroll, 1), row(self.back, None, self.reveal, self.again, self.next, spacing=6), into=self)
        self.setMinimumWidth(px(300))
        course.moved.connect(self._turn)
        self._show()

    def refresh(self) -> None:
        """A page changes only when the course moves."""

    def _turn(self) -> None:
        course = self._course
        self._job.cancel()
        if old := self._scroll.takeWidget():
            old.hide()
            old.setParent(self)
            old.deleteLater()  # not now: one of its buttons may be what called
        self.page = Listing(course) if course.listing or not course.attempt else Page(course, course.attempt)
        self._show()

    def _show(self) -> None:
        page = self.page
        attempt = self._course.attempt if isinstance(page, Page) else None
        self._scroll.setWidget(page)
        wants_order = bool(attempt and attempt.step.goals and not attempt.settled)
        self.all.setVisible(attempt is not None)
        self.back.setVisible(bool(attempt and attempt.place))
        self.next.setVisible(bool(attempt and attempt.settled))
        self.again.setVisible(wants_order and bool(attempt and attempt.verdict))
        self.reveal.setVisible(wants_order)
        self.reveal.setEnabled(True)
        self.caption.setText(say("lesson.step", step=attempt.place + 1, count=len(attempt.steps)) if attempt else "")
        if attempt and isinstance(page, Page):
            right, count = attempt.score
            last = attempt.place + 1 == len(attempt.steps)
            self.next.setText(say("lesson.finish", right=right, count=count) if last else say("lesson.next"))
            self.next.setAccessibleName(self.next.text())
            if not wants_order or attempt.verdict:
                (
                    page.entry or next(iter(page.choices.values()), None) or (self.again if wants_order else self.next)
                ).setFocus()
            QTimer.singleShot(0, page, self._scroll_to_outcome)

    def _scroll_to_outcome(self) -> None:
        page, bar = self.page, self._scroll.verticalScrollBar()
        if isinstance(page, Page) and page.outcome:
            bar.setValue(min(bar.maximum(), page.outcome.y() - px(50)))

    def _solve(self) -> None:
        if self._course.attempt:
            self.reveal.setEnabled(False)
            self._job.start(self._course.attempt.solution)

    def _solved(self, order: NewOrder | None) -> None:
        if order:
            self._course.give_away(order)
        else:
            self._course.say_no_solution()
