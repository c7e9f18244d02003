import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton

from gui.shell import keyboard

SPACE, CTRL = Qt.Key.Key_Space, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def press(window, qtbot):
    qtbot.waitUntil(window.isActiveWindow)
    return lambda *key: QTest.keyClick(window.windowHandle(), *key)


def test_space_plays_from_a_box_unless_it_is_being_typed(window, press, monkeypatch):
    box = window.panel("ticket").qty
    press(Qt.Key.Key_T, CTRL)
    before = box.text()
    press(SPACE)
    assert box.hasFocus() and window.controller.clock.playing and box.text() == before
    for key in (Qt.Key.Key_5, SPACE, Qt.Key.Key_0, Qt.Key.Key_0, Qt.Key.Key_0):
        press(key)
    assert box.text() == "5 000" and window.controller.clock.playing
    monkeypatch.setattr(keyboard, "_TYPING_PAUSE", 0)
    press(SPACE)
    assert box.text() == "5 000" and not window.controller.clock.playing
    search = window.panel("blotter").filter
    search.setFocus()
    for key in (Qt.Key.Key_A, SPACE, Qt.Key.Key_B):
        press(key)
    assert search.text() == "a b" and not window.controller.clock.playing


def test_directing_opens_wherever_the_focus_is_and_space_then_plays(window, press, qtbot):
    blotter, ticket = window.panel("blotter"), window.panel("ticket")
    for widget in (blotter.table, blotter.filter, ticket.qty, ticket.send_button, window.panel("ladder").view):
        window.docks["directing"].close()
        window.show_panel("blotter")
        window.activateWindow()
        widget.setFocus()
        qtbot.waitUntil(widget.hasFocus)
        press(Qt.Key.Key_D, CTRL)
        assert window.docks["directing"].in_view
        boxes = [each.text() for each in window.findChildren(QLineEdit)]
        QTest.keyClick(QApplication.activeWindow().windowHandle(), SPACE)
        assert window.controller.clock.playing and boxes == [each.text() for each in window.findChildren(QLineEdit)]
        window.controller.clock.pause()


def test_a_text_box_keeps_none_of_the_menus_keys(window, press):
    window.panel("ticket").take_focus()
    press(Qt.Key.Key_E, CTRL)
    assert not window.controller.shown.trainer


def test_focus_that_is_passed_on_never_arms_a_button(window, press):
    window.show_panel("why")
    docks = [name for name, dock in window.docks.items() if not dock.isHidden()]
    for each in [each for each in window.findChildren(QPushButton) if each.isVisible() and each.isEnabled()]:
        if each.focusPolicy() != Qt.FocusPolicy.NoFocus:
            each.setFocus()
            each.hide()  # Qt gives the focus to whatever comes next
            assert not QApplication.focusWidget().property("quiet")
            press(SPACE)
            assert window.controller.clock.playing
            window.controller.clock.pause()
            each.show()
    assert [name for name, dock in window.docks.items() if not dock.isHidden()] == docks
