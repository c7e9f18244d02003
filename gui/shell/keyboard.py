"""Decides whether a key goes to the window or to the focused widget.

The menus' shortcuts work wherever the focus is. Space plays or pauses, except while typing in a field.
"""

from time import monotonic

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QApplication, QDockWidget, QLineEdit, QMainWindow, QWidget

from gui.shell.menus import Menus

_TYPING_PAUSE = 1.5  # seconds; a space that comes sooner is part of a number such as 10 000
_FOCUS_KEYS = Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down
_BACKSPACE = "\b"
_KEYS = QKeySequence.StandardKey
_EDITING_SHORTCUTS = _KEYS.Copy, _KEYS.Cut, _KEYS.Paste, _KEYS.Undo, _KEYS.Redo, _KEYS.SelectAll


class Keyboard(QObject):
    """Filters the keys of each widget that takes the focus. Filtering the whole application would slow every frame."""

    def __init__(self, window: QMainWindow, menus: Menus) -> None:
        super().__init__(window)
        self._window = window
        self._menus = menus
        self._focus_key_is_down = False
        self._focused_by_keyboard = False
        self._typed_at: float | None = None
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._focus_changed)

    def chosen_button(self) -> QAbstractButton | None:
        """Returns the button or check box that the user has reached with Tab or an arrow key, if any."""
        focused = QApplication.focusWidget()
        return focused if self._focused_by_keyboard and isinstance(focused, QAbstractButton) else None

    def _is_in_window(self, widget: QWidget) -> bool:
        """Whether the widget is in the main window or in one of its floating docks."""
        top = widget.window()
        return top is self._window or (isinstance(top, QDockWidget) and top.parent() is self._window)

    def _focus_changed(self, _old: QWidget | None, new: QWidget | None) -> None:
        self._focused_by_keyboard = self._focus_key_is_down
        self._focus_key_is_down = False
        self._typed_at = None
        if new is None or not self._is_in_window(new):
            return
        new.installEventFilter(self)
        if new.property("quiet") and not self._focused_by_keyboard:
            # Qt moved the focus to a title bar's button because another widget went away.
            # Take the focus back, or Enter would press that button.
            new.window().setFocus()

    def _is_typing(self, edit: QLineEdit) -> bool:
        """Whether a space typed now would be part of the field's text."""
        before = edit.text()[: edit.cursorPosition()]
        if edit.hasSelectedText() or not before or before[-1].isspace():
            return False
        is_search_box = edit.isClearButtonEnabled()  # only search boxes have a clear button
        if is_search_box:
            return True
        return self._typed_at is not None and monotonic() - self._typed_at < _TYPING_PAUSE

    def _belongs_to_window(self, widget: QObject, key: QKeyEvent) -> bool:
        """Whether the key should work as the window's shortcut, even if the focused widget would take it."""
        if key.key() == Qt.Key.Key_Space:
            return isinstance(widget, QLineEdit) and not self._is_typing(widget)
        with_control = key.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not with_control or any(key.matches(editing) for editing in _EDITING_SHORTCUTS):
            return False
        pressed = QKeySequence(key.keyCombination())
        return any(pressed in action.shortcuts() for action in self._menus.actions.values())

    def eventFilter(self, widget: QObject, event: QEvent, /) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and self._belongs_to_window(widget, event):
            # An ignored override lets the shortcut fire. Returning True keeps the widget from accepting it after all.
            event.ignore()
            return True
        is_press = event.type() == QEvent.Type.KeyPress
        self._focus_key_is_down = is_press and event.key() in _FOCUS_KEYS
        if is_press and event.text():
            is_typing = event.text().isprintable() or event.text() == _BACKSPACE
            self._typed_at = monotonic() if is_typing else None
        return False
