"""Notices float over a corner of the window until dismissed. They never block, and never move the panels."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, button, row

Answer = tuple[str, Callable[[], object]]
_MOST = 3


class Notice(QFrame):
    def __init__(self, parent: QWidget, key: str, text: str, answers: Sequence[Answer], error: bool) -> None:
        super().__init__(parent)
        self.key = key
        self.setObjectName("notice")
        self.setAccessibleName(text)
        if error:
            self.setStyleSheet(f"#notice {{ border-color: {theme().error}; }}")
        self.label = Label(text, wrap=True)
        self.buttons: list[QPushButton] = [button(label) for label, _ in answers]
        self.dismiss = button("✕", tooltip=say("window.dismiss"), quiet=True)
        self.dismiss.setAccessibleName(say("window.dismiss"))
        row((self.label, 1), *self.buttons, self.dismiss, into=self).setContentsMargins(px(12), px(8), px(6), px(8))


class Notices:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.shown: list[Notice] = []
        self.over: QWidget | None = None  # the panel that they float over, while it is in the window

    def show(
        self, text: str, *answers: Answer, key: str = "", seconds: float | None = None, error: bool = False
    ) -> Notice:
        """Each answer is a button's label and what it does. A notice replaces an earlier one with the same key."""
        key = key or text
        self.withdraw(key)
        notice = Notice(self._window, key, text, answers, error)
        for each, (_, then) in zip(notice.buttons, answers, strict=True):
            each.clicked.connect(partial(self._answer, key, then))
        notice.dismiss.clicked.connect(partial(self._answer, key, None))
        if seconds:
            timer = QTimer(notice, singleShot=True, interval=int(seconds * 1000))
            timer.timeout.connect(notice.dismiss.click)
            timer.start()
        self.shown.append(notice)
        plain = [each for each in self.shown if not each.buttons]
        if len(self.shown) > _MOST and plain[:-1]:
            self.withdraw(plain[0].key)
        notice.show()
        self.arrange()
        return notice

    def _answer(self, key: str, then: Callable[[], object] | None, _checked: bool = False) -> None:
        self.withdraw(key)
        if then:
            then()

    def withdraw(self, key: str) -> None:
        for notice in [each for each in self.shown if each.key == key]:
            self.shown.remove(notice)
            notice.hide()
            notice.deleteLater()
        self.arrange()

    def texts(self) -> list[str]:
        return [notice.label.text() for notice in self.shown]

    def arrange(self) -> None:
        left = px(22)
        bottom = self._window.height() - px(20)
        width = min(px(680), int(self._window.width() * 0.47))
        if self.over and not self.over.isHidden() and not self.over.isWindow() and self.over.x() >= 0:
            place = self.over.geometry()
            left = place.left() + px(10)
            bottom = place.bottom() - px(36)
            width = max(px(420), place.width() - px(20))
            left = max(0, min(left, self._window.width() - width))
        for notice in reversed(self.shown):
            height = notice.heightForWidth(width)
            notice.setGeometry(left, bottom - height, width, height)
            notice.raise_()
            bottom -= height + px(6)


def notices_of(widget: QWidget) -> Notices:
    """Those of the main window, even from a floating dock or a dialog."""
    while (parent := widget.parentWidget()) is not None:
        widget = parent
    found = getattr(widget, "notices", None)
    return found if isinstance(found, Notices) else Notices(widget)
