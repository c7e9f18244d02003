"""Asking where to save a file of one kind."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget


def ask_where(parent: QWidget, title: str, name: str) -> Path | None:
    """The suffix of `name` is added if the user left it out, unless that would replace a file unasked."""
    suffix = Path(name).suffix
    chosen, _ = QFileDialog.getSaveFileName(parent, title, name, f"{suffix[1:].upper()} (*{suffix})")
    if not chosen:
        return None
    whole = Path(chosen + suffix)
    return Path(chosen) if chosen.lower().endswith(suffix) or whole.exists() else whole
