"""A message box for a file that cannot be read at start-up, since a desktop launcher has no console."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from engine.files.faults import FileError

_MOST_LINES = 12


def show_refusal(error: FileError) -> None:
    lines = error.lines()
    box = QMessageBox(QMessageBox.Icon.Warning, "Close Call", "")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join(lines[:_MOST_LINES]))
    if len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines))
    box.exec()
