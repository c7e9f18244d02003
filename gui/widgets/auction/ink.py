"""Draws the picture's shapes and words. Sizes are in units that grow with the picture, and words must fit."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen

from engine.analysis.explaining import Selection
from gui.theme import Theme, colour, pixel_font, tint
from gui.widgets.basics import CENTRE

_LEAST_TYPE = 10  # pixels
_LEAST_UNIT = 0.92
_LARGEST_UNIT = 2.4
_CORNER = 4
_OUTLINE_WIDTH = 1.3
_UPRIGHT_WIDTH = 1.5
_LABEL_GAP = 4


class Type(NamedTuple):
    """A style of lettering. Its size is in units."""

    size: float
    hue: str
    bold: bool = False


class Hotspot(NamedTuple):
    """A part of the picture that has a tooltip, and may answer a click."""

    box: QRectF
    tip_key: str
    selection: Selection | None


def ease(progress: float) -> float:
    """Returns the progress held between 0 and 1, and curved so that it starts and ends slowly."""
    progress = min(1.0, max(0.0, progress))
    return progress * progress * (3 - 2 * progress)


def between(start: float, end: float, progress: float) -> float:
    return start + (end - start) * progress


def box_between(start: QRectF, end: QRectF, progress: float) -> QRectF:
    return QRectF(
        between(start.left(), end.left(), progress),
        between(start.top(), end.top(), progress),
        between(start.width(), end.width(), progress),
        between(start.height(), end.height(), progress),
    )


def unit_for(area: QRectF, usual_width: float, usual_height: float) -> float:
    """Returns the pixels in one unit. A unit grows with the area, so the picture can be read across a hall."""
    roominess = min(area.width() / usual_width, area.height() / usual_height)
    return min(_LARGEST_UNIT, max(_LEAST_UNIT, roominess))


@lru_cache(maxsize=2_000)
def _width(text: str, pixels: int, bold: bool) -> float:
    return QFontMetricsF(pixel_font(pixels, bold)).horizontalAdvance(text)


@lru_cache(maxsize=500)
def _shade(hue: str, strength: float, base: str) -> str:
    return tint(hue, strength, base)


class Ink:
    def __init__(self, painter: QPainter, theme: Theme, unit: float) -> None:
        self.painter = painter
        self.theme = theme
        self.unit = unit
        self.hotspots: list[Hotspot] = []

    def shade(self, hue: str, strength: float) -> str:
        """Returns the hue mixed with the panel's colour. Being opaque, it paints faster than a translucent hue."""
        return _shade(hue, round(strength, 2), self.theme.panel)

    @contextmanager
    def faded(self, opacity: float) -> Iterator[None]:
        before = self.painter.opacity()
        self.painter.setOpacity(before * opacity)
        yield
        self.painter.setOpacity(before)

    def hotspot(self, box: QRectF, tip_key: str, selection: Selection | None = None) -> None:
        self.hotspots.append(Hotspot(box, tip_key, selection))

    # Shapes

    def block(self, box: QRectF, fill: str | None, outline: str | None = None) -> None:
        if box.width() <= 0:
            return
        painter = self.painter
        painter.setBrush(colour(fill) if fill else Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(colour(outline), _OUTLINE_WIDTH * self.unit) if outline else Qt.PenStyle.NoPen)
        corner = min(_CORNER * self.unit, box.width() / 2)
        painter.drawRoundedRect(box, corner, corner)

    def upright(self, x: float, top: float, bottom: float, hue: str, *, dashed: bool = False) -> None:
        pen = QPen(colour(hue), _UPRIGHT_WIDTH * self.unit, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        self.painter.setPen(pen)
        self.painter.drawLine(QLineF(x, top, x, bottom))

    # Words

    def font(self, type: Type) -> QFont:
        return pixel_font(self._pixels(type), type.bold)

    def width(self, text: str, type: Type) -> float:
        return _width(text, self._pixels(type), type.bold)

    def line_height(self, type: Type) -> float:
        return QFontMetricsF(self.font(type)).height()

    def write(self, box: QRectF, *texts: str, type: Type, align: Qt.AlignmentFlag = CENTRE) -> float:
        """Writes the first of the texts that fits the box. Returns its width, or 0 if none fits."""
        for text in texts:
            width = self.width(text, type)
            if width <= box.width():
                self.painter.setFont(self.font(type))
                self.painter.setPen(colour(type.hue))
                self.painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)
                return width
        return 0

    def shrunk(self, text: str, room: float, type: Type) -> Type:
        """The largest type, up to this one, in which the text has that room."""
        while self.width(text, type) > room and self._pixels(type) > _LEAST_TYPE:
            type = type._replace(size=type.size - 1)
        return type

    def wrap(self, text: str, room: float, type: Type) -> list[str]:
        lines = [""]
        for word in text.split(" "):
            longer = f"{lines[-1]} {word}".lstrip()
            if self.width(longer, type) <= room or not lines[-1]:
                lines[-1] = longer
            else:
                lines.append(word)
        return lines

    def _pixels(self, type: Type) -> int:
        return max(_LEAST_TYPE, round(type.size * self.unit))


class LabelRow:
    """A line on which labels take room in turn. One that finds none is left out."""

    def __init__(self, ink: Ink, box: QRectF) -> None:
        self._ink = ink
        self._box = box
        self._taken: list[tuple[float, float]] = []

    def keep_clear(self, x: float) -> None:
        self._taken.append((x, x))

    def put(self, x: float, *texts: str, type: Type, before: bool = False) -> QRectF | None:
        """Writes the first of the texts that has room, and returns its box, or None.

        The text starts at `x`, or with `before` it ends there.
        """
        gap = _LABEL_GAP * self._ink.unit
        for text in texts:
            width = self._ink.width(text, type)
            left = x - width if before else x
            right = left + width
            inside = self._box.height() > 0 and self._box.left() <= left and right <= self._box.right() + 0.5
            clear = all(right + gap <= start or end <= left - gap for start, end in self._taken)
            if inside and clear:
                place = QRectF(left, self._box.top(), width + 0.01, self._box.height())
                self._ink.write(place, text, type=type)
                self._taken.append((left, right))
                return place
        return None
