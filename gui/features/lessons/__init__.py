"""The lessons: their list, their steps, and the small book that each one uses."""

from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.panels.base import Panel
from gui.shell.window import Window


def install(window: Window) -> Course:
    course = Course(window)

    def lesson_panel(controller: Controller) -> Panel:
        from gui.features.lessons.panel import LessonPanel

        return LessonPanel(controller, course)

    def book_panel(controller: Controller) -> Panel:
        from gui.features.lessons.book import LessonBook

        return LessonBook(controller, course)

    window.add_panel("lesson", "lesson.title", lesson_panel, beside="ladder")
    window.add_panel("lesson_book", "lesson.book", book_panel)
    window.menus.add("teach", "lesson.menu.list", course.show_list, "F6", rank=0, needs="leave")
    window.menus.add("teach", "lesson.menu.copy", course.save_copy, rank=1, enabled=lambda: bool(course.attempt))
    return course
