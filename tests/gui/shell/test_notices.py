import pytest
from PySide6.QtWidgets import QApplication

from engine.words import set_language
from gui.shell.layouts import LAYOUTS
from gui.widgets.basics import button
from tests.gui.screens.looking import under_notices

LONG = "The run could not be saved, because the folder that you chose is on a drive that is no longer connected."


def show_three(window):
    window.notices.show(LONG, key="error", error=True)
    window.notices.show("A new branch starts here.", ("Undo", print))
    window.notices.show(LONG, ("Recover it", print), ("Discard it", print))


@pytest.mark.parametrize(
    "size",
    [
        (1090, 560),
        pytest.param((1366, 697), marks=pytest.mark.long),
        pytest.param((1920, 1080), marks=pytest.mark.long),
    ],
)
def test_no_notice_covers_a_control_in_any_layout(open_window, size):
    set_language("fr")
    window = open_window("demo", "15:46", size=size)
    for layout in LAYOUTS:
        window.use_layout(layout)
        for panel in ("message", "ticket", "directing"):
            window.show_panel(panel)
            QApplication.processEvents()
            show_three(window)
            assert under_notices(window) == [], (layout, panel)
            assert all(window.rect().contains(notice.geometry()) for notice in window.notices.shown)


def test_a_notice_moves_off_a_button_that_comes_under_it(small, qtbot):
    window = small()
    notice = window.notices.show(LONG)
    blotter = window.panel("blotter")
    late = button("Late")
    late.setParent(blotter)
    late.move(blotter.mapFrom(window, notice.geometry().center()))
    late.show()
    assert under_notices(window)
    qtbot.waitUntil(lambda: not under_notices(window))
