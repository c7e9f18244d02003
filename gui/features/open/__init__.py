"""Files in and orders out: File > Open, drag and drop, pasted rows, the template, and the day as an order file."""

from gui.features.open.importer import Importer
from gui.shell.window import Window


def install(window: Window) -> Importer:
    return Importer(window)
