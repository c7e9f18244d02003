"""Presenting: the full screen, and captions that say what is happening."""

from gui.controller import Controller
from gui.features.present.stage import Stage
from gui.panels.base import Panel
from gui.shell.window import Window


def install(window: Window) -> Stage:
    stage = Stage(window)

    def make_panel(controller: Controller) -> Panel:
        from gui.features.present.captions import Captions

        return Captions(controller, stage, window.services.start_tour)

    window.add_panel("captions", "present.captions", make_panel, beside="blotter")
    return stage
