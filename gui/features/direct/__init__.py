"""Directing the market live: a large MOC order, news, a withdrawal of liquidity, or the freeze."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.panels.base import Panel

if TYPE_CHECKING:
    from gui.shell.window import Window


def _make_panel(controller: Controller) -> Panel:
    from gui.features.direct.panel import Directing

    return Directing(controller)


def install(window: "Window") -> None:
    window.add_panel("directing", "directing.title", _make_panel, beside="blotter")
    window.menus.add(
        "teach", "directing.title", lambda: window.show_panel("directing").qty.setFocus(), "Ctrl+D",
        rank=30, enabled=lambda: not window.controller.locked,
    )  # fmt: skip
