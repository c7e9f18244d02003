"""Which panels go where, and how Qt's docks are put there.

An arrangement holds its docks' names, as stored layouts do. A feature builds one from the docks themselves.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, NewType

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtWidgets import QMainWindow

from gui.panels.base import Panel
from gui.shell.dock import Dock

Docks = Mapping[str, Dock[Panel]]  # by name
Tabs = NewType("Tabs", str)  # the names of docks that share one place, such as "chart curves"; the first is in front


class Arrangement(NamedTuple):
    """Parts side by side or one above another, each with its share of the room."""

    orientation: Qt.Orientation
    parts: Sequence[tuple["str | Arrangement", float]]


Region = Dock[Panel] | Tabs | Arrangement


def tabs(*docks: Dock[Panel]) -> Tabs:
    """Puts the docks in one place, as tabs. The first is in front."""
    return Tabs(" ".join(dock.name for dock in docks))


def across(*parts: tuple[Region, float]) -> Arrangement:
    """Puts the parts side by side. Each part is a region and its share of the width."""
    return Arrangement(Qt.Orientation.Horizontal, _by_name(parts))


def down(*parts: tuple[Region, float]) -> Arrangement:
    """Puts the parts one above another. Each part is a region and its share of the height."""
    return Arrangement(Qt.Orientation.Vertical, _by_name(parts))


def _by_name(parts: Iterable[tuple[Region, float]]) -> list[tuple[str | Arrangement, float]]:
    return [(region.name if isinstance(region, Dock) else region, share) for region, share in parts]


def docks_in(part: str | Arrangement, docks: Docks) -> list[Dock[Panel]]:
    """Returns the docks that the part names, in order. A name that no feature has registered is left out."""
    if isinstance(part, str):
        return [docks[name] for name in part.split() if name in docks]
    return [dock for inner, _ in part.parts for dock in docks_in(inner, docks)]


def _parts_with_docks(arrangement: Arrangement, docks: Docks) -> list[tuple[str | Arrangement, float]]:
    return [(part, share) for part, share in arrangement.parts if docks_in(part, docks)]


def place_docks(window: QMainWindow, arrangement: Arrangement, docks: Docks) -> None:
    """Shows the arrangement's docks in their places, and hides all others."""
    for dock in docks.values():
        dock.setFloating(False)
        window.removeDockWidget(dock)
    first = docks_in(arrangement, docks)[0]
    window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first)
    first.show()
    _divide(window, arrangement, docks)


def _divide(window: QMainWindow, part: str | Arrangement, docks: Docks) -> None:
    """Splits the part's place among its docks. The part's first dock must already fill that place."""
    if isinstance(part, str):
        front, *behind = docks_in(part, docks)
        for dock in behind:
            window.tabifyDockWidget(front, dock)
            dock.show()
        front.raise_()
        return
    inner_parts = [inner for inner, _ in _parts_with_docks(part, docks)]
    first_docks = [docks_in(inner, docks)[0] for inner in inner_parts]
    for before, after in pairwise(first_docks):
        window.splitDockWidget(before, after, part.orientation)
        after.show()
    for inner in inner_parts:
        _divide(window, inner, docks)


def size_docks(window: QMainWindow, arrangement: Arrangement, docks: Docks, room: QSizeF) -> None:
    """Gives each dock its share of that much room."""
    sizes = _shares_of(room, arrangement, docks)
    docked = [dock for dock in sizes if dock.is_docked]
    window.resizeDocks(docked, [int(sizes[dock].width()) for dock in docked], Qt.Orientation.Horizontal)
    window.resizeDocks(docked, [int(sizes[dock].height()) for dock in docked], Qt.Orientation.Vertical)


def _shares_of(room: QSizeF, part: str | Arrangement, docks: Docks) -> dict[Dock[Panel], QSizeF]:
    """Returns the size that each of the part's docks gets. Among tabs, only the first dock is listed."""
    if isinstance(part, str):
        return {docks_in(part, docks)[0]: room}
    inner_parts = _parts_with_docks(part, docks)
    total = sum(share for _, share in inner_parts)
    sizes: dict[Dock[Panel], QSizeF] = {}
    for inner, share in inner_parts:
        fraction = share / total
        if part.orientation == Qt.Orientation.Horizontal:
            inner_room = QSizeF(room.width() * fraction, room.height())
        else:
            inner_room = QSizeF(room.width(), room.height() * fraction)
        sizes.update(_shares_of(inner_room, inner, docks))
    return sizes
