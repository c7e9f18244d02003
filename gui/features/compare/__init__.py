"""Two runs side by side."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, QSignalBlocker, QSize

from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import px, theme

if TYPE_CHECKING:
    from gui.shell.window import Window


def _panel(controller: Controller) -> Panel:
    from gui.features.compare.panel import Compare

    return Compare(controller)


def show_comparison(window: "Window") -> None:
    """It needs more room than any place in a layout has, so it opens over the window. It can be docked from there."""
    dock = window.docks["compare"]
    if dock.isHidden():
        window.show_panel("compare")
        with QSignalBlocker(dock):  # or the window would take it for the user's own arrangement
            dock.setFloating(True)
        place = QRect(window.pos(), QSize(px(1240), px(720)).boundedTo(window.size() * 0.92))
        place.moveCenter(window.geometry().center())
        dock.setGeometry(place)
        dock.outline(theme().muted)  # it has no frame, and is the colour of the panels behind it
    window.show_panel("compare").picker.setFocus()
    dock.activateWindow()


def install(window: "Window") -> None:
    window.add_panel("compare", "compare.title", _panel)
    dock = window.docks["compare"]
    dock.topLevelChanged.connect(lambda floating: dock.outline(theme().muted if floating else None))
    window.menus.add(
        "run", "compare.open", lambda: show_comparison(window), "Ctrl+Shift+C",
        rank=30, enabled=lambda: not window.controller.locked,
    )  # fmt: skip
