"""What a trainer does with the mouse, and sees."""

from PySide6.QtWidgets import QApplication, QMessageBox

from engine.words import say
from tests.gui.driving import click


def shown(window, kind):
    """The one dialog of that kind that is up, or None."""
    found = [each for each in window.findChildren(kind) if each.isVisible()]
    assert len(found) <= 1
    return found[0] if found else None


def answer(window, label):
    """Gives the question that was up."""
    box = shown(window, QMessageBox)
    question = box.text()
    click(next(each for each in box.buttons() if each.text() == label))
    QApplication.processEvents()
    return question


def teach_entry(window, key):
    menu = window.menus.menus["teach"]
    menu.aboutToShow.emit()
    return next(each for each in menu.actions() if each.text() == say(key))


def on_show(window):
    return {name for name, dock in window.docks.items() if dock.in_view}


def names(listing):
    return [listing.item(place).text() for place in range(listing.count())]


def click_name(listing, name):
    item = listing.item(names(listing).index(name))
    click(listing.viewport(), listing.visualItemRect(item).center().toPointF())


def click_row(table, text):
    place = next(place for place, cells in enumerate(table.texts()) if text in cells)
    click(table.viewport(), table.visualRect(table.model().index(place, 1)).center().toPointF())
