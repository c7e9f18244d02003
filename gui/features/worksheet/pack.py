"""Writes lessons and the rules' timeline as one PDF, each starting on a new page."""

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
    sheets = []
    for done, loaded in enumerate(lessons):
        if loaded.lesson:
            lesson_progress = part(progress, done / len(lessons), (done + 1) / len(lessons))
            sheets.append(worksheet(loaded.lesson, loaded.scenario, lesson_progress))
    return sheets


def _title(sheets: Sequence[Worksheet]) -> str:
    if not sheets:
        return say("worksheet.timeline.title")
    if len(sheets) == 1:
        return lesson_title(sheets[0].scenario)
    return say("worksheet.pack")


def write_pack(path: Path, sheets: Sequence[Worksheet], *, key: bool, rules: Rulebook | None) -> None:
    """Writes the PDF, starting with the timeline of `rules` if given. Needs a QApplication. Raises SaveError."""

    def render(page_count: int) -> tuple[bytes, int]:
        """Returns the PDF, whose footers give `page_count`, and the number of pages that it really took."""
        data = QBuffer()
        with open_sheet(data, _title(sheets), page_count) as sheet:
            if rules:
                write_timeline(sheet, rules)
            for place, lesson in enumerate(sheets):
                if rules or place > 0:
                    sheet.turn()
                write_lesson(sheet, lesson, key=key)
        return bytes(data.data().data()), sheet.page

    _, page_count = render(page_count=0)
    pdf, _ = render(page_count)
    write_atomic(path, pdf)
