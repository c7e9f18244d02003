"""Using the window as a person does, with the mouse and the keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from engine.model.times import at

LEFT = Qt.MouseButton.LeftButton


def click(widget, point=None, button=LEFT):
    QTest.mouseClick(widget, button, pos=point.toPoint() if point else widget.rect().center())


def type_in(edit, text):
    edit.setFocus()
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key.Key_Delete)
    for letter in text:
        if letter.isascii():
            QTest.keyClicks(edit, letter)
        else:
            edit.insert(letter)


def pick(picker, text):
    index = picker.findText(text)
    assert index >= 0, text
    picker.setCurrentIndex(index)
    picker.activated.emit(index)


def fill_ticket(window, side, type, qty, price=None):
    ticket = window.panel("ticket")
    click(ticket.side.buttons[side])
    if type in ticket.types.buttons:
        click(ticket.types.buttons[type])
    else:
        ticket.other_types[type].trigger()
    if qty is not None:
        type_in(ticket.qty, qty)
    if price is not None:
        type_in(ticket.price, price)
    return ticket


def send(window, side, type, qty, price=None, time=None):
    """Returns what the ticket then says."""
    if time:
        window.controller.clock.seek(at(time))
    ticket = fill_ticket(window, side, type, qty, price)
    click(ticket.send_button)
    return ticket.note.text()


def blotter(window, tab="mine"):
    panel = window.show_panel("blotter")
    click(panel.tabs.buttons[tab])
    return panel.table.texts()


def cut_short(panel):
    """The texts of its one-line labels that lack room."""
    labels = [each for each in panel.findChildren(QLabel) if each.isVisible() and not each.wordWrap()]
    return [each.text() for each in labels if each.fontMetrics().horizontalAdvance(each.text()) > each.width()]


def sit_exam(window, name="Desk 4"):
    """From this moment, in the run that is open."""
    window.session.begin_exam(name)
    window.controller.refresh()


def in_view(window):
    """The names of the docks that are on show, and not behind a tab."""
    return {name for name, dock in window.docks.items() if dock.in_view}


def choose_scenario(window, name):
    """Opens the cards from the top bar, and clicks that scenario's."""
    click(window.scenario_bar.scenario)
    click(window.features["scenarios"].chooser.by_name[name])


def use_seed(window, seed):
    window.menus.actions["window.action.settings"].trigger()
    type_in(window.run_settings.dialog.seed, seed)
    QTest.keyClick(window.run_settings.dialog.seed, Qt.Key.Key_Return)
