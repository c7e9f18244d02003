import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from engine.files.loading import load
from engine.model.times import at
from gui import app
from gui.features.host.setup import HostDialog
from tests.gui.driving import click, in_view
from tests.gui.features.debrief.reading import pages


@pytest.fixture
def doors(window):
    window.features["doors"].button.trigger()
    return window.panel("doors").doors


def test_the_first_start_plays_from_just_before_the_first_message(qtbot):
    window = app.open_window(load("demo"), "en")
    qtbot.addWidget(window)
    assert (window.controller.clock.playing, window.controller.clock.time) == (True, at("15:49:35"))
    assert {"doors", "message", "chart", "ladder", "ticket"} <= in_view(window) and not window.notices.shown
    click(window.scenario_bar.restart)
    assert window.controller.clock.time == at("15:45") and "blotter" in in_view(window)


def test_a_task_named_on_the_command_line_waits(qtbot):
    window = app.open_window(load("missed-freeze"), "en")
    qtbot.addWidget(window)
    assert not window.controller.clock.playing and "position" in in_view(window) and "doors" not in in_view(window)


def test_the_arrows_reach_each_door_and_enter_opens_it(window, doors, qtbot):
    qtbot.waitUntil(doors["watch"].hasFocus)
    for key, door in ((Qt.Key.Key_Down, "trade"), (Qt.Key.Key_Right, "host"), (Qt.Key.Key_Up, "learn")):
        QTest.keyClick(window.windowHandle(), key)
        assert doors[door].hasFocus()
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_Return)
    assert window.layout_name == "teach" and "lesson" in in_view(window)


def test_watch_offers_the_stories_and_starts_one(window, doors, monkeypatch):
    started = []
    monkeypatch.setattr(window.services.stories, "start", lambda name, by_itself: started.append((name, by_itself)))
    click(doors["watch"])
    first = window.features["doors"].stories.cards[0]
    assert first.title.text() == "The close in ten minutes"
    click(first)
    assert started == [("ten-minutes", True)] and QApplication.activeModalWidget() is None


def test_trade_leads_to_a_scored_task_in_four_clicks(window, doors):
    click(doors["trade"])
    click(window.features["scenarios"].chooser.cards[0])
    click(window.panel("position").start)
    click(window.panel("ticket").send_button)
    window.controller.clock.seek(at("16:00"))
    assert "scorecard" in in_view(window)
    assert sum(fill.qty for fill in window.controller.shown.view.fills) == 40_000


def test_host_opens_the_classs_set_up(doors):
    click(doors["host"])
    dialog = QApplication.activeModalWidget()
    assert isinstance(dialog, HostDialog)
    dialog.reject()


def test_the_handout_is_one_click_from_the_doors(window, doors, tmp_path, monkeypatch, qtbot):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "page.pdf"), ""))
    click(window.panel("doors").handout)
    qtbot.waitUntil((tmp_path / "page.pdf").exists, timeout=30_000)
    [page] = pages(tmp_path / "page.pdf")
    assert "The TSX close on one page" in page
