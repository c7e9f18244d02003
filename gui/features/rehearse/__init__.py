"""Strategies in the window: compared over many closes, or trading live."""

from functools import cached_property
from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.rehearse.batches import Batches
    from gui.features.rehearse.live import LiveStrategy
    from gui.features.rehearse.panel import RehearsalPanel
    from gui.shell.enlarging import Enlarger


class Rehearsing:
    """Owns the batches and the live strategy, which outlive the panel and are imported only when first used."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._dock = window.add_panel("rehearsal", "rehearsal.title", self._make_panel)
        window.menus.add("trade", "rehearsal.show", self._show, "Ctrl+Shift+R", rank=60)
        window.menus.add(
            "trade", "rehearsal.live.stop_action", self._stop_live, rank=61, enabled=self._is_live, listed=self._is_live
        )

    @cached_property
    def batches(self) -> "Batches":
        from gui.features.rehearse.batches import Batches

        return Batches(self._window)

    @cached_property
    def live(self) -> "LiveStrategy":
        from gui.features.rehearse.live import LiveStrategy

        return LiveStrategy(self._window)

    @cached_property
    def enlarger(self) -> "Enlarger":
        from gui.shell.enlarging import Enlarger

        return Enlarger(self._window, self._dock)

    def _make_panel(self, controller: Controller) -> "RehearsalPanel":
        from gui.features.rehearse.panel import RehearsalPanel

        return RehearsalPanel(controller, self.batches, self.live, self.enlarger, self._window.settings)

    def _show(self) -> None:
        self._dock.bring_forward().start_button.setFocus()

    def _is_live(self) -> bool:
        return self.live.strategy is not None

    def _stop_live(self) -> None:
        self.live.stop()


def install(window: Window) -> Rehearsing:
    return Rehearsing(window)
