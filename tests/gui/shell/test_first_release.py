"""The window takes up the settings and the unsaved work that the first release left."""

import shutil

from PySide6.QtWidgets import QApplication

from engine.files.loading import load
from engine.files.saved.settings import user_folder
from engine.words import language
from gui import app
from gui.theme import theme
from tests.engine.files.saved_samples import FIRST_RELEASE
from tests.gui.features.save.using import notice, press, wait


def test_its_layout_look_and_lesson_marks_come_back(qtbot):
    shutil.copy(FIRST_RELEASE / "settings.json", user_folder())
    window = app.open_window(load("demo"), play=False)
    qtbot.addWidget(window)
    QApplication.processEvents()
    shown = {name for name, dock in window.docks.items() if not dock.isHidden()}
    assert shown == {"ladder", "message", "chart", "ticket", "blotter", "tiers", "why", "lesson", "lesson_book"}
    assert (language(), theme().name, window.panel("chart").underlay_action.isChecked()) == ("fr", "light", True)
    assert "5" in window.show_panel("lesson").page.marks["02-imbalance-message"].text()


def test_its_interrupted_exam_comes_back_locked(open_window, qtbot):
    shutil.copytree(FIRST_RELEASE / "journal", user_folder() / "unsaved" / "1")
    window = open_window()
    qtbot.waitUntil(lambda: notice(window, "Index addition") is not None)
    press(notice(window, "Index addition"), "Recover")
    wait(qtbot, window)
    assert (window.session.mode, window.session.trader, len(window.session.run.commands)) == ("exam", "Zoé", 6)
    assert notice(window, "in today’s simulated market") and window.docks["position"].in_view
