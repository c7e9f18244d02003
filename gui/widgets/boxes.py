"""Laying widgets out in rows, columns and stacks of pages."""

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QStackedLayout, QVBoxLayout, QWidget

from gui.theme import px

# A pair is an item and its stretch factor. None is empty space that stretches.
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def _fill(box: QBoxLayout, items: tuple[Item, ...], spacing: float, into: QWidget | None) -> QBoxLayout:
    box.setSpacing(px(spacing))
    box.setContentsMargins(0, 0, 0, 0)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(part, stretch)
    if into:
        into.setLayout(box)
    return box


def row(*items: Item, spacing: float = 8, into: QWidget | None = None) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, spacing, into)


def column(*items: Item, spacing: float = 6, into: QWidget | None = None) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, spacing, into)


def stack(owner: QWidget, *pages: QWidget) -> QStackedLayout:
    layout = QStackedLayout()
    for page in pages:
        page.setParent(owner)  # without a parent, the first page would flash up as a window and take the keyboard
        layout.addWidget(page)
    return layout
