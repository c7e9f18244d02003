"""Hosting a class: the join screen, a close together and its debrief, and lessons answered from every phone."""

from gui.features.host.hosting import Hosting
from gui.shell.window import Window


def install(window: Window) -> Hosting:
    return Hosting(window)
