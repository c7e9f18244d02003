import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files.loading import load
from engine.model.times import at
from engine.words import set_language
from gui.app import pose
from gui.shell.arrangement import across
from gui.shell.stage import StageHolder
from tests.gui.driving import click, in_view
from tests.gui.features.present.test_full_screen import press
from tests.gui.screens.looking import faults

AUDIENCE = {"message", "chart", "captions"}


def toggle(window, name):
    click(window.panel("captions").controls.toggles[name])
    QApplication.processEvents()


def test_a_tool_opens_beside_what_the_audience_watches_and_esc_puts_it_away(small):
    window = small(layout="present")
    toggle(window, "ticket")
    assert set(in_view(window)) == AUDIENCE | {"ticket"}
    toggle(window, "directing")
    assert set(in_view(window)) == AUDIENCE | {"directing"}
    toggle(window, "directing")
    assert set(in_view(window)) == AUDIENCE
    window.menus.actions["window.action.ticket"].trigger()
    assert window.panel("ticket").isAncestorOf(window.focusWidget())
    press(window, Qt.Key.Key_Escape)
    QApplication.processEvents()
    assert window.layout_name == "present" and set(in_view(window)) == AUDIENCE
    assert window.panel("captions").leave.isVisible()
    QTest.keyClick(window, Qt.Key.Key_Escape)
    assert window.layout_name != "present"


@pytest.mark.parametrize("tool", ["ticket", "directing"])
def test_a_tool_spares_the_chart_and_the_caption_in_any_arrangement(small, tool):
    window = small(layout="present")
    window.arranger.keep_as_users_own()
    window.show_panel(tool)
    assert {"chart", "captions", tool} <= set(in_view(window))
    holder = StageHolder(window.stage)
    holder.take()
    holder.arrange(across((window.docks["chart"], 60), (window.docks["captions"], 40)))
    window.show_panel(tool)
    QApplication.processEvents()
    assert set(in_view(window)) == {"chart", "captions", tool}


@pytest.mark.parametrize(("screen", "language"), [((1366, 768), "en"), ((1920, 1080), "fr"), ((1090, 560), "fr")])
@pytest.mark.long
def test_the_chart_and_the_caption_stay_readable_beside_a_tool(qapp, screen, language):
    set_language(language)
    window = pose(load("demo"), at("15:50:30"), screen, "present")
    try:
        for tool in ("ticket", "directing"):
            window.show_panel(tool)
            scale = window.scale
            for _ in range(3):
                window.controller.refresh()
                window.drawing.settle()
                QApplication.processEvents()
            window.fit()
            assert window.scale == scale and window.size() == QSize(*screen)
            assert [fault for fault in faults(window) if "off the screen" not in fault] == []
            assert window.docks["chart"].height() > 0.4 * screen[1]
            assert window.panel("captions").subtitle.fitted_font().pixelSize() > screen[1] / 36
    finally:
        window.close()
        window.deleteLater()
