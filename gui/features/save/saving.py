"""Save and Save as."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog

from engine.files.atomic import SaveError
from engine.files.saved.journal import WindowState
from engine.files.saved.runs import SUFFIX, save_run
from engine.files.saved.seating import Seating
from engine.simulation.run import Run
from engine.simulation.state import Action
from engine.words import say, tell
from gui.shell.window import Window
from gui.widgets.job import Progress
from gui.widgets.job_with_notice import JobNotice, JobWithNotice
from gui.widgets.notices import Answer
from gui.widgets.saving import remember_save_folder, save_folder

_NOTICE_KEY = "saving"
_NOT_IN_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')
_LONGEST_NAME = 80


class _FileStamp(NamedTuple):
    """A file's time and size, which change when anybody writes it."""

    modified_ns: int
    size: int


class _FinishedSave(NamedTuple):
    path: Path
    run: Run  # the window's own, which may have gone on since
    commands: Sequence[Action]  # the commands that the file holds


def _stamp_of(path: Path) -> _FileStamp | None:
    """Returns the file's stamp, or None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return _FileStamp(status.st_mtime_ns, status.st_size)


class Saving(QObject):
    saved = Signal(object, object)  # the window's Run, and the commands that it had
    given_up = Signal()  # cancelled or failed

    def __init__(self, window: Window, window_state: Callable[[], WindowState]) -> None:
        super().__init__(window)
        self._window = window
        self._window_state = window_state
        self.path: Path | None = None
        self._stamp: _FileStamp | None = None
        notice = JobNotice(
            _NOTICE_KEY,
            progress=lambda percent: say("save.saving", percent=percent),
            done=lambda save: say("save.saved", file=save.path.name),
            remedies=lambda: [self._save_as_answer()],
            quiet_seconds=0.4,
            done_seconds=4,
        )
        self.job = JobWithNotice(window, (SaveError,), notice)
        self.job.done.connect(self._done)
        self.job.failed.connect(self.given_up)
        self.job.cancelled_by_user.connect(self.given_up)

    def set_path(self, path: Path | None) -> None:
        """Makes Save write to that file from now on. With None, Save asks for a name."""
        self.path = path
        self._stamp = _stamp_of(path) if path else None

    def save(self) -> None:
        if self.path is None:
            self.save_as()
        elif self._was_changed_elsewhere(self.path):
            self._ask_to_replace(self.path, say("save.changed_elsewhere", file=self.path.name))
        else:
            self.save_to(self.path)

    def _was_changed_elsewhere(self, path: Path) -> bool:
        if self.job.running:  # then the change may be this window's own
            return False
        stamp = _stamp_of(path)
        return stamp is not None and stamp != self._stamp

    def save_as(self) -> None:
        """Asks for a name and saves. Unlike `ask_where` it does not block, since the window may be closing."""
        dialog = QFileDialog(self._window, say("save.save_title"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(f"{say('save.file_kind')} (*{SUFFIX})")
        dialog.setDefaultSuffix(SUFFIX)
        offered = self.path
        if offered is None:
            offered = save_folder(self._window) / self._suggested_name()
        dialog.setDirectory(str(offered.parent))
        dialog.selectFile(offered.name)
        dialog.fileSelected.connect(self._chosen)
        dialog.rejected.connect(self.given_up)
        dialog.open()

    def save_to(self, path: Path) -> None:
        if barred := self._window.session.bar("save"):  # an exam may have begun since the dialog or notice opened
            self._window.notices.show(tell(barred), key=_NOTICE_KEY, seconds=8)
            self.given_up.emit()
            return
        run = self._window.session.run
        state = self._window_state()
        copy = run.copy()
        seating = self._seating()

        def write(progress: Progress) -> _FinishedSave:
            save_run(
                path,
                copy,
                state.symbol,
                state.trader,
                state.exam,
                progress,
                free_play=state.free_play,
                seating=seating,
            )
            return _FinishedSave(path, run, copy.commands)

        self.job.start(write)

    def _seating(self) -> Seating | None:
        """Returns the seating of the class being hosted, or else of the saved round that is open."""
        get_hosted_seating = self._window.services.seating
        hosted_seating = get_hosted_seating() if get_hosted_seating else None
        if hosted_seating:
            return hosted_seating
        opened = self._window.session.loaded.saved
        return opened.seating if opened else None

    def _suggested_name(self) -> str:
        name = f"{self._window.session.run.scenario.name} {self._window_state().trader}"
        name = _NOT_IN_NAMES.sub(" ", name).strip()
        return name[:_LONGEST_NAME] + SUFFIX

    def _chosen(self, typed: str) -> None:
        """Saves under the name chosen, adding the suffix, which the dialog omits if the name has a dot in it.

        The dialog has asked about replacing only the name as typed, so the longer name is asked about here.
        """
        has_suffix = typed.lower().endswith(SUFFIX)
        path = Path(typed if has_suffix else typed + SUFFIX)
        remember_save_folder(self._window, path.parent)
        if not has_suffix and _stamp_of(path):
            self._ask_to_replace(path, say("save.exists", file=path.name))
        else:
            self.save_to(path)

    def _ask_to_replace(self, path: Path, question: str) -> None:
        self.given_up.emit()
        replace = say("save.replace"), partial(self.save_to, path)
        self._window.notices.show(question, self._save_as_answer(), replace, key=_NOTICE_KEY)

    def _save_as_answer(self) -> Answer:
        return say("save.save_as"), self.save_as

    def _done(self, save: _FinishedSave) -> None:
        if save.run is self._window.session.run:
            self.set_path(save.path)
        self.saved.emit(save.run, save.commands)
