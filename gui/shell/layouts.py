"""The named layouts, and how docks are arranged into one."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow

from gui.panels.base import Panel
from gui.shell.dock import Dock


class Arrangement(NamedTuple):
    """Parts side by side or one above another, each with its share. A part "a b" is two panels in tabs."""

    across: bool
    parts: Sequence[tuple["str | Arrangement", float]]


def across(*parts: tuple["str | Arrangement", float]) -> Arrangement:
    return Arrangement(True, parts)


def down(*parts: tuple["str | Arrangement", float]) -> Arrangement:
    return Arrangement(False, parts)


_MARKET = down(("message", 23), ("chart", 77))
_BOTTOM = across(("blotter", 52), ("tiers", 48))

LAYOUTS: dict[str, Arrangement] = {
    "watch": down(
        (across(("ladder", 26), (_MARKET, 47), (down(("curves", 50), ("ticket", 50)), 27)), 72), (_BOTTOM, 28)
    ),
    "teach": across(
        ("lesson", 27),
        (
            down(
                (across(("ladder", 34), (down(("message", 27), ("curves table chart", 73)), 66)), 63),
                (across(("blotter tiers", 62), ("ticket", 38)), 37),
            ),
            73,
        ),
    ),
    "trade": across(
        ("ladder", 27),
        (down(("message", 17), ("chart scorecard rehearsal", 54), ("blotter tiers", 29)), 47),
        (down(("position", 48), ("ticket", 52)), 26),
    ),
    "present": down((across(("message ladder", 42), ("chart curves table tiers", 58)), 77), ("captions", 23)),
    "basket": across(
        (down(("basket scorecard rehearsal chart", 76), ("message blotter tiers", 24)), 73),
        (down(("position ladder", 55), ("ticket", 45)), 27),
    ),
}

_ENTRY = down(("message", 48), ("ticket", 52))


def _around(middle: str) -> Arrangement:
    return across((down((across(("ladder", 38), (middle, 62)), 67), ("blotter tiers", 33)), 67), (_ENTRY, 33))


# For a small window: the same panels, with more of them in tabs.
COMPACT: dict[str, Arrangement] = {
    "watch": _around("chart curves"),
    "teach": across(
        ("lesson ladder", 28),
        (down(("message", 23), ("curves table chart", 77)), 37),
        (down(("blotter tiers", 46), ("ticket", 54)), 35),
    ),
    "trade": _around("position chart scorecard rehearsal"),
    "basket": across(
        ("basket scorecard rehearsal chart blotter tiers position", 67),
        (down(("message ladder", 51), ("ticket", 49)), 33),
    ),
}


def named(name: str, *, compact: bool) -> Arrangement:
    return COMPACT[name] if compact and name in COMPACT else LAYOUTS[name]


def names_in(part: str | Arrangement, docks: Mapping[str, Dock[Panel]]) -> list[str]:
    if isinstance(part, str):
        return [name for name in part.split() if name in docks]
    return [name for inner, _ in part.parts for name in names_in(inner, docks)]


def _orientation(split: Arrangement) -> Qt.Orientation:
    return Qt.Orientation.Horizontal if split.across else Qt.Orientation.Vertical


def arrange(window: QMainWindow, layout: Arrangement, docks: Mapping[str, Dock[Panel]]) -> None:
    for dock in docks.values():
        dock.setFloating(False)
        window.removeDockWidget(dock)
    first = docks[names_in(layout, docks)[0]]
    window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first)
    first.show()
    _place(window, layout, docks)


def _place(window: QMainWindow, part: str | Arrangement, docks: Mapping[str, Dock[Panel]]) -> None:
    """The part's first dock already has the part's whole place."""
    if isinstance(part, str):
        front, *behind = (docks[name] for name in names_in(part, docks))
        for dock in behind:
            window.tabifyDockWidget(front, dock)
            dock.show()
        front.raise_()
        return
    parts = [(inner, docks[names[0]]) for inner, _ in part.parts if (names := names_in(inner, docks))]
    for (_, before), (_, after) in pairwise(parts):
        window.splitDockWidget(before, after, _orientation(part))
        after.show()
    for inner, _ in parts:
        _place(window, inner, docks)


def proportion(
    window: QMainWindow, layout: Arrangement, docks: Mapping[str, Dock[Panel]], width: float, height: float
) -> None:
    """Gives each dock its share of that much room."""
    sizes: dict[Dock[Panel], tuple[float, float]] = {}

    def share_out(part: str | Arrangement, width: float, height: float) -> None:
        if isinstance(part, str):
            sizes.update({docks[name]: (width, height) for name in names_in(part, docks)[:1]})
            return
        parts = [(inner, share) for inner, share in part.parts if names_in(inner, docks)]
        for inner, share in parts:
            fraction = share / sum(each for _, each in parts)
            share_out(inner, width * (fraction if part.across else 1), height * (1 if part.across else fraction))

    share_out(layout, width, height)
    placed = [dock for dock in sizes if not dock.isHidden() and not dock.isFloating()]
    for axis, orientation in enumerate((Qt.Orientation.Horizontal, Qt.Orientation.Vertical)):
        window.resizeDocks(placed, [int(sizes[dock][axis]) for dock in placed], orientation)
