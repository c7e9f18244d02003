"""The dialog that asks for the candidate's name, and for the exam code that chooses the market."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.fields import Field
from gui.widgets.screen import Dialog

_LONGEST_TEXT = 80


class ExamDialog(Dialog):
    def __init__(self, parent: QWidget, start: Callable[[str, str], None]) -> None:
        """`start` is called with the name and the code."""
        super().__init__(parent)
        self._start = start
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(say("trade.exam.title"))
        self.name = QLineEdit(maxLength=_LONGEST_TEXT)
        self.code = QLineEdit(maxLength=_LONGEST_TEXT)
        self.begin = button(say("trade.exam.begin"), self._begin, tone="buy", solid=True)
        self.begin.setDefault(True)
        self.begin.setEnabled(False)
        self.name.textChanged.connect(self._name_changed)
        layout = column(
            Label(say("trade.exam.rules"), wrap=True),
            Field(say("trade.exam.name"), tooltip="", input=self.name),
            Field(say("trade.exam.code"), tooltip=say("trade.exam.code_tip"), input=self.code),
            Label(say("trade.exam.code_tip"), size=12, hue=theme().muted, wrap=True),
            row(None, button(say("trade.cancel"), self.reject), self.begin),  # None pushes the buttons to the right
            spacing=10,
            into=self,
        )
        margin = px(16)
        layout.setContentsMargins(margin, margin, margin, margin)
        self.setMinimumWidth(px(440))

    def _name_changed(self, name: str) -> None:
        self.begin.setEnabled(bool(name.strip()))

    def _begin(self) -> None:
        self.accept()
        self._start(self.name.text().strip(), self.code.text())
