"""Finding a widget's main window, and keeping windows and dialogs within their screen."""

from PySide6.QtCore import QMargins, QRect
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

_TITLE_BAR = QMargins(0, 32, 0, 0)  # until the system has drawn one, and says how large it is


def main_window_of(widget: QWidget) -> QWidget:
    """Even from a floating dock or a dialog, where Qt's `window()` would stop."""
    while parent := widget.parentWidget():
        widget = parent
    return widget


def room_on_screen(window: QWidget) -> QRect:
    """Its screen, less the task bar and its own frame."""
    handle = window.windowHandle()
    frame = handle.frameMargins() if handle else QMargins()
    if frame.isNull():
        frame = _TITLE_BAR
    return window.screen().availableGeometry().marginsRemoved(frame)


def keep_on_screen(window: QWidget) -> None:
    room = room_on_screen(window)
    place = window.geometry()
    if room.contains(place):
        return
    place.setSize(place.size().boundedTo(room.size()))
    furthest_left = room.left() + room.width() - place.width()
    furthest_top = room.top() + room.height() - place.height()
    place.moveLeft(max(room.left(), min(place.left(), furthest_left)))
    place.moveTop(max(room.top(), min(place.top(), furthest_top)))
    window.setGeometry(place)


class Dialog(QDialog):
    """However large it asks to be, it opens whole on the screen."""

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            keep_on_screen(self)
