"""Bringing a window that poses for a picture to rest."""

from PySide6.QtWidgets import QApplication

from gui.shell.window import Window


def settle(window: Window) -> None:
    """Lays the window out and draws it, until its type has stopped changing size."""
    scale = None
    while scale != window.scale:
        scale = window.scale
        for _ in range(3):  # docks, then panels, then plots each take a turn to find their size
            window.controller.refresh()
            window.drawing.settle()
            QApplication.processEvents()
        window.fit()
