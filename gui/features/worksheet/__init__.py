"""The trainer's pack: any lesson on paper, its answer key, and a one-page timeline of the rules."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices

from engine.files.atomic import SaveError
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Job
from gui.widgets.saving import ask_where

if TYPE_CHECKING:
    from engine.teaching.worksheet import Worksheet
    from gui.features.worksheet.dialog import PrintDialog, Wanted


class Printing(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._wanted: tuple[Wanted, Path] | None = None
        self.dialog: PrintDialog | None = None
        self.job = Job(self)
        self.job.done.connect(self._write)
        window.menus.add("teach", "worksheet.menu", self.choose, rank=4, needs="see_seed")

    def choose(self) -> None:
        from gui.features.worksheet.dialog import PrintDialog

        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = PrintDialog(self._window, self._window.session.loaded)
        self.dialog.accepted.connect(self._save)
        self.dialog.open()

    def _save(self) -> None:
        from gui.features.worksheet.pack import worksheets

        assert self.dialog
        wanted = self.dialog.wanted()
        if path := ask_where(self._window, say("worksheet.menu"), wanted.file_name):
            self._wanted = wanted, path
            self.job.start(partial(worksheets, wanted.lessons))
            self._window.notices.show(
                say("worksheet.working"), (say("compare.cancel"), self.job.cancel), key="worksheet"
            )

    def _write(self, sheets: "list[Worksheet]") -> None:
        from gui.features.worksheet.pack import write_pack

        assert self._wanted
        (wanted, path) = self._wanted
        notices = self._window.notices
        try:
            write_pack(path, sheets, key=wanted.key, rules=self._window.session.run.rules if wanted.timeline else None)
        except SaveError as error:
            notices.show(str(error), key="worksheet", error=True)
        else:
            show = say("debrief.open"), partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path))
            notices.show(say("cli.saved", file=str(path)), show, key="worksheet", seconds=20)


def install(window: Window) -> Printing:
    return Printing(window)
