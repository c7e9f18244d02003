"""Who gets a key. The menus' keys work wherever the focus is, and Space is the clock's unless it is being typed."""

from time import monotonic

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QApplication, QDockWidget, QLineEdit, QMainWindow, QWidget

from gui.shell.menus import Menus

_TYPING_PAUSE = 1.5  # seconds; a space that comes sooner is part of a number such as 10 000
_MOVES = Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down
_BACKSPACE = "\b"
_KEYS = QKeySequence.StandardKey
_EDITING = _KEYS.Copy, _KEYS.Cut, _KEYS.Paste, _KEYS.Undo, _KEYS.Redo, _KEYS.SelectAll


class Keyboard(QObject):
    """It listens to the focused widget alone: a filter on the whole application would slow every frame."""

    def __init__(self, window: QMainWindow, menus: Menus) -> None:
        super().__init__(window)
        self._window = window
        self._menus = menus
        self._moving = False  # the key that is down moves the focus
        self._tabbed_to = False  # such a key brought the focus to where it is
        self._typed_at: float | None = None
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._focus_changed)

    def chosen_button(self) -> QAbstractButton | None:
        """The button or check box to which the user has brought the keyboard. Space presses no other."""
        focused = QApplication.focusWidget()
        return focused if self._tabbed_to and isinstance(focused, QAbstractButton) else None

    def _is_ours(self, widget: QWidget) -> bool:
        top = widget.window()
        return top is self._window or (isinstance(top, QDockWidget) and top.parent() is self._window)

    def _focus_changed(self, _old: QWidget | None, new: QWidget | None) -> None:
        self._tabbed_to = self._moving
        self._moving = False
        self._typed_at = None
        if new is None or not self._is_ours(new):
            return
        new.installEventFilter(self)
        if new.property("quiet") and not self._tabbed_to:
            new.window().setFocus()  # Qt passed it on from something that went away, and Enter would press it

    def _is_typing(self, edit: QLineEdit) -> bool:
        before = edit.text()[: edit.cursorPosition()]
        if edit.hasSelectedText() or not before or before[-1].isspace():
            return False
        if edit.isClearButtonEnabled():  # a search, which takes words
            return True
        return self._typed_at is not None and monotonic() - self._typed_at < _TYPING_PAUSE

    def _belongs_to_window(self, widget: QObject, key: QKeyEvent) -> bool:
        if key.key() == Qt.Key.Key_Space:
            return isinstance(widget, QLineEdit) and not self._is_typing(widget)
        with_control = key.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not with_control or any(key.matches(editing) for editing in _EDITING):
            return False
        pressed = QKeySequence(key.keyCombination())
        return any(pressed in action.shortcuts() for action in self._menus.actions.values())

    def eventFilter(self, widget: QObject, event: QEvent, /) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and self._belongs_to_window(widget, event):
            event.ignore()
            return True
        is_press = event.type() == QEvent.Type.KeyPress
        self._moving = is_press and event.key() in _MOVES
        if is_press and event.text():
            is_typing = event.text().isprintable() or event.text() == _BACKSPACE
            self._typed_at = monotonic() if is_typing else None
        return False
