"""What a window does with less room: first smaller type, and then more of its panels in tabs."""

from typing import Literal

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtWidgets import QWidget

from gui.widgets.screen import keep_on_screen, room_on_screen

SizeClass = Literal["full", "low", "compact"]

LEAST = QSize(900, 460)  # the window's minimum size
FIRST = QSize(1600, 900)  # the window's size when none is stored
_SCALES = (1.0, 0.92, 0.85, 0.77)  # these turn the usual 13-pixel type into 13, 12, 11 or 10 pixels

# The window size that each of these needs, measured in French and in the usual type.
_FOR_USUAL_TYPE = QSize(1340, 690)
_FOR_FULL_LAYOUTS = QSize(1300, 680)
_FOR_TALL_LAYOUTS = 800  # in height alone
_FOR_COMPACT_LAYOUTS = QSize(1165, 595)


def holds(size: QSize, needed: QSize) -> bool:
    """Whether `size` is at least as wide and as high as `needed`."""
    return size.expandedTo(needed) == size


def scale_for(size: QSize, zoom: float = 1.0, needed: QSize | None = None) -> float:
    """Returns the largest scale of type that fits a window of that size.

    `zoom` is the enlargement for presenting. `needed` is the room that the panels take in the usual type.
    """
    needed = needed or QSize(0, 0)
    scales = [round(zoom * scale, 2) for scale in _SCALES]
    if zoom == 1 and not holds(size, _FOR_USUAL_TYPE):
        scales = scales[1:]
        needed = needed.expandedTo(_FOR_COMPACT_LAYOUTS)
    for scale in scales:
        if holds(size, needed * scale):
            return scale
    return scales[-1]


def size_class(size: QSize) -> SizeClass:
    scale = scale_for(size)
    if not holds(size, _FOR_FULL_LAYOUTS * scale):
        return "compact"
    return "low" if size.height() < _FOR_TALL_LAYOUTS * scale else "full"


def place(window: QWidget, stored: str) -> None:
    """Puts the window where it last was, as far as this screen allows. A window too large for it is maximized."""
    if not window.restoreGeometry(QByteArray.fromBase64(stored.encode())):
        window.resize(FIRST)
    room = room_on_screen(window)
    if window.isMaximized() or not holds(room.size(), window.size()):
        keep_on_screen(window)
        window.setWindowState(Qt.WindowState.WindowMaximized)
    elif stored:
        keep_on_screen(window)


def size_to_come(window: QWidget) -> QSize:
    """Returns the window's size, or the size that it will have if it is about to open maximized."""
    if window.isMaximized() and not window.isVisible():
        return room_on_screen(window).size()
    return window.size()
