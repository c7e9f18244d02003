"""The lessons: their list, their steps, and the small book that each one uses."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut

from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.features.lessons.staging import LessonStage
from gui.panels.base import Panel
from gui.shell.stage import BACK_KEY, FORWARD_KEY, Clicker
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.lessons.panel import LessonPanel


def install(window: Window) -> Course:
    def lesson_panel(controller: Controller) -> "LessonPanel":
        from gui.features.lessons.panel import LessonPanel

        return LessonPanel(controller, course)

    def book_panel(controller: Controller) -> Panel:
        from gui.features.lessons.book import LessonBook

        return LessonBook(controller, course)

    def forward() -> None:
        text.bring_forward().forward()

    def back() -> None:
        text.bring_forward().backward()

    text = window.add_panel("lesson", "lesson.title", lesson_panel, beside="ladder")
    book = window.add_panel("lesson_book", "lesson.book", book_panel)
    course = Course(window, LessonStage(window, text, book), Clicker(forward, back))
    window.services.lessons = course

    add = window.menus.add
    add("teach", "lesson.menu.list", course.show_list, "F6", rank=0, needs="leave")
    add("teach", "lesson.menu.project", course.project, "F5", rank=1, needs="leave")
    add("teach", "lesson.menu.copy", course.save_copy, rank=5, enabled=lambda: bool(window.session.loaded.lesson))
    add("teach", "lesson.menu.reset", course.reset_progress, rank=6, needs="leave")

    def is_on_stage() -> bool:
        return course.on_stage

    def add_showing_key(key: str, then: Callable[[], None], shortcut: str, rank: int) -> QAction:
        """Adds an entry that only displays its shortcut, since outside a lesson other widgets need those keys."""
        entry = add("teach", key, then, shortcut, rank=rank, enabled=is_on_stage, listed=is_on_stage)
        entry.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return entry

    add_showing_key("lesson.menu.forward", forward, FORWARD_KEY, rank=10)
    add_showing_key("lesson.menu.back", back, BACK_KEY, rank=11)
    zoom_in = add_showing_key("lesson.zoom.in", partial(course.change_zoom, 1), "Ctrl++", rank=12)
    zoom_out = add_showing_key("lesson.zoom.out", partial(course.change_zoom, -1), "Ctrl+-", rank=13)
    _hear_on_stage(window, course, {"Ctrl++": zoom_in, "Ctrl+=": zoom_in, "Ctrl+-": zoom_out})
    return course


def _hear_on_stage(window: Window, course: Course, entries: dict[str, QAction]) -> None:
    """Makes each key trigger its menu entry, but only while the lessons have the stage."""
    shortcuts = [
        QShortcut(QKeySequence(key), window, entry.trigger, autoRepeat=False) for key, entry in entries.items()
    ]

    def listen() -> None:
        for shortcut in shortcuts:
            shortcut.setEnabled(course.on_stage)

    course.moved.connect(listen)
    listen()
