"""The user's window while a story has one of its own."""

from PySide6.QtWidgets import QApplication, QDialog, QWidget

from engine.words import language, set_language
from gui.shell.window import Window
from gui.theme import apply_theme, theme


class WindowAside:
    """The theme, the type's size and the language are the whole application's, so the user's window waits hidden."""

    def __init__(self, home: Window) -> None:
        self._home = home
        self._theme = theme()
        self._language = language()
        self._scale = home.scale
        self._geometry = home.saveGeometry()
        floating = [dock for dock in home.docks.values() if dock.isFloating()]
        windows: list[QWidget] = [home, *floating, *home.findChildren(QDialog)]
        self._hidden = [window for window in windows if window.isVisible()]
        home.controller.staged.skip()
        home.controller.clock.pause()

    def hide(self) -> None:
        for window in self._hidden:
            window.hide()

    def bring_back(self) -> None:
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        apply_theme(app, self._theme, self._scale)
        chosen = language()
        set_language(self._language)
        self._home.restoreGeometry(self._geometry)
        # The user's window comes last, since showing it may have its dialogs built anew.
        for window in reversed(self._hidden):
            window.show()
        self._home.set_language(chosen)
        self._home.activateWindow()
