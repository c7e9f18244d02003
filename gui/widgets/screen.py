"""Keeping windows and dialogs within their screen."""

from PySide6.QtCore import QMargins, QRect
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

_TITLE_BAR = QMargins(0, 32, 0, 0)  # until the system has drawn one, and says how large it is


def room_on_screen(window: QWidget) -> QRect:
    """Its screen, less the task bar and its own frame."""
    handle = window.windowHandle()
    frame = handle.frameMargins() if handle else QMargins()
    return window.screen().availableGeometry().marginsRemoved(_TITLE_BAR if frame.isNull() else frame)


def keep_on_screen(window: QWidget) -> None:
    room = room_on_screen(window)
    place = window.geometry()
    if not room.contains(place):
        place.setSize(place.size().boundedTo(room.size()))
        place.moveLeft(max(room.left(), min(place.left(), room.right() + 1 - place.width())))
        place.moveTop(max(room.top(), min(place.top(), room.bottom() + 1 - place.height())))
        window.setGeometry(place)


class Dialog(QDialog):
    """However large it asks to be, it opens whole on the screen."""

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            keep_on_screen(self)
