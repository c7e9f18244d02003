"""The File menu's ways in and out, and what is dropped on the window or pasted into the blotter."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFileDialog

from engine.files.atomic import SaveError
from engine.files.loading import Loaded
from engine.words import formats, say
from gui.features.open.sending import Sender
from gui.shell.window import Window
from gui.widgets.exporting import ask_for_table_file
from gui.widgets.job import Job, Progress

if TYPE_CHECKING:
    from gui.features.open.dialog import OpenDialog

_MOST_WARNINGS = 3


def _source_in(data: QMimeData | None) -> Path | str | None:
    """A file, or rows of text."""
    if data is None:
        return None
    if data.hasUrls():
        return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
    return data.text() if data.text().strip() else None


class Importer(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.dialog: OpenDialog | None = None
        self._was_playing = False
        self.rows_sender = Sender(window)
        self._saving = Job(self, (SaveError,))
        self._saving.progressed.connect(self._show_progress)
        self._saving.done.connect(self._saved)
        self._saving.failed.connect(self._not_saved)
        controller = window.controller
        add = window.menus.add
        add("file", "importing.open", self.choose_file, QKeySequence.StandardKey.Open, rank=0, needs="leave")
        add("file", "importing.paste", self.paste, "Ctrl+Shift+V", rank=1)
        add("file", "importing.template", self.save_template, rank=2)
        add("file", "basket.template", self.save_basket_template, rank=3)
        # The day's orders hold the hidden book.
        add("file", "importing.export", self.export_orders, rank=20, enabled=lambda: controller.shown.trainer)
        context = Qt.ShortcutContext.WidgetWithChildrenShortcut
        for name in ("blotter", "basket"):
            if dock := window.docks.get(name):
                QShortcut(QKeySequence.StandardKey.Paste, dock, self.paste, context=context)
        window.services.open_file = self.open
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        if window.interactive:
            self._tell_warnings(window.session.loaded)

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        if isinstance(event, QDropEvent) and (source := _source_in(event.mimeData())):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would have Excel clear the cells
            event.accept()
            if event.type() == QEvent.Type.Drop:
                self.open(source)
            return event.type() == QEvent.Type.Drop or isinstance(event, QDragEnterEvent)
        return False

    # In

    def choose_file(self) -> None:
        window = self._window
        folder = window.settings.get("open_folder", "")
        chosen, _ = QFileDialog.getOpenFileName(window, say("importing.open_title"), folder, say("importing.kinds"))
        if chosen:
            window.remember("open_folder", str(Path(chosen).parent))
            self.open(Path(chosen))

    def paste(self) -> None:
        if source := _source_in(QApplication.clipboard().mimeData()):
            self.open(source)
        else:
            self._window.notices.show(say("importing.nothing_to_paste"), seconds=8)

    def open(self, source: Path | str) -> None:
        """A path is a file, and a string is pasted rows. The run stays as it is until the user accepts."""
        from gui.features.open.dialog import OpenDialog

        if isinstance(source, Path) and not self._window.session.may("leave"):
            self._window.notices.show(say("importing.locked"), seconds=8)
            return
        if self.dialog:
            self.dialog.reject()
        self._was_playing = self._window.controller.clock.playing
        self._window.controller.clock.pause()  # or the close would go by behind the preview
        self.dialog = OpenDialog(self._window, source)
        self.dialog.opened.connect(self._opened)
        self.dialog.to_send.connect(self.rows_sender.start)
        self.dialog.finished.connect(self._finished)

    def _finished(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = None
        if self._was_playing:
            self._window.controller.clock.play()

    def _opened(self, loaded: Loaded) -> None:
        self._window.controller.open(loaded, play=not (loaded.saved or loaded.lesson or loaded.scenario.is_basket))
        self._window.notices.withdraw("warnings")

    def _tell_warnings(self, loaded: Loaded) -> None:
        """Of a file named on the command line, which had no preview, and perhaps no console."""
        warnings = loaded.all_warnings()
        lines = [each.text(loaded.path.name if loaded.path else "") for each in warnings[:_MOST_WARNINGS]]
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            lines.append(say("file.more_warnings", count=more))
        if lines:
            self._window.notices.show("\n".join(lines), key="warnings", seconds=20)

    # Out

    def save_template(self) -> None:
        from engine.files.orders.template import write_template

        self._save(
            say("importing.template_title"), say("importing.template_name"), lambda path, _: write_template(path)
        )

    def save_basket_template(self) -> None:
        from engine.files.orders.template import write_basket_template

        self._save(
            say("importing.template_title"), say("basket.template_name"), lambda path, _: write_basket_template(path)
        )

    def export_orders(self) -> None:
        from engine.files.orders.writing import write_day

        run = self._window.session.run.copy()
        name = say("importing.export_name", scenario=run.scenario.name)
        self._save(say("importing.export_title"), name, lambda path, progress: write_day(path, run, progress))

    def _save(self, title: str, name: str, write: Callable[[Path, Progress], None]) -> None:
        if path := ask_for_table_file(self._window, title, name):

            def task(progress: Progress) -> Path:
                write(path, progress)
                return path

            self._saving.start(task)
            self._window.notices.withdraw("exporting")

    def _show_progress(self, share: float) -> None:
        notices = self._window.notices
        text = say("importing.exporting", share=formats.percent(int(share * 100) * 100))
        if notice := next((each for each in notices.shown if each.key == "exporting"), None):
            notice.label.setText(text)
        else:
            notices.show(text, (say("importing.cancel"), self._saving.cancel), key="exporting").dismiss.hide()

    def _saved(self, path: Path) -> None:
        self._window.notices.show(say("importing.saved", file=str(path)), key="exporting", seconds=8)

    def _not_saved(self, error: SaveError) -> None:
        self._window.notices.show(str(error), key="exporting", error=True)
