"""Any panel as a picture, for slides: from the File menu, or a right click on its title bar."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QApplication, QMenu

from engine.files.atomic import SaveError
from engine.words import say
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window
from gui.widgets.saving import ask_where, write_png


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
                self.menu.addAction(dock.windowTitle(), partial(self.save, dock))
        self.menu.addSeparator()
        self.menu.addAction(say("present.picture.window"), partial(self.save, None))

    def _pop_up_menu(self, dock: Dock[Panel], point: QPoint) -> None:
        if dock.titleBarWidget().geometry().contains(point):
            menu = QMenu(dock)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction(say("present.picture.save"), partial(self.save, dock))
            menu.addAction(say("present.picture.copy"), partial(self.copy, dock))
            menu.popup(dock.mapToGlobal(point))

    def copy(self, dock: Dock[Panel]) -> None:
        QApplication.clipboard().setPixmap(self._picture_of(dock))

    def save(self, dock: Dock[Panel] | None) -> None:
        """Saves a picture of the dock, or of the whole window for None. The clock pauses while a file is chosen."""
        clock = self._window.controller.clock
        was_playing = clock.playing
        clock.pause()
        picture = self._picture_of(dock)
        name = dock.name if dock else "window"
        if path := ask_where(self._window, say("present.picture.save"), f"{name}.png"):
            self._write(picture, path)
        if was_playing:
            clock.play()

    def _picture_of(self, dock: Dock[Panel] | None) -> QPixmap:
        from gui.features.pictures.titled import panel_picture, window_picture

        window = self._window
        window.notices.withdraw("picture")
        window.drawing.settle()
        return panel_picture(window, dock) if dock else window_picture(window)

    def _write(self, picture: QPixmap, path: Path) -> None:
        notices = self._window.notices
        try:
            write_png(picture.toImage(), path)
        except SaveError as error:
            notices.show(str(error), key="picture", error=True)
        else:
            notices.show(say("present.picture.saved", file=path), key="picture", seconds=6)


def install(window: Window) -> Pictures:
    return Pictures(window)
