"""Presenting: the full screen, and captions that say what is happening."""

from gui.controller import Controller
from gui.features.present.full_screen import FullScreen
from gui.features.present.tools import PresenterTools
from gui.panels.base import Panel
from gui.shell.window import Window


def install(window: Window) -> FullScreen:
    tools = PresenterTools(window)
    full_screen = FullScreen(window, tools)

    def make_panel(controller: Controller) -> Panel:
        from gui.features.present.captions import Captions
        from gui.features.present.controls import PresenterControls

        return Captions(controller, full_screen, PresenterControls(window, tools), window.services.start_tour)

    window.add_panel("captions", "present.captions", make_panel, beside="blotter")
    return full_screen
