"""Trading a basket by hand: its blotter, and waves of orders."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.features.basket.following import Following
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.basket.panel import BasketBlotter


def install(window: Window) -> Following:
    following = Following(window)

    def make_panel(controller: Controller) -> "BasketBlotter":
        from gui.features.basket.panel import BasketBlotter

        return BasketBlotter(controller, following)

    def is_basket() -> bool:
        return window.session.run.scenario.is_basket

    def follow_run() -> None:
        """Changes to the Basket layout when a basket is opened, and back to Watch when anything else is.

        The Present layout stays, and shows the basket among its own panels.
        """
        if window.layout_name == "present" and not window.stage.is_set:
            if is_basket():
                dock.bring_forward()
            else:
                dock.close()
        elif is_basket():
            if window.layout_name != "basket":
                window.use_layout("basket")
            dock.bring_forward()
        elif window.layout_name == "basket":
            window.use_layout("watch")

    def preview_wave() -> None:
        dock.bring_forward().preview_wave()

    dock = window.add_panel("basket", "basket.title", make_panel)
    window.menus.add("trade", "basket.wave.menu", preview_wave, "Ctrl+G", rank=6, enabled=is_basket, listed=is_basket)
    window.controller.run_changed.connect(follow_run)
    return following
