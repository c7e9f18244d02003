"""Asking where to save a file of one kind, and saving a widget's picture."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.files.atomic import write_atomic


def ask_where(parent: QWidget, title: str, name: str) -> Path | None:
    """The suffix of `name` is added if the user left it out, unless that would replace a file unasked."""
    suffix = Path(name).suffix
    chosen, _ = QFileDialog.getSaveFileName(parent, title, name, f"{suffix[1:].upper()} (*{suffix})")
    if not chosen:
        return None
    whole = Path(chosen + suffix)
    return Path(chosen) if chosen.lower().endswith(suffix) or whole.exists() else whole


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
