"""What people on macOS and Windows do without thinking."""

import sys

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from engine.model.times import at
from gui.widgets.exporting import ask_for_table_file
from gui.widgets.saving import ask_where
from tests.gui.books import SIX_TIERS
from tests.gui.driving import blotter, send
from tests.gui.features.save.using import press, shown


def test_quit_from_the_dock_asks_about_unsaved_orders(small, qapp):
    window = small()
    qapp.serve(window)
    send(window, "buy", "moc", "700", time="15:47")
    quitting = QEvent(QEvent.Type.Quit)
    qapp.sendEvent(qapp, quitting)
    assert not quitting.isAccepted() and "1 command of yours" in shown(window, QMessageBox).text()
    press(shown(window, QMessageBox), "Cancel")
    assert window.isVisible()


@pytest.mark.parametrize("before_the_window", [False, True])
def test_a_file_from_finder_is_previewed_and_opens(window, qapp, qtbot, tmp_path, before_the_window):
    path = tmp_path / "from Finder.csv"
    path.write_text(SIX_TIERS, encoding="utf-8")
    steps = [lambda: qapp.serve(window), lambda: qapp.sendEvent(qapp, QFileOpenEvent(str(path)))]
    for step in reversed(steps) if before_the_window else steps:
        step()
    dialog = window.features["open"].dialog
    QTest.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.session.loaded.path == path)


def test_the_command_lines_own_words_are_not_opened_again(window, qapp, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "orig_argv", ["python", str(tmp_path / "closecall")])
    monkeypatch.setattr("gui.shell.application._LAUNCH_SECONDS", 10**6)
    qapp.serve(window)
    qapp.sendEvent(qapp, QFileOpenEvent(str(tmp_path / "closecall")))
    assert window.features["open"].dialog is None


@pytest.mark.parametrize("key", [Qt.Key.Key_Delete, Qt.Key.Key_Backspace])
def test_either_delete_key_cancels_on_the_ladder_and_in_the_blotter(small, key):
    window = small()
    send(window, "buy", "limit", "100", "9.95")
    ladder = window.panel("ladder").view
    for _ in range(5):
        QTest.keyClick(ladder, Qt.Key.Key_Down)
    QTest.keyClick(ladder, key)
    send(window, "buy", "limit", "200", "9.90")
    assert [order.open for order in window.controller.shown.view.orders.values()] == [200]
    blotter(window)
    table = window.panel("blotter").table
    table.setFocus()
    table.selectAll()
    QTest.keyClick(table, key)
    assert not window.controller.shown.view.orders


def needs_no_fn_or_option(key):
    text = key.toString()
    return not text.startswith("Alt+") and not (text[0] == "F" and text[1:].isdigit())


def test_every_key_has_a_form_that_a_mac_laptop_can_press(window):
    keyed = [action.shortcuts() for action in window.menus.actions.values() if action.shortcuts()]
    assert len(keyed) > 30 and all(any(map(needs_no_fn_or_option, keys)) for keys in keyed)
    ticket = window.panel("ticket")
    ticket.qty.setFocus()
    for keys in ("Ctrl+Shift+O", "Ctrl+Shift+G", "Ctrl+9"):
        QTest.keySequence(QApplication.focusWidget(), QKeySequence(keys))
    assert ticket.side.buttons["sell"].isChecked() and ticket.types.buttons["loc"].isChecked()
    assert window.controller.clock.time == at("15:50")
    window.features["help"].show_keys()
    assert "F9, Ctrl+9" in window.features["help"].reader.page.toPlainText()


@pytest.mark.parametrize(
    ("ask", "kind", "suffix"),
    [
        (lambda window: ask_for_table_file(window, "Export", "orders"), "CSV (*.csv)", ".csv"),
        (lambda window: ask_for_table_file(window, "Export", "orders"), "", ".xlsx"),
        (lambda window: ask_where(window, "Save", "debrief.pdf"), "PDF (*.pdf)", ".pdf"),
    ],
)
def test_a_suffix_that_is_added_replaces_no_file_unasked(window, monkeypatch, tmp_path, ask, kind, suffix):
    taken, asked = tmp_path / f"Q4 v1.2{suffix}", []
    taken.write_text("mine")

    def answered(*names, button=None):
        def answer():
            asked.append(QApplication.activeModalWidget().text())
            press(QApplication.activeModalWidget(), button)

        typed = [str(tmp_path / name) if name else "" for name in names]
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (typed.pop(0), kind))
        if button:
            QTimer.singleShot(0, answer)
        return ask(window)

    assert answered("Q4 v1.2", "", button="Cancel") is None
    assert answered("Q4 v1.2", "Q4 v1.3", button="Cancel") == tmp_path / f"Q4 v1.3{suffix}"
    assert answered("Q4 v1.2", button="Replace it") == taken
    assert answered(taken.name) == taken  # the file dialog itself has asked
    assert asked == [f"{taken.name} already exists."] * 3
