from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files.loading import load
from engine.model.times import at
from engine.words import set_language
from gui.app import pose
from gui.features.present import stage
from gui.theme import px


def press(window, key):
    window.activateWindow()
    QApplication.processEvents()
    QTest.keyClick(window, key)


def test_present_fills_the_screen_keeps_its_keys_and_esc_leaves(small, monkeypatch):
    scale = stage.scale_for(QSize(1920, 1080))
    monkeypatch.setattr(stage, "scale_for", lambda _: scale)
    window = small("15:50", layout="trade")
    size = window.size()
    window.menus.actions["window.layout.present"].trigger()
    assert window.isFullScreen() and not window.menuBar().isVisible() and px(100) == 155
    assert "The first message reveals" in window.panel("captions").subtitle.text
    press(window, Qt.Key.Key_F8)
    assert window.controller.time == at("15:50:10")
    press(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen() and window.menuBar().isVisible()
    assert (window.layout_name, window.size(), px(100)) == ("trade", size, 100)
    window.use_layout("present")
    window.close()
    assert window.settings.get("layout", "") == "trade" and not window.isFullScreen()


def test_the_large_type_fits_a_small_screen_in_french(qapp):
    set_language("fr")
    window = pose(load("demo"), at("15:50"), (1366, 768), "present")
    size, subtitle = window.size(), window.panel("captions").subtitle
    text, pixels = subtitle.text, subtitle.fitted_font().pixelSize()
    window.close()
    window.deleteLater()
    assert size == QSize(1366, 768) and px(100) > 100
    assert text.startswith("Le premier message") and pixels >= 18
