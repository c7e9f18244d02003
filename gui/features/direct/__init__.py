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

        return Directing(controller, Director(lambda: window.session.run), window.services.what_if)

    dock = window.add_panel("directing", "directing.title", make_panel, beside="blotter")

    def take_focus() -> None:
        qty = dock.bring_forward().qty
        qty.setFocus()
        qty.selectAll()

    window.menus.add("teach", "directing.title", take_focus, "Ctrl+D", rank=30, needs="direct")
