"""Presenting: the full screen, and captions that say what is happening."""

from gui.controller import Controller
from gui.features.present.full_screen import FullScreen
from gui.panels.base import Panel
from gui.shell.window import Window


def install(window: Window) -> FullScreen:
    full_screen = FullScreen(window)

    def make_panel(controller: Controller) -> Panel:
        from gui.features.present.captions import Captions

        return Captions(controller, full_screen, window.services.start_tour)

    window.add_panel("captions", "present.captions", make_panel, beside="blotter")
    return full_screen
