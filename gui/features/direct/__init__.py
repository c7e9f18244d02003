"""Directing the market live: a large MOC order, news, a withdrawal of liquidity, or the freeze."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.direct.panel import Directing


def install(window: Window) -> None:
    def make_panel(controller: Controller) -> "Directing":
        from engine.teaching.directing import Director
        from gui.features.direct.panel import Directing

        return Directing(controller, Director(lambda: window.session.run))

    dock = window.add_panel("directing", "directing.title", make_panel, beside="blotter")
    window.menus.add(
        "teach", "directing.title", lambda: dock.bring_forward().qty.setFocus(), "Ctrl+D", rank=30, needs="direct"
    )
