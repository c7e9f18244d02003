"""The small widgets that nearly every panel needs, under one import."""

from gui.widgets.boxes import Item, column, row, stack
from gui.widgets.buttons import Choice, Picker, button, restyle
from gui.widgets.canvas import Canvas
from gui.widgets.labels import Figure, Label
from gui.widgets.text import CENTRE, LEFT, RIGHT, describe, fitting_font, tip, wrapped

__all__ = [
    "CENTRE",
    "LEFT",
    "RIGHT",
    "Canvas",
    "Choice",
    "Figure",
    "Item",
    "Label",
    "Picker",
    "button",
    "column",
    "describe",
    "fitting_font",
    "restyle",
    "row",
    "stack",
    "tip",
    "wrapped",
]
