import pytest
from PySide6.QtCore import QPoint, QPointF, QRect
from PySide6.QtGui import QContextMenuEvent, QEnterEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu

from engine.model.times import at
from engine.words import tell
from gui.features.pictures.titled import panel_picture, strip_lines, window_picture
from gui.theme import theme
from tests.gui.driving import sit_exam


def choose(menu, text):
    next(each for each in menu.actions() if each.text() == text).trigger()


def under_strip(picture, widget):
    return picture.copy(0, picture.height() - widget.height(), widget.width(), widget.height())


def is_titled(picture, body):
    """It is a strip and then that body, with no title bar between."""
    drawn = body.grab().toImage()
    has_strip = picture.width() == body.width() and picture.height() > body.height()
    return has_strip and under_strip(picture, body).convertToFormat(drawn.format()) == drawn


def strip(window, name):
    return [line.text for line in strip_lines(window, window.docks.get(name))]


def test_a_panel_is_saved_from_the_menu_and_from_its_title_bar(small, monkeypatch, tmp_path):
    window, answers = small("15:57"), [tmp_path / "tiers", tmp_path / "missing" / "chart.png"]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(answers.pop(0)), ""))
    menu = window.menus.actions["present.picture.menu"].menu()
    menu.aboutToShow.emit()
    choose(menu, "Allocation tiers")
    assert is_titled(QImage(str(tmp_path / "tiers.png")), window.docks["tiers"].widget())

    title = window.docks["chart"].titleBarWidget()
    point = title.rect().center()
    QApplication.sendEvent(title, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, title.mapToGlobal(point)))
    popup = QApplication.activePopupWidget()
    assert isinstance(popup, QMenu)
    choose(popup, "Copy as a picture")
    assert is_titled(QApplication.clipboard().image(), window.docks["chart"].widget())
    QApplication.clipboard().clear()
    choose(popup, "Save as a PNG picture…")
    popup.close()
    assert "chart.png" in window.notices.texts()[-1] and "folder" in window.notices.texts()[-1]


@pytest.mark.parametrize("view", ["trainer", "trader", "exam"])
@pytest.mark.long
def test_the_strip_names_the_moment_and_the_close_only_once_it_is_known(open_window, view):
    window = open_window("demo", "15:57:30")
    window.controller.shown.set_trainer(view == "trainer")
    if view == "exam":
        sit_exam(window)
    scenario = tell(window.session.run.scenario.title)
    assert strip(window, "ladder") == ["Book ladder", f"MAPL · {scenario} · 15:57:30"]
    window.controller.clock.seek(at("16:00"))
    close = window.controller.shown.view.close.price / 1e6
    assert strip(window, "window") == ["Close Call", f"MAPL · {scenario} · 16:00:00 · closed at {close:.2f}"]


def test_a_covered_panel_keeps_its_secret(open_window):
    window = open_window("demo", "16:00")
    dock = window.show_panel("tiers") and window.docks["tiers"]
    dock.cover("Answer first")
    assert len(strip(window, "tiers")) == 2 and "closed at" not in strip(window, "tiers")[1]
    assert not is_titled(panel_picture(window, dock).toImage(), dock.widget())


def test_the_whole_window_is_saved_without_the_tools_of_its_title_bars(window):
    picture = under_strip(window_picture(window).toImage(), window)
    for tool in window.panel("ladder").tools:
        place = picture.copy(QRect(tool.mapTo(window, QPoint()), tool.size()))
        hues = {place.pixelColor(x, y).name() for x in range(place.width()) for y in range(place.height())}
        assert hues == {theme().panel}


def test_afterwards_the_clock_goes_on_and_the_ladder_follows(open_window, monkeypatch, tmp_path):
    window = open_window("demo", "15:45")
    ladder = window.panel("ladder").view

    def ask(parent, *_):
        dialog = QDialog(parent, modal=True)
        dialog.show()
        QApplication.processEvents()
        dialog.close()
        return str(tmp_path / "ladder.png"), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", ask)
    window.controller.clock.play()
    menu = window.menus.actions["present.picture.menu"].menu()
    menu.aboutToShow.emit()
    QTest.mouseMove(ladder, ladder.rect().center())
    QTest.mouseMove(ladder, ladder.rect().center() + QPoint(2, 2))
    assert ladder.held
    choose(menu, "Book ladder")
    QApplication.sendEvent(ladder, QEnterEvent(QPointF(), QPointF(), QPointF()))  # the dialog closes over the ladder
    assert window.controller.clock.playing
    window.controller.clock.pause()
    window.controller.clock.seek(at("15:57"))
    assert ladder.rows.axis.grid.centre == window.controller.shown.view.reference
