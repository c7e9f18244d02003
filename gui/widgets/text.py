"""Aligning, wrapping and fitting text, and giving a widget its name and tooltip."""

from html import escape
from itertools import combinations, pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QWidget

from gui.theme import font

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_MOST_BREAKS = 14  # `wrapped` tries every combination of places to break, so it looks at only this many


def tip(text: str) -> str:
    """Returns markup for a tooltip that wraps, and shows the text as typed."""
    if not text:
        return ""
    markup = escape(text).replace("\n", "<br>")
    return f"<qt>{markup}</qt>"


def describe(widget: QWidget, name: str, tooltip: str = "") -> None:
    widget.setAccessibleName(name)
    widget.setToolTip(tip(tooltip))
    widget.setAccessibleDescription(tooltip)


def wrapped(text: str, lines: int, metrics: QFontMetrics) -> list[str]:
    """Breaks the text into that many lines, as even in width as its words allow."""
    words = text.split(" ", _MOST_BREAKS)

    def broken_at(breaks: tuple[int, ...]) -> list[str]:
        return [" ".join(words[start:end]) for start, end in pairwise((0, *breaks, len(words)))]

    def longest_line(texts: list[str]) -> int:
        return max(map(metrics.horizontalAdvance, texts))

    break_count = min(lines, len(words)) - 1
    ways = map(broken_at, combinations(range(1, len(words)), break_count))
    return min(ways, key=longest_line)


def fitting_font(text: str, room: float, size: int, least: int = 10, *, bold: bool = False) -> QFont:
    """Returns the largest font, from `size` down to `least`, in which the text fits the room."""
    for trial_size in range(size, least, -1):
        face = font(trial_size, bold=bold)
        if QFontMetrics(face).horizontalAdvance(text) <= room:
            return face
    return font(least, bold=bold)
