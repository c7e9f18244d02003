"""Any panel as a picture, for slides: from the File menu, or a right click on its title bar."""

from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from engine.files.atomic import SaveError
from engine.words import say
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window
from gui.widgets.saving import ask_where, save_picture


class Pictures(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._with_menu: set[Dock[Panel]] = set()
        self.menu = QMenu(window)
        self.menu.aboutToShow.connect(self._list_panels)
        window.menus.add("file", "present.picture.menu", lambda: None, rank=31).setMenu(self.menu)
        window.layout_changed.connect(self._give_docks_a_menu)  # by then every feature has added its own

    def _give_docks_a_menu(self) -> None:
        for dock in set(self._window.docks.values()) - self._with_menu:
            self._with_menu.add(dock)
            dock.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            dock.customContextMenuRequested.connect(partial(self._pop_up_menu, dock))

    def _list_panels(self) -> None:
        self.menu.clear()
        for dock in self._window.docks.values():
            if dock.in_view:
                self.menu.addAction(dock.windowTitle(), partial(self.save, dock, dock.name))
        self.menu.addSeparator()
        self.menu.addAction(say("present.picture.window"), partial(self.save, self._window, "window"))

    def _pop_up_menu(self, dock: Dock[Panel], point: QPoint) -> None:
        if dock.titleBarWidget().geometry().contains(point):
            menu = QMenu(dock)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction(say("present.picture.save"), partial(self.save, dock, dock.name))
            menu.addAction(say("present.picture.copy"), partial(self.copy, dock))
            menu.popup(dock.mapToGlobal(point))

    def copy(self, dock: Dock[Panel]) -> None:
        self._window.drawing.settle()
        QApplication.clipboard().setPixmap(dock.grab())

    def save(self, widget: QWidget, name: str) -> None:
        window = self._window
        window.controller.clock.pause()  # the picture is of the moment that the user chose
        chosen = ask_where(window, say("present.picture.save"), f"{name}.png")
        if not chosen:
            return
        window.notices.withdraw("picture")
        window.drawing.settle()
        try:
            save_picture(widget, chosen)
        except SaveError as error:
            window.notices.show(str(error), key="picture", error=True)
        else:
            window.notices.show(say("present.picture.saved", file=chosen), key="picture", seconds=6)


def install(window: Window) -> Pictures:
    return Pictures(window)
