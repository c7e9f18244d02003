"""The scenario editor. The draft lives here, so that it outlives the editor's window and a change of language."""

from typing import TYPE_CHECKING, Any

from engine.words import say
from gui.shell.window import Window

if TYPE_CHECKING:
    from engine.files.editing.draft import Draft
    from gui.features.editor.dialog import EditorDialog


class Editor:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.dialog: EditorDialog | None = None
        window.menus.add("file", "editor.show", self.show, "Ctrl+Shift+E", rank=8, needs="see_seed")
        window.services.editors["editor"] = self.recover_draft
        window.rebuilt.connect(self._rebuild)
        window.controller.changed.connect(self._hide_in_exam)
        window.closing.connect(self._keep_now)

    def show(self) -> "EditorDialog":
        """Opens the editor on its unfinished scenario if it has one, and otherwise on the window's scenario."""
        dialog = self._existing_or_new_dialog()
        is_being_played = dialog.played is self._window.session.run.scenario
        unfinished = dialog.isVisible() or dialog.draft.unsaved or is_being_played
        if not unfinished:
            dialog.start_from_run()
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
        return dialog

    def recover_draft(self, data: Any) -> None:
        from engine.files.editing.draft import recovered

        self._existing_or_new_dialog().start(recovered(data))
        if self._window.session.may("see_seed"):
            self.show()
        else:
            self._window.notices.show(say("editor.after_exam"))

    def _existing_or_new_dialog(self) -> "EditorDialog":
        from engine.files.editing.draft import Draft

        return self.dialog or self._make_dialog(Draft())

    def _make_dialog(self, draft: "Draft") -> "EditorDialog":
        from gui.features.editor.dialog import EditorDialog

        self.dialog = EditorDialog(self._window, draft)
        return self.dialog

    def _rebuild(self) -> None:
        if old := self.dialog:
            old.keep()
            new = self._make_dialog(old.draft)
            new.take_place_of(old)
            old.discard()

    def _hide_in_exam(self) -> None:
        if self.dialog and not self._window.session.may("see_seed"):
            self.dialog.hide()  # the editor shows the seed and the imbalance

    def _keep_now(self) -> None:
        if self.dialog:
            self.dialog.keep()
            self.dialog.hide()


def install(window: Window) -> Editor:
    return Editor(window)
