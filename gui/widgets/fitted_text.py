"""Wrapped text in the largest type that fits its box."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

_ANY_HEIGHT = 1e6
_LONGEST_WORD = 60  # letters


class FittedText(NamedTuple):
    text: str
    face: QFont
    wrapping: Qt.TextFlag

    def draw(self, painter: QPainter, box: QRectF, alignment: Qt.AlignmentFlag) -> None:
        painter.setFont(self.face)
        painter.drawText(box, alignment | self.wrapping, self.text)


def fit_text(text: str, room: QSizeF, sizes: Sequence[float], face_of: Callable[[float], QFont]) -> FittedText:
    """Tries the sizes from large to small. Lines break between words, unless a word is far too long for that."""
    has_endless_word = any(len(word) > _LONGEST_WORD for word in text.split())
    wrapping = Qt.TextFlag.TextWrapAnywhere if has_endless_word else Qt.TextFlag.TextWordWrap
    column = QRectF(0, 0, room.width(), _ANY_HEIGHT)
    for size in sizes:
        needed = QFontMetricsF(face_of(size)).boundingRect(column, wrapping, text)
        if needed.height() <= room.height() and needed.width() <= room.width():
            return FittedText(text, face_of(size), wrapping)
    return FittedText(text, face_of(sizes[-1]), Qt.TextFlag.TextWrapAnywhere)
