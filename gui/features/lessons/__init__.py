"""The lessons: their list, their steps, and the small book that each one uses."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.panels.base import Panel
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.lessons.panel import LessonPanel


def install(window: Window) -> Course:
    course = Course(window)

    def lesson_panel(controller: Controller) -> "LessonPanel":
        from gui.features.lessons.panel import LessonPanel

        return LessonPanel(controller, course)

    def book_panel(controller: Controller) -> Panel:
        from gui.features.lessons.book import LessonBook

        return LessonBook(controller, course)

    dock = window.add_panel("lesson", "lesson.title", lesson_panel, beside="ladder")
    window.add_panel("lesson_book", "lesson.book", book_panel)
    add = window.menus.add
    add("teach", "lesson.menu.list", course.show_list, "F6", rank=0, needs="leave")
    add("teach", "lesson.menu.project", course.project, "F5", rank=1, needs="leave")
    add("teach", "lesson.menu.copy", course.save_copy, rank=5, enabled=lambda: bool(window.session.loaded.lesson))
    add("teach", "lesson.menu.reset", course.reset_progress, rank=6, needs="leave")

    # The menu only shows these keys. Outside a lesson they belong to tables and the ticket.
    heard: list[QShortcut] = []
    keyed: dict[str, tuple[Callable[[], None], list[str]]] = {
        "menu.forward": (lambda: dock.bring_forward().forward(), ["PgDown"]),
        "menu.back": (lambda: dock.bring_forward().backward(), ["PgUp"]),
        "zoom.in": (partial(course.change_zoom, 1), ["Ctrl++", "Ctrl+="]),
        "zoom.out": (partial(course.change_zoom, -1), ["Ctrl+-"]),
    }
    for rank, (key, (then, keys)) in enumerate(keyed.items(), 10):
        entry = add("teach", f"lesson.{key}", then, keys[0], rank=rank, enabled=lambda: course.on_stage)
        entry.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        heard += [QShortcut(QKeySequence(each), window, entry.trigger, autoRepeat=False) for each in keys]

    def listen() -> None:
        for shortcut in heard:
            shortcut.setEnabled(course.on_stage)

    course.moved.connect(listen)
    window.layout_changed.connect(listen)
    listen()
    return course
