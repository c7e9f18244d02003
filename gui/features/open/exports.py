"""The order files that the File menu writes: the two templates, and the day's orders."""

from collections.abc import Callable
from pathlib import Path

from engine.files.atomic import SaveError
from engine.words import formats, say
from gui.shell.window import Window
from gui.widgets.exporting import ask_for_table_file
from gui.widgets.job import Progress
from gui.widgets.job_with_notice import JobNotice, JobWithNotice

_BASIS_POINTS_PER_PERCENT = 100


def _progress_text(percent: int) -> str:
    return say("importing.exporting", share=formats.percent(percent * _BASIS_POINTS_PER_PERCENT))


class OrderFileExports:
    """Asks where to save each file, and writes it in a job. The writers are imported late, for a quick start."""

    def __init__(self, window: Window) -> None:
        self._window = window
        notice = JobNotice(
            "exporting",
            progress=_progress_text,
            done=lambda path: say("importing.saved", file=str(path)),
            can_hide_progress=False,
        )
        self._job = JobWithNotice(window, (SaveError,), notice)

    def save_template(self) -> None:
        from engine.files.orders.template import write_template

        name = say("importing.template_name")
        self._save(say("importing.template_title"), name, lambda path, _: write_template(path))

    def save_basket_template(self) -> None:
        from engine.files.orders.template import write_basket_template

        name = say("basket.template_name")
        self._save(say("importing.template_title"), name, lambda path, _: write_basket_template(path))

    def export_orders(self) -> None:
        from engine.files.orders.writing import write_day

        run = self._window.session.run.copy()
        name = say("importing.export_name", scenario=run.scenario.name)
        self._save(say("importing.export_title"), name, lambda path, progress: write_day(path, run, progress))

    def _save(self, title: str, name: str, write: Callable[[Path, Progress], None]) -> None:
        path = ask_for_table_file(self._window, title, name)
        if path is None:
            return

        def task(progress: Progress) -> Path:
            write(path, progress)
            return path

        self._job.start(task)
