from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def press(window, key):
    window.activateWindow()
    QApplication.processEvents()
    QTest.keyClick(window, key)
    QApplication.processEvents()


def being_told(window):
    """Returns the story on show, whose time then passes only when a test says so."""
    telling = window.features["story"].telling
    telling.timer.stop()
    QApplication.processEvents()
    return telling


def caption(telling):
    return telling.window.panel("narration").subtitle.text
