from PySide6.QtGui import QContextMenuEvent, QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu


def choose(menu, text):
    next(each for each in menu.actions() if each.text() == text).trigger()


def test_a_panel_is_saved_from_the_menu_and_from_its_title_bar(small, monkeypatch, tmp_path):
    window, answers = small("15:57"), [tmp_path / "tiers", tmp_path / "missing" / "chart.png"]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(answers.pop(0)), ""))
    menu = window.menus.actions["present.picture.menu"].menu()
    menu.aboutToShow.emit()
    choose(menu, "Allocation tiers")
    assert QImage(str(tmp_path / "tiers.png")).size() == window.docks["tiers"].size()

    title = window.docks["chart"].titleBarWidget()
    point = title.rect().center()
    QApplication.sendEvent(title, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, title.mapToGlobal(point)))
    popup = QApplication.activePopupWidget()
    assert isinstance(popup, QMenu)
    choose(popup, "Copy as a picture")
    assert QApplication.clipboard().pixmap().size() == window.docks["chart"].size()
    QApplication.clipboard().clear()
    choose(popup, "Save as a PNG picture…")
    popup.close()
    assert "chart.png" in window.notices.texts()[-1] and "folder" in window.notices.texts()[-1]
