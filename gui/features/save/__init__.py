"""Nothing is lost: Save and Save as, the journal of commands, recovery after a crash, and the error log."""

from gui.features.save.unsaved_work import UnsavedWork
from gui.shell.window import Window


def install(window: Window) -> UnsavedWork:
    return UnsavedWork(window)
