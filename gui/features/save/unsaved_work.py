"""What is unsaved, and what becomes of it when the run is replaced or the window closes."""

from collections.abc import Sequence
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMessageBox

from engine.files.atomic import SaveError
from engine.files.loading import Loaded
from engine.files.saved.drafts import KeptDraft, write_draft
from engine.files.saved.journal import Recovered, WindowState
from engine.model.phrases import Text
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.state import Action
from engine.words import say, tell
from gui.features.save.autosave import Autosave, Ending
from gui.features.save.errors import Errors
from gui.features.save.other_traders import OtherTraders
from gui.features.save.recovery import Recovery
from gui.features.save.saving import Saving
from gui.features.save.unsaved_folders import Folder
from gui.shell.window import Window

_CLOCK_NOTE_SECONDS = 2.0  # how often the journal is written when only the clock has moved


class _LastNote(NamedTuple):
    commands: Sequence[Action]
    window_state: WindowState
    time: Time
    written_at: float  # by `monotonic`


class UnsavedWork(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._controller = window.controller
        self._session = window.session
        self._kept_elsewhere = False  # True for a lesson, which stores its progress, or a class, which has a journal
        self._run = self._session.run
        self._saved_commands: Sequence[Action] = self._run.commands
        self._autosave: Autosave | None = None
        self._noted: _LastNote | None = None
        self._warnings: Sequence[Text] = ()  # of the damaged journals that the run was recovered from
        self._failing = False
        self._drafts: dict[str, Folder] = {}
        self._close_once_saved = False
        self.saving = Saving(window, self._window_state)
        self.recovery = Recovery(window, self._take_run, self._take_draft)
        window.services.storage = self
        add = window.menus.add
        add("file", "save.save", self.saving.save, "Ctrl+S", rank=10, needs="save")
        add("file", "save.save_as", self.save_as, "Ctrl+Shift+S", rank=11, needs="save")
        add("file", "save.recover_list", self.recovery.show_list, rank=12, needs="leave")
        if window.interactive:
            self._watch()

    def _watch(self) -> None:
        window = self._window
        controller = self._controller
        self.errors = Errors(window)
        self.other_traders = OtherTraders(window)
        controller.run_changed.connect(self._run_changed)
        self._session.command_listeners.append(lambda _: self._keep())
        controller.changed.connect(self._keep)  # such as an undone branch, or a jump of the clock
        controller.clock.frame.connect(self._keep)
        self.saving.saved.connect(self._was_saved)
        self.saving.given_up.connect(self._stay_open)
        window.closing.connect(self._closing)
        QTimer.singleShot(0, self, self.recovery.offer)

    @property
    def unsaved(self) -> bool:
        """Whether the run has commands that are not in a saved file. A lesson's and a class's never count."""
        return bool(self._run.commands) and self._run.commands != self._saved_commands and not self._kept_elsewhere

    def save_as(self) -> None:
        self.saving.save_as()

    # Drafts

    def keep_draft(self, editor: str, title: str, data: Any) -> bool:
        """Stores an editor's draft, and returns whether it is on disk. The user is told of a failure."""
        if not self._window.interactive:
            return False
        try:
            if editor not in self._drafts or not self._drafts[editor].path.is_dir():
                self._drafts[editor] = Folder.make()
            write_draft(self._drafts[editor].path, KeptDraft(editor, title, data))
        except SaveError as error:
            self._report_failure(error)
            return False
        self._report_success()
        return True

    def drop_draft(self, editor: str) -> None:
        if editor in self._drafts:
            self._drafts.pop(editor).remove()

    def _take_draft(self, draft: KeptDraft) -> bool:
        take = self._window.services.editors.get(draft.editor)
        if take is None:
            self._window.notices.show(say("save.no_editor"), key="recovering", error=True)
            return False
        if draft.editor in self._drafts:
            self._drafts.pop(draft.editor).set_aside()
        kept = self.keep_draft(*draft)
        take(draft.data)
        return kept

    # The run

    def _window_state(self) -> WindowState:
        session = self._session
        return WindowState(
            symbol=self._controller.shown.symbol,
            trader=session.trader,
            exam=session.counts_as_exam,
            locked=session.mode == "exam",
            free_play=bool(session.run.scenario.task) and not session.task_started,
            warnings=self._warnings,
        )

    def _run_changed(self) -> None:
        self._end("set_aside" if self.unsaved else "remove")
        self._run = self._session.run
        self._saved_commands = self._run.commands
        self._autosave = Autosave(self._run)
        self._kept_elsewhere = self._session.loaded.lesson is not None
        self._warnings = ()
        self.saving.set_path(self._own_file())

    def _own_file(self) -> Path | None:
        """The saved run that was opened, if the window's run is still just what that file holds."""
        loaded = self._session.loaded
        saved = loaded.saved
        if saved is None or not saved.is_as_read:
            return None
        is_same_run = saved.recording is self._run.recording and tuple(saved.commands) == self._run.commands
        return loaded.path if is_same_run else None

    def _keep(self) -> None:
        if self._session.mode == "class":
            self._kept_elsewhere = True
        if self._needs_a_note():
            self._note()

    def _needs_a_note(self) -> bool:
        """Whether the journal is behind the run. This runs at every frame, so it compares commands by identity."""
        run = self._run
        noted = self._noted
        if noted is None:
            return run.commands is not self._saved_commands and self.unsaved
        is_clock_due = noted.time != run.time and monotonic() - noted.written_at > _CLOCK_NOTE_SECONDS
        return is_clock_due or noted.commands is not run.commands or noted.window_state != self._window_state()

    def _note(self) -> bool:
        """Brings the journal up to date, and returns whether that worked. The user is told of a failure."""
        state = self._window_state()
        self._noted = _LastNote(self._run.commands, state, self._run.time, monotonic())
        self._autosave = self._autosave or Autosave(self._run)
        try:
            self._autosave.note(state)
        except SaveError as error:
            self._report_failure(error)
            return False
        self._report_success()
        return True

    def _report_failure(self, error: SaveError) -> None:
        """Tells the user of the first failure only. The notice is withdrawn when writing works again."""
        if not self._failing:
            answer = (say("save.save_as"), self.save_as)
            self._window.notices.show(say("save.not_kept", cause=error.phrase), answer, key="not_kept", error=True)
        self._failing = True

    def _report_success(self) -> None:
        if self._failing:
            self._window.notices.withdraw("not_kept")
        self._failing = False

    def _take_run(self, recovered: Recovered) -> bool:
        controller = self._controller
        state = recovered.standing
        saved = recovered.saved
        if not controller.open(Loaded(saved.scenario, saved=saved), recovered.run, symbol=saved.symbol):
            return False
        if state.locked:
            self._window.use_layout("basket" if saved.scenario.is_basket else "trade")
            self._session.begin_exam(state.trader)
            controller.refresh()
        if saved.is_from_another_model and saved.recording is None:
            self._window.notices.show(say("save.other_market"), key="other_traders")
        self._warnings = state.warnings
        if state.warnings:
            self._window.notices.show(" ".join(map(tell, state.warnings)), key="damaged_work", error=True)
        self._saved_commands = ()
        return self._note()

    def _was_saved(self, run: Run, commands: Sequence[Action]) -> None:
        if run is self._run:
            self._saved_commands = commands
            if self._autosave and not self.unsaved:
                self._autosave.clear()
                self._noted = None
        if self._close_once_saved:
            self._close_once_saved = False
            self._window.quit()

    def _end(self, ending: Ending) -> None:
        if self._autosave:
            self._autosave.end(ending)
        self._autosave = None
        self._noted = None

    # Closing

    def _stay_open(self) -> None:
        self._close_once_saved = False

    def _closing(self, event: QCloseEvent) -> None:
        """Asks about unsaved work if the user is closing the window. If the program is, the work is set aside."""
        by_user = event.spontaneous() or self._window.asked_to_quit
        if not event.isAccepted():
            return
        if by_user and self.saving.job.running:
            event.ignore()
            self._close_once_saved = True
        elif by_user and self.unsaved and self._session.may("save"):
            event.ignore()
            self._ask()
        else:
            self._shut()

    def _ask(self) -> None:
        self._controller.clock.pause()
        box = QMessageBox(self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle(say("save.quit_title"))
        box.setText(say("save.quit_question", count=len(self._run.commands)))
        role = QMessageBox.ButtonRole
        save = box.addButton(say("save.save"), role.AcceptRole)
        save.clicked.connect(self._save_and_close, Qt.ConnectionType.QueuedConnection)
        leave = box.addButton(say("save.do_not_save"), role.DestructiveRole)
        leave.clicked.connect(self._discard_and_close, Qt.ConnectionType.QueuedConnection)
        box.setEscapeButton(box.addButton(say("save.cancel"), role.RejectRole))
        box.setDefaultButton(save)
        box.open()

    def _save_and_close(self) -> None:
        self._close_once_saved = True
        self.saving.save()

    def _discard_and_close(self) -> None:
        self._saved_commands = self._run.commands
        self._window.close()

    def _shut(self) -> None:
        if self.unsaved:
            self._note()
            # An exam that is under way is offered back, as after a crash.
            self._end("set_aside" if self._session.may("save") else "offer")
        else:
            self._end("remove")
        self._saved_commands = self._run.commands
        self.saving.job.cancel()
        self.recovery.cancel()
        self.other_traders.stop()
        self.errors.stop()
        for folder in self._drafts.values():
            folder.release()
        self._drafts.clear()
