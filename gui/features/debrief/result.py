"""Draws the last frame of the call's animation on the debrief's page."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from engine.model.phrases import Phrase
from engine.picture.staging import Staging
from engine.words import tell
from gui.theme import LIGHT
from gui.widgets.auction.call import CallPainter
from gui.widgets.auction.ink import Ink
from gui.widgets.sheet import LEFT_EDGE, MEASURE, Sheet

_HEIGHT = 104  # points
_FINE = 10  # it is painted this much larger and scaled down, or its type would be rounded to whole points
_POINTS_PER_UNIT = 0.62
_MOST_SENTENCES = 2  # every order has its own account further on


def draw_result(sheet: Sheet, staging: Staging, sentences: Sequence[Phrase]) -> None:
    painter = sheet.painter
    area = QRectF(LEFT_EDGE * _FINE, sheet.y * _FINE, MEASURE * _FINE, _HEIGHT * _FINE)
    told = [tell(sentence) for sentence in sentences[:_MOST_SENTENCES]]
    painter.save()
    painter.scale(1 / _FINE, 1 / _FINE)
    CallPainter(Ink(painter, LIGHT, _POINTS_PER_UNIT * _FINE), area, staging, staging.seconds, told).paint()
    painter.restore()
    sheet.y += _HEIGHT
