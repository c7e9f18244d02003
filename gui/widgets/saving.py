"""Asking where to save a file of one kind, and saving a widget's picture."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QDir, QSize, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from engine.files.atomic import write_atomic
from engine.words import say

_SUFFIX = re.compile(r"\*(\.\w+)")


def ask_where(parent: QWidget, title: str, name: str, kinds: str = "", also: tuple[str, ...] = ()) -> Path | None:
    """A name typed with none of the `kinds`' suffixes, nor one of `also`, gets that of the chosen kind."""
    kinds = kinds or f"{Path(name).suffix[1:].upper()} (*{Path(name).suffix})"
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    usual = parent.window().property("save_folder") or (documents if QDir(documents).exists() else QDir.homePath())
    name = str(Path(usual, name))  # the current folder is the application's own, after a double click
    while True:
        chosen, kind = QFileDialog.getSaveFileName(parent, title, name, kinds)
        if not chosen:
            return None
        parent.window().setProperty("save_folder", str(Path(chosen).parent))
        if chosen.lower().endswith((*_SUFFIX.findall(kinds), *also)):
            return Path(chosen)
        name = chosen + _SUFFIX.findall(kind or kinds)[0]
        if not os.path.lexists(name) or _may_replace(parent, title, Path(name)):
            return Path(name)


def _may_replace(parent: QWidget, title: str, path: Path) -> bool:
    """The file dialog has asked only about the name as it was typed."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, say("save.exists", file=path.name), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    replace = box.addButton(say("save.replace"), QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(say("save.cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is replace


def save_picture(widget: QWidget, path: Path, size: tuple[int, int] | None = None) -> None:
    """Raises SaveError. A size under the window's smallest gives the whole window, scaled down."""
    picture = widget.grab().toImage()
    if size and picture.size() != QSize(*size):
        picture = picture.scaled(
            *size, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    data = QBuffer()
    picture.save(data, "PNG")  # type: ignore[call-overload]
    write_atomic(path, bytes(data.data().data()))
