"""Asking where to save a file, and saving a widget's picture. Every Save dialog opens in the last folder saved to."""

import os
import re
from pathlib import Path
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QBuffer, QDir, QSize, QStandardPaths, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from engine.files.atomic import write_atomic
from engine.files.saved.settings import Settings
from engine.words import say
from gui.widgets.screen import main_window_of

_FOLDER_SETTING = "save_folder"
_SUFFIX = re.compile(r"\*(\.\w+)")  # as in "PDF (*.pdf)"


@runtime_checkable
class _KeepsSettings(Protocol):
    """What is needed of the main window, whose class a widget may not import."""

    settings: Settings

    def remember(self, key: str, value: object) -> None: ...


def save_folder(widget: QWidget) -> Path:
    """The last folder saved to, if it is still there; or else Documents, or else the home folder.

    It is never the current folder, which after a double click is the application's own.
    """
    window = main_window_of(widget)
    last = window.settings.get(_FOLDER_SETTING, "") if isinstance(window, _KeepsSettings) else ""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    for folder in (last, documents):
        if folder and QDir(folder).exists():
            return Path(folder)
    return Path(QDir.homePath())


def remember_save_folder(widget: QWidget, folder: Path) -> None:
    window = main_window_of(widget)
    if isinstance(window, _KeepsSettings):
        window.remember(_FOLDER_SETTING, str(folder))


def ask_where(parent: QWidget, title: str, name: str, kinds: str = "", also: tuple[str, ...] = ()) -> Path | None:
    """Asks where to save, and returns None if the user cancels.

    It offers `name` in the save folder, unless `name` is a whole path.

    A name typed with none of the `kinds`' suffixes, nor one of `also`, gets that of the chosen kind.
    """
    kinds = kinds or _kind_of(name)
    known_suffixes = (*_SUFFIX.findall(kinds), *also)
    offered = save_folder(parent) / name
    while True:
        typed, chosen_kind = QFileDialog.getSaveFileName(parent, title, str(offered), kinds)
        if not typed:
            return None
        remember_save_folder(parent, Path(typed).parent)
        if typed.lower().endswith(known_suffixes):
            return Path(typed)
        offered = Path(typed + _SUFFIX.findall(chosen_kind or kinds)[0])
        if not os.path.lexists(offered) or _may_replace(parent, title, offered):
            return offered


def _kind_of(name: str) -> str:
    suffix = Path(name).suffix
    return f"{suffix.removeprefix('.').upper()} (*{suffix})"


def _may_replace(parent: QWidget, title: str, path: Path) -> bool:
    """Asks whether to replace the file. The file dialog checked only the name as typed, without its suffix."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, say("save.exists", file=path.name), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    replace = box.addButton(say("save.replace"), QMessageBox.ButtonRole.DestructiveRole)
    cancel = box.addButton(say("save.cancel"), QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(cancel)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is replace


def save_picture(widget: QWidget, path: Path, size: tuple[int, int] | None = None) -> None:
    """Saves the widget as a PNG, scaled to `size` if one is given. Raises SaveError."""
    picture = widget.grab().toImage()
    if size and picture.size() != QSize(*size):
        picture = picture.scaled(
            *size, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    write_png(picture, path)


def write_png(picture: QImage, path: Path) -> None:
    """Saves the picture as a PNG. Raises SaveError."""
    png = QBuffer()
    picture.save(png, "PNG")  # type: ignore[call-overload]
    write_atomic(path, bytes(png.data().data()))
