from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLineEdit

from engine.files.saved.settings import user_folder
from tests.gui.driving import click


def keeper(window):
    return window.features["save"]


def trigger(window, key):
    window.menus.actions[key].trigger()


def notice(window, words):
    return next((each for each in window.notices.shown if words in each.label.text()), None)


def press(parent, text):
    click(next(button for button in parent.findChildren(QAbstractButton) if button.text() == text))


def shown(window, kind):
    return next((each for each in window.findChildren(kind) if each.isVisible()), None)


def choose_file(window, path):
    dialog = shown(window, QFileDialog)
    dialog.setDirectory(str(path.parent))
    dialog.findChild(QLineEdit, "fileNameEdit").setText(path.name)
    dialog.accept()


def wait(qtbot, window):
    jobs = keeper(window).saving.job, keeper(window).recovery.job
    qtbot.waitUntil(lambda: not any(job.running for job in jobs), timeout=60_000)


def journals():
    return list(user_folder().glob("unsaved/*/journal.txt"))
