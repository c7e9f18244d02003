"""The lessons to choose from, and how far the learner is in each."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.files.loading import bundled
from engine.words import say, tell
from gui.features.lessons.course import Course
from gui.theme import theme
from gui.widgets.basics import Label, button, column, restyle, row


class Listing(QWidget):
    def __init__(self, course: Course) -> None:
        super().__init__()
        self.buttons, self.marks, rows = {}, {}, []
        lessons = [(each, course.progress(each.name)) for each in bundled() if each.lesson]
        upcoming = next((each for each, progress in lessons if progress.best is None), None)
        for number, (each, progress) in enumerate(lessons, 1):
            start = self.buttons[each.name] = button(
                f"{number}. {tell(each.title)}", partial(course.start, each.name), tone="near"
            )
            start.setStyleSheet("text-align: left")
            start.setMinimumWidth(100)
            restyle(start, "solid", each is upcoming)
            done = say("lesson.best", right=progress.best) if progress.best is not None else ""
            mark = self.marks[each.name] = Label(done or ("…" if progress.place else ""), 12, theme().filled, bold=True)
            mark.setToolTip(say("lesson.best_tip"))
            rows.append(row((start, 1), mark, spacing=4))
        finished = sum(progress.best is not None for _, progress in lessons)
        self.heading = Label(say("lesson.intro", done=finished, count=len(lessons)), 13, theme().muted, wrap=True)
        column(self.heading, *rows, None, spacing=5, into=self)
