"""Finding unsaved work, offering it back, and listing it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QListWidget

from engine.files.saved.drafts import KeptDraft, read_draft
from engine.files.saved.journal import Recovered, UnsavedSummary, recover, summarize
from engine.files.saved.runs import SavedRunError
from engine.words import say
from gui.features.save.unsaved_folders import Folder, unowned
from gui.shell.window import Window
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.job import Job, Progress
from gui.widgets.screen import Dialog

_MOST_OFFERS = 2


class Found(NamedTuple):
    folder: Folder
    work: UnsavedSummary | KeptDraft

    @property
    def words(self) -> str:
        work = self.work
        if isinstance(work, KeptDraft):
            return say("save.a_draft", title=work.title[:80])
        return say("save.a_run", title=work.title, count=work.commands, at=work.time)


class Recovery(QObject):
    """`take_run` and `take_draft` put the work in the window, and say whether it is safely on disk again."""

    def __init__(
        self, window: Window, take_run: Callable[[Recovered], bool], take_draft: Callable[[KeptDraft], bool]
    ) -> None:
        super().__init__(window)
        self._window = window
        self._take_run = take_run
        self._take_draft = take_draft
        self._opening: Folder | None = None
        self.job = Job(self, (SavedRunError,))
        self.job.done.connect(self._opened)
        self.job.failed.connect(self._failed)

    def find(self, *, aside: bool) -> list[Found]:
        """What no living window holds, the newest first. Folders with no work in them go."""
        found = []
        for folder in unowned():
            if folder.is_aside and not aside:
                continue
            try:
                work = read_draft(folder.path) or summarize(folder.path)
            except SavedRunError as error:
                self._window.notices.show(str(error), key="recovering", error=True)
                folder.set_aside()
                continue
            if work:
                found.append(Found(folder, work))
            else:
                folder.remove()
        return found

    def offer(self) -> None:
        for found in reversed(self.find(aside=False)[:_MOST_OFFERS]):
            notice = self._window.notices.show(
                say("save.offer", work=found.words),
                (say("save.recover"), partial(self.recover, found)),
                (say("save.discard"), partial(self.discard, found)),
                key=found.folder.path.name,
            )
            notice.dismiss.clicked.connect(lambda _=False, folder=found.folder: folder.take() and folder.set_aside())

    def show_list(self) -> None:
        WorkList(self._window, self).open()

    def recover(self, found: Found) -> None:
        self.cancel()
        notices = self._window.notices
        folder = found.folder
        notices.withdraw(folder.path.name)
        if not self._window.session.may("leave"):
            notices.show(say("save.after_exam"), key="recovering", seconds=8)
        elif not folder.take():
            notices.show(say("save.taken"), key="recovering", seconds=8)
        elif isinstance(found.work, KeptDraft):
            try:
                if self._take_draft(found.work):
                    folder.remove()
            finally:
                folder.release()
        else:
            self._opening = folder
            notices.show(say("save.recovering"), (say("save.cancel"), self.cancel), key="recovering")
            self.job.start(partial(_replay, folder))

    def discard(self, found: Found) -> None:
        self._window.notices.withdraw(found.folder.path.name)
        if found.folder.take():
            found.folder.remove()

    def cancel(self) -> None:
        self.job.cancel()
        self._window.notices.withdraw("recovering")
        if self._opening:
            self._opening.release()
        self._opening = None

    def _opened(self, recovered: Recovered) -> None:
        try:
            if self._take_run(recovered) and self._opening:
                self._opening.remove()
        finally:
            self.cancel()

    def _failed(self, error: SavedRunError) -> None:
        if self._opening:
            self._opening.set_aside()
        self.cancel()
        self._window.notices.show(str(error), key="recovering", error=True)


def _replay(folder: Folder, progress: Progress) -> Recovered:
    recovered = recover(folder.path, progress)
    recovered.run.view(recovered.saved.symbol)  # played here, so that the window does not wait for it
    return recovered


class WorkList(Dialog):
    def __init__(self, window: Window, recovery: Recovery) -> None:
        super().__init__(window)
        self._recovery = recovery
        self._found: list[Found] = []
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(say("save.list_title"))
        self.note = Label("", 13, theme().muted, wrap=True)
        self.list = QListWidget()
        self.list.setAccessibleName(say("save.list_title"))
        self.list.setWordWrap(True)
        self.list.setSpacing(px(3))
        self.list.itemDoubleClicked.connect(self._recover)
        self.recover = button(say("save.recover"), self._recover)
        self.discard = button(say("save.discard"), self._discard)
        self.recover.setDefault(True)
        buttons = row(self.discard, (Label(""), 1), button(say("save.close"), self.reject), self.recover)
        column(self.note, (self.list, 1), buttons, spacing=10, into=self).setContentsMargins(*[px(14)] * 4)
        self.resize(px(680), px(360))
        self._fill()

    def _fill(self) -> None:
        self._found = self._recovery.find(aside=True)
        self.list.clear()
        for found in self._found:
            self.list.addItem(f"{datetime.fromtimestamp(found.folder.changed_at()):%Y-%m-%d %H:%M}  ·  {found.words}")
        self.list.setCurrentRow(0)
        self.note.setText(say("save.list_note" if self._found else "save.list_empty"))
        self.recover.setEnabled(bool(self._found))
        self.discard.setEnabled(bool(self._found))

    def _recover(self) -> None:
        found = self._found[self.list.currentRow()]
        self.accept()
        self._recovery.recover(found)

    def _discard(self) -> None:
        self._recovery.discard(self._found[self.list.currentRow()])
        self._fill()
