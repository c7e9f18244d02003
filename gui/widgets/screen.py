"""Finding a widget's main window, and keeping windows and dialogs within their screen."""

from PySide6.QtCore import QMargins, QRect
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

_TITLE_BAR = QMargins(0, 32, 0, 0)  # a guess, used until the system has drawn the window's frame


def main_window_of(widget: QWidget) -> QWidget:
    """Returns the widget's topmost parent. Qt's `window()` would stop at a floating dock or a dialog."""
    while parent := widget.parentWidget():
        widget = parent
    return widget


def room_on_screen(window: QWidget) -> QRect:
    """Returns the area of the window's screen, less the task bar and the window's frame."""
    handle = window.windowHandle()
    frame = handle.frameMargins() if handle else QMargins()
    if frame.isNull():
        frame = _TITLE_BAR
    return window.screen().availableGeometry().marginsRemoved(frame)


def keep_on_screen(window: QWidget) -> None:
    """Shrinks and moves the window as far as is needed to show all of it."""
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
    """A dialog that opens wholly on the screen, however large it asks to be."""

    def showEvent(self, event: QShowEvent, /) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            keep_on_screen(self)
