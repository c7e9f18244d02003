"""The lessons to choose from, and how far the learner is in each."""

from functools import cache, partial

from PySide6.QtWidgets import QGridLayout, QPushButton

from engine.files.loading import bundled, load
from engine.words import say, tell
from gui.features.lessons.course import Course
from gui.features.lessons.fitting import Fitted
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, restyle


@cache
def _questions(name: str) -> int:
    lesson = load(next(each.path for each in bundled() if each.name == name)).lesson
    return lesson.questions if lesson else 0


class LessonList(Fitted):
    def __init__(self, course: Course) -> None:
        super().__init__()
        self.buttons: dict[str, QPushButton] = {}
        self.marks: dict[str, Label] = {}
        lessons = [(each, course.progress(each.name)) for each in bundled() if each.lesson]
        finished = [place for place, (_, progress) in enumerate(lessons) if progress.best is not None]
        upcoming = next((place for place in range(len(lessons)) if place not in finished), 0)
        grid = QGridLayout()
        down = -(-len(lessons) // (2 if course.on_stage else 1))
        grid.setSpacing(px(5))
        for place, (each, progress) in enumerate(lessons):
            start = self.buttons[each.name] = button(
                f"{place + 1}. {tell(each.title)}", partial(course.start, each.name), tone="near"
            )
            start.setStyleSheet("text-align: left")
            restyle(start, "solid", place == upcoming)
            if progress.best is None:
                mark = Label(say("lesson.begun", step=progress.place + 1) if progress.place else "", hue=theme().muted)
            elif not progress.best:  # it may only have been shown
                mark = Label("✓", hue=theme().filled)
            else:
                count = _questions(each.name)
                mark = Label(say("lesson.best", right=min(progress.best, count), count=count), hue=theme().filled)
                mark.setToolTip(say("lesson.best_tip"))
            self.marks[each.name] = mark
            across, row = divmod(place, down)
            grid.addWidget(self.sized(start, 0.95), row, 3 * across)
            grid.addWidget(self.sized(mark, 0.8), row, 3 * across + 1)
            grid.setColumnStretch(3 * across, 1)
            grid.setColumnMinimumWidth(2, px(36) * across)  # or a score would seem to be the next column's
        self.upcoming = self.buttons[lessons[upcoming][0].name]
        self.heading = Label(say("lesson.intro", done=len(finished), count=len(lessons)), hue=theme().muted, wrap=True)
        column(self.sized(self.heading, 0.9), grid, None, spacing=8, into=self)
