"""Nothing is lost: Save and Save as, the journal of commands, recovery after a crash, and the error log."""

from typing import TYPE_CHECKING

from gui.features.save.unsaved_work import Keeper

if TYPE_CHECKING:
    from gui.shell.window import Window


def install(window: "Window") -> Keeper:
    return Keeper(window)
