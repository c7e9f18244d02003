"""The named layouts. A part such as "chart curves" is two panels in tabs, and its number is its share of the room."""

from PySide6.QtCore import Qt

from gui.shell.arrangement import Arrangement


def _across(*parts: tuple[str | Arrangement, float]) -> Arrangement:
    return Arrangement(Qt.Orientation.Horizontal, parts)


def _down(*parts: tuple[str | Arrangement, float]) -> Arrangement:
    return Arrangement(Qt.Orientation.Vertical, parts)


def _watch() -> Arrangement:
    middle = _down(("message", 23), ("chart", 77))
    right = _down(("curves", 50), ("ticket", 50))
    top = _across(("ladder", 26), (middle, 47), (right, 27))
    bottom = _across(("blotter", 52), ("tiers", 48))
    return _down((top, 72), (bottom, 28))


def _teach() -> Arrangement:
    market = _down(("message", 27), ("curves table chart", 73))
    top = _across(("ladder", 34), (market, 66))
    bottom = _across(("blotter tiers", 62), ("ticket", 38))
    right = _down((top, 63), (bottom, 37))
    return _across(("lesson", 27), (right, 73))


def _trade() -> Arrangement:
    middle = _down(("message", 17), ("chart scorecard rehearsal", 54), ("blotter tiers", 29))
    right = _down(("position", 48), ("ticket", 52))
    return _across(("ladder", 27), (middle, 47), (right, 26))


def _present() -> Arrangement:
    top = _across(("message ladder", 42), ("chart curves table tiers", 58))
    return _down((top, 77), ("captions", 23))


def _basket() -> Arrangement:
    left = _down(("basket scorecard rehearsal chart", 76), ("message blotter tiers", 24))
    right = _down(("position ladder", 55), ("ticket", 45))
    return _across((left, 73), (right, 27))


LAYOUTS = {"watch": _watch(), "teach": _teach(), "trade": _trade(), "present": _present(), "basket": _basket()}


# For a small window: the same panels, with more of them in tabs.


def _compact_around(middle: str) -> Arrangement:
    top = _across(("ladder", 38), (middle, 62))
    left = _down((top, 67), ("blotter tiers", 33))
    right = _down(("message", 48), ("ticket", 52))
    return _across((left, 67), (right, 33))


def _compact_teach() -> Arrangement:
    middle = _down(("message", 23), ("curves table chart", 77))
    right = _down(("blotter tiers", 46), ("ticket", 54))
    return _across(("lesson ladder", 28), (middle, 37), (right, 35))


def _compact_basket() -> Arrangement:
    right = _down(("message ladder", 51), ("ticket", 49))
    return _across(("basket scorecard rehearsal chart blotter tiers position", 67), (right, 33))


COMPACT = {
    "watch": _compact_around("chart curves"),
    "teach": _compact_teach(),
    "trade": _compact_around("position chart scorecard rehearsal"),
    "basket": _compact_basket(),
}


def named(name: str, *, compact: bool) -> Arrangement:
    if compact and name in COMPACT:
        return COMPACT[name]
    return LAYOUTS[name]
