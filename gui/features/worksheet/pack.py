"""Lessons and the timeline as one PDF. Each starts a page."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer

from engine.analysis.comparison import part
from engine.files.atomic import write_atomic
from engine.files.loading import Loaded
from engine.model.rulebooks import Rulebook
from engine.teaching.telling import lesson_title
from engine.teaching.worksheet import Worksheet, worksheet
from engine.words import say
from gui.features.worksheet.lesson_pages import write_lesson
from gui.features.worksheet.timeline_page import write_timeline
from gui.widgets.sheet import open_sheet


def worksheets(lessons: Sequence[Loaded], progress: Callable[[float], None] = lambda _: None) -> list[Worksheet]:
    return [
        worksheet(each.lesson, each.scenario, part(progress, done / len(lessons), (done + 1) / len(lessons)))
        for done, each in enumerate(lessons)
        if each.lesson
    ]


def write_pack(path: Path, sheets: Sequence[Worksheet], *, key: bool, rules: Rulebook | None) -> None:
    """With `rules`, their timeline comes first. Needs a QApplication. Raises SaveError."""
    several = say("worksheet.pack" if sheets else "worksheet.timeline.title")
    title = lesson_title(sheets[0].scenario) if len(sheets) == 1 else several

    def render(pages: int) -> tuple[bytes, int]:
        data = QBuffer()
        with open_sheet(data, title, pages) as sheet:
            if rules:
                write_timeline(sheet, rules)
            for place, each in enumerate(sheets):
                if rules or place:
                    sheet.turn()
                write_lesson(sheet, each, key=key)
        return bytes(data.data().data()), sheet.page

    write_atomic(path, render(render(0)[1])[0])
