"""The ladder's words and figures, each laid out once and fitted to its room."""

from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter, QStaticText

from engine.words import formats
from gui.theme import colour, pixel_font

_SMALLEST_PIXELS = 5
_ROUGH_DIGITS = 2


class SetText(NamedTuple):
    text: QStaticText
    width: int
    height: int
    pixels: int
    bold: bool


@lru_cache(maxsize=2_000)
def set_text(text: str, pixels: int, bold: bool = False) -> SetText:
    laid_out = QStaticText(text)
    laid_out.setTextFormat(Qt.TextFormat.PlainText)
    metrics = QFontMetrics(pixel_font(pixels, bold))
    return SetText(laid_out, metrics.horizontalAdvance(text), metrics.height(), pixels, bold)


def fitted_text(text: str, room: float, pixels: int, *, bold: bool = False) -> SetText:
    """Returns the text in the largest type, up to `pixels`, in which it fits the room."""
    fitted = set_text(text, pixels, bold)
    while fitted.width > room and fitted.pixels > _SMALLEST_PIXELS:
        fitted = set_text(text, fitted.pixels - 1, bold)
    return fitted


def rough_shares(shares: int) -> str:
    """Returns the shares to two significant digits, such as "120k" for 123,456."""
    digits_dropped = max(0, len(str(shares)) - _ROUGH_DIGITS)
    return formats.short_qty(round(shares, -digits_dropped))


def fitted_shares(shares: int, room: float, pixels: int, sign: str = "", *, bold: bool = False) -> SetText:
    """Returns the shares in the first form that fits: exact, exact in smaller type, short, or rough."""
    exact = sign + formats.qty(shares)
    fitted = set_text(exact, pixels, bold)
    if fitted.width > room:
        fitted = set_text(exact, pixels * 6 // 7, bold)
    if fitted.width > room:
        fitted = set_text(sign + formats.short_qty(shares), pixels, bold)
    if fitted.width > room:
        fitted = fitted_text(sign + rough_shares(shares), room, pixels, bold=bold)
    return fitted


def write(painter: QPainter, text: SetText, left: float, middle: float, hue: str) -> None:
    painter.setPen(colour(hue))
    painter.setFont(pixel_font(text.pixels, text.bold))
    painter.drawStaticText(round(left), round(middle - text.height / 2), text.text)
