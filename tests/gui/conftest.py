import gc
from functools import partial

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication, QMenu

from engine.files.loading import ScenarioOptions, load
from engine.files.saved.settings import Settings
from engine.model.prices import dollars
from engine.model.times import at
from gui.features import all_features
from gui.shell.window import Window
from tests.gui.books import SIX_TIERS


def draw_frames(window):
    while window.drawing.busy:
        window.drawing.next_frame()


def remove_plots_menus():
    """pyqtgraph gives each plot menus with no parent. Left behind, they slow every later change of style."""
    for widget in QApplication.topLevelWidgets():
        if type(widget) is QMenu and widget.parent() is None:
            widget.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def open_window(qtbot):
    """`open_window("demo", "15:57", rules="2019")` shows a paused window. One that outlives its test fails it.

    It draws as it does for a user, a slow panel a frame. Those frames come at once, unless `real_frames` is asked.
    """
    # What earlier tests left is here to stay. Frozen, it is not walked by this test's collections.
    gc.collect()
    gc.freeze()
    windows = []

    def open_one(source="demo", time=None, *, layout="watch", size=(1600, 900), real_frames=False, **options):
        loaded = load(source, ScenarioOptions(**options))
        window = Window(loaded, Settings(), all_features())
        windows.append(window)
        window.controller.clock.set_motion(False)
        if not real_frames:
            window.controller.changed.connect(partial(draw_frames, window))
        window.resize(*size)
        window.use_layout(layout)
        window.show()
        window.controller.open(loaded, window.session.run)
        window.activateWindow()
        if time:
            window.controller.clock.seek(at(time))
        QApplication.processEvents()
        return window

    yield open_one
    while windows:
        window = windows.pop()
        window.close()
        window.controller.clock.stop()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    remove_plots_menus()


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def small(open_window, tmp_path):
    """`small("15:45")` opens the six-tier book, or the given orders, with the freeze at 15:56:30."""

    def open_small(time="15:45", orders=SIX_TIERS, **options):
        path = tmp_path / "orders.csv"
        path.write_text(orders, encoding="utf-8")
        return open_window(path, time, **{"prev_close": dollars("10.00"), "freeze_at": at("15:56:30"), **options})

    return open_small
